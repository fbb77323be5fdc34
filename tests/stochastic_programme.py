"""The best that one dam can earn from power with no foresight, by stochastic dynamic programming.

Like the simulator, it knows the month, the storage and that month's inflow. It shares no code with Headpond.
"""

import numpy as np
from scipy.stats import norm

from rule_book import EVAPORATION_MM, SITE

STORAGES, CHOICES, CLASSES, CYCLES = 60, 240, 15, 8
SCORES = np.linspace(-2.8, 2.8, CLASSES)  # The classes of inflow, in standard deviations of its logarithm.


class Programme:
    """`rules` gives the sizes and the minimum flow. Logs of the monthly flows are taken to be a first-order process."""

    def __init__(self, rules, flow_m3s, efficiency=0.85):
        self.floor, self.full, self.mw = (rules[column].iloc[0] for column in ("floor_mcm", "full_mcm", "power_mw"))
        self.min_m3s, self.efficiency = rules["min_flow_m3s"].to_numpy(), efficiency
        self.grid = np.linspace(self.floor, self.full, STORAGES)
        logs, month = np.log(flow_m3s.to_numpy()), flow_m3s.index.month.to_numpy() - 1
        self.mean = np.array([logs[month == m].mean() for m in range(12)])
        self.spread = np.array([logs[month == m].std() for m in range(12)])
        scores = (logs - self.mean[month]) / self.spread[month]
        self.persistence = [
            np.corrcoef(scores[:-1][month[:-1] == m], scores[1:][month[:-1] == m])[0, 1] for m in range(12)
        ]
        self.values = np.zeros((12, STORAGES, CLASSES))  # From the start of each month, once its inflow is known.
        for m in list(range(11, -1, -1)) * CYCLES:
            hours = 24 * flow_m3s.index.days_in_month[month == m].to_numpy().mean()
            for column, score in enumerate(SCORES):
                m3s = np.exp(self.mean[m] + self.spread[m] * score)
                self.values[m, :, column] = self.choices(m, self.grid[:, None], m3s, hours)[0].max(axis=1)

    def choices(self, month, stored, m3s, hours):
        """For each storage that the month could end with: the GWh from now on, the month's own, and that storage."""
        volume, height, area = (SITE[column].to_numpy() for column in ("volume_mcm", "height_m", "area_km2"))
        water = stored + m3s * hours * 0.0036 - EVAPORATION_MM[month] / 1000 * np.interp(stored, volume, area)
        highest = np.clip(water - min(self.min_m3s[month], m3s) * hours * 0.0036, self.floor, self.full)
        last = self.floor + (highest - self.floor) * np.linspace(0, 1, CHOICES)
        per_mcm = self.efficiency * 9.81 / 3600 * np.interp((stored + last) / 2, volume, height)
        gwh = np.clip(per_mcm * (water - last), 0, self.mw * hours / 1000)
        persistence = self.persistence[month]
        expected_score = persistence * (np.log(m3s) - self.mean[month]) / self.spread[month]
        edges = np.r_[-np.inf, (SCORES[1:] + SCORES[:-1]) / 2, np.inf]
        chances = np.diff(norm.cdf(edges, expected_score, np.sqrt(1 - persistence**2)))
        return gwh + np.interp(last, self.grid, self.values[(month + 1) % 12] @ chances), gwh, last

    def yearly_gwh(self, flow_m3s):
        """The mean, by its policy, on a record that is run twice. The first time settles the storage."""
        stored, made = self.full, []
        for date, m3s in list(flow_m3s.items()) * 2:
            total, gwh, last = self.choices(date.month - 1, stored, m3s, 24 * date.days_in_month)
            stored = last[total.argmax()]
            made.append(gwh[total.argmax()])
        return 12 * np.mean(made[len(flow_m3s) :])
