"""The chance that a plan loses money, by seeded Monte Carlo over overrun, delay, prices, flows and the terrain."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from headpond.config.economics import Risk
from headpond.economics.ledger import Ledger, Line
from headpond.economics.overruns import law_of, overruns_in_words
from headpond.units import NINTH_DECILE, Array

Bands = dict[tuple[str, str], tuple[float, float]]
"""By a line's owner and item: its 10th and 90th percentiles for the DEM's error, as multiples of the estimate."""


@dataclass(frozen=True)
class RiskResult:
    figures: dict[str, float | None]
    tornado: pd.DataFrame
    npv: Array
    overruns: str  # Which they are, in words.


def _within(band: tuple[float, float], terrain: Array) -> Array:
    """`terrain` is −1 at the band's low end, and 1 at its high end."""
    return np.asarray(np.where(terrain < 0, 1 / band[0], band[1]) ** terrain)


def _npv(ledger: Ledger, lines: list[Line], bands: Bands, small: set[str], draws: dict[str, Array]) -> Array:
    """A delay puts off everything that follows commissioning, but not the payments before it."""
    flows, rate = draws["flows"], ledger.finance.rate
    factors = {"capital": draws["overrun"], "market": draws["prices"] * flows, "water": flows, "fixed": 1.0}
    total, put_off = np.zeros(np.broadcast(*draws.values()).shape), (1 + rate) ** -draws["delay_years"]
    for line in lines:
        present, factor = line.amounts * (1 + rate) ** -line.times, factors[line.driver]
        if line.driver == "capital" and line.owner in small:
            factor = draws["small_overrun"]
        if (band := bands.get((line.owner, line.item))) and not line.entered:
            factor = factor * _within(band, draws["terrain"])
        total += factor * (present[line.times <= 0].sum() + present[line.times > 0].sum() * put_off)
    return total


def _on_dams(ledger: Ledger, bands: Bands, terrain: Array) -> Array:
    """The cost of all the measured works, as a multiple of the estimate."""
    costs = [(ledger.present(line), bands[key]) for line in ledger.lines if (key := (line.owner, line.item)) in bands]
    return np.asarray(sum(cost * _within(band, terrain) for cost, band in costs) / sum(cost for cost, _ in costs))


def assess_risk(ledger: Ledger, config: Risk, bands: Bands, small: set[str], flow_error: float = 0.0) -> RiskResult:
    """`small` has the owners of small works. In each future, all the works lie at one percentile of their overruns.

    The capital's measured band is not drawn. It is of real projects' costs, and so has their overruns in it.
    `flow_error` is the runoff model's, as the standard deviation of a logarithm. The estimate is that error's median.
    """
    random = np.random.default_rng(config.seed)

    def about_one(variation: float, error: float = 0.0) -> Array:
        variance = np.log1p(variation**2)
        return random.lognormal(-variance / 2, np.sqrt(variance + error**2), config.draws)

    def npv_of(draws: dict[str, Array], lines: list[Line] = ledger.lines) -> Array:
        return _npv(ledger, lines, bands, small, draws)

    luck = random.standard_normal(config.draws)
    draws = {
        "overrun": law_of(config, are_small=False).factors(luck),
        "small_overrun": law_of(config, are_small=True).factors(luck),
        "delay_years": random.exponential(config.mean_delay_years, config.draws),
        "prices": about_one(config.price_variation),
        "flows": about_one(config.flow_variation, flow_error),
    }
    if bands:  # One DEM errs alike at all its sites.
        draws["terrain"] = random.standard_normal(config.draws) / NINTH_DECILE
    npv = npv_of(draws)
    own = npv_of(draws, [line for line in ledger.lines if not line.external])

    works = [line for line in ledger.lines if line.driver == "capital"]
    capital = -sum(ledger.present(line) for line in works)
    small_share = -sum(ledger.present(line) for line in works if line.owner in small) / capital if capital else 0.0
    estimate = {name: np.array(float(name not in ("delay_years", "terrain"))) for name in draws}
    ends = {name: np.quantile(values, [0.1, 0.9]) for name, values in draws.items()}
    small_ends, rows = ends.pop("small_overrun"), []
    for name, shown in ends.items():
        changed = {name: shown}
        if name == "overrun":
            changed["small_overrun"] = small_ends
            shown = shown + small_share * (small_ends - shown)
        if name == "terrain":
            shown = _on_dams(ledger, bands, shown)
        rows.append((name, *shown, *npv_of(estimate | changed)))
    figures = {
        "chance_of_loss": float((npv < 0).mean()),
        "chance_of_loss_without_externals": float((own < 0).mean()),
        "break_even_overrun": float(npv_of(estimate)) / capital if capital else None,
    } | {f"npv_p{share}": float(np.percentile(npv, share)) for share in (10, 50, 90)}
    tornado = pd.DataFrame(rows, columns=["driver", "low", "high", "npv_at_low", "npv_at_high"])
    return RiskResult(figures, tornado, npv, overruns_in_words(config, small_share < 1 - 1e-9, small_share > 0))
