"""Tuning a whole river, dam by dam. With sizing, dams are also added and dropped."""

from dataclasses import replace

import numpy as np

from headpond.basin import network
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.problem import Basin
from headpond.basin.simulator.river import Life, Run, Simulator
from headpond.basin.simulator.rules import FULL, Scheme
from headpond.basin.sizing import knobs, tuning
from headpond.basin.sizing.judge import Judge, Verdict
from headpond.basin.sizing.parts import part_around
from headpond.basin.sizing.tuning import best
from headpond.hydrology.years import Years
from headpond.units import Array

# These bound the work.
_CLASSES_OF_DAYS = 4  # In a month, until the last sweep.
_FEW_DAMS, _FEW_SITES, _MANY_DAMS = 6, 10, 40
_MOST_SWEEPS, _SETTLED = 4, 1e-3
_CHEAP_STEPS = 20_000  # Dams × steps, up to which a last sweep on every day is worth its time.
_PRICES_OF_CAPITAL = (0.05, 0.2, 1.0)  # A year, tried in turn where a budget leaves an obligation short.


class Tuner:
    """`values` are the optimiser's water values, by node and calendar month."""

    def __init__(
        self, basin: Basin, years: Years, life: Life, sizing: bool, values: dict[str, Array], clock: Clock
    ) -> None:
        self.basin, self.sizing, self.values, self.clock = basin, sizing, values, clock
        stake = 1e-3 + basin.irrigation_benefit_per_ha * sum(dam.max_ha for dam in basin.dams.values())
        for dam in basin.dams.values():
            stake += float(dam.yearly_cost(dam.max_mcm)) + dam.usual_mw * 8.76 * float(
                np.abs(basin.price_per_gwh).max()
            )
        stake += (
            sum(need.price_per_m3 * need.amount.sum() for need in basin.requirements.values()) / basin.timeline.years
        )
        stake += sum(farm.benefit_per_ha * farm.max_ha for farm in basin.farms.values())
        self.exact = self.quick = Judge(Simulator(basin, years, life), stake, sizing)
        if years.has_days:
            self.quick = Judge(Simulator(basin, years.coarsened(_CLASSES_OF_DAYS), life), stake, sizing)
        self._settled: tuple[Judge, Scheme, Run] | None = None

    def _improved(self, judge: Judge, found: Verdict, name: str, explore: bool) -> Verdict:
        if name in found.scheme.works:
            found = tuning.tune_dam(judge, found, name, explore)
            may_go = self.sizing and not self.basin.dams[name].forced
            return best(judge(knobs.without_dam(found.scheme, name)), found) if may_go else found
        guess = tuning.with_new_dam(judge, found, name)
        if guess is None or guess.score < found.score - 0.3 * judge.costs(name, guess.scheme.works[name])[1]:
            return found
        return best(found, tuning.tune_dam(judge, guess, name, True))

    def _settled_run(self, judge: Judge, scheme: Scheme) -> Run:
        if self._settled is None or self._settled[:2] != (judge, scheme):
            judge.simulator.adopt(scheme)
            run, lead = judge.simulator.settled_run()
            self._settled = judge, scheme, run.settled(lead)
        return self._settled[2]

    def _visit(self, judge: Judge, found: Verdict, name: str, explore: bool) -> Verdict:
        """On a large river a change is found on the dam's own stretch, and kept if the whole river gains by it."""
        scheme, lacks_energy = (
            found.scheme,
            any(judge.simulator.claims[row].kind == "firm_energy" for row in found.missed),
        )
        if name not in scheme.works and knobs.largest_mcm(self.basin, scheme, name) < self.basin.dams[name].min_mcm:
            return found
        if len(scheme.works) <= _FEW_DAMS or lacks_energy:
            return self._improved(judge, found, name, explore)
        part, own = part_around(judge, scheme, self._settled_run(judge, scheme), name, self.values)
        better, others = self._improved(part, part(own), name, explore).scheme, knobs.without_dam(scheme, name)
        if better is own:
            return found
        if name in better.works:
            others = replace(
                others, works=others.works | {name: better.works[name]}, rules=others.rules | {name: better.rules[name]}
            )
        return best(found, judge(others))

    def _together(self, judge: Judge, found: Verdict, explore: bool) -> Verdict:
        """The farms and optional demands, and on a small river all the sizes at once, which share its targets."""
        turned = knobs.river_knobs(judge.simulator, found.scheme, self.sizing)
        for knob in turned if explore else ():
            found = tuning.scan(judge, found, knob)
        turned = [knob for knob in turned if 0 < knob.get(found.scheme) < knob.high]
        tied = self.basin.capital_budget is not None or any(claim.is_obligation for claim in judge.simulator.claims)
        firm = {place for claim in judge.simulator.claims if claim.kind == "firm_energy" for place in claim.places}
        if self.sizing and len(found.scheme.works) <= _FEW_DAMS and (turned or (tied and len(found.scheme.works) > 1)):
            for name in sorted(found.scheme.works):
                turned += knobs.size_knob(self.basin, found.scheme, name)
                if name in firm and self.basin.dams[name].max_mw > self.basin.dams[name].min_mw:
                    turned += knobs.works_knobs(judge.simulator, found.scheme, name)[:1]
        for step in (
            (0.3, 0.1, 0.1) if firm and self.sizing else (0.1,)
        ):  # Plants that share a target trade MW for storage.
            found = tuning.simplex(judge, found, [knob.turn for knob in turned], step)
        return found

    def _with_less_land(self, judge: Judge, found: Verdict, cut: float) -> Verdict:
        """Land that misses its target is cut, by a greater share each time, until it meets it."""
        claims = judge.simulator.claims
        while dry := [claims[row].name for row in found.missed if not claims[row].is_obligation]:
            scheme = found.scheme
            for name in dry:
                scheme = knobs.with_works(
                    scheme, name, irrigation_ha=scheme.works[name].irrigation_ha * max(1 - cut, 0)
                )
            found, cut = judge(scheme), 1.6 * cut
        return found

    def _plainest(self, found: Verdict) -> Verdict:
        """Without the curves that the search moved to no purpose."""
        for name in list(found.scheme.works) if len(found.scheme.works) <= _FEW_DAMS else ():
            for plain in (lambda rule: replace(rule, reserves={}), lambda rule: replace(rule, guide=FULL)):
                rules = found.scheme.rules | {name: plain(found.scheme.rules[name])}
                tried = self.exact(replace(found.scheme, rules=rules))
                found = found if tried.missed.keys() - found.missed.keys() else best(tried, found)
        return found

    def sweep(self, judge: Judge, found: Verdict, explore: bool, names: list[str] | None = None) -> Verdict:
        """From upstream to downstream, and then the sites that have no dam."""
        found = self._together(judge, self._with_less_land(judge, found, 0.02), explore)
        built = found.scheme.works.keys()
        order = [
            name for name in judge.simulator.number if name in self.basin.dams and (names is None or name in names)
        ]
        unbuilt = [name for name in order if name not in found.scheme.works and self.sizing and explore]
        for name in [name for name in order if name in found.scheme.works] + unbuilt:
            if not self.clock.past():
                found = self._visit(judge, found, name, explore)
        return found if built == found.scheme.works.keys() else self._together(judge, found, True)

    def _settle(self, found: Verdict) -> Verdict:
        for number in range(
            _MOST_SWEEPS if len(found.scheme.works) <= _FEW_DAMS else 2 if len(found.scheme.works) <= _MANY_DAMS else 1
        ):
            before, found = found, self.sweep(self.quick, found, number == 0 or bool(number == 1 and found.missed))
            if number and found.score - before.score <= _SETTLED * abs(found.score):
                break
        return found

    def _lacks(self, found: Verdict) -> bool:
        return any(self.exact.simulator.claims[row].is_obligation for row in found.missed)

    def _rebudgeted(self, found: Verdict) -> Verdict:
        """Overspends to meet the obligations, and then takes the money back from where it earns least."""
        strict, scheme = self.quick.per_overspent, found.scheme
        for price in (*_PRICES_OF_CAPITAL, strict):
            self.quick.per_overspent = price
            scheme = self.sweep(self.quick, self.quick(scheme), True).scheme
        return best(found, self.quick(scheme))

    def instead_of(self, scheme: Scheme, name: str, names: list[str]) -> Verdict:
        """The scheme without this dam, with those named built or resized to take its place."""
        found, names = self.quick(knobs.without_dam(scheme, name)), [other for other in names if other != name]
        if found.missed:
            return self.sweep(self.quick, found, True, names)
        found = self.sweep(self.quick, found, True, [other for other in names if other not in scheme.works])
        return self.sweep(
            self.quick, found, False, [other for other in names if other in network.below(self.basin, name)]
        )

    def _swapped(self, found: Verdict) -> Verdict:
        """A dam that others lean on, or that is in their way, may be wrong, though no single change shows it."""
        for name in [name for name in self.quick.simulator.number if name in found.scheme.works]:
            if name not in found.scheme.works or self.basin.dams[name].forced:
                continue
            rivals, without = self.basin.rivals(name), self.quick(knobs.without_dam(found.scheme, name))
            if rivals or without.missed:
                free = self.basin.dams if len(self.basin.dams) <= _FEW_SITES else {*rivals, *found.scheme.works}
                if (other := self.instead_of(found.scheme, name, sorted(free))).score > found.score:
                    found = self._settle(other)
        return found

    def finish(self, scheme: Scheme) -> Verdict:
        """On every day of the record."""
        judge, simulator = self.exact, self.exact.simulator
        found = judge(scheme)
        if judge is not self.quick and len(scheme.works) * len(simulator.years.shares) <= _CHEAP_STEPS:
            found = self.sweep(judge, found, False)
        for _ in range(2):
            missed = [simulator.claims[row] for row in found.missed]
            short = {place for claim in missed if claim.is_obligation for place in claim.places}
            if judge is not self.quick and short:
                found = self.sweep(
                    judge, found, False, [n for n in scheme.works if short & set(network.below(self.basin, n))]
                )
        return self._plainest(self._with_less_land(judge, found, 0.002))

    def tune(self, start: Scheme) -> Scheme:
        found = self._settle(self.quick(start))
        if self.sizing and self._lacks(found) and self.basin.capital_budget is not None:
            found = self._rebudgeted(found)
        if self.sizing and len(self.basin.dams) > 1 and len(found.scheme.works) <= _FEW_SITES:
            found = self._swapped(found)
        return self.finish(found.scheme).scheme
