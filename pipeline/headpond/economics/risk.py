"""The chance that a plan loses money, by seeded Monte Carlo over overrun, delay, prices and flows."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from headpond.config.economics import Risk
from headpond.economics.ledger import Ledger, Line
from headpond.units import Array


@dataclass(frozen=True)
class RiskResult:
    figures: dict[str, float | None]
    tornado: pd.DataFrame
    npv: Array


def overrun_law(reference_class: str) -> tuple[float, float]:
    """The mean and deviation of the log of actual ÷ estimated cost, matched to each class's published figures."""
    if reference_class == "world":  # Ansar et al. (2014): three in four overran, by a mean of 96%.
        quartile = NormalDist().inv_cdf(0.75)
        sigma = float(np.sqrt(quartile**2 + 2 * np.log(1.96)) - quartile)
        return quartile * sigma, sigma
    if reference_class == "australia":  # Petheram and McMahon (2019): a median of 49% and a mean of 120%.
        return float(np.log(1.49)), float(np.sqrt(2 * np.log(2.2 / 1.49)))
    return 0.0, 0.0


def _npv(ledger: Ledger, lines: list[Line], overrun: Array, delay_years: Array, prices: Array, flows: Array) -> Array:
    """A delay puts off everything that follows commissioning, but not the payments before it."""
    factors = {"capital": overrun, "market": prices * flows, "water": flows, "fixed": 1.0}
    total, rate = np.zeros(np.broadcast(overrun, delay_years, prices, flows).shape), ledger.finance.rate
    for line in lines:
        present = line.amounts * (1 + rate) ** -line.times
        total += factors[line.driver] * (
            present[line.times <= 0].sum() + present[line.times > 0].sum() * (1 + rate) ** -delay_years
        )
    return total


def assess_risk(ledger: Ledger, config: Risk) -> RiskResult:
    random = np.random.default_rng(config.seed)

    def about_one(variation: float) -> Array:
        sigma = np.sqrt(np.log1p(variation**2))
        return random.lognormal(-(sigma**2) / 2, sigma, config.draws)

    draws = {
        "overrun": random.lognormal(*overrun_law(config.overrun), config.draws),
        "delay_years": random.exponential(config.mean_delay_years, config.draws),
        "prices": about_one(config.price_variation),
        "flows": about_one(config.flow_variation),
    }
    npv = _npv(ledger, ledger.lines, **draws)
    own = _npv(ledger, [line for line in ledger.lines if not line.external], **draws)
    estimate, rows = {name: np.array(float(name != "delay_years")) for name in draws}, []
    for name, values in draws.items():
        ends = np.quantile(values, [0.1, 0.9])
        rows.append((name, *ends, *_npv(ledger, ledger.lines, **(estimate | {name: ends}))))
    capital = -sum(ledger.present(line) for line in ledger.lines if line.driver == "capital")
    figures = {
        "chance_of_loss": float((npv < 0).mean()),
        "chance_of_loss_without_externals": float((own < 0).mean()),
        "break_even_overrun": float(_npv(ledger, ledger.lines, **estimate)) / capital if capital else None,
    } | {f"npv_p{share}": float(np.percentile(npv, share)) for share in (10, 50, 90)}
    return RiskResult(figures, pd.DataFrame(rows, columns=["driver", "low", "high", "npv_at_low", "npv_at_high"]), npv)
