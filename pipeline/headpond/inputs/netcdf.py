"""The variables of a NetCDF file, with their gaps and scales applied as the CF conventions say."""

import mmap
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from headpond.errors import InputError
from headpond.units import Array

HUGE = 1e19  # Models write 1e20, and the NetCDF library 9.97e36, where they have no value.
# The NetCDF library reads past the end of a small classic file in memory, so such a file is padded.
_SMALL_FILE_BYTES = 1e6
_PADDING_BYTES = 8192

Attributes = dict[str, Any]


class Variable:
    """A variable of an open file."""

    def __init__(self, stored: netCDF4.Variable) -> None:
        self._stored = stored
        self.name: str = stored.name
        self.dimensions: tuple[str, ...] = stored.dimensions
        self.shape: tuple[int, ...] = stored.shape
        self.attributes: Attributes = stored.__dict__
        self.unit = str(self.attributes.get("units", self.attributes.get("unit", ""))).strip()

    @property
    def is_list(self) -> bool:
        """Whether it has one number or one text for each place along its first dimension."""
        if self._stored.dtype == "S1":  # Each text is a row of single characters.
            return len(self.shape) == 2
        return len(self.shape) == 1

    def texts(self) -> list[str]:
        values = self.raw()
        if values.ndim > 1:
            values = netCDF4.chartostring(values)
        return [str(value).strip() for value in values]

    def raw(self) -> Array:
        """The values as they are stored, with no gaps or scale applied."""
        return np.asarray(self._stored[:])

    def unpacked(self, stored: Array) -> Array:
        """value = stored × scale_factor + add_offset."""
        scale = np.float64(self.attributes.get("scale_factor", 1))
        offset = np.float64(self.attributes.get("add_offset", 0))
        return stored * scale + offset

    def read(self, index: tuple[int | slice, ...] | slice = slice(None)) -> Array:
        """The unpacked values. Fill values, and values outside the valid range, are NaN."""
        stored = np.asarray(self._stored[index])
        is_gap = self._is_fill_value(stored)
        if str(self.attributes.get("_Unsigned")).lower() == "true" and stored.dtype.kind == "i":
            stored = stored.astype(f"u{stored.dtype.itemsize}")
        values = self.unpacked(stored)
        valid_range = np.ravel(self.attributes.get("valid_range", [None, None]))
        valid_min = self.attributes.get("valid_min", valid_range[0])
        valid_max = self.attributes.get("valid_max", valid_range[-1])
        for limit, is_beyond in ((valid_min, np.less), (valid_max, np.greater)):
            if not isinstance(limit, np.integer | np.floating):
                continue
            # CF gives limits as the values are stored, but some producers give them unpacked.
            if stored.dtype.kind != "f" and isinstance(limit, np.floating):
                is_gap |= is_beyond(values, limit)
            else:
                is_gap |= is_beyond(stored, np.asarray(limit).astype(stored.dtype))
        return np.where(is_gap, np.nan, values)

    def _is_fill_value(self, stored: Array) -> Array:
        codes = np.empty(0)
        for name in ("_FillValue", "missing_value"):
            code = self.attributes.get(name, ())
            if not isinstance(code, str):
                codes = np.append(codes, code)
        if stored.dtype.kind == "f":
            is_huge_or_nan = ~(np.abs(stored) < HUGE)
            return np.isin(stored, codes.astype(stored.dtype)) | is_huge_or_nan
        # Where nothing was written, the library leaves its own fill value. Bytes and packed values may use that number.
        if stored.dtype.itemsize > 1 and "_FillValue" not in self.attributes and "scale_factor" not in self.attributes:
            type_code = stored.dtype.str[1:]  # As in "i2".
            codes = np.append(codes, netCDF4.default_fillvals[type_code])
        return np.isin(stored, codes)


def _open_dataset(path: Path, stack: ExitStack) -> netCDF4.Dataset:
    """The open file. It closes with the stack."""
    if str(path).isascii():
        return stack.enter_context(netCDF4.Dataset(path))
    # On Windows the NetCDF library cannot open any other path. A map of the file is read only as it is used.
    file = stack.enter_context(path.open("rb"))
    mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    is_small_classic = mapped[:3] == b"CDF" and len(mapped) < _SMALL_FILE_BYTES
    memory = mapped[:] + bytes(_PADDING_BYTES) if is_small_classic else mapped
    return stack.enter_context(netCDF4.Dataset("memory", memory=memory))


@contextmanager
def open_netcdf(path: Path) -> Iterator[tuple[dict[str, Variable], Attributes]]:
    """The file's variables by name, and its global attributes."""
    with ExitStack() as stack:
        try:
            dataset = _open_dataset(path, stack)
            dataset.set_auto_maskandscale(False)
            variables = {name: Variable(stored) for name, stored in dataset.variables.items()}
            yield variables, dataset.__dict__
        except (OSError, RuntimeError) as error:
            raise InputError(path, f"it cannot be read as NetCDF ({error})", "Download or export it again.") from None
