"""The 30 basins of the reference data, on which the runoff model is scored. Each record is halved.

Each is scored on its second half. With a gauge it is fitted to its first, and with none to the other 29 basins.
"""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import least_squares

from headpond.config.sites import Node
from headpond.config.weather import Weather
from headpond.hydrology.floods.records import record_of
from headpond.hydrology.flows import whole_months
from headpond.hydrology.gauges.fitting import fit_gauge
from headpond.hydrology.gauges.records import Record
from headpond.hydrology.runoff.bands import FlowBand, Widths
from headpond.hydrology.runoff.model import Parameters, runoff_mm
from headpond.hydrology.runoff.scores import score
from headpond.hydrology.runoff.simulation import simulate, snow_share
from headpond.hydrology.runoff.water_balance import Constants, holding_factors
from headpond.hydrology.runoff.zones import Zones, weather_zones


@dataclass
class Basin:
    name: str
    km2: float
    zones: Zones
    first_m3s: pd.Series
    second_m3s: pd.Series

    def simulated(self, parameters, held=None):
        return pd.Series(simulate(self.zones, self.zones.km2, parameters, held).m3s[:, 0], self.zones.days)

    @property
    def whole_m3s(self):
        return pd.concat([self.first_m3s, self.second_m3s])

    def runoff_share(self, m3s):
        return m3s.mean() / (self.zones.weather.precipitation.values.mean() * self.km2 / 86.4)


def read_basins(data):
    """As a project with no DEM reads them, so the model knows nothing of their heights."""
    folder, basins = data / "runoff", []
    halves = pd.read_csv(folder / "baseline.csv", index_col="id")["test_start"]
    for name, row in pd.read_csv(folder / "basins.csv", index_col="id").iterrows():
        file = folder / "basins" / f"{name}.csv.gz"
        weather = Weather(precipitation=file, temperature=file, latitude=row["lat"])
        zones = weather_zones(weather, {"gauge": Node(local_km2=row["area_km2"])})
        m3s = pd.read_csv(file, index_col="date", parse_dates=True)["flow_m3s"]
        is_second = m3s.index >= halves[name]
        basins.append(Basin(name, row["area_km2"], zones, m3s[~is_second], m3s[is_second]))
    return basins


def with_heights(basins, data):
    """The 13 French basins get their published heights, in ten zones of equal area."""
    percentiles_m, found = pd.read_csv(data / "runoff" / "hypsometry_fr.csv"), []
    for basin in basins:
        if basin.name in percentiles_m:
            heights_m, gradients = percentiles_m[basin.name].to_numpy(float)[5::10], basin.zones.gradients
            wetter = np.exp(gradients.wetting_per_m * heights_m)
            warmer_c = gradients.cooling_c_per_m * (heights_m.mean() - heights_m)
            table = basin.zones.table.iloc[[0] * 10].assign(
                wetter=wetter / wetter.mean(), warmer_c=warmer_c, height_m=heights_m
            )
            km2 = sparse.csc_array(np.full((10, 1), basin.km2 / 10))
            basin = replace(basin, zones=replace(basin.zones, table=table, km2=km2))
        found.append(basin)
    return found


def with_a_gauge(basin):
    """The flows that extend a record of the first half."""
    m3s = basin.first_m3s.reindex(whole_months(basin.first_m3s.index))
    record = Record("gauge", m3s, basin.km2, True, True, "gauge", True)
    simulated = basin.simulated(fit_gauge(record, basin.zones, basin.zones.km2.toarray()[:, 0]).parameters)
    return simulated / (1 + score(simulated, basin.first_m3s).mean_error)


def _means_mm(basin, parameters):
    """Each band's share of snow and its mean runoff on the measured days, and the runoff to be met."""
    forcing = basin.zones.forcing(np.array([0])).in_bands(parameters.relief_m, basin.zones.gradients)
    modelled_mm = runoff_mm(forcing, parameters)[0][basin.whole_m3s.notna()].mean(axis=0)
    return snow_share(forcing), modelled_mm, basin.whole_m3s.mean() * 86.4 / basin.km2


def fitted_constants(basins, parameters):
    """Of all the basins, and then with each left out."""
    means = [_means_mm(basin, parameters) for basin in basins]
    snow_shares, modelled_mm, measured_mm = (np.array(part) for part in zip(*means, strict=True))

    def errors(values, left_out):
        held_mm = (modelled_mm * holding_factors(snow_shares, Constants(*values))).mean(axis=1)
        return np.delete(np.log(held_mm / measured_mm), left_out)

    choices = [[], *range(len(basins))]
    return [Constants(*least_squares(errors, [1, 0], loss="soft_l1", f_scale=0.1, args=(own,)).x) for own in choices]


def chosen_parameters(basins):
    """Of all the basins, and then with each left out. The caps keep a few dry basins from making the choice."""
    sets = [
        Parameters(*xs) for xs in product((200.0, 350.0, 600.0), (0.0, -0.3, -0.7, -1.5), (30.0, 55.0, 90.0, 150.0))
    ]
    losses = np.zeros((len(sets), len(basins)))
    for row, parameters in enumerate(sets):
        for column, (basin, held) in enumerate(zip(basins, fitted_constants(basins, parameters)[1:], strict=True)):
            scores = score(basin.simulated(parameters, held), basin.whole_m3s.iloc[365:])
            losses[row, column] = min(abs(np.log1p(scores.energy_error)), 0.5) + min(1 - scores.monthly_nse, 1) / 2
    return [sets[np.delete(losses, own, axis=1).sum(axis=1).argmin()] for own in [[], *range(len(basins))]]


def errors_of(m3s, measured_m3s):
    """Logarithms of simulated ÷ measured: of the mean, the energy, and the energy if the mean had been known."""
    scores = score(m3s, measured_m3s)
    at_known_mean = score(m3s / (1 + scores.mean_error), measured_m3s)
    return np.log1p([scores.mean_error, scores.energy_error, at_known_mean.energy_error])


def fitted_widths(basins, flows):
    """Of all the basins, and then with each left out. Each half of a record counts by itself."""
    scaled = []
    for basin, m3s in zip(basins, flows, strict=True):
        halves = [errors_of(m3s, half_m3s) for half_m3s in (basin.first_m3s, basin.second_m3s)]
        scaled.append(np.abs(halves) * basin.runoff_share(m3s))
    choices = [[], *range(len(basins))]
    return [Widths(*np.quantile(np.delete(scaled, own, axis=0), 0.8, axis=(0, 1))) for own in choices]


def _peak_error(basin, m3s):
    measured_m3s = basin.second_m3s
    simulated_m3s = m3s.reindex(measured_m3s.index).where(measured_m3s.notna())
    ours, theirs = (record_of(own, 24, basin.km2).peaks_m3s.mean() for own in (simulated_m3s, measured_m3s))
    return np.log(ours / theirs)


def _row(basin, m3s):
    return vars(score(m3s, basin.second_m3s)) | {"peak_error": _peak_error(basin, m3s)}


def gauged_scores(basins):
    return pd.DataFrame({basin.name: _row(basin, with_a_gauge(basin)) for basin in basins}).T.infer_objects()


def ungauged_scores(basins, parameters):
    """Also the constants and the widths of all the basins, which the product has."""
    constants, *left_out = fitted_constants(basins, parameters)
    flows = [basin.simulated(parameters, own) for basin, own in zip(basins, left_out, strict=True)]
    widths, *left_out = fitted_widths(basins, flows)
    rows = {}
    for basin, m3s, own in zip(basins, flows, left_out, strict=True):
        band, known = (FlowBand("ungauged", basin.runoff_share(m3s), doubt, own) for doubt in (1.0, 0.0))
        factors = np.exp(np.abs(errors_of(m3s, basin.second_m3s)))
        held = factors <= [band.mean_factor, band.energy_factor, known.energy_factor]
        rows[basin.name] = _row(basin, m3s) | dict(zip(("mean_held", "energy_held", "known_held"), held, strict=True))
        rows[basin.name] |= {"trusted": band.is_trusted, "mean_factor": band.mean_factor, "known_error": factors[2] - 1}
    return pd.DataFrame(rows).T.infer_objects(), constants, widths
