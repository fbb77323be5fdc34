"""Prices by the hour, and what a plant earns by choosing its hours. Prices are millions a GWh.

Take a plant whose output can move by 1 between its least and its greatest, and whose water comes in evenly. Its *load*
u is its mean output on that scale, and its *pondage* k the hours of the whole range that it can store. It chooses an
output x for each hour of a month:

    maximise    mean of  price·x
    subject to  0 ≤ x ≤ 1,   mean of x = u,   0 ≤ stock ≤ k,   the stock gains u − x each hour, and ends as it began

That is solved once, on a grid of u and k, and the simulator reads between its points. The maximum is concave in both,
so what is read is never too high.
"""

from dataclasses import dataclass

import numpy as np

from headpond.compiling import arithmetic
from headpond.config.base import SeriesFile
from headpond.config.economics import EnergyPrice, PeakPrices
from headpond.inputs.series.reader import MIN_MONTH_COVERAGE, read_series
from headpond.threads import side_by_side
from headpond.units import Array

# Means over a month's hours, for an output of x.
SALE = np.dtype(
    [
        ("sales", float),  # price·x
        ("losing_output", float),  # x, counted only where the price is under the running cost.
        ("losing_sales", float),  # price·x, in those same hours.
    ]
)
# These trade time against what is lost between the points, which docs/validation.md measures.
PONDAGE_HOURS = np.r_[0.0, np.geomspace(0.5, 400, 49)]  # No month can use more than a quarter of its hours each way.
_LOADS = np.r_[0.0, 0.005, 0.01, 0.02, np.arange(1, 25) / 24]
_MOST_BLOCKS = 8  # Up to these prices in a month, the grid has a load at the end of each one's hours.
_TANGENT_LOADS = (0.0, 0.08, 0.2, 0.35, 0.55, 0.8, 1.0)
_COARSEST_STEP_HOURS = 12
_WEEKS = 4  # Of a month of blocks, so that every month has the same share of peak hours.


@dataclass(frozen=True)
class Tariff:
    """Each array has a row for each calendar month."""

    mean: Array
    loads: Array  # Rising. The last, 1, may be repeated.
    sales: Array  # SALE, by load and PONDAGE_HOURS.
    steady_gain: Array  # Of a GWh made evenly, from standing still where it would lose.
    tangents: tuple[Array, ...]  # Rows of a gain for each GWh made, and one for each GWh of capacity.

    def gain_limits(self, month: int, may_peak: bool) -> Array:
        """For any ψ, a plant that makes E of a possible C earns at most ψ·E + C × the mean of (margin − ψ)⁺.

        The margin is the price less the running cost, and at least 0. The rows are that, less E × the mean price's
        own margin, at several ψ (Horsley and Wrobel 1999). They leave out the pondage and the minimum flow.
        """
        return self.tangents[month] if may_peak else np.array([[self.steady_gain[month], 0.0]])


@arithmetic
def _best_hours(prices: Array, load: float, pondage_hours: float, stock: float) -> Array:
    """The best output in each hour, for a month that starts and ends with this `stock`.

    Every hour so far is kept on offer, in order of price. When the stock would overflow, the dearest offers are taken.
    When the offers come to more water than there is, the cheapest are dropped.
    """
    output = np.zeros(len(prices))
    room = np.ones(len(prices))  # By hour: the output that is still on offer.
    offers = np.empty(len(prices), np.int64)  # Their hours, by rising price, from `cheapest` up to before `end`.
    cheapest = end = 0
    offered = 0.0
    last_stock = stock
    for hour in range(len(prices)):
        place = end
        while place > cheapest and prices[offers[place - 1]] > prices[hour]:
            offers[place] = offers[place - 1]
            place -= 1
        offers[place] = hour
        end += 1
        offered += 1.0
        stock += load
        most_stock = last_stock if hour == len(prices) - 1 else pondage_hours
        while stock > most_stock + 1e-12 and end > cheapest:
            dearest = offers[end - 1]
            taken = min(room[dearest], stock - most_stock)
            output[dearest] += taken
            room[dearest] -= taken
            offered -= taken
            stock -= taken
            if room[dearest] <= 1e-12:
                end -= 1
        while offered > stock + 1e-12 and end > cheapest:
            dropped = min(room[offers[cheapest]], offered - stock)
            room[offers[cheapest]] -= dropped
            offered -= dropped
            if room[offers[cheapest]] <= 1e-12:
                cheapest += 1
    return output


@arithmetic
def best_cycle(prices: Array, load: float, pondage_hours: float) -> Array:
    """The best output in each hour, for a month whose stock ends as it began.

    The best first stock is not known. So the month is run from half full, and then again round from its middle, where
    the first run has forgotten how it began.
    """
    middle = len(prices) // 2
    output = _best_hours(prices, load, pondage_hours, pondage_hours / 2)
    stock = min(max(pondage_hours / 2 + middle * load - output[:middle].sum(), 0.0), pondage_hours)
    output = _best_hours(np.concatenate((prices[middle:], prices[:middle])), load, pondage_hours, stock)
    return np.concatenate((output[len(prices) - middle :], output[: len(prices) - middle]))


@arithmetic
def _add_sales(sales: Array, prices: Array, loads: Array, running_cost: float, weight: float) -> None:
    """Adds one month's SALE at each load and pondage, × `weight`."""
    for row in range(len(loads)):
        for column in range(len(PONDAGE_HOURS)):
            output = best_cycle(prices, loads[row], PONDAGE_HOURS[column])
            sale = sales[row, column]
            for hour in range(len(prices)):
                share = weight * output[hour] / len(prices)
                sale.sales += share * prices[hour]
                if prices[hour] < running_cost:
                    sale.losing_output += share
                    sale.losing_sales += share * prices[hour]


def _block_prices(blocks: PeakPrices) -> list[list[Array]]:
    days, hours = np.divmod(np.arange(_WEEKS * 7 * 24), 24)
    is_peak = (days % 7 < blocks.peak_days) & (hours < blocks.peak_hours)
    by_month = zip(np.broadcast_to(blocks.peak, 12), np.broadcast_to(blocks.off_peak, 12), strict=True)
    return [[np.where(is_peak, peak, off_peak)] for peak, off_peak in by_month]


def hourly_prices(price: EnergyPrice | None) -> list[list[Array]] | None:
    """By calendar month: its hours in each year, in money per MWh. None unless they differ within some month."""
    if isinstance(price, PeakPrices):
        months = _block_prices(price)
    elif isinstance(price, SeriesFile):
        series = read_series(price, "price")
        if series.step_hours is None or series.step_hours > _COARSEST_STEP_HOURS:
            return None
        series.calendar_means()  # Refuses a series that lacks a calendar month.
        by_hour = series.values.resample("h").mean()
        if series.step_hours > 1:
            by_hour = by_hour.ffill(limit=round(series.step_hours) - 1)
        months = [[] for _ in range(12)]
        for start, hours in by_hour.dropna().resample("MS"):
            if len(hours) >= MIN_MONTH_COVERAGE * 24 * start.days_in_month - series.step_hours:
                months[start.month - 1].append(hours.to_numpy())
    else:
        return None
    return months if any(np.ptp(hours) for years in months for hours in years) else None


def monthly_price(price: EnergyPrice | None) -> float | tuple[float, ...] | SeriesFile:
    """Blocks as each month's mean."""
    if isinstance(price, PeakPrices):
        return tuple(float(years[0].mean()) for years in _block_prices(price))
    return price or 0.0


def _loads_for(prices: Array) -> Array:
    _, counts = np.unique(-prices, return_counts=True)
    corners = np.cumsum(counts) / len(prices) if len(counts) <= _MOST_BLOCKS else np.zeros(0)
    loads = np.unique(np.round(np.r_[_LOADS, corners], 12))
    return np.r_[loads, np.ones(len(_LOADS) + _MOST_BLOCKS - len(loads))]


def tariff_of(months: list[list[Array]], running_cost_per_mwh: float) -> Tariff:
    """Of `hourly_prices`. A month that several years have is the mean of what each would earn."""
    running_cost = running_cost_per_mwh / 1000
    mean = np.array([np.mean([hours.mean() for hours in years]) for years in months]) / 1000
    loads = np.array([_loads_for(np.concatenate(years)) for years in months])
    sales = np.zeros((12, loads.shape[1], len(PONDAGE_HOURS)), SALE)

    def fill(month: int) -> None:
        for hours in months[month]:
            _add_sales(sales[month], hours / 1000, loads[month], running_cost, 1 / len(months[month]))

    side_by_side(fill, range(12))
    steady_gain, tangents = [], []
    for years, mean_margin in zip(months, mean - running_cost, strict=True):
        margins = [np.maximum(hours / 1000 - running_cost, 0) for hours in years]
        steady_gain.append(np.mean([own.mean() for own in margins]) - mean_margin)
        rows = []
        for level in np.unique(np.quantile(np.concatenate(margins), 1 - np.array(_TANGENT_LOADS), method="lower")):
            rows.append((level - mean_margin, np.mean([np.maximum(own - level, 0).mean() for own in margins])))
        tangents.append(np.array(rows))
    return Tariff(mean, loads, sales, np.maximum(steady_gain, 0.0), tuple(tangents))
