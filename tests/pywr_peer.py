"""One scheme, written both as a project and as a Pywr model: two rivers of dams, a transfer and a return flow.

Pywr's rules look at the storage at a day's start, and ours at its end, so the two differ by up to a day's release.
"""

import numpy as np
import pandas as pd

from declared_basins import record
from hand_worked import MONEY, PLAIN
from helpers import write_project

DAYS = pd.date_range("1991-01-01", "2010-12-31")
DAY_MCM = 0.0864  # Of 1 m³/s.
FULL_MCM, FLOOR_MCM, RESERVE_MCM = 400, 40, 180
GUIDE_MCM = [260, 300, 340, 360, 340, 300, 250, 200, 160, 150, 180, 220]
EVAPORATION_MM = np.array([20, 30, 60, 90, 120, 150, 170, 150, 100, 60, 30, 20])
HEAD_M, AREA_KM2 = (0.05, 40), (0.03, 4)  # For each mcm, and when empty.
TOWN_M3S, RETURNED, TUNNEL_M3S, LOST, EFFICIENCY = 7.0, 0.6, 4.0, 0.05, 0.9


def dams(count):
    """Each one's name, the next below it, its daily inflow and its turbines' flow."""
    random = np.random.default_rng(4)
    season = 1 + 0.8 * np.cos(2 * np.pi * (DAYS.day_of_year - 45) / 365)
    for river in ("East", "West"):
        for number in range(count // 2):
            wetness = random.lognormal(-0.1, 0.45, DAYS.year.nunique())[DAYS.year - DAYS.year[0]]
            m3s = (4 if number else 12) * season * wetness * random.lognormal(-0.1, 0.45, len(DAYS))
            lower = f"{river}{number + 1}" if number + 1 < count // 2 else None
            yield f"{river}{number}", lower, np.asarray(m3s), 16.0 + 4 * number


def write(folder, count):
    sites = {}
    for name, lower, m3s, turbine_m3s in dams(count):
        rule = {"guide_mcm": GUIDE_MCM, "top_mcm": FULL_MCM, "reserve_mcm": FLOOR_MCM, "drawdown_m3s": turbine_m3s}
        rule |= {"release_at_floor_m3s": None, "release_at_top_m3s": None}
        sites[name] = {"existing": True, "downstream": lower, "head_m": list(HEAD_M), "area_km2": list(AREA_KM2)}
        sites[name] |= {"max_storage_mcm": FULL_MCM, "dead_storage_mcm": FLOOR_MCM}
        sites[name] |= {"installed_mw": 50, "max_turbine_m3s": turbine_m3s, "rule": rule}
        sites[name]["inflow_m3s"] = record(folder, m3s, f"{name}.csv", DAYS[0], "D")
    rule = {"flow_m3s": TUNNEL_M3S, "leave_m3s": 0, "reserve_mcm": RESERVE_MCM, "stop_mcm": None}
    tunnel = {"from": "East0", "to": "West0", "existing": True, "max_m3s": TUNNEL_M3S, "loss_share": LOST, "lift_m": 0}
    town = {"at": "East0", "flow_m3s": TOWN_M3S, "priority": 1, "returns": {"share": RETURNED, "at": "West0"}}
    return write_project(
        folder,
        format_version=2,
        sites=sites,
        site_defaults={"efficiency": EFFICIENCY, "min_flow_rule": "none"},
        links={"Tunnel": tunnel | {"rule": rule}},
        uses={"demands": {"Town": town}},
        hydrology={"evaporation_mm": EVAPORATION_MM.tolist()},
        economics=MONEY | {"energy_price_per_mwh": 50},
        solver={"prove_bound": False, "rounds": 1},
        **PLAIN,
    )


def model_of(count):
    """The model, in mcm a day, and its recorders by name. Costs only rank the claims on the water."""
    from pywr import nodes, parameters, recorders
    from pywr.core import Model
    from pywr.parameters.control_curves import ControlCurveParameter

    model = Model(start=DAYS[0], end=DAYS[-1], timestep=1)
    ends = np.array(GUIDE_MCM)
    guide_mcm = ends[DAYS.month - 2] + (ends[DAYS.month - 1] - ends[DAYS.month - 2]) * DAYS.day / DAYS.days_in_month
    found, lakes, tailraces = {}, {}, {}

    def daily(values):
        return parameters.ArrayIndexedParameter(model, np.array(values, dtype=float))

    def of_volume(lake, line):
        return parameters.InterpolatedVolumeParameter(model, lake, [0, FULL_MCM], np.polyval(line, [0, FULL_MCM]))

    def above(lake, curve, m3s):
        return ControlCurveParameter(model, lake, [curve], values=[m3s * DAY_MCM, 0.0])

    for name, _, m3s, turbine_m3s in dams(count):
        lake = nodes.Storage(model, name, max_volume=FULL_MCM, min_volume=FLOOR_MCM, initial_volume=FULL_MCM, cost=-1)
        nodes.Catchment(model, f"{name} inflow", flow=daily(m3s * DAY_MCM)).connect(lake)
        depth = daily(EVAPORATION_MM[DAYS.month - 1] / DAYS.days_in_month / 1000)
        lost = parameters.AggregatedParameter(model, [of_volume(lake, AREA_KM2), depth], agg_func="product")
        air = nodes.Output(model, f"{name} evaporation", max_flow=lost, cost=-1e5)
        lake.connect(air)
        outlet, tailrace = nodes.Link(model, f"{name} outlet"), nodes.Link(model, f"{name} tailrace")
        by_rule = above(lake, daily(guide_mcm / FULL_MCM), turbine_m3s)
        turbine = nodes.Link(model, f"{name} turbine", max_flow=turbine_m3s * DAY_MCM, cost=-0.01)
        for before, way, after in (
            (lake, nodes.Link(model, f"{name} rule", max_flow=by_rule, cost=-1500), outlet),
            (lake, nodes.Link(model, f"{name} more", cost=200), outlet),
            (outlet, turbine, tailrace),
            (outlet, nodes.Link(model, f"{name} spill"), tailrace),
        ):
            before.connect(way)
            way.connect(after)
        lakes[name], tailraces[name] = lake, tailrace
        found[name, "storage_mcm"] = recorders.NumpyArrayStorageRecorder(model, lake)
        found[name, "evaporation_mcm"] = recorders.NumpyArrayNodeRecorder(model, air)
        found[name, "turbine_mcm"] = recorders.NumpyArrayNodeRecorder(model, turbine)
        found[name, "energy_gwh"] = recorders.HydropowerRecorder(
            model,
            turbine,
            water_elevation_parameter=of_volume(lake, HEAD_M),
            efficiency=EFFICIENCY,
            flow_unit_conversion=1e6,
            energy_unit_conversion=1 / 3.6e12,
        )
    for name, lower, _, _ in dams(count):
        tailraces[name].connect(lakes[lower] if lower else nodes.Output(model, f"{name} sea"))

    def lossy(name, source, arriving, **options):
        intake = nodes.Link(model, name, **options)
        way = nodes.LossLink(model, f"{name} way", loss_factor=1 - arriving, loss_factor_type="gross")
        source.connect(intake)
        intake.connect(way)
        way.connect(lakes["West0"])
        found[name, "taken_mcm"] = recorders.NumpyArrayNodeRecorder(model, intake)

    lossy(
        "Tunnel",
        lakes["East0"],
        1 - LOST,
        max_flow=above(lakes["East0"], RESERVE_MCM / FULL_MCM, TUNNEL_M3S),
        cost=-2e3,
    )
    lossy("Town return", tailraces["East0"], RETURNED, max_flow=TOWN_M3S * DAY_MCM, cost=-1e4)
    return model, found


def settle(model):
    """Our years repeat, so Pywr too must start with what it ends with."""
    model.run()
    for lake in model.nodes:
        if hasattr(lake, "initial_volume"):
            lake.initial_volume = float(lake.volume[0])


def ratios(outputs, recorders):
    """Ours ÷ Pywr's: each mean year's amount, and each mean of the storages at the months' ends."""
    months, links, found = outputs.table("simulation"), outputs.table("links", "link_id"), {}
    for (name, figure), recorder in recorders.items():
        theirs = np.asarray(recorder.data)[:, 0]
        if figure == "taken_mcm":
            found[name, figure] = links[figure][name] * DAYS.year.nunique() / theirs.sum()
        else:
            ours = months[months["site_id"] == name][figure].sum()
            found[name, figure] = ours / theirs[DAYS.is_month_end if figure == "storage_mcm" else ...].sum()
    return found
