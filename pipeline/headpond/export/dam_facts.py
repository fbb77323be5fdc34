"""A dam's main figures in words, for its sheet in the report and its page in the atlas."""

import numpy as np

from headpond.export.formats import decimals_of, fixed, number
from headpond.export.sizes import crest_level_m, reference_mcm
from headpond.export.study import Study
from headpond.export.tables.results import Results
from headpond.hydrology.floods.design import ENVELOPE, FITTED, GIVEN, KNOWN, MODELLED, SHORT_RECORD

Facts = list[tuple[str, str]]
_FLOOD_BASES = {
    ENVELOPE: "assumed",
    FITTED: "fitted",
    SHORT_RECORD: "from a short record",
    MODELLED: "from estimated flows",
    KNOWN: "the highest known",
    GIVEN: "given",
}


def title(study: Study, name: str) -> str:
    if study.sites[name].existing:
        return f"{name}: existing dam"
    if name not in study.built:
        return f"{name}: not chosen" if study.plan else name
    kind = "weir" if study.curves[name].is_weir(study.built[name].storage_mcm) else "dam"
    return f"{name}: proposed {kind}"


def _pool(study: Study, name: str, size_mcm: float) -> Facts:
    curves, facts = study.curves[name], Facts()
    depth_m = float(curves.height(size_mcm))
    if curves.bed_m is not None:
        facts.append(("Full level", f"{curves.bed_m + depth_m:,.1f} m"))
    if size_mcm:
        low, high = (curves.at(f"volume_{end}_mcm", size_mcm) for end in ("low", "high"))
        band = f" ({number(low)} to {number(high)})" if low is not None and high and high > 1.001 * low else ""
        facts += [("Depth at the dam", f"{number(depth_m)} m"), ("Storage", f"{number(size_mcm)}{band} million m³")]
        facts.append(("Flooded area", f"{number(float(curves.area(size_mcm)))} km²"))
    if people := float(curves.people(size_mcm)) * (not study.sites[name].existing):
        facts.append(("People to resettle", fixed(people, min(decimals_of(people, 2), 0))))
    return facts


def _dam(study: Study, name: str, size_mcm: float) -> Facts:
    curves, facts = study.curves[name], Facts()
    if study.sites[name].existing:
        return facts
    if length_m := curves.crest_length_m(size_mcm):
        level_m = crest_level_m(study, name, size_mcm)
        facts.append(("Crest", f"{number(length_m)} m long" + ("" if level_m is None else f", at {level_m:,.1f} m")))
    if flood := curves.flood_at(size_mcm):
        basis, surcharge_m = _FLOOD_BASES[flood.basis], curves.at("surcharge_m", size_mcm)
        facts.append(("Design flood", f"{number(flood.peak_m3s)} m³/s, {basis}"))
        width_m = curves.at("spillway_width_m", size_mcm)
        facts.append(("Spillway", f"{width_m:.0f} m wide; surcharge {surcharge_m:.1f} m"))
    return facts


def _uses(results: Results, name: str) -> Facts:
    row, currency = results.tables["plan"].set_index("site_id").loc[name], results.study.economics.currency
    facts = [("Irrigation", f"{number(row['irrigation_ha'])} ha")] if row["irrigation_ha"] >= 0.5 else []
    if row["power_mw"]:
        facts.append(("Power plant", f"{number(row['power_mw'])} MW, {row['turbine'].capitalize()}"))
        facts.append(("Design flow", f"{number(row['design_flow_m3s'])} m³/s at {number(row['net_head_m'])} m net"))
        if not np.isnan(row["waterway_m"]):
            facts.append(("Waterway", f"{number(row['waterway_m'])} m, losing {row['head_loss_m']:.1f} m"))
        facts.append(("Energy", f"{number(row['energy_gwh'])} GWh a year"))
        facts.append(("Capacity factor", f"{row['capacity_factor']:.0%}"))
        for heading, column in (
            ("Per kW, plant alone", "plant_cost_per_kw"),
            ("Per kW, with the dam", "cost_per_kw"),
            ("Per MWh, with the dam", "cost_per_mwh"),
        ):
            facts += [] if np.isnan(row[column]) else [(heading, f"{number(row[column])} {currency}")]
    band = f" ({number(row['capital_low'], 2)} to {number(row['capital_high'], 2)})"
    band *= bool(row["capital_high"] > 1.001 * row["capital_low"])
    return facts + ([("Capital", f"{number(row['capital'])}{band} {results.study.money}")] if row["capital"] else [])


def facts(results: Results, name: str) -> Facts:
    study, (size_mcm, basis) = results.study, reference_mcm(results.study, name)
    site, found = results.tables["sites"].set_index("site_id").loc[name], Facts()
    with_declared_km2 = study.inflows.catchment_km2.get(name, 0.0) if study.inflows else 0.0
    if km2 := max(np.nan_to_num(float(site["catchment_km2"] or 0)), with_declared_km2):
        found.append(("Catchment", f"{number(km2)} km²"))
    if name in study.flows:
        found.append(("Mean natural flow", f"{number(study.flows[name].mean_m3s)} m³/s"))
    found += _pool(study, name, size_mcm) + _dam(study, name, size_mcm)
    if name in study.built:
        return found + _uses(results, name)
    if (cost := study.curves[name].at("total_cost", size_mcm)) and not study.sites[name].existing:
        found.append(("Cost of the dam and land", f"{number(cost)} {study.money}"))
    row = results.tables["ranking"].set_index("site_id").loc[name]
    if row["irrigation_ha"] >= 0.5:
        found.append(("Irrigation", f"{number(row['irrigation_ha'])} ha"))
    if row["power_mw"] > 0:
        found.append(("Power plant", f"{number(row['power_mw'])} MW"))
        found.append(("Design flow", f"{number(row['design_flow_m3s'])} m³/s at {number(row['net_head_m'])} m net"))
        found.append(("Energy", f"{number(row['energy_gwh'])} GWh a year"))
    if row["cost_per_mwh"] > 0:
        found.append(("Per MWh, with the dam", f"{number(row['cost_per_mwh'])} {study.economics.currency}"))
    return [*found, ("Sized for", basis)]
