"""operation.nc: the plan's storages, flows and energy in every step, by the CF conventions."""

from pathlib import Path

import numpy as np
import xarray as xr

from headpond.basin.ideal.plan import Plan
from headpond.basin.ideal.replay import Reservoir
from headpond.hydrology.timeline import Timeline
from headpond.inputs.netcdf_time import month_starts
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
    "energy": ("GW h", "energy"),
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


def _dates(timeline: Timeline) -> xr.Variable:
    """A flood lengthens its year, so its steps are dated to end with the month that they follow.

    There are no bounds: their extra dimension would double the rows of `to_dataframe`. `hours` has the lengths.
    """
    first, calendar = (timeline.first_month, "proleptic_gregorian") if timeline.first_month else ("0001-01", "noleap")
    year, month = map(int, first.split("-"))
    edges = month_starts(12 * year + month - 1 + np.arange(timeline.period.max() + 2), calendar)
    edges_hours = 24 * (edges - edges[0])
    hours = edges_hours[timeline.period]
    for period in np.unique(timeline.period[timeline.in_flood]):
        steps = timeline.in_flood & (timeline.period == period)
        to_end = np.cumsum(timeline.hours[steps][::-1])[::-1]
        room = edges_hours[period + 1] - edges_hours[period] - 1
        hours[steps] = edges_hours[period + 1] - to_end * min(room / to_end[0], 1)
    meaning = "start of the step" + ("" if timeline.first_month else ", in nominal years from 1")
    units = {"units": f"hours since {first}-01 00:00:00", "calendar": calendar, "units_metadata": "leap_seconds: none"}
    if calendar == "noleap":
        del units["units_metadata"]
    return xr.Variable("time", hours, {"standard_name": "time", "long_name": meaning} | units)


def _calendar(timeline: Timeline) -> dict[str, xr.Variable]:
    first_year, first_month = map(int, (timeline.first_month or "0001-01").split("-"))
    years = first_year + (timeline.period + first_month - 1) // 12
    return {
        "time": xr.Variable("time", np.arange(len(timeline)), {"long_name": "step number, from 0", "units": "1"}),
        "date": _dates(timeline),
        "year": xr.Variable("time", years, {"long_name": "year", "units": "1"}),
        "month": xr.Variable("time", timeline.month + 1, {"long_name": "month of the year", "units": "1"}),
        "hours": xr.Variable("time", timeline.hours, {"long_name": "length of the step", "units": "h"}),
        "in_flood": xr.Variable("time", timeline.in_flood, {"long_name": "the step is part of a design flood"}),
    }


def write_operation(plan: Plan, title: str, currency: str, folder: Path) -> None:
    run, timeline = plan.outcome.operation, plan.outcome.basin.timeline
    price = {"units": "m-3", "currency": currency, "long_name": f"value of more water, in {currency} per m3"}
    sites, places = list(run.reservoirs), list(run.flow_mcm)

    def stacked(dimension: str, rows: list[Array], attributes: dict[str, str]) -> xr.Variable:
        return xr.Variable((dimension, "time"), np.reshape(rows, (len(rows), len(timeline))), attributes)

    series, variables = [_series(reservoir) for reservoir in run.reservoirs.values()], {}
    for name, (units, meaning) in _BY_SITE.items():
        variables[name] = stacked("site", [site[name] for site in series], {"units": units, "long_name": meaning})
    variables["water_value"] = stacked("site", [river_value(plan, site) for site in sites], price)
    flows = [run.in_river_mcm(place)[0] for place in places]
    variables["flow"] = stacked("place", flows, {"units": _MCM, "long_name": "flow after withdrawals"})
    variables["place_water_value"] = stacked("place", [river_value(plan, place) for place in places], price)
    names = {
        "site": xr.Variable("site", np.array(sites, dtype=str), {"long_name": "dam site"}),
        "place": xr.Variable("place", np.array(places, dtype=str), {"long_name": "place on the river"}),
    }
    about = {"Conventions": "CF-1.11", "title": title, "source": "Headpond", "history": "Written by Headpond"}
    dataset = xr.Dataset(variables, names | _calendar(timeline), about)
    dataset["date"].encoding["_FillValue"] = dataset["hours"].encoding["_FillValue"] = None
    # In memory first: the NetCDF library cannot open every accented path on Windows.
    (folder / "operation.nc").write_bytes(dataset.to_netcdf(engine="netcdf4"))
