"""The estimate of each site's works, their main dimensions, and what in them is assumed."""

import pandas as pd

from headpond.basin.problem import Dam, Works, storages_of, transfer_cost
from headpond.config.costs import PRICE_YEAR
from headpond.config.defaults import FORMAT_1, GIVEN
from headpond.costs.items import Item, measured, owners_costs
from headpond.export.sizes import crest_level_m, reference_mcm
from headpond.export.study import Study
from headpond.hydrology.design_floods import ENVELOPE
from headpond.names import rounded
from headpond.notices import Notice
from headpond.units import HOURS_PER_YEAR

COLUMNS = ["site_id", "item", "quantity", "unit", "unit_price", "cost", "source"]
DIMENSIONS = [
    *("crest_level_m", "crest_length_m", "design_flood_m3s", "surcharge_m", "spillway_width_m"),
    *("turbine", "design_flow_m3s", "net_head_m", "waterway_m", "head_loss_m", "capacity_factor"),
    *("cost_per_kw", "plant_cost_per_kw", "cost_per_mwh"),
]
_DOLLARS = ("us$", "usd", "$")


def _dam_of(study: Study, name: str) -> Dam | None:
    return study.assembled.basin.dams.get(name) if study.assembled else None


def site_items(study: Study, name: str, works: Works) -> list[Item]:
    """They add up to its capital."""
    items = [] if study.sites[name].existing else study.curves[name].estimate(works.storage_mcm)
    if works.power_mw and (dam := _dam_of(study, name)):
        items += dam.plant.estimate(works.power_mw, works.storage_mcm)
    if not (study.sites[name].existing and study.sites[name].irrigation_ha):
        items.append(measured(study.costs, "irrigation_per_ha", "Irrigation and drainage", works.irrigation_ha, "ha"))
    own = [item for item in items if item.name != "Contingency"]
    if shares := [item for item in items if item.name == "Contingency"]:  # The dam's and the plant's, as one line.
        cost = sum(item.cost for item in shares)
        own.append(
            Item(
                "Contingency",
                shares[0].quantity,
                "%",
                cost,
                shares[0].price,
                note="On measured works, and no given sum",
            )
        )
    own.append(owners_costs(own, study.costs))
    return sorted((item for item in own if abs(float(item.cost)) > 1e-12), key=lambda item: not item.is_works)


def _link_items(study: Study, link_m3s: dict[str, float]) -> dict[str, list[Item]]:
    items = {}
    for name, m3s in link_m3s.items():
        if study.assembled and (cost := transfer_cost(study.assembled.basin, name, storages_of(study.built))):
            items[name] = [item for item in cost.estimate(m3s) if abs(float(item.cost)) > 1e-12]
    return items


def _table(study: Study, works: dict[str, Works], link_m3s: dict[str, float]) -> pd.DataFrame:
    rows = []
    by_owner = {name: site_items(study, name, works[name]) for name in study.sites if name in works}
    for name, items in (by_owner | _link_items(study, link_m3s)).items():
        for item in items:
            quantity, cost = float(item.quantity), float(item.cost)
            rows.append((name, item.name, quantity, item.unit, 1e6 * cost / quantity, cost, item.source(study.costs)))
    return pd.DataFrame(rows, columns=COLUMNS)


def _estimated(study: Study) -> dict[str, Works]:
    """The plan's works or, with no plan, each dam at the size at which it is ranked."""
    return study.built if study.figures else {name: Works(reference_mcm(study, name)[0]) for name in study.curves}


def estimate_tables(study: Study) -> dict[str, pd.DataFrame]:
    rejected = {name: site.works for name in study.sites if (site := study.unbuilt(name))}
    link_m3s = study.figures.link_m3s if study.figures else {}
    worths = study.operated.link_worths if study.operated else {}
    unbuilt_m3s = {name: worth.capacity_m3s for name, worth in worths.items() if name not in link_m3s}
    return {
        "estimate": _table(study, _estimated(study), link_m3s),
        "estimate_unbuilt": _table(study, rejected, unbuilt_m3s),
    }


def plant_rating(dam: Dam, works: Works) -> dict[str, object]:
    net_head_m = float(dam.head(works.storage_mcm))
    rating = dam.turbines.rated(works.power_mw, net_head_m)
    if dam.turbines.tailwater:
        net_head_m -= float(dam.turbines.tailwater.rise_m(rating.design_m3s))
    return {"design_flow_m3s": float(rating.design_m3s), "net_head_m": net_head_m, "turbine": rating.kind}


def dimensions(study: Study, name: str) -> dict[str, object]:
    """Of a site that is built."""
    figures, works, curves, found = study.figures, study.built[name], study.curves[name], dict[str, object]()
    assert figures is not None
    dam, size_mcm = figures.basin.dams[name], works.storage_mcm
    if not dam.existing:
        surcharge_m, flood = curves.at("surcharge_m", size_mcm), curves.setting.flood
        found["crest_length_m"] = curves.crest_length_m(size_mcm)
        if flood and surcharge_m:
            found |= {"design_flood_m3s": flood.peak_m3s, "surcharge_m": surcharge_m}
            found["spillway_width_m"] = curves.at("spillway_width_m", size_mcm)
        if found["crest_length_m"]:
            found["crest_level_m"] = crest_level_m(study, name, size_mcm)
    if works.power_mw:
        capital = figures.capital()
        cost = capital["dam", name] + capital["plant", name]
        found |= plant_rating(dam, works)
        found["capacity_factor"] = min(1000 * figures.mean("energy_gwh", name) / (works.power_mw * HOURS_PER_YEAR), 1.0)
        found["cost_per_kw"] = 1000 * cost / works.power_mw if cost else None
        found["plant_cost_per_kw"] = 1000 * capital["plant", name] / works.power_mw or None
        if dam.waterway and (dam.turbines.friction_m or dam.plant.waterway):
            found |= {"waterway_m": dam.waterway.route.length_m, "head_loss_m": dam.turbines.friction_m}
        elif study.sites[name].head_loss_m is not None:
            found["head_loss_m"] = dam.turbines.friction_m
    return found | {"cost_per_mwh": study.cost_per_mwh(name)}


def _price_notices(study: Study) -> list[Notice]:
    """Of every site that the plan could build, as a price that is wrong may be why it does not."""
    sources, costs = set[str](), study.costs
    for name, curves in study.curves.items():
        dam = _dam_of(study, name)
        works = Works(curves.max_mcm, *((min(dam.usual_mw, dam.max_mw), dam.max_ha) if dam else ()))
        sources |= {item.source(costs) for item in site_items(study, name, works) if item.unit != "%"}
    transfers = study.assembled.basin.transfers if study.assembled else {}
    for items in _link_items(study, {name: link.max_m3s for name, link in transfers.items()}).values():
        sources |= {item.source(costs) for item in items if item.unit != "%"}
    if not (defaults := [source for source in sources if not source.startswith(GIVEN)]):
        return []
    text = "Costs rest on default prices in US$, which estimate.csv marks. "
    text += "Set costs.price_factor, or your own prices." if costs.price_factor == 1 else "Many are assumptions."
    if (currency := study.economics.currency).casefold() not in _DOLLARS and costs.price_factor == 1:
        text += f" Until then, dollars are added to {currency} as if they were the same."
    notices = [Notice("default_prices", text)]
    if any(source.startswith(FORMAT_1) for source in defaults):
        text = (
            "Format 1's default costs are several times too low: a power plant is priced as its turbines alone, and a "
            f"dam has no foundation or flood. Set format_version: 2 for whole works in US$ of {PRICE_YEAR}."
        )
        notices.append(Notice("low_default_costs", text))
    return notices


def estimate_notices(study: Study) -> list[Notice]:
    notices = _price_notices(study)
    for name, works in study.built.items():
        curves, dam = study.curves[name], _dam_of(study, name)
        if (flood := curves.setting.flood) and flood.basis == ENVELOPE and curves.at("surcharge_m", works.storage_mcm):
            text = (
                "Its design flood is from a regional envelope whose K is assumed. Give its design_flood_m3s, a gauge "
                "with ten years of days or peaks, or costs.spillway_flood.envelope_k."
            )
            if "envelope_k" not in study.costs.spillway_flood.model_fields_set:
                notices.append(Notice("assumed_flood", text, f"It is {rounded(flood.peak_m3s)} m³/s.", name))
        is_used = dam and works.power_mw and (dam.turbines.friction_m or dam.plant.waterway)
        if is_used and dam and dam.waterway and dam.waterway.is_assumed:
            text = "The length of its waterway is assumed from its fall. Give its waterway_m, or its powerhouse."
            notices.append(Notice("assumed_waterway", text, f"It is {rounded(dam.waterway.route.length_m)} m.", name))
    return notices
