"""links.csv, and what the real years show of the transfers."""

import pandas as pd

from headpond.basin.figures import Figures
from headpond.export.study import Study
from headpond.names import in_words, rounded
from headpond.notices import Notice
from headpond.studies.verdicts import limit_in_words

_COLUMNS = [
    *("link_id", "kind", "from", "to", "built", "existing", "capacity_m3s", "length_m", "lift_m"),
    *("taken_mcm", "delivered_mcm", "lost_mcm", "pumping_gwh", "pumping_bill", "capital", "net_benefit", "verdict"),
]
_DRY = 0.02  # Of what is taken in a month. A judgement.


def link_verdict(study: Study, name: str) -> str:
    """Why a transfer that was left to the plan is built, or is not."""
    assert study.figures is not None
    worth = study.operated.link_worths.get(name) if study.operated else None
    if worth is None:
        return ""
    amount = f"{rounded(abs(worth.gain))} {study.money} a year"
    if name in study.figures.link_m3s and worth.needed_for:
        return f"It is needed for {in_words([limit_in_words(limit) for limit in worth.needed_for])}."
    if name in study.figures.link_m3s:
        return f"The best plan without it earns {amount} less."
    if worth.gain > 0:
        return f"It would add {amount}, but the plan would then miss a target or the budget."
    return f"It does not pay: the best plan with it, at {rounded(worth.capacity_m3s)} m³/s, earns {amount} less."


def _transfer_columns(study: Study, figures: Figures, name: str) -> dict[str, object]:
    link, course = figures.basin.links[name], study.courses.get(name)
    worth = study.operated.link_worths.get(name) if study.operated else None
    row: dict[str, object] = {"kind": link.cost.kind if link.cost and not link.cost.law else "transfer"}
    row |= {
        "built": name in figures.link_m3s,
        "existing": link.existing,
        "capacity_m3s": figures.link_m3s.get(name, 0.0),
    }
    row["length_m"] = (link.cost.length_m if link.cost else course.length_m if course else None) or None
    row["capital"] = figures.capital().get(("link", name), 0.0)
    row["pumping_bill"] = 0.0 - float(figures.accounts["pumping", name].mean()) if name in figures.link_m3s else 0.0
    return row | {"net_benefit": worth.gain if worth else None, "verdict": link_verdict(study, name)}


def links_table(study: Study, figures: Figures) -> pd.DataFrame:
    """Amounts are a mean year's. A return flow takes what its use withdraws, so its loss is what that use consumes."""
    rows = []
    for name, link in figures.basin.working_links.items():
        taken_mcm, pumping_gwh = (
            figures.mean(kind, name) if (kind, name) in figures.amounts else 0.0
            for kind in ("linked_mcm", "pumping_gwh")
        )
        row = {
            "link_id": name,
            "from": link.source,
            "to": link.target,
            "taken_mcm": taken_mcm,
            "pumping_gwh": pumping_gwh,
        }
        row |= {"delivered_mcm": link.arriving_share * taken_mcm, "lost_mcm": (1 - link.arriving_share) * taken_mcm}
        if link.use is None:
            row["lift_m"] = pumping_gwh / taken_mcm / link.gwh_per_mcm_m if taken_mcm > 1e-9 else link.least_lift_m
            rows.append(row | _transfer_columns(study, figures, name))
        elif taken_mcm:
            rows.append(row | {"kind": "return flow", "built": True, "existing": False, "verdict": ""})
    table = pd.DataFrame(rows, columns=_COLUMNS)
    return table.astype(dict.fromkeys(_COLUMNS[6:-1], float))


def link_notices(study: Study) -> list[Notice]:
    """Firm energy is gross. And a dam keeps a minimum flow by default, but an intake on the open river has none."""
    if study.operated is None or not study.operated.scheme.links:
        return []
    basin = study.operated.figures.basin
    kept = {need.places[0] for need in basin.requirements.values() if need.kind == "min_flow"}
    has_firm_energy = any(need.kind == "firm_energy" for need in basin.requirements.values())
    notices = []
    for name in study.operated.scheme.links:
        link = basin.links[name]
        if has_firm_energy and (pumping_gwh := study.operated.figures.mean("pumping_gwh", name)) > 1e-6:
            text = "Its pumps buy their energy, which is not taken off the firm energy that the plants give."
            notices.append(Notice("pumping_not_netted", text, f"They use {rounded(pumping_gwh)} GWh a year.", name))
        if link.source in study.operated.scheme.works or link.source in kept or "leave_m3s" in link.rule:
            continue
        months = study.operated.tables["link_flows"].query("link_id == @name")
        is_dried = (months["taken_mcm"] > 0) & (months["left_mcm"] <= _DRY * months["taken_mcm"])
        if is_dried.any():
            text = "It leaves its river dry at times. Give it a rule with leave_m3s, or set a least flow at its intake."
            detail = f"It does so at {link.source} in {is_dried.mean():.0%} of the months."
            notices.append(Notice("river_dried", text, detail, name))
    return notices
