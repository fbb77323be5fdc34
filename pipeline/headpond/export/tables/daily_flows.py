"""flows.nc: the natural flow on each day, and each gauge's record with what was filled, by the CF conventions."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from headpond.hydrology.daily import natural_m3s, nodes_with_records, record_months
from headpond.hydrology.flows import whole_months
from headpond.hydrology.gauges.filling import MEASURED, MODEL, MONTHS_MEAN
from headpond.hydrology.inflows import Inflows
from headpond.hydrology.natural.from_gauges import Gauged
from headpond.names import distinct, without_accents

_FLAGS = {"": "gap", MEASURED: "measured", MONTHS_MEAN: "month_mean", MODEL: "runoff_model"}


def _as_word(name: str) -> str:
    """The CF conventions allow little else in a flag's meaning. The attribute `flag_names` has the names whole."""
    return re.sub(r"[^A-Za-z0-9]+", "_", without_accents(name))


def _flows(dimension: str, rows: list[np.ndarray], meaning: str) -> xr.Variable:
    about = {"units": "m3 s-1", "standard_name": "water_volume_transport_in_river_channel", "long_name": meaning}
    return xr.Variable((dimension, "time"), np.array(rows, dtype="float32"), about, {"zlib": True, "complevel": 1})


def _gauge_variables(gauges: list[Gauged], days: pd.DatetimeIndex) -> dict[str, xr.Variable]:
    neighbours = sorted({source for gauge in gauges for source in gauge.completed.correlations} - {MODEL})
    flags = _FLAGS | dict(zip(neighbours, distinct([f"gauge_{_as_word(name)}" for name in neighbours]), strict=True))
    codes = {source: code for code, source in enumerate(flags)}
    sources = [gauge.completed.source.reindex(days, fill_value="").map(codes) for gauge in gauges]
    about = {
        "long_name": "where the day's gauge_m3s comes from",
        "flag_values": np.arange(len(flags), dtype="int16"),
        "flag_meanings": " ".join(flags.values()),
        "flag_names": "\n".join(source or "gap" for source in flags),
    }
    completed = [gauge.completed.m3s.reindex(days).to_numpy() for gauge in gauges]
    variables = {
        "gauge": xr.Variable("gauge", np.array([gauge.record.name for gauge in gauges]), {"long_name": "gauge"}),
        "gauge_m3s": _flows("gauge", completed, "the gauge's record, filled and extended"),
        "gauge_source": xr.Variable(("gauge", "time"), np.array(sources, dtype="int16"), about, {"zlib": True}),
    }
    if any(gauge.simulated_m3s is not None for gauge in gauges):
        simulated = [pd.Series(gauge.simulated_m3s, days, float).to_numpy() for gauge in gauges]
        variables["simulated_m3s"] = _flows("gauge", simulated, "the runoff model's flow at the gauge")
    return variables


def write_flows(inflows: Inflows, gauges: list[Gauged], title: str, folder: Path) -> None:
    """Of every site, place and node that has days."""
    if not (daily := nodes_with_records(inflows, of_days=True)):
        return
    days = whole_months(months := record_months(inflows))
    flows = {name: np.where(is_gap, np.nan, m3s) for name, m3s, is_gap in natural_m3s(inflows, months, days)}
    time = {"standard_name": "time", "units": f"days since {days[0]:%Y-%m-%d}", "calendar": "proleptic_gregorian"}
    variables = {
        "time": xr.Variable(
            "time", np.arange(len(days), dtype="int32"), time | {"units_metadata": "leap_seconds: none"}
        ),
        "site": xr.Variable("site", np.array(daily, dtype=str), {"long_name": "site, place or node"}),
        "flow_m3s": _flows("site", [flows[name] for name in daily], "natural flow, before any dam or withdrawal"),
    }
    if dated := [gauge for gauge in gauges if gauge.dated]:
        variables |= _gauge_variables(dated, days)
    about = {"Conventions": "CF-1.11", "title": title, "source": "Headpond", "history": "Written by Headpond"}
    # In memory first: the NetCDF library cannot open every accented path on Windows.
    (folder / "flows.nc").write_bytes(xr.Dataset(variables, attrs=about).to_netcdf(engine="netcdf4"))
