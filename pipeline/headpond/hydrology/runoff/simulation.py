"""Runs the model in every zone, and adds the zones up into the flows of nodes."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from headpond.hydrology.runoff.model import Forcing, Parameters, daily_mean, runoff_mm
from headpond.hydrology.runoff.snow import snowfall_mm
from headpond.hydrology.runoff.water_balance import Constants, holding_factors
from headpond.hydrology.runoff.zones import Zones
from headpond.threads import side_by_side
from headpond.units import M3S_PER_MM_DAY_KM2, Array

_ZONES_AT_ONCE, _PARTS_AT_ONCE = 16, 8  # These bound the memory.


@dataclass(frozen=True)
class Simulated:
    """By column of the areas that were given. The flows are by day too, with NaN where the weather is not known."""

    m3s: Array
    changed_m3s: Array | None  # In another climate.
    # Means over the days, as flows.
    precipitation_m3s: Array
    unmelted_m3s: Array  # Snow that piles up from year to year.


def snow_share(forcing: Forcing) -> Array:
    """Of each zone's precipitation."""
    snow_mm = snowfall_mm(forcing.precipitation_mm, forcing.temperature_c)
    return np.asarray(daily_mean(snow_mm) / np.maximum(daily_mean(forcing.precipitation_mm), 1e-12))


def _depths_mm(
    zones: Zones, changed: Zones | None, part: Array, parameters: Parameters, held: Constants | None
) -> Array:
    """For each zone a column: the two means, each day's runoff, and then each day's in the other climate."""
    is_mapped = zones.table["height_m"].notna().iloc[part[0]]

    def forcing_of(own: Zones) -> Forcing:
        forcing = own.forcing(part)
        return forcing if is_mapped else forcing.in_bands(parameters.relief_m, zones.gradients)

    forcing = forcing_of(zones)
    modelled_mm, pack_mm = runoff_mm(forcing, parameters)
    factors = holding_factors(snow_share(forcing), held) if held else 1.0
    _, first_pack_mm = runoff_mm(forcing.until(len(modelled_mm) % 365 or 365), parameters)
    rows = [
        daily_mean(forcing.precipitation_mm),
        np.maximum(pack_mm - first_pack_mm, 0) / len(modelled_mm),
        modelled_mm * factors,
    ]
    if changed:  # The factors make up for faults in the measured weather, so they stay.
        rows.append(runoff_mm(forcing_of(changed), parameters)[0] * factors)
    depths_mm = np.vstack(rows)
    return depths_mm if is_mapped else depths_mm.mean(axis=1, keepdims=True)


def simulate(
    zones: Zones,
    km2: sparse.csc_array,
    parameters: Parameters,
    held: Constants | None = None,
    changed: Zones | None = None,
) -> Simulated:
    """`km2` is by zone and column. With `held`, each zone is held to the long-term water balance."""
    by_zone = km2.tocsr()
    used = np.flatnonzero(by_zone.sum(axis=1))
    is_mapped = zones.table["height_m"].notna().to_numpy()[used]
    parts = [used[is_mapped][first : first + _ZONES_AT_ONCE] for first in range(0, is_mapped.sum(), _ZONES_AT_ONCE)]
    parts += list(used[~is_mapped][:, None])
    days = len(zones.days)
    m3s = np.zeros((km2.shape[1], 2 + days * (2 if changed else 1)))

    def flows_of(part: Array) -> tuple[Array, Array]:
        areas = by_zone[part].toarray()
        columns = np.flatnonzero(areas.any(axis=0))
        return columns, M3S_PER_MM_DAY_KM2 * areas[:, columns].T @ _depths_mm(zones, changed, part, parameters, held).T

    for first in range(0, len(parts), _PARTS_AT_ONCE):
        for columns, flows in side_by_side(flows_of, parts[first : first + _PARTS_AT_ONCE]):
            m3s[columns] += flows
    by_day = m3s[:, 2:].T
    by_day[~np.resize(zones.weather.is_known, len(by_day))] = np.nan
    return Simulated(by_day[:days], by_day[days:] if changed else None, *m3s[:, :2].T)
