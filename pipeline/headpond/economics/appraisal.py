"""The appraisal stage, after HECAM II (Tajziehchi et al. 2022): the basin with the plan, against the basin without."""

from dataclasses import dataclass, field
from itertools import product

import numpy as np
import pandas as pd

from headpond.basin.figures import Figures, per_mwh
from headpond.basin.problem import Works
from headpond.config.economics import Appraisal, Economics
from headpond.costs.band import cost_band
from headpond.costs.finance import Finance
from headpond.costs.items import COMPENSATION
from headpond.costs.site import SiteCurves
from headpond.economics.ledger import Driver, Ledger, Line
from headpond.economics.overruns import are_small_works
from headpond.economics.risk import Bands, RiskResult, assess_risk
from headpond.economics.sediment import route_sediment
from headpond.economics.terms import Terms
from headpond.errors import HeadpondError, InputError
from headpond.hydrology.inflows import Inflows
from headpond.hydrology.river import River
from headpond.names import suggestion
from headpond.notices import Notice
from headpond.units import Array

PLAN = "plan"
AVOIDED_EMISSIONS = "Avoided emissions"
# Past these, a figure is more likely a slip of unit than meant. They are judgements, and only raise a notice.
DIRTIEST_T_PER_MWH = 1.3
_HIGHEST_DISCOUNT_RATE, _HIGHEST_OM_SHARE, _MOST_SEDIMENT_M3_KM2 = 0.2, 0.15, 20_000
_NOTABLE_SEDIMENT_SHARE = 0.05  # Of a reservoir, or its dead storage if that is more.
# IPCC (2019) Tier 1, kg of CH₄ a hectare a year: in the first 20 years, and later.
_METHANE_KG_HA = {"tropical_moist": (251.6, 141.1), "warm_moist": (127.5, 80.3), "warm_dry": (195.6, 150.9)}
_METHANE_DOWNSTREAM = 1.09  # The same method adds 9% for what is released below the dam.
_COST_ITEMS = {
    "dam_cost": "Dam",
    "surcharge_cost": "Dam, raised for the flood",
    "foundation_cost": "Foundation",
    "diversion_cost": "River diversion",
    "spillway_cost": "Spillway",
    "outlet_cost": "Outlet",
    "access_cost": "Access road",
    "contingency_cost": "Contingency on the dam",
    "land_cost": "Flooded land",
    "resettlement_cost": "Resettlement",
    "buildings_cost": "Buildings",
    "roads_cost": "Roads",
}
_OPERATING_ITEMS: dict[str, tuple[str, Driver, bool]] = {
    "energy": ("Electricity", "market", False),
    "capacity": ("Firm capacity", "market", False),
    "irrigation": ("Crops", "market", False),
    "farm": ("Crops", "market", False),
    "supply": ("Water sales", "market", False),
    "supply_cost": ("Water supply costs", "water", False),
    "pumping": ("Pumping", "market", False),
    "release_damage": ("Flood protection", "fixed", True),
    "region_damage": ("Flood protection", "fixed", True),
}


@dataclass(frozen=True)
class Appraised:
    """`results` has a row for the plan and for each new dam, with and without external effects."""

    ledger: pd.DataFrame
    results: pd.DataFrame
    risk: RiskResult | None
    notices: tuple[Notice, ...]
    capital: float
    energy_gwh: float
    sediment: pd.DataFrame
    lines: list[Line]
    added_gwh: dict[str, Array]  # By site and year of the life.
    new_plants: set[str]
    small_works: set[str]

    @property
    def cost_per_mwh(self) -> dict[str, float | None]:
        """By site."""
        return dict(self.results[["scope", "cost_per_mwh"]].iloc[2::2].itertuples(index=False))

    def measure(self, name: str, externals: bool = True) -> float | None:
        value = self.results[name].iloc[0 if externals else 1]
        return None if pd.isna(value) else float(value)


def _post_plant(
    ledger: Ledger,
    owner: str,
    cost: float,
    power_mw: float,
    energy_gwh: Array | float,
    economics: Economics,
    in_objective: bool,
) -> None:
    ledger.capital("Power plant", owner, cost, in_objective=in_objective)
    ledger.capital("Reinvestment", owner, cost, renewals=True, in_objective=in_objective)
    ledger.yearly("Fixed O&M of the plant", owner, -economics.om_per_kw * power_mw / 1000, in_objective=in_objective)
    ledger.yearly("Variable O&M", owner, -economics.om_per_mwh * energy_gwh / 1000, "water", in_objective=in_objective)


def _post_effects(
    ledger: Ledger,
    owner: str,
    energy_gwh: Array | float,
    area_km2: float,
    evaporation_mcm: Array | float,
    config: Appraisal,
) -> None:
    """What the optimiser does not weigh."""
    carbon, hectares = config.carbon_price_per_t / 1e6, 100 * area_km2
    ledger.yearly(
        AVOIDED_EMISSIONS, owner, 1000 * energy_gwh * config.displaced_t_per_mwh * carbon, "market", external=True
    )
    methane_t = (
        np.where(np.arange(ledger.finance.years) < 20, *_METHANE_KG_HA[config.climate])
        * _METHANE_DOWNSTREAM
        * hectares
        / 1000
    )
    ledger.yearly("Reservoir emissions", owner, -methane_t * config.methane_gwp * carbon, external=True)
    ledger.yearly("Evaporation", owner, -evaporation_mcm * config.water_value_per_m3, external=True)
    if fish := config.aquaculture:
        ledger.capital("Aquaculture works", owner, fish.capital_per_ha * hectares / 1e6)
        ledger.yearly("Aquaculture running costs", owner, -fish.running_cost_per_kg * fish.yield_kg_ha * hectares / 1e6)
        ledger.yearly("Fish", owner, fish.price_per_kg * fish.yield_kg_ha * hectares / 1e6, "market")


def _post_entries(ledger: Ledger, config: Appraisal, known: list[str], built: list[str], default_owner: str) -> None:
    for entry in config.entries:
        if entry.site is not None and entry.site not in known:
            raise InputError(
                f"appraisal.entries, '{entry.item}'", f"no site is named '{entry.site}'", suggestion(entry.site, known)
            )
        if entry.site is None or entry.site in built:
            owner, amount = entry.site or default_owner, entry.amount * (1 if entry.side == "benefit" else -1)
            if entry.capital:
                ledger.post(
                    entry.item,
                    owner,
                    [0],
                    amount / ledger.finance.annuity,
                    "capital" if amount < 0 else "fixed",
                    external=entry.external,
                    entered=True,
                )
            else:
                ledger.yearly(
                    entry.item,
                    owner,
                    amount,
                    "market" if amount > 0 else "fixed",
                    external=entry.external,
                    entered=True,
                )


def _doubts(ledger: Ledger, config: Appraisal, economics: Economics) -> list[Notice]:
    unlikely = []
    if config.displaced_t_per_mwh > DIRTIEST_T_PER_MWH:
        unlikely.append(
            f"appraisal.displaced_t_per_mwh is {config.displaced_t_per_mwh:.3g}, but even the dirtiest coal "
            f"plants emit under {DIRTIEST_T_PER_MWH} t of CO₂ per MWh. The avoided emissions, and so the ratio, are "
            "overstated."
        )
    for key, value, highest in (
        ("discount_rate", economics.discount_rate, _HIGHEST_DISCOUNT_RATE),
        ("om_share", economics.om_share, _HIGHEST_OM_SHARE),
    ):
        if value > highest:
            unlikely.append(
                f"economics.{key} is {value:.0%} a year, which is unusually high. It is a fraction: 0.05 is 5%."
            )
    if config.sediment_m3_km2 > _MOST_SEDIMENT_M3_KM2:
        unlikely.append(
            f"appraisal.sediment_m3_km2 is above {_MOST_SEDIMENT_M3_KM2:,}, which almost no river carries. "
            "Check its unit."
        )
    notices = [Notice("unlikely_value", text) for text in unlikely]
    computed = {line.item.casefold() for line in ledger.lines if not line.entered}
    for line in ledger.lines:
        if line.entered and line.item.casefold() in computed:
            text = f"'{line.item}' is both computed and entered, so it may be counted twice."
            notices.append(Notice("counted_twice", text))
    return notices


@dataclass
class _Added:
    """What is built at the sites, as far as the risk and the owner need it."""

    gwh: dict[str, Array] = field(default_factory=dict)
    new_plants: set[str] = field(default_factory=set)
    small: set[str] = field(default_factory=set)
    bands: Bands = field(default_factory=dict)
    flow_error: float = 0.0


def _conclude(
    ledger: Ledger,
    added: _Added,
    power_cost: dict[str, float] | None,
    config: Appraisal,
    notices: list[Notice],
    sediment: pd.DataFrame,
) -> Appraised:
    """`power_cost` is the yearly cost of each dam and transfer. A given scheme has none: all its costs count."""
    energy_gwh = {name: float(gwh.mean()) for name, gwh in added.gwh.items()}
    groups, rows = [(PLAN, ledger.lines, list(energy_gwh))], []
    groups += [(name, [line for line in ledger.lines if line.owner == name], [name]) for name in energy_gwh]
    for (scope, lines, names), externals in product(groups, (True, False)):
        measures = ledger.measures([line for line in lines if externals or not line.external])
        if power_cost is None:
            cost = measures["yearly_cost"] or 0.0
        else:
            cost = sum(power_cost.values()) if lines is ledger.lines else power_cost[scope]
        measures["cost_per_mwh"] = per_mwh(cost, sum(energy_gwh[name] for name in names))
        rows.append({"scope": scope, "externals": externals} | measures)
    capital = -sum(float(line.amounts[line.times <= 0].sum()) for line in ledger.lines if line.driver == "capital")
    risk = assess_risk(ledger, config.risk, added.bands, added.small, added.flow_error) if capital else None
    whole_gwh = sum(energy_gwh.values())
    return Appraised(
        ledger.table(),
        pd.DataFrame(rows),
        risk,
        tuple(notices),
        capital + 0.0,
        whole_gwh,
        sediment,
        ledger.lines,
        added.gwh,
        added.new_plants,
        added.small,
    )


def appraise_scheme(config: Appraisal, economics: Economics) -> Appraised:
    """A scheme whose size and output are given."""
    scheme, ledger = config.scheme, Ledger(Finance.of(economics))
    assert scheme is not None
    price = economics.energy_price_per_mwh or 0.0
    if not isinstance(price, float):
        raise InputError("economics.energy_price_per_mwh", "a given scheme has no months to price", "Give one number.")
    name, plant = scheme.name, scheme.plant_cost_per_kw * scheme.power_mw / 1000
    ledger.capital("Dam", name, scheme.dam_cost)
    _post_plant(ledger, name, plant, scheme.power_mw, scheme.energy_gwh, economics, in_objective=False)
    ledger.yearly("Operation and maintenance", name, -economics.om_share * (scheme.dam_cost + plant))
    ledger.yearly("Electricity", name, scheme.energy_gwh * price / 1000, "market")
    ledger.yearly("Water sales", name, scheme.water_sold_mcm * scheme.water_price_per_m3, "market")
    ledger.yearly(
        "Sediment kept from reservoirs below",
        name,
        scheme.sediment_kept_mcm * config.sediment_cost_per_m3,
        external=True,
    )
    _post_effects(ledger, name, scheme.energy_gwh, scheme.area_km2, scheme.evaporation_mcm, config)
    _post_entries(ledger, config, [name], [name], name)
    notices = _doubts(ledger, config, economics)
    if scheme.energy_gwh > scheme.power_mw * 8.784:  # The thousands of hours in a leap year.
        text = f"{name}: {scheme.power_mw:g} MW cannot make {scheme.energy_gwh:g} GWh in a year. Check both."
        notices.append(Notice("unlikely_value", text))
    added = _Added({name: np.full(economics.life_years, scheme.energy_gwh)}, {name})
    if not scheme.dam_cost and are_small_works(None, 0.0, scheme.power_mw):  # A dam's size is not known.
        added.small.add(name)
    return _conclude(ledger, added, None, config, notices, pd.DataFrame())


def _post_sediment(ledger: Ledger, figures: Figures, before: Figures, river: River, config: Appraisal) -> pd.DataFrame:
    """A new reservoir pays for what it traps, so only what is kept from an existing one is a further benefit."""
    after, earlier = (route_sediment(f, river, config.sediment_m3_km2, ledger.finance.years) for f in (figures, before))
    rows = []
    for name, trapped in after.items():
        if name in earlier:
            kept_mcm = earlier[name].trapped_mcm - trapped.trapped_mcm
            ledger.yearly(
                "Sediment kept from reservoirs below", name, kept_mcm * config.sediment_cost_per_m3, external=True
            )
        else:
            ledger.yearly("Sediment", name, -trapped.trapped_mcm * config.sediment_cost_per_m3)
        if trapped.trapped_mcm.any():
            lost = trapped.trapped_mcm.sum() / figures.works[name].storage_mcm
            rows.append((name, trapped.trap_efficiency, trapped.trapped_mcm.mean(), lost))
    return pd.DataFrame(rows, columns=["site_id", "trap_efficiency", "trapped_mcm", "share_lost_in_life"])


def _post_site(ledger: Ledger, name: str, figures: Figures, before: Figures, curves: SiteCurves, terms: Terms) -> Array:
    """What the plan builds at one site, with its upkeep and effects. Returns the GWh that it adds in each year."""
    works, capital, economics, old = figures.works[name], figures.capital(), terms.economics, before.works.get(name)
    energy_gwh, evaporation_mcm = (
        figures.amounts[kind, name] - before.amounts.get((kind, name), 0.0)
        for kind in ("energy_gwh", "evaporation_mcm")
    )
    new_works = capital["plant", name] + capital["irrigation", name]
    for column, curve in ({} if old else curves.costs).items():
        cost = float(curve(works.storage_mcm)) * (1 + terms.owner_share * (column not in COMPENSATION))
        ledger.capital(_COST_ITEMS[column], name, cost, in_objective=True)
        new_works += cost * (column not in COMPENSATION)
    new_mw = works.power_mw - (old.power_mw if old else 0)
    _post_plant(ledger, name, capital["plant", name], new_mw, energy_gwh, economics, in_objective=True)
    ledger.capital("Irrigation and drainage", name, capital["irrigation", name], in_objective=True)
    ledger.yearly("Operation and maintenance", name, -economics.om_share * new_works, in_objective=True)
    area_km2 = 0.0 if old else figures.mean("area_km2", name)
    _post_effects(ledger, name, energy_gwh, area_km2, evaporation_mcm, terms.appraisal)
    return np.broadcast_to(energy_gwh, ledger.finance.years)


def _post_farms_and_earnings(ledger: Ledger, figures: Figures, before: Figures, om_share: float) -> None:
    capital = figures.capital()
    for name in figures.basin.farms:
        ledger.capital("Irrigation and drainage", name, capital["farm", name], in_objective=True)
        ledger.yearly("Operation and maintenance", name, -om_share * capital["farm", name], in_objective=True)
    for (kind, owner), amount in figures.accounts.items():
        if kind in _OPERATING_ITEMS:
            item, driver, external = _OPERATING_ITEMS[kind]
            if kind == "pumping" and figures.basin.links[owner].has_own_price:
                driver = "water"
            gain = amount - before.accounts.get((kind, owner), 0.0)
            ledger.yearly(item, owner, gain, driver, external=external, in_objective=True)


def _post_links(ledger: Ledger, figures: Figures, before: Figures, terms: Terms) -> None:
    """Their pumping takes back some of the emissions that the plants avoid."""
    capital, config = figures.capital(), terms.appraisal
    for name in figures.link_m3s:
        ledger.capital("Transfer", name, capital["link", name], in_objective=True)
        upkeep = terms.economics.om_share * capital["link", name]
        ledger.yearly("Operation and maintenance", name, -upkeep, in_objective=True)
        pumping_gwh = figures.amounts["pumping_gwh", name] - before.amounts.get(("pumping_gwh", name), 0.0)
        emitted_t = 1000 * pumping_gwh * config.displaced_t_per_mwh
        ledger.yearly(
            "Emissions from pumping", name, -emitted_t * config.carbon_price_per_t / 1e6, "water", external=True
        )


def _reconcile(ledger: Ledger, figures: Figures, before: Figures) -> None:
    weighed = [ledger.level(line) for line in ledger.lines if line.in_objective]
    if abs(sum(weighed) + before.total() - figures.total()) > 1e-6 * (1 + sum(map(abs, weighed))):
        raise HeadpondError(
            "The ledger does not add up to the plan's net benefit. Please report this, with the project."
        )


def _note_works(
    added: _Added, name: str, works: Works, old: Works | None, curves: SiteCurves, config: Appraisal
) -> None:
    new_mw = works.power_mw - (old.power_mw if old else 0.0)
    if new_mw > 1e-9:
        added.new_plants.add(name)
    if are_small_works(None if old else curves, works.storage_mcm, new_mw):
        added.small.add(name)
    if old is None and config.risk.terrain and (band := cost_band(curves, works.storage_mcm)):
        added.bands |= {(name, _COST_ITEMS[column]): band for column in curves.costs if column not in COMPENSATION}


def _flow_error(figures: Figures, before: Figures, inflows: Inflows) -> float:
    """The runoff model's, in the logarithm of what the plan earns. It errs alike at all the sites.

    They count by their new capital. A plant has the error of its energy, and other works that of the mean flow. A plan
    with no new works at a site, such as a transfer alone, has the largest of any node.
    """
    errors, capitals = [], []
    for name, works in figures.works.items():
        band = inflows.bands.get(name)
        errors.append(0.0 if band is None else band.energy_error if works.power_mw else band.mean_error)
        capitals.append(max(figures.capital_of(name) - (before.capital_of(name) if name in before.works else 0), 0))
    if sum(capitals):
        return float(np.average(errors, weights=capitals))
    return max((band.mean_error for band in inflows.bands.values()), default=0.0)


def appraise_plan(
    figures: Figures, before: Figures, curves: dict[str, SiteCurves], inflows: Inflows, terms: Terms
) -> Appraised:
    config, economics, river = terms.appraisal, terms.economics, inflows.river
    ledger, added = Ledger(Finance.of(economics)), _Added()
    for name, works in figures.works.items():
        added.gwh[name] = _post_site(ledger, name, figures, before, curves[name], terms)
        _note_works(added, name, works, before.works.get(name), curves[name], config)
    added.flow_error = _flow_error(figures, before, inflows)
    _post_farms_and_earnings(ledger, figures, before, economics.om_share)
    _post_links(ledger, figures, before, terms)
    _reconcile(ledger, figures, before)
    sediment = _post_sediment(ledger, figures, before, river, config)
    _post_entries(ledger, config, list(river), list(figures.works), PLAN)
    notices = _doubts(ledger, config, economics)
    for name, lost in zip(sediment["site_id"], sediment["share_lost_in_life"], strict=True):
        is_weir = curves[name].is_weir(figures.works[name].storage_mcm)
        if lost > max(figures.basin.dams[name].dead_share, _NOTABLE_SEDIMENT_SHARE) and not is_weir:
            text = "Sediment would take some of its active storage, which only the operated figures count."
            notices.append(Notice("sediment_fills_pool", text, f"{lost:.0%} would fill within its life.", name))
    power_cost = {name: figures.power_cost(name) - before.power_cost(name) for name in figures.works}
    power_cost |= {name: figures.link_cost(name) - before.link_cost(name) for name in figures.link_m3s}
    return _conclude(ledger, added, power_cost, config, notices, sediment)
