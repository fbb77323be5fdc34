"""operation.nc: the plan's storages, flows and energy in every step."""

from pathlib import Path

import numpy as np
import xarray as xr

from headpond.basin.operation.replay import Reservoir
from headpond.basin.plan import Plan
from headpond.hydrology.timeline import Timeline
from headpond.studies.water_values import river_value
from headpond.units import Array

_MCM = "1e6 m3"
_BY_SITE = {
    "storage": (_MCM, "gross storage at the step's end"),
    "start_storage": (_MCM, "gross storage at the step's start"),
    "inflow": (_MCM, "inflow"),
    "release": (_MCM, "release through the turbines"),
    "spill": (_MCM, "release past the turbines"),
    "evaporation": (_MCM, "evaporation"),
    "irrigation": (_MCM, "water drawn for irrigation"),
    "head": ("m", "head at the step's mean storage"),
    "energy": ("GWh", "energy"),
}


def _series(run: Reservoir) -> dict[str, Array]:
    return {
        "storage": run.storage_mcm[0, 1:],
        "start_storage": run.storage_mcm[0, :-1],
        "inflow": run.inflow_mcm[0],
        "release": run.turbine_mcm[0],
        "spill": np.maximum(run.release_mcm - run.turbine_mcm, 0)[0],
        "evaporation": run.evaporation_mcm[0],
        "irrigation": run.irrigation_mcm[0],
        "head": run.head_m[0],
        "energy": run.energy_gwh[0],
    }


def _calendar(timeline: Timeline) -> dict[str, tuple[str, Array]]:
    first_year, first_month = map(int, (timeline.first_month or "0001-01").split("-"))
    return {
        "year": ("time", first_year + (timeline.period + first_month - 1) // 12),
        "month": ("time", timeline.month + 1),
        "hours": ("time", timeline.hours),
        "in_flood": ("time", timeline.in_flood),
    }


def write_operation(plan: Plan, title: str, currency: str, folder: Path) -> None:
    run, timeline, price = plan.outcome.operation, plan.outcome.basin.timeline, {"units": f"{currency}/m3"}
    sites, places = list(run.reservoirs), list(run.flow_mcm)

    def stacked(dimension: str, rows: list[Array], attributes: dict[str, str]) -> xr.Variable:
        return xr.Variable((dimension, "time"), np.reshape(rows, (len(rows), len(timeline))), attributes)

    series, variables = [_series(reservoir) for reservoir in run.reservoirs.values()], {}
    for name, (units, meaning) in _BY_SITE.items():
        variables[name] = stacked("site", [site[name] for site in series], {"units": units, "long_name": meaning})
    variables["water_value"] = stacked("site", [river_value(plan, site) for site in sites], price)
    flows = [run.flow_mcm[place][0] for place in places]
    variables["flow"] = stacked("place", flows, {"units": _MCM, "long_name": "flow after withdrawals"})
    variables["place_water_value"] = stacked("place", [river_value(plan, place) for place in places], price)
    indices = {
        "site": np.array(sites, dtype=str),
        "place": np.array(places, dtype=str),
        "time": np.arange(len(timeline)),
    }
    dataset = xr.Dataset(variables, {**indices, **_calendar(timeline)}, {"title": title})
    # In memory first: the NetCDF library cannot open every accented path on Windows.
    (folder / "operation.nc").write_bytes(dataset.to_netcdf(engine="netcdf4"))
