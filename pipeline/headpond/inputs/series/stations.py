"""A station's series from a NetCDF file, such as the GRDC's."""

import numpy as np

from headpond.config.base import SeriesFile
from headpond.errors import InputError
from headpond.inputs.inventory import Quantity
from headpond.inputs.netcdf import Variable, open_netcdf
from headpond.inputs.netcdf_time import is_time, stamps_of
from headpond.inputs.series.dates import Dates
from headpond.inputs.series.layouts import Observations
from headpond.inputs.series.selection import comparable, is_label, listed, which_one
from headpond.inputs.series.units import Labels, fitness
from headpond.names import as_key, suggestion


def _labels(variable: Variable) -> Labels:
    meaning = str(variable.attributes.get("long_name", "")).split("(")[0]
    return Labels(variable.name, (variable.name, meaning), (variable.unit,) if variable.unit else ())


def _values(spec: SeriesFile, variables: dict[str, Variable], time: Variable, quantity: Quantity) -> Variable:
    bounds = time.attributes.get("bounds")
    series = [v for v in variables.values() if time.dimensions[0] in v.dimensions and v.name not in (time.name, bounds)]
    if spec.column:
        if spec.column not in (names := [variable.name for variable in series]):
            raise InputError(spec.file, f"it has no series '{spec.column}'", suggestion(spec.column, names))
        return variables[spec.column]
    series = [v for v in series if not is_label(as_key(v.name)) and fitness(_labels(v), quantity)] or series
    if len(series) != 1:
        names = [variable.name for variable in series]
        raise InputError(spec.file, f"it has {len(series)} series ({listed(names)})", "Name one with `column`.")
    return series[0]


def _station(spec: SeriesFile, variables: dict[str, Variable], dimension: str, count: int) -> int:
    details = {name: v.texts() for name, v in variables.items() if v.dimensions[:1] == (dimension,) and v.is_list}
    details = details or {dimension: [str(number) for number in range(1, count + 1)]}
    kept = list(range(count))
    for name, wanted in spec.where.items():
        if name not in details:
            raise InputError(spec.file, f"its stations have no '{name}'", suggestion(name, details))
        kept = [index for index in kept if comparable(details[name][index]) in map(comparable, wanted)]
        if not kept:
            mend = f"Use one of: {listed(details[name])}."
            raise InputError(spec.file, f"no station has {listed(wanted)} as its {name}", mend)
    if len(kept) > 1:
        names = [name for name in details if name == dimension or is_label(as_key(name))] or list(details)
        raise which_one(spec.file, {name: [details[name][index] for index in kept] for name in names[:3]})
    return kept[0]


def read_station(spec: SeriesFile, quantity: Quantity) -> Observations:
    with open_netcdf(spec.file) as (variables, _):
        if (time := next(filter(is_time, variables.values()), None)) is None:
            raise InputError(spec.file, "it has no time axis", "Give a file of stations by time, or a table.")
        values = _values(spec, variables, time, quantity)
        sizes = dict(zip(values.dimensions, values.shape, strict=True))
        others = [name for name in sizes if name != time.dimensions[0] and sizes[name] > 1]
        if len(others) > 1:
            raise InputError(spec.file, f"'{values.name}' is a grid", "Give it as hydrology.runoff_grid or soil.")
        chosen = {name: _station(spec, variables, name, sizes[name]) for name in sizes if name in others}
        numbers = values.read(tuple(slice(None) if n == time.dimensions[0] else chosen.get(n, 0) for n in sizes))
        times = stamps_of(spec.file, time, variables)
    # One time axis spans the records of all the stations.
    filled = np.flatnonzero(~np.isnan(numbers))
    record = slice(filled[0], filled[-1] + 1) if len(filled) else slice(None)
    return Observations(Dates(times[record]), numbers[record].astype(float), None, _labels(values), True)
