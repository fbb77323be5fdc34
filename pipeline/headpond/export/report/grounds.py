"""For the client's page: what the decision rests on, and what to survey next."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from headpond.costs.finance import Finance
from headpond.export.formats import number, percent
from headpond.export.study import Study
from headpond.export.tables.floods import floods_of
from headpond.export.tables.prices import default_share, has_local_prices
from headpond.export.tables.results import Results
from headpond.hydrology.floods.design import ENVELOPE, FITTED, GIVEN, KNOWN, MODELLED, SHORT_RECORD
from headpond.hydrology.gauges.filling import MEASURED
from headpond.hydrology.runoff.bands import KNOWN_MEAN, UNGAUGED, FlowBand
from headpond.names import in_words

if TYPE_CHECKING:
    from headpond.basin.sizing.operated import Basis

_MOST_SURVEYS, _NOTABLE_SHARE = 4, 0.05
_FLOODS = {
    ENVELOPE: "a regional envelope, and no record",
    FITTED: "a fit to the record",
    SHORT_RECORD: "a short record and an assumed envelope",
    MODELLED: "estimated daily flows and an assumed envelope",
    KNOWN: "the highest flow that is known",
    GIVEN: "the client's own figure",
}


@dataclass(frozen=True)
class Point:
    heading: str
    text: str


def _has_notice(results: Results, code: str) -> bool:
    return any(notice["code"] == code for notice in results.summary["notices"])


def _benefits(results: Results) -> str:
    study, ledger = results.study, results.tables["ledger"]
    gains = ledger[ledger["side"] == "benefit"].groupby("item")["yearly"].sum().sort_values(ascending=False)
    shares = gains / gains.sum()
    parts = [f"{percent(share)} {str(item).lower()}" for item, share in shares.items() if share >= _NOTABLE_SHARE]
    if not len(gains):
        return "None is priced."
    text = f"{in_words(parts) or 'Many small ones'}, discounted at {100 * study.economics.discount_rate:g}%."
    if "Electricity" in gains and study.figures and study.figures.energy_gwh:
        sales = sum(float(study.figures.accounts["energy", name].mean()) for name in study.built)
        text += f" Energy earns {number(1000 * sales / study.figures.energy_gwh)} {study.economics.currency} per MWh."
    return text


def _bases(study: Study) -> "list[Basis]":
    assert study.operated is not None
    return [basis for basis in study.operated.bases if basis.sites] or study.operated.bases


def _has_records(study: Study) -> bool:
    return bool(study.operated) and all(basis.variability is None for basis in _bases(study))


def _flow_bands(study: Study) -> list[FlowBand]:
    """At the plan's dams, or else at all the sites."""
    bands = study.inflows.bands if study.inflows else {}
    return [bands[name] for name in study.built or study.sites if name in bands]


def _is_ungauged(study: Study) -> bool:
    return any(band.basis in (UNGAUGED, KNOWN_MEAN) for band in _flow_bands(study))


def _flows(study: Study) -> str:
    assert study.operated is not None and study.natural is not None
    if not _has_records(study):
        return "Monthly means. Dry years are synthetic, and not from a long record."
    periods, gauges = dict.fromkeys(basis.period for basis in _bases(study)), study.natural.gauges
    kind = (
        "Modelled from grids" if study.runoff else "A record" if len(gauges) < 2 else f"{len(gauges)} gauges' records"
    )
    if _is_ungauged(study):
        kind = "Modelled, with no gauge, from the weather"
    text = f"{kind} of {in_words(list(periods))}" if len(periods) < 3 else f"{kind} for each river"
    sources = [source for gauge in gauges for source in gauge.completed.source if source]
    if (filled_share := 1 - sources.count(MEASURED) / len(sources) if sources else 0.0) >= _NOTABLE_SHARE:
        text += f", {percent(filled_share)} of it estimated"
    if (factor := max((band.mean_factor for band in _flow_bands(study)), default=1.0)) >= 1 + _NOTABLE_SHARE:
        text += f". A site's mean may be {percent(1 - 1 / factor)} less or {percent(factor - 1)} more"
    return f"{text}."


def _costs(results: Results) -> str:
    study = results.study
    share = default_share(study) if results.summary["headline"] else 1.0
    text = "The client's own prices."
    if share:
        text = f"{'All' if share > 0.995 else percent(share)} at general prices, with no site geology. "
        not_local = "They are not local: in dear countries, dams have cost five times as much."
        text += "They are scaled to the country." if has_local_prices(study) else not_local
    return text + " Resettlement is not priced." * _has_notice(results, "resettlement_not_priced")


def _measured_dams(study: Study) -> list[str]:
    return [name for name in study.built if name in study.surveys and not study.sites[name].existing]


def _terrain(study: Study) -> str:
    assert study.layout is not None
    is_poor = any(study.surveys[name].confidence == "poor" for name in _measured_dams(study))
    text = f"An elevation model with cells of {number(study.layout.frame.cell_m, 2)} m"
    return text + (", which is too coarse for the valley." if is_poor else ".")


def _flood_changes(study: Study) -> tuple[float, float]:
    costs = study.flood_costs.values()
    return sum(cost.change_at_low or 0.0 for cost in costs), sum(cost.change_at_high or 0.0 for cost in costs)


def _floods(study: Study) -> str:
    assert study.appraised is not None
    bases = dict.fromkeys(_FLOODS[flood.basis] for flood in floods_of(study).values())
    share = sum(cost.flood_works for cost in study.flood_costs.values()) / study.appraised.capital
    return f"From {'; or '.join(bases)}. Its works are {percent(share)} of the cost."


def grounds(results: Results) -> list[Point]:
    study = results.study
    points = [Point("Benefits", _benefits(results))] if results.summary["headline"] else []
    if study.operated:
        points.append(Point("Flows", _flows(study)))
    if study.operated and (results.summary["headline"] or _has_notice(results, "default_prices")):
        points.append(Point("Costs", _costs(results)))
    if _measured_dams(study):
        points.append(Point("Ground", _terrain(study)))
    if study.flood_costs and study.appraised:
        points.append(Point("Design flood", _floods(study)))
    return points


def surveys(results: Results) -> list[Point]:
    """By how far each doubt could move the net present value, from its 10th percentile to its 90th."""
    study = results.study
    if not (study.appraised and study.appraised.risk):
        return []
    tornado = study.appraised.risk.tornado.set_index("driver")
    swings = (tornado["npv_at_high"] - tornado["npv_at_low"]).abs().to_dict()
    low, high = _flood_changes(study)
    finance = Finance.of(study.economics)
    swings["flood"] = (high - low) * finance.works_charge / finance.annuity  # With interest and upkeep.
    has_record = _has_records(study) and not (study.runoff or _is_ungauged(study))
    what = {
        "overrun": ("Ground and prices", "Drill the foundations, and get local quotations."),
        "prices": ("Sales", "Agree prices and terms with the buyers."),
        "flows": (
            "Flows",
            "Check the record by gauging at the site." if has_record else "Gauge the river at the site.",
        ),
        "terrain": ("Topography", "Survey the axis and the reservoir."),
        "flood": ("Floods", "Have a flood study made."),
    }
    points = []
    for name in sorted((name for name in what if swings.get(name, 0) > 0), key=lambda name: -swings[name]):
        points.append(Point(what[name][0], f"{what[name][1]} At stake: {number(swings[name], 2)}."))
    points = points[:_MOST_SURVEYS]
    if _has_notice(results, "resettlement_not_priced"):
        points.append(Point("People", "Count those who would have to move."))
    return points
