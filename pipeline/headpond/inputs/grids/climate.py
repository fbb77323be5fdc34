"""Monthly depths from climate grids, sampled at points."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from rasterio import Affine

from headpond.config.hydrology import ClimateGrid
from headpond.errors import InputError
from headpond.inputs.grids.months import filled, monthly_mm, yearly_total
from headpond.inputs.grids.sampling import cells_under, is_on_raster
from headpond.inputs.grids.steps import ChooseCells, GridSteps, read_variables, step_depths
from headpond.inputs.grids.units import part_of_runoff
from headpond.inputs.inventory import Role
from headpond.notices import Notice
from headpond.units import Array

_PREVIEW_CELLS = 400  # Bounds the work of a preview.
_NOTABLE_NEGATIVE_SHARE = 0.01  # Of the total depth. A judgement.


@dataclass(frozen=True)
class Sampled:
    """Millimetres by month and grid cell, and the cell under each point."""

    months: pd.DatetimeIndex
    depth_mm: Array
    cell_of_point: Array
    dated: bool  # False for a mean year.
    unit: str
    gaps: int  # Months in which a cell had no value.
    notices: tuple[Notice, ...]

    @property
    def yearly_mm(self) -> Array:
        return yearly_total(self.months, self.depth_mm)


@dataclass(frozen=True)
class _Monthly:
    """Millimetres by month and cell, with NaN in the gaps. `unit` is the one that the file was read in."""

    months: pd.DatetimeIndex
    depth_mm: Array
    unit: str
    notices: list[Notice]


def _monthly(steps: GridSteps, spec: ClimateGrid, role: Role) -> _Monthly:
    depths = step_depths(steps, spec, role)
    months, depth_mm = monthly_mm(spec.file, depths.values, depths.periods, depths.unit)
    return _Monthly(months, depth_mm, depths.unit_text, depths.notices)


def _summed(variables: list[GridSteps], spec: ClimateGrid, role: Role) -> _Monthly:
    """The sum of the variables, such as surface and subsurface runoff, with the first one's unit and notices."""
    total = _monthly(variables[0], spec, role)
    for steps in variables[1:]:
        other = _monthly(steps, spec, role)
        if not other.months.equals(total.months):
            raise InputError(spec.file, "its variables cover different months", "Name those of one time axis.")
        total = replace(total, depth_mm=total.depth_mm + other.depth_mm)
    return total


def _positive(depth_mm: Array, spec: ClimateGrid, role: Role) -> tuple[Array, list[Notice]]:
    """Evaporation that is mostly negative has its sign reversed. Any depth that is still negative becomes zero."""
    name = spec.file.name
    notices = []
    if np.nansum(depth_mm) < 0:
        if role != "evaporation":
            raise InputError(spec.file, f"its values are mostly negative, which {role} cannot be", "Check `variable`.")
        depth_mm = -depth_mm
        text = f"{name}: its sign is reversed: its evaporation is negative, as ECMWF counts downward as positive."
        notices.append(Notice("input_interpreted", text))
    negative_mm = -np.nansum(np.minimum(depth_mm, 0))
    total_mm = np.nansum(np.abs(depth_mm))
    if negative_mm > _NOTABLE_NEGATIVE_SHARE * total_mm:
        text = f"{name}: {negative_mm / total_mm:.0%} of its depth is negative, and is read as zero."
        notices.append(Notice("unlikely_value", text))
    return np.maximum(depth_mm, 0), notices


def _cells_with_every_month(depth_mm: Array) -> Array:
    return np.asarray(~np.isnan(depth_mm).any(axis=0))


def _is_dated(steps: GridSteps, spec: ClimateGrid) -> bool:
    if steps.periods is None:
        return spec.start is not None
    return not steps.periods.climatology


def _sample(spec: ClimateGrid, role: Role, choose_cells: ChooseCells) -> Sampled:
    """The chosen cells' depths, with their gaps filled. A calendar month that a cell lacks in every year stays NaN."""
    variables = read_variables(spec, choose_cells)
    total = _summed(variables, spec, role)
    depth_mm, sign_notices = _positive(total.depth_mm, spec, role)
    notices = total.notices + sign_notices
    notices += part_of_runoff(spec.file.name, [steps.metadata.name for steps in variables])
    filled_mm = filled(total.months, depth_mm)
    was_filled = np.isnan(depth_mm[:, _cells_with_every_month(filled_mm)])
    gaps = int(was_filled.any(axis=1).sum())
    if gaps:
        text = f"{spec.file.name}: {gaps:,} of {len(total.months):,} months have gaps, and take their calendar means."
        notices.append(Notice("series_gaps", text))
    return Sampled(
        months=total.months,
        depth_mm=filled_mm,
        cell_of_point=np.arange(filled_mm.shape[1]),
        dated=_is_dated(variables[0], spec),
        unit=total.unit,
        gaps=gaps,
        notices=tuple(notices),
    )


def sample_depths(spec: ClimateGrid, role: Role, xy: Array, crs: str) -> Sampled:
    """The depths under the points `xy`, which are in `crs`. The grid must have values under them all."""
    cell_of_point = np.zeros(len(xy), dtype=int)  # Filled in once the file is open and its cells are known.

    def choose_cells(grid_crs: str | None, transform: Affine, shape: tuple[int, ...]) -> Array:
        cells = cells_under(spec.file, grid_crs, transform, shape, xy, crs)
        share_outside = (~is_on_raster(cells)).mean()
        if share_outside:
            cause = f"{share_outside:.0%} of the catchments lie outside it"
            raise InputError(spec.file, cause, "Use a grid that covers them.")
        distinct_cells, index_of_point = np.unique(cells, axis=0, return_inverse=True)
        cell_of_point[:] = index_of_point.ravel()
        return distinct_cells

    sampled = _sample(spec, role, choose_cells)
    if np.isnan(sampled.depth_mm).any():
        cause = "it has cells over the catchments that lack a month in every year"
        raise InputError(spec.file, cause, "Fill them: none is read as zero.")
    return replace(sampled, cell_of_point=cell_of_point)


def preview_depths(spec: ClimateGrid, role: Role, xy: Array, crs: str) -> Sampled:
    """For use before the catchments are known: some of the cells under the points, less any that have no values."""

    def choose_cells(grid_crs: str | None, transform: Affine, shape: tuple[int, ...]) -> Array:
        cells = cells_under(spec.file, grid_crs, transform, shape, xy, crs)
        cells = np.unique(cells[is_on_raster(cells)], axis=0)
        if not len(cells):
            raise InputError(spec.file, "the DEM lies outside it", "Use a grid that covers the catchments.")
        stride = len(cells) // _PREVIEW_CELLS + 1
        return cells[::stride]

    sampled = _sample(spec, role, choose_cells)
    is_whole = _cells_with_every_month(sampled.depth_mm)
    if not is_whole.any():
        raise InputError(spec.file, "it has no whole year of values over the DEM", "Fill it: no gap is read as zero.")
    return replace(sampled, depth_mm=sampled.depth_mm[:, is_whole], cell_of_point=np.arange(is_whole.sum()))
