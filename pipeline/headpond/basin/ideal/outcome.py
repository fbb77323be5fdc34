"""What a replayed schedule earns, costs and leaves unmet."""

from dataclasses import dataclass

import numpy as np

from headpond.basin import network
from headpond.basin.ideal.replay import Operation, operate
from headpond.basin.problem import Basin, Dam, Farm, Goal, Requirement, Schedule, capital_by_work, sense
from headpond.units import Array


@dataclass(frozen=True)
class Outcome:
    """A schedule and what came of it. Yearly figures are means over the series."""

    basin: Basin
    schedule: Schedule
    operation: Operation

    def yearly(self, by_step: Array) -> float:
        return float(np.atleast_2d(by_step).sum(axis=1).mean() / self.basin.timeline.years)

    def achieved(self, name: str) -> Array:
        """What a requirement got in each step."""
        need, run = self.basin.requirements[name], self.operation
        if need.kind == "firm_energy":
            plants = [run.reservoirs[place].energy_gwh for place in need.places if place in run.reservoirs]
            return sum(plants, 0 * next(iter(run.flow_mcm.values())))
        if need.kind == "min_flow":
            return run.in_river_mcm(need.places[0])
        return run.withdrawn_mcm[name] if need.kind == "supply" else run.flow_mcm[need.places[0]]

    def deficit(self, name: str) -> Array:
        need: Requirement = self.basin.requirements[name]
        excess = self.achieved(name) - need.amount
        return np.asarray(np.maximum(excess if need.kind == "max_flow" else -excess, 0) * need.applies)

    def unmet(self) -> list[str]:
        """The requirements that are missed by more than the solvers' rounding."""
        needs = {name: need for name, need in self.basin.requirements.items() if need.priority != "none"}
        return [name for name, need in needs.items() if self.deficit(name).sum() > 1e-3 * need.amount.sum()]

    def farm_benefit(self, name: str) -> float:
        farm: Farm = self.basin.farms[name]
        area = self.schedule.farm_ha[name]
        water = self.operation.withdrawn_mcm[name]
        if farm.stress is None:
            need = farm.mcm_per_ha.sum()
            return farm.benefit_per_ha * (float(water.sum(axis=1).mean() / need) if need else area)
        return float(farm.benefit_per_ha * area * self.harvests(name).mean())

    def harvests(self, name: str) -> Array:
        """A crop's share of a full yield, by series and year: Π (delivered ÷ demand)^stress over its months."""
        farm = self.basin.farms[name]
        water = self.operation.withdrawn_mcm[name]
        demand = self.schedule.farm_ha[name] * farm.mcm_per_ha
        served = np.divide(water, demand, out=np.ones(water.shape), where=demand > 0)
        factors = np.minimum(served, 1) ** farm.stress
        seasons = self.basin.timeline.seasons(farm.mcm_per_ha)
        return np.column_stack([factors[:, seasons == year].prod(axis=1) for year in range(self.basin.timeline.years)])

    def region_damage(self, name: str) -> float:
        region = self.basin.regions[name]
        over = np.maximum(self.operation.flow_mcm[region.at] - region.safe_mcm, 0) * region.applies
        over = over * self.basin.timeline.damage_weight
        return region.damage_per_m3 * self.yearly(over)

    def _peaking_gain(self, name: str) -> float:
        """A year's, at the most."""
        basin, dam = self.basin, self.basin.dams[name]
        if basin.tariff is None:
            return 0.0
        energy_gwh = self.operation.reservoirs[name].energy_gwh[0]
        possible_gwh = self.schedule.works[name].power_mw * dam.most_gwh_per_mw(basin.timeline)
        gains = []
        for month, made_gwh, most_gwh in zip(basin.timeline.month, energy_gwh, possible_gwh, strict=True):
            gains.append((basin.tariff.gain_limits(month, dam.can_peak) @ (made_gwh, most_gwh)).min())
        return self.yearly(np.array(gains))

    def firm_mw(self, name: str) -> float:
        backed_mw = self.operation.reservoirs[name].energy_gwh[0] / self.basin.firm_gwh_per_mw(name)
        most_mw = self.basin.dams[name].turbines.availability * self.schedule.works[name].power_mw
        return min(float(backed_mw[~self.basin.timeline.in_flood].min()), most_mw)

    def capital(self) -> dict[tuple[str, str], float]:
        return capital_by_work(self.basin, self.schedule.works, self.schedule.farm_ha, self.schedule.link_m3s)

    def accounts(self) -> dict[tuple[str, str], float]:
        """The yearly gains, and as negatives the costs, that the optimiser weighs, by kind and owner."""
        basin, run = self.basin, self.operation
        capital = self.capital()
        lines = {}
        for name, works in self.schedule.works.items():
            energy_gwh = run.reservoirs[name].energy_gwh
            lines["energy", name] = self.yearly(energy_gwh * basin.price_per_gwh) + self._peaking_gain(name)
            if basin.capacity_per_mw:
                lines["capacity", name] = basin.capacity_per_mw * self.firm_mw(name)
            lines["irrigation", name] = basin.irrigation_benefit_per_ha * self._watered_ha(name)
            lines["running", name] = -basin.om_per_gwh * self.yearly(energy_gwh) - basin.om_per_mw * works.power_mw
            lines["works", name] = -basin.yearly_works_cost(
                name, works.storage_mcm, capital["plant", name], capital["irrigation", name]
            )
        for name, per_m3 in basin.release_damage_per_m3.items():
            passed_mcm = run.reservoirs[name].release_mcm if name in run.reservoirs else self._arriving(name)
            expected_mcm = passed_mcm * basin.timeline.in_flood * basin.timeline.damage_weight
            lines["release_damage", name] = -per_m3 * self.yearly(expected_mcm)
        for name in self.schedule.link_m3s:
            lines["link_works", name] = -basin.works_charge * capital["link", name]
            lines["pumping", name] = -self.yearly(run.linked_mcm[name] * basin.links[name].least_bill_per_mcm)
        for name in basin.farms:
            lines["farm", name] = self.farm_benefit(name)
            lines["farm_works", name] = -basin.works_charge * capital["farm", name]
        for name, demand in basin.requirements.items():
            if demand.kind == "supply":
                lines["supply", name] = demand.price_per_m3 * self.yearly(run.withdrawn_mcm[name])
                lines["supply_cost", name] = -demand.cost_per_m3 * self.yearly(run.withdrawn_mcm[name])
        for name, region in basin.regions.items():
            if region.in_objective:
                lines["region_damage", name] = -self.region_damage(name)
        return lines

    def turnover(self) -> float:
        """All the gains and all the costs, added up. Rounding in the net benefit is measured against it."""
        return sum(map(abs, self.accounts().values()))

    def _watered_ha(self, name: str) -> float:
        need_mcm_per_ha = self.yearly(self.basin.irrigation_mcm_per_ha)
        if not need_mcm_per_ha:
            return self.schedule.works[name].irrigation_ha
        return self.yearly(self.operation.reservoirs[name].irrigation_mcm) / need_mcm_per_ha

    def _arriving(self, node: str) -> Array:
        from_above = [self.operation.leaving_mcm[upper] for upper in network.feeders(self.basin, node)]
        return sum(from_above, self.basin.local_mcm[node])

    def total(self, *kinds: str) -> float:
        """The sum of these kinds of account, or of all."""
        return sum(amount for (kind, _), amount in self.accounts().items() if kind in kinds or not kinds)

    def metric(self, name: str) -> float:
        """One of the objectives that problem.py lists."""
        basin, run = self.basin, self.operation
        months = ~basin.timeline.in_flood
        kind, _, subject = name.partition(":")
        match kind:
            case "net_benefit":
                value = self.total()
            case "farm_benefit":
                value = self.total("irrigation", "farm")
            case "flood_damage":
                value = -self.total("release_damage", "region_damage")
            case "capital":
                value = sum(self.capital().values())
            case "energy_gwh":
                value = self.yearly(self._energy_gwh())
            case "firm_mw":
                value = (1000 * self._energy_gwh() / basin.timeline.hours)[:, months].min()
            case "low_flow_m3s":
                value = basin.timeline.m3s(run.in_river_mcm(subject))[:, months].min()
            case "supply_mcm":
                value = sum(self.yearly(self.achieved(n)) for n, r in basin.requirements.items() if r.kind == "supply")
            case "flooded_km2":
                value = sum(float(dam.area(storage_mcm)) for dam, storage_mcm in self._new_dams())
            case "people":
                value = sum(float(dam.people(storage_mcm)) for dam, storage_mcm in self._new_dams())
            case "deficit":
                needs = {n: need for n, need in basin.requirements.items() if str(need.priority) == subject}
                value = sum(self.deficit(n).sum() / (need.amount.sum() or 1) for n, need in needs.items())
            case _:
                raise KeyError(name)
        return float(value)

    def _energy_gwh(self) -> Array:
        plants = [reservoir.energy_gwh for reservoir in self.operation.reservoirs.values()]
        return sum(plants, np.zeros((1, len(self.basin.timeline))))

    def _new_dams(self) -> list[tuple[Dam, float]]:
        dams = [(self.basin.dams[name], works.storage_mcm) for name, works in self.schedule.works.items()]
        return [(dam, storage_mcm) for dam, storage_mcm in dams if not dam.existing]

    def violations(self, goal: Goal) -> dict[str, float]:
        """How far the run is from each rule of the plan, as a share of a fitting scale."""
        basin, works = self.basin, self.schedule.works
        natural_mcm = basin.reachable_mcm
        found = {}
        for name, sizes in works.items():
            scale_mcm = max(natural_mcm[name].mean(), sizes.storage_mcm, 1e-9)
            for rule, mcm in self._reservoir_violations_mcm(name).items():
                found[f"{name}: {rule}"] = mcm / scale_mcm
        for name, need in basin.requirements.items():
            if need.priority == "hard":
                found[name] = self.deficit(name).max() / (need.amount.max() or 1)
        for lower, upper, greatest_mcm in basin.drowning_beside(works):
            if lower in works and upper in works:
                found[f"{lower} drowns {upper}"] = (works[lower].storage_mcm - greatest_mcm) / (1 + abs(greatest_mcm))
        for group in basin.alternatives:
            found[" or ".join(group)] = sum(name in works for name in group) - 1.0
        for name, dam in basin.dams.items():
            if dam.forced and name not in works:
                found[f"{name}: must be built"] = 1.0
        limits = list(goal.limits.items())
        if basin.capital_budget is not None:
            limits.append(("capital", basin.capital_budget))
        for metric, limit in limits:
            found[f"{metric} at {limit:g}"] = sense(metric) * (limit - self.metric(metric)) / (1 + abs(limit))
        return found

    def _reservoir_violations_mcm(self, name: str) -> dict[str, float]:
        dam, works, run = self.basin.dams[name], self.schedule.works[name], self.operation.reservoirs[name]
        demand_mcm = self.schedule.watered(name) * self.basin.irrigation_mcm_per_ha
        found = {
            "lowest storage": dam.floor_mcm(works.storage_mcm) - run.storage_mcm[:, 1:].min(),
            "minimum flow": (dam.min_release_mcm - run.release_mcm).max(),
            "irrigation": (demand_mcm - run.irrigation_mcm).max(),
            "size": max(dam.min_mcm - works.storage_mcm, works.storage_mcm - dam.max_mcm),
        }
        lost_mcm = run.evaporation_mcm + run.irrigation_mcm + run.release_mcm + np.diff(run.storage_mcm)
        found["water that was not there"] = (lost_mcm - run.inflow_mcm).max()
        if dam.start_mcm is None:
            found["cyclic storage"] = abs(run.storage_mcm[0, -1] - run.storage_mcm[0, 0])
        return found


def replay(basin: Basin, schedule: Schedule) -> Outcome:
    return Outcome(basin, schedule, operate(basin, schedule))
