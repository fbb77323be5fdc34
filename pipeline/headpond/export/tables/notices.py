"""Every notice of a study: those that its stages gave, and those that only the whole shows."""

import numpy as np

from headpond.basin.ideal.plan import Plan
from headpond.basin.problem import Works
from headpond.export.sizes import level_m, reference_mcm
from headpond.export.study import Study
from headpond.export.tables.estimate import estimate_notices
from headpond.export.tables.floods import flood_notices
from headpond.export.tables.links import link_notices
from headpond.export.tables.operated_notices import operated_notices
from headpond.export.tables.prices import price_notices
from headpond.names import in_words, rounded
from headpond.notices import Notice

_WIDE_GAP = 0.1  # A judgement: a narrower gap is within the error of the costs.
_NOTABLE_DRAWDOWN = 0.01  # Of the storage.
_CUT = Notice(
    "catchment_cut",
    "Its catchment reaches the DEM's edge or a void, so the area is only a lower bound and the site is kept out of "
    "the plan. Add tiles, or give its true_catchment_km2 or mean_inflow_m3s. If the DEM was clipped along the divide, "
    "set terrain.clipped_to_basin to true.",
)
_NO_PEOPLE = Notice(
    "resettlement_not_priced",
    "Resettlement is not priced, as no layer says who lives in the valleys. Give impacts.population or "
    "impacts.buildings.",
)
_NO_PLAN = Notice(
    "no_plan",
    "There is no plan, because Headpond never invents flows. To get one, add hydrology.gauge, hydrology.weather or "
    "hydrology.runoff_mm, and economics.energy_price_per_mwh, to a project file. If every "
    "site has its own inflow_m3s, `hydrology: {}` is enough.",
)


def _size_notices(study: Study, name: str) -> list[Notice]:
    """What is in doubt at the size at which the site is built or ranked."""
    table, storage_mcm = study.surveys[name], reference_mcm(study, name)[0]
    assert table.rows is not None
    if table.rests_on_hollow(storage_mcm):
        text = (
            "Much of its pool lies in a hollow, below the river bed at the axis or behind a sill too large to be a "
            "plugged gorge. If a river does run through, draw it in terrain.rivers: the dam may be higher than shown."
        )
        return [Notice("hollow_in_pool", text)]
    if name not in study.built or study.sites[name].existing or table.confidence != "poor":
        return []
    if study.curves[name].is_weir(storage_mcm):  # Its storage and its fill count for little.
        return []
    low, high, fill, most_fill = (
        np.interp(storage_mcm, table.rows["volume_mcm"], table.rows[column])
        for column in ("volume_low_mcm", "volume_high_mcm", "fill_m3", "fill_high_m3")
    )
    detail = f"It may hold {rounded(low)} to {rounded(high)} mcm, and need {most_fill / fill - 1:.0%} more fill."
    return [Notice("coarse_dem", "The DEM is too coarse for this valley. Confirm it on a finer DEM.", detail)]


def _flooded_place_notices(study: Study, name: str) -> list[Notice]:
    """At the size at which it is built or ranked. A place in the dam's own cell is below it."""
    assert study.network is not None
    full_m, outlets = level_m(study, name, reference_mcm(study, name)[0]), study.network.outlets
    flooded = []
    for place, (ground_m, river_m) in study.surveys[name].covers_m.items():
        lower = outlets[place].downstream
        while lower not in (None, name):
            lower = outlets[lower].downstream
        if lower != name or full_m is None:
            continue
        if ground_m < full_m:
            flooded.append(f"{place} from {ground_m:.0f} m")
        elif river_m < full_m:
            flooded.append(f"the river beside {place} from {river_m:.0f} m")
    if not flooded or study.sites[name].existing:
        return []
    text = "Its pool reaches a named place. To keep that dry, lower max_height_m, or draw it in impacts.protected."
    return [Notice("place_flooded", text, f"Full at {full_m:.0f} m, it floods {in_words(flooded)}.")]


def _resettlement_notices(study: Study) -> list[Notice]:
    """If a new pool's cost is estimated on a DEM, and nothing says who lives there."""
    for name, table in study.surveys.items():
        is_new = not (study.sites[name].existing or study.sites[name].declared)
        if is_new and name in study.curves and table.rows is not None and not study.counts_people:
            return [_NO_PEOPLE]
    return []


def site_notices(study: Study, name: str) -> list[Notice]:
    """What the terrain says of one site. If the site cannot be used, the first says why."""
    if name not in study.surveys:
        return []
    outlet = study.network.outlets.get(name) if study.network else None
    notices = [_CUT] if outlet and outlet.cut else []
    notices += study.surveys[name].survey.notices
    notices += outlet.notices if outlet else ()
    if name in study.curves and (diversion := study.curves[name].setting.diversion):
        notices += diversion.notices
    if study.sites[name].declared:
        text = "Its figures come from the curves given in the project, but its pool is mapped from the DEM."
        notices.append(Notice("mapped_from_dem", text))
    elif name in study.curves and study.surveys[name].rows is not None:
        notices += _size_notices(study, name) + _flooded_place_notices(study, name)
    return [notice.at(name) for notice in notices]


def _search_notices(plan: Plan, baseline: Plan | None, is_headline: bool) -> list[Notice]:
    notices, gap = [], plan.gap or 0.0
    if (
        plan.upper_bound < np.inf
        and baseline
        and (added := plan.net_benefit - baseline.net_benefit) > max(abs(plan.net_benefit), 1e-9)
    ):
        gap = (plan.upper_bound - plan.net_benefit) / added  # Flood damage can bring the basin's own sum near zero.
    if gap > _WIDE_GAP:
        text = f"A plan up to {gap:.0%} better is not ruled out. "
        if plan.timed_out:
            text += "Raise solver.total_time_s to narrow the gap."
        elif plan.outcome.basin.timeline.keeps_pool.any() and plan.outcome.basin.harmed:
            text += "The bound lets operators foresee the floods, so some of this gap cannot be closed."
        else:
            text += "The bound may be what is loose. Raising solver.rounds may narrow the gap."
        notices.append(Notice("wide_gap", text))
    if is_headline and (unmet := plan.outcome.unmet()):
        text = f"The plan cannot fully meet: {', '.join(unmet)}. See the table of requirements."
        notices.append(Notice("requirement_unmet", text))
        if plan.deficit_in_doubt:
            notices.append(Notice("wide_gap", "A plan that falls less short of the requirements is not ruled out."))
    return notices


def _dam_notices(plan: Plan, built: dict[str, Works], is_headline: bool) -> list[Notice]:
    outcome, notices = plan.outcome, []
    for name, works in built.items():
        dam = outcome.basin.dams[name]
        if works.storage_mcm >= dam.max_mcm * (1 - 1e-6) > dam.min_mcm:
            text = "It is built as high as the site allows, so a higher dam might pay more."
            notices.append(Notice("at_greatest_height", text, site=name))
        stored_mcm = outcome.operation.reservoirs[name].storage_mcm[0] if is_headline else np.zeros(1)
        drawn_mcm = stored_mcm[0] - stored_mcm[-1]
        if dam.start_mcm is not None and drawn_mcm > _NOTABLE_DRAWDOWN * works.storage_mcm:
            text = (
                "It ends below its start_storage_mcm, so every yearly figure counts water that the river does not "
                "bring. Remove that key for a lasting plan."
            )
            detail = f"It draws {drawn_mcm:.3g} mcm, or {drawn_mcm / outcome.basin.timeline.years:.3g} a year."
            notices.append(Notice("start_storage_spent", text, detail, name))
    return notices


def _time_notices(study: Study) -> list[Notice]:
    """Each result that a time limit has cut is named."""
    cut = ["the plan"] * study.timed_out
    cut += [f"scenario {name}" for name, found in study.scenarios.items() if found.row["status"] == "time_limit"]
    cut += [f"the cost of {name}" for name, found in study.eased.items() if found.row["status"] == "time_limit"]
    cut += [f"the front {name}" for name, front in study.fronts.items() if front.timed_out]
    mend = "Raise solver.total_time_s and solver.time_limit_s: as it is, another machine may give another result."
    notices = [Notice("time_limit", f"A time limit cut the search for {in_words(cut)}. {mend}")] if cut else []
    for name in study.sites:
        if any(worth and worth.timed_out for worth in (study.alone.get(name), study.without.get(name))):
            notices.append(Notice("time_limit", f"A time limit cut the search for its worth. {mend}", site=name))
    return notices


def _analysis_notices(study: Study) -> list[Notice]:
    notices = _time_notices(study)
    if infeasible := [name for name, scenario in study.scenarios.items() if scenario.row["status"] == "infeasible"]:
        subject = f"Scenario {infeasible[0]} has" if len(infeasible) == 1 else f"Scenarios {in_words(infeasible)} have"
        notices.append(Notice("scenario_infeasible", f"{subject} no feasible plan."))
    if study.seasons and not study.seasons["cost_is_convex"]:
        text = (
            "Two-season capacity: the site's cost is not convex. The optimum was found by trying every row of its "
            "table, and prices alone may not bring it about."
        )
        notices.append(Notice("cost_not_convex", text))
    return notices


def study_notices(study: Study) -> list[Notice]:
    notices = [Notice("caveat", text) for text in study.caveats]
    notices += [notice for reading in study.readings for notice in reading.notices]
    notices += [notice.at(name) for name, curves in study.curves.items() for notice in curves.notices]
    notices += [*study.axis_notices, *study.layer_notices, *study.grid_notices, *study.drainage_notices]
    for name in study.sites:
        notices += site_notices(study, name)
    for name, outlet in study.network.outlets.items() if study.network else ():
        if name not in study.sites:
            notices += [notice.at(name) for notice in outlet.notices]
    for stage in (study.inflows, study.sizes, study.assembled, study.appraised, study.financed):
        notices += stage.notices if stage else ()
    notices += price_notices(study) + flood_notices(study) + estimate_notices(study) + _resettlement_notices(study)
    if study.plan:
        is_headline = not (study.operated and study.operated.sized)
        notices += _search_notices(study.plan, study.baseline, is_headline) + _dam_notices(
            study.plan, study.built, is_headline
        )
    notices += operated_notices(study) + link_notices(study)
    notices += [*_analysis_notices(study), *study.format_notices]
    return notices + ([_NO_PLAN] if study.sites and not study.wants_plan else [])


def of_the_plan(study: Study, notices: list[Notice]) -> list[Notice]:
    """Without those on sites that it leaves out. If it has no new dam, any site may be the reason."""
    if all(study.sites[name].existing for name in study.built):
        return notices
    left_out = {
        name for name, site in study.sites.items() if not (name in study.built or site.existing or site.must_build)
    }
    return [notice for notice in notices if notice.site not in left_out]
