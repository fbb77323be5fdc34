"""Each new dam's design flood: its band, what it rests on, and the capital that rests on it."""

import pandas as pd

from headpond.export.sizes import reference_mcm
from headpond.export.study import Study
from headpond.hydrology.floods.design import ENVELOPE, GIVEN, KNOWN, MODELLED, SHORT_RECORD, DesignFlood
from headpond.names import rounded
from headpond.notices import Notice

_COLUMNS = [
    *("site_id", "design_flood_m3s", "flood_low_m3s", "flood_high_m3s", "return_years", "known_flood_m3s"),
    *("flood_works", "capital", "capital_at_low_flood", "capital_at_high_flood", "basis", "source"),
]
_ASSUMED = (
    "Its design flood is from a regional envelope whose K is assumed. That is about right for spillways in the USA, "
    "and several times too high for rivers that are fed by snow. Give its design_flood_m3s, a gauge with days or "
    "peaks, or costs.spillway_flood.envelope_k."
)
_SHORT = (
    "Its design flood rests on a record of under ten years, weighed with an assumed envelope. Give more years, as "
    "hydrology.gauge.annual_peaks_m3s, or its design_flood_m3s."
)
_MODELLED = (
    "Its design flood rests on estimated daily flows, weighed with an assumed envelope. Their peaks can be out by half "
    "or double. Give ten years of measured peaks, as a gauge's annual_peaks_m3s, or its design_flood_m3s."
)
_RAISED = (
    "Its design flood is raised to a flow that the project knows of, so a larger one may well come. Have a flood study "
    "made, and give its design_flood_m3s."
)
_MOVED = (
    "Its design flood is moved from a record of a catchment that is over five times larger or smaller, whose floods "
    "may be of another kind. Give a nearer gauge, or its design_flood_m3s."
)
_FAR_AREAS = 5.0
_TOO_LOW = "Its given design flood is under a flow that the project knows of. Raise its design_flood_m3s."


def floods_of(study: Study) -> dict[str, DesignFlood]:
    """Of the plan's new dams or, with no plan, of each dam at the size at which it is ranked."""
    found = {}
    for name in (name for name in study.curves if name in study.built or not study.figures):
        if flood := study.curves[name].flood_at(reference_mcm(study, name)[0]):
            found[name] = flood
    return found


def design_floods_table(study: Study) -> pd.DataFrame:
    rows = []
    for name, flood in floods_of(study).items():
        row: dict[str, object] = {"site_id": name, "design_flood_m3s": flood.peak_m3s, "basis": flood.basis}
        row |= dict(zip(("flood_low_m3s", "flood_high_m3s"), flood.band_m3s or (), strict=False))
        row |= {"return_years": flood.return_years, "known_flood_m3s": flood.known.peak_m3s or None}
        if study.figures and (cost := study.flood_costs.get(name)):
            capital = study.figures.capital_of(name)
            row |= {"flood_works": cost.flood_works, "capital": capital}
            for end, change in (("low", cost.change_at_low), ("high", cost.change_at_high)):
                row[f"capital_at_{end}_flood"] = None if change is None else capital + change
        rows.append(row | {"source": flood.source[0].upper() + flood.source[1:]})
    return pd.DataFrame(rows, columns=_COLUMNS).astype(dict.fromkeys(_COLUMNS[1:-2], float))


def flood_notices(study: Study) -> list[Notice]:
    notices = []
    for name, flood in floods_of(study).items():
        size = f"It is {rounded(flood.peak_m3s)} m³/s"
        if flood.basis == GIVEN and flood.known.peak_m3s > flood.peak_m3s * (1 + 1e-6):
            detail = f"{size}, against {rounded(flood.known.peak_m3s)} from {flood.known.source}."
            notices.append(Notice("flood_below_record", _TOO_LOW, detail, name))
        if name not in study.built:
            continue
        if flood.basis == ENVELOPE and not study.costs.spillway_flood.has_own_envelope:
            notices.append(Notice("assumed_flood", _ASSUMED, f"{size}.", name))
        if flood.basis in (SHORT_RECORD, MODELLED):
            notices.append(Notice("assumed_flood", _MODELLED if flood.basis == MODELLED else _SHORT, f"{size}.", name))
        if flood.record and flood.basis != GIVEN and not 1 / _FAR_AREAS <= flood.km2 / flood.record.km2 <= _FAR_AREAS:
            notices.append(Notice("flood_moved", _MOVED, f"{size}.", name))
        if flood.basis == KNOWN:
            notices.append(Notice("flood_raised", _RAISED, f"{size}: {flood.source}.", name))
    return notices
