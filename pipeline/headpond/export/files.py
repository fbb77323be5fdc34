"""The CSV tables, rents.json and operation.nc."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from headpond.export.results import Results, plain
from headpond.export.study import Study


def _as_text(cell: Any) -> Any:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe leads it."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell


def write_tables(results: Results, folder: Path) -> None:
    (folder / "tables").mkdir()
    for name, table in results.tables.items():
        text = [column for column in table if not pd.api.types.is_numeric_dtype(table[column])]
        table = table.assign(**{column: table[column].map(_as_text) for column in text})
        table.to_csv(folder / "tables" / f"{name}.csv", index=False, float_format="%.10g", lineterminator="\n")
    study = results.study
    dams = {
        name: dam.figures | dam.rents.figures() | {"profit": dam.figures["profit"]}
        for name, dam in study.dam_rents.items()
        if dam
    }
    if rents := study.plant_rents.figures() if study.plant_rents else {"dams": dams} if dams else None:
        (folder / "rents.json").write_text(
            json.dumps(plain(rents), indent=2, ensure_ascii=False) + "\n", encoding="utf-8"
        )


def write_operation(study: Study, folder: Path) -> None:
    import xarray as xr

    from headpond.studies.water_values import river_value

    assert study.plan is not None
    plan, run = study.plan, study.plan.outcome.operation
    timeline, sites, places = plan.outcome.basin.timeline, list(run.reservoirs), list(run.flow_mcm)

    def by_site(pick: Any, units: str, meaning: str) -> tuple[Any, ...]:
        values = np.reshape([pick(run.reservoirs[site])[0] for site in sites], (len(sites), len(timeline)))
        return ("site", "time"), values, {"units": units, "long_name": meaning}

    volume, price = "1e6 m3", f"{study.economics.currency}/m3"
    values = {place: river_value(plan, place) for place in places}
    variables = {
        "storage": by_site(lambda r: r.storage_mcm[:, 1:], volume, "gross storage at the step's end"),
        "start_storage": by_site(lambda r: r.storage_mcm[:, :-1], volume, "gross storage at the step's start"),
        "inflow": by_site(lambda r: r.inflow_mcm, volume, "inflow"),
        "release": by_site(lambda r: r.turbine_mcm, volume, "release through the turbines"),
        "spill": by_site(lambda r: np.maximum(r.release_mcm - r.turbine_mcm, 0), volume, "release past the turbines"),
        "evaporation": by_site(lambda r: r.evaporation_mcm, volume, "evaporation"),
        "irrigation": by_site(lambda r: r.irrigation_mcm, volume, "water drawn for irrigation"),
        "head": by_site(lambda r: r.head_m, "m", "head at the step's mean storage"),
        "energy": by_site(lambda r: r.energy_gwh, "GWh", "energy"),
        "water_value": (
            ("site", "time"),
            np.reshape([values[s] for s in sites], (len(sites), len(timeline))),
            {"units": price},
        ),
        "flow": (
            ("place", "time"),
            [run.flow_mcm[p][0] for p in places],
            {"units": volume, "long_name": "flow after withdrawals"},
        ),
        "place_water_value": (("place", "time"), list(values.values()), {"units": price}),
    }
    first_year, first_month = map(int, (timeline.first_month or "0001-01").split("-"))
    steps = {
        "year": first_year + (timeline.period + first_month - 1) // 12,
        "month": timeline.month + 1,
        "hours": timeline.hours,
    }
    coordinates = {
        "site": np.array(sites, dtype=str),
        "place": np.array(places, dtype=str),
        "time": np.arange(len(timeline)),
    }
    coordinates |= {name: ("time", step) for name, step in (steps | {"in_flood": timeline.in_flood}).items()}  # type: ignore[misc]
    # In memory first: the NetCDF library cannot open every accented path on Windows.
    (folder / "operation.nc").write_bytes(
        xr.Dataset(variables, coordinates, {"title": study.name}).to_netcdf(engine="netcdf4")
    )
