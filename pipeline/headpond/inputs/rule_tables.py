"""Rules that are given, as keys or in a table like `rules.csv`.

    site_id,month,guide_mcm,drawdown_m3s
    Upper,1,80,                       gives    {"guide_mcm": (80, 60, ...), "drawdown_m3s": (NaN, 12, ...)}
    Upper,2,60,12
    ...

A column that is absent is not given, and so is tuned. A blank release is given as none, and is NaN here.
"""

from functools import cache
from itertools import pairwise

import numpy as np

from headpond.config.base import Section, TableFile
from headpond.config.rules import RESERVE_COLUMN, DamRule
from headpond.config.sites import Site
from headpond.errors import InputError
from headpond.inputs.tables import HEADER_ROWS, Row, Table, read_table
from headpond.names import as_key, clean, suggestion
from headpond.units import MONTH_NAMES

GivenRule = dict[str, tuple[float, ...]]
"""By the name of its column: twelve values, from January."""

_MAY_BE_NONE = (
    "drawdown_m3s",
    "release_at_floor_m3s",
    "release_at_top_m3s",
    "hedging_months",
    "flood_release_m3s",
    "stop_mcm",
)
_ONE_FOR_ALL_MONTHS = ("full_mcm", "floor_mcm", "waterway_loss_m")
_ONLY_SHOWN = ("irrigation_m3s", "power_mw", "capacity_m3s", "note", "notes", "comment")
_ROUNDING = 1e-8


def _from_keys(rule: Section) -> GivenRule:
    given: dict[str, float | tuple[float, ...]] = {}
    for column in sorted(rule.model_fields_set):
        value = getattr(rule, column)
        if isinstance(value, dict):
            given |= {f"reserve_{priority}_mcm": curve for priority, curve in value.items()}
        elif value is not None or column in _MAY_BE_NONE:
            given[column] = np.nan if value is None else value
    return {column: tuple(np.broadcast_to(value, 12).tolist()) for column, value in given.items()}


def _month(table: Table, row: Row, cell: object) -> int:
    """From 0."""
    text = str(cell).casefold().removesuffix(".0").lstrip("0")
    for month, name in enumerate(MONTH_NAMES):
        if text == str(month + 1) or text[:3] == name[:3].casefold():
            return month
    raise table.error(row, f"'{cell!s:.40}' is not a month", "Number the months from 1 to 12.")


class _RuleTable:
    """`owner` is the heading of the column of names. Without that column, the table is of one rule."""

    def __init__(self, spec: TableFile, owner: str, keys: type[Section]) -> None:
        self.table = table = read_table(spec, holds_names=True)
        found = table.under({"month"})
        if found is None:
            cause = f"none of its first {HEADER_ROWS} rows has the heading `month`"
            raise InputError(spec.file, cause, "Head its columns as in a study's own table of rules.")
        self.columns, header = found
        self._month = self.columns.pop("month")
        self._owner = self.columns.pop(owner, None)
        for column in list(self.columns):
            if [as_key(cell) for cell in header.cells].count(column) > 1:
                raise table.error(header, f"two columns are headed '{column}'", "Rename or remove one.")
            if column in _ONLY_SHOWN:
                del self.columns[column]
            elif column not in keys.model_fields and not (keys is DamRule and RESERVE_COLUMN.fullmatch(column)):
                raise table.error(header, f"'{column}' is no part of a rule", suggestion(column, keys.model_fields))
        self._rows = [row for row in table.body(header) if len(row.cells) > 1]
        cells = [(row, row[place]) for row in self._rows for place in self.columns.values()]
        self._numbers = np.reshape(table.numbers(cells), (len(self._rows), len(self.columns)))
        self._owners = [self._name(row) for row in self._rows]

    def _name(self, row: Row) -> str:
        """An apostrophe keeps a spreadsheet from running a name that starts like a formula."""
        name = "" if self._owner is None else clean(str(row[self._owner]))
        return name[1:] if name.startswith(("'=", "'+", "'-", "'@")) else name

    def rule_of(self, name: str) -> GivenRule:
        own = [index for index, owner in enumerate(self._owners) if self._owner is None or owner == name]
        if not own:
            raise InputError(self.table.file, f"it has no rows for '{name}'", suggestion(name, set(self._owners)))
        months = [_month(self.table, self._rows[index], self._rows[index][self._month]) for index in own]
        if sorted(months) != list(range(12)):
            raise InputError(self.table.file, f"'{name}' does not have each month once", "Give it twelve rows.")
        own = [index for _, index in sorted(zip(months, own, strict=True))]
        given = {}
        for column, values in zip(self.columns, self._numbers[own].T, strict=True):
            is_blank = np.isnan(values) & (column not in _MAY_BE_NONE)
            if is_blank.all():
                continue
            if (is_wrong := is_blank | (values < 0)).any():
                row = self._rows[own[int(is_wrong.argmax())]]
                raise self.table.error(row, f"its {column} is blank or negative", "Give all twelve months, or none.")
            given[column] = tuple(values.tolist())
        return given


def read_rules(rules: dict[str, Section], owner: str, keys: type[Section]) -> dict[str, GivenRule]:
    """Each of the `rules` has the `keys`, or is a table. A table that several share is read once."""
    table_of = cache(lambda spec: _RuleTable(spec, owner, keys))
    return {
        name: table_of(rule).rule_of(name) if isinstance(rule, TableFile) else _from_keys(rule)
        for name, rule in rules.items()
    }


def _check_dam_rule(source: str, rule: GivenRule) -> None:
    for column in _ONE_FOR_ALL_MONTHS:
        if column in rule and np.ptp(rule[column]):
            mend = "Give one value. A limit that moves with the seasons is a top_mcm or a reserve_mcm."
            raise InputError(source, f"its {column} changes from month to month", mend)
    priorities = sorted(int(found[1]) for column in rule if (found := RESERVE_COLUMN.fullmatch(column)))
    reserves = [f"reserve_{priority}_mcm" for priority in priorities]
    for columns in ([*reserves, "reserve_mcm", "guide_mcm"], ["release_at_floor_m3s", "release_at_top_m3s"]):
        for lower, upper in pairwise(column for column in columns if column in rule):
            is_over = np.nan_to_num(rule[lower]) > np.nan_to_num(rule[upper]) * (1 + _ROUNDING)
            if is_over.any():
                cause = f"its {lower} is above its {upper} in {MONTH_NAMES[int(is_over.argmax())]}"
                raise InputError(source, cause, "Lower the first, or raise the second.")


def dam_rules(sites: dict[str, Site]) -> dict[str, GivenRule]:
    """Of the sites that are in use and have any."""
    given = {name: site.rule for name, site in sites.items() if site.rule and site.enabled}
    rules = read_rules(dict(given), "site_id", DamRule)
    for name, rule in rules.items():
        _check_dam_rule(f"sites.{name}.rule", rule)
    return rules
