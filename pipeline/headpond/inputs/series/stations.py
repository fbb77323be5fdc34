"""A station's series from a NetCDF file, such as the GRDC's.

    time(time)                days since 1700-01-01
    id(id)                    111, 222              `where: {id: 222}` chooses the station,
    station_name(id)          UPPER, LOWER          and so does `where: {station_name: Lower}`.
    runoff_mean(time, id)     units = m3/s          `column` chooses the variable, if there are several.

A variable with two dimensions besides time is a grid, and is refused.
"""

import numpy as np

from headpond.config.base import SeriesFile
from headpond.errors import InputError
from headpond.inputs.inventory import Quantity
from headpond.inputs.netcdf import Variable, open_netcdf
from headpond.inputs.netcdf_time import is_time, stamps_of
from headpond.inputs.questions import question
from headpond.inputs.series.dates import Dates
from headpond.inputs.series.labels import Labels
from headpond.inputs.series.layouts import Observations
from headpond.inputs.series.selection import comparable, is_label, listed, which_one
from headpond.inputs.series.units import could_hold
from headpond.names import as_key, suggestion
from headpond.units import Array

_MOST_DETAILS = 3  # By which a message lists the stations.


def _labels(variable: Variable) -> Labels:
    meaning = str(variable.attributes.get("long_name", "")).split("(")[0]
    return Labels(own=(variable.name, meaning), units=(variable.unit,) if variable.unit else ())


def _variable_of_values(
    spec: SeriesFile, variables: dict[str, Variable], time: Variable, quantity: Quantity
) -> Variable:
    of_time = (time.name, time.attributes.get("bounds"))
    names = []
    for variable in variables.values():
        if time.dimensions[0] in variable.dimensions and variable.name not in of_time:
            names.append(variable.name)
    if spec.column:
        if spec.column not in names:
            raise InputError(spec.file, f"it has no series '{spec.column}'", suggestion(spec.column, names))
        return variables[spec.column]
    likely = [name for name in names if not is_label(as_key(name)) and could_hold(_labels(variables[name]), quantity)]
    names = likely or names
    if len(names) != 1:
        asked = InputError(spec.file, f"it has {len(names)} series ({listed(names)})", "Name one with `column`.")
        raise question(asked, column=names[0]) if names else asked
    return variables[names[0]]


def _station_details(variables: dict[str, Variable], dimension: str, count: int) -> dict[str, list[str]]:
    """Each list that has an entry for every station. If there is none, the stations are numbered from 1."""
    details = {}
    for name, variable in variables.items():
        if variable.dimensions[:1] == (dimension,) and variable.is_list:
            details[name] = variable.texts()
    return details or {dimension: [str(number) for number in range(1, count + 1)]}


def _chosen_station(spec: SeriesFile, variables: dict[str, Variable], dimension: str, count: int) -> int:
    """The index of the one station that fits `where`."""
    details = _station_details(variables, dimension, count)
    kept = list(range(count))
    for name, wanted in spec.where.items():
        if name not in details:
            raise InputError(spec.file, f"its stations have no '{name}'", suggestion(name, details))
        spellings = {comparable(text) for text in wanted}
        kept = [station for station in kept if comparable(details[name][station]) in spellings]
        if not kept:
            mend = f"Use one of: {listed(details[name])}."
            raise InputError(spec.file, f"no station has {listed(wanted)} as its {name}", mend)
    if len(kept) == 1:
        return kept[0]
    identifiers = [name for name in details if name == dimension or is_label(as_key(name))] or list(details)
    choices: dict[str, list[object]] = {}
    for name in identifiers[:_MOST_DETAILS]:
        choices[name] = [details[name][station] for station in kept]
    raise which_one(spec.file, choices, spec.where)


def _read_one_station(spec: SeriesFile, variables: dict[str, Variable], values: Variable, time: Variable) -> Array:
    sizes = dict(zip(values.dimensions, values.shape, strict=True))
    of_stations = [name for name, size in sizes.items() if name != time.dimensions[0] and size > 1]
    if len(of_stations) > 1:
        raise InputError(spec.file, f"'{values.name}' is a grid", "Give it as hydrology.runoff_grid, soil or weather.")
    index: list[slice | int] = []
    for dimension, size in sizes.items():
        if dimension == time.dimensions[0]:
            index.append(slice(None))
        elif dimension in of_stations:
            index.append(_chosen_station(spec, variables, dimension, size))
        else:
            index.append(0)
    return values.read(tuple(index))


def read_station(spec: SeriesFile, quantity: Quantity) -> Observations:
    with open_netcdf(spec.file) as (variables, _):
        time = next(filter(is_time, variables.values()), None)
        if time is None:
            raise InputError(spec.file, "it has no time axis", "Give a file of stations by time, or a table.")
        values = _variable_of_values(spec, variables, time, quantity)
        numbers = _read_one_station(spec, variables, values, time)
        times = stamps_of(spec.file, time, variables)
    # One time axis spans the records of all the stations, so the blanks at this one's ends are no gaps.
    filled = np.flatnonzero(~np.isnan(numbers))
    record = slice(filled[0], filled[-1] + 1) if len(filled) else slice(None)
    dates = Dates(times[record])
    return Observations(dates, numbers[record].astype(float), lines=None, labels=_labels(values), dated=True)
