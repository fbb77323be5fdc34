"""Gathers all that a file says about a column of values. `units.py` then weighs it.

    Daily flows at the ford     titles
    Unit: cfs                   noted
    Date,Flow,Unit              own: `Flow`
    ,ft3/s,                     own: `Flow (ft3/s)`
    2024-01-31,12.5,ft^3/s      units: `ft^3/s`

On the right is the field of `Labels` that each line fills.
"""

import re
from dataclasses import dataclass

from headpond.inputs.series.blocks import Block
from headpond.inputs.series.dates import month_number
from headpond.inputs.series.selection import UNIT_HEADING, comparable
from headpond.inputs.tables import Row, is_number
from headpond.inputs.units.labels import FLOW_WORDS, LEVEL_WORDS, is_only, words_of

_PARAMETER_HEADING = re.compile(r"(parameter|variable)(_name)?")  # The key parameter_name
_PARAMETER_NOTE = re.compile(r"(datatype )?parameter(type)?( name)?\b", re.IGNORECASE)  # Parameter: Discharge
_LEGEND = re.compile(r"\((\w+) ?= ?(\w+)\)")  # (PARAM = 1)
_UNIT_NOTE = re.compile(
    r"""
    (?:^|\s)
    (?:units? (?:[ ]of[ ]measure(?:ment)? | [ ]name | [ ]symbol)? | unidad(?:es|e)? | unit[ée]s? | einheit)
    (?:\s*[:=,;]|\s) \s*
    (.+)                # The m³/s of `Unit of measure: m³/s`
    """,
    re.IGNORECASE | re.VERBOSE,
)
_EXTREME = re.compile(r"maxim|minim|hochst|niedrigst|massim|\b(max|min|peaks?|highest|lowest|[hn]q|q(max|min)\w*)\b")
_EXTREME_OF_MEANS = re.compile(r"(max\w*|min\w*|highest|lowest)[ _](daily|hourly)[ _](mean|average)", re.IGNORECASE)
_UNITS_AND_YEARS = re.compile(r"[(\[][^)\]]*[)\]]|\b(m|ft|hm)\^?[3³]|\b(1[89]|20)\d\d([/-]\d\d)?\b")
_PER_MINUTE = re.compile(r"(/|per |\d[ _-]?)min\b", re.IGNORECASE)  # l/min or 15-min
_NAMES_A_PLACE = re.compile(r"station|site|gauge|gage|river|^name")  # Pikes Peak is no statistic.
_MEAN = re.compile(r"mean|average|mittel|moyen|\bmedi[ao]")
_UNIT_NOTE_WITHIN = 12  # Characters. A judgement: further into the line, the word `unit` is part of a sentence.


@dataclass(frozen=True)
class Labels:
    """What a file says of its values, from the surest to the least sure."""

    own: tuple[str, ...] = ()  # The heading, and whatever else names this column alone.
    units: tuple[str, ...] = ()  # From a column of units, or an attribute.
    noted: tuple[str, ...] = ()  # From lines such as `Unit: cfs`.
    titles: tuple[str, ...] = ()
    constants: tuple[str, ...] = ()  # Words that every row has, such as the name of a statistic.

    @property
    def words(self) -> set[str]:
        return words_of(" ".join(self.own))

    @property
    def names_a_level(self) -> bool:
        return any(is_only(label, LEVEL_WORDS) for label in self.own) and not self.words & FLOW_WORDS

    @property
    def extreme(self) -> str | None:
        """The first label that calls the values maxima or minima. A note with a figure only states one."""
        for label in (*self.own, *self.constants, *filter(_may_name_the_values, self.titles)):
            words = " ".join(words_of(_PER_MINUTE.sub("", label)))
            if (_EXTREME.search(words) and not _MEAN.search(words)) or _EXTREME_OF_MEANS.search(label):
                return label
        return None


def _may_name_the_values(title: str) -> bool:
    """`Station 12: maximum flow (m3/s), 2001` may. `Maximum flow: 250` only states one."""
    if not any(map(str.isdigit, title)):
        return True
    text = _UNITS_AND_YEARS.sub("", title.casefold())
    extreme = _EXTREME.search(text)
    return bool(extreme and words_of(title) & FLOW_WORDS and not any(map(str.isdigit, text[extreme.end() :])))


def _from_unit_rows(block: Block, column: int | None, heading: str) -> tuple[list[str], list[str]]:
    """The heading with each unit that stands below it, and the cells that speak for the whole table."""
    own = []
    titles = []
    for row in block.unit_rows:
        if column is not None and len(row.cells) > 1:
            name = heading.split("(")[0]
            unit = str(row[column]).strip("()[]")
            own.append(f"{name} ({unit})")
        else:
            titles += [str(cell) for cell in dict.fromkeys(row.cells)]
    return own, titles


def _from_unit_columns(block: Block) -> list[str]:
    """The first text in each column of units."""
    units = []
    for column, key in enumerate(block.keys):
        if UNIT_HEADING.fullmatch(key):
            texts = [str(row[column]) for row in block.sample() if row[column] != "" and not is_number(row[column])]
            units += texts[:1]
    return units


def _from_parameter_columns(block: Block) -> list[str]:
    return [str(block.rows[0][column]) for column, key in enumerate(block.keys) if _PARAMETER_HEADING.fullmatch(key)]


def _constant_words(block: Block) -> list[str]:
    sample = block.sample()
    texts = [
        (column, cell) for column, cell in enumerate(sample[0].cells) if isinstance(cell, str) and cell[:1].isalpha()
    ]
    named = [(column, cell) for column, cell in texts if not _NAMES_A_PLACE.search(block.keys[column])]
    return [cell for column, cell in named if all(row[column] == cell for row in sample)]


def _corner_heading(block: Block) -> list[str]:
    """In a table with a column for each month, the first other heading may be a title."""
    cells = block.header.cells if block.header else ()
    return [str(cell) for cell in cells if not month_number(cell)][:1]


def _is_upper_heading(block: Block, line: Row, column: int) -> bool:
    """Whether the line holds the upper half of a heading that takes two lines."""
    is_just_above = block.header is not None and line.line == block.header.line - 1
    return is_just_above and line[0] == "" and line[column] != ""


def _from_legend(block: Block, note: str) -> str | None:
    """What the rows' code means, by a legend such as the Water Survey of Canada's. None if the note is no legend.

    Daily Discharge (m3/s) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)
    """
    pieces = _LEGEND.split(note)  # A meaning, a heading, a code, the next meaning, and so on.
    if len(pieces) == 1:
        return None
    code_column = block.find({pieces[1].casefold()})
    if code_column is None:
        return None
    meanings = {comparable(code): meaning for code, meaning in zip(pieces[2::3], pieces[::3], strict=False)}
    meaning = meanings.get(comparable(block.rows[0][code_column]), "")
    return meaning.strip().removeprefix("and ")


def _from_usgs_key(heading: str, note: str) -> str | None:
    """The USGS explains the heading `11_00060_00003` in a note such as `11 00060 00003 Discharge, cubic feet...`."""
    codes = heading.split("_")
    if len(codes) > 1 and note.split()[: len(codes)] == codes:
        return note.split(maxsplit=len(codes))[-1]
    return None


def labels_of(block: Block, column: int | None) -> Labels:
    """All that the file says of a column's values. With no column, it is what the file says of every month's."""
    heading = "" if column is None else block.headings[column]
    whole_heading = heading
    own, titles = _from_unit_rows(block, column, heading)
    own += _from_parameter_columns(block)
    if column is None:
        titles += _corner_heading(block)
    noted = []
    for line in block.notes:
        note = str(line)
        if column is not None and _is_upper_heading(block, line, column):
            whole_heading = f"{line[column]} {heading}"
        elif (meaning := _from_legend(block, note)) is not None:
            own.append(meaning)
        elif heading and len(line.cells) == 2 and line[0] == heading:  # A list of parameters, with their units.
            noted.append(str(line[1]))
        elif description := _from_usgs_key(heading, note):
            own.append(description)
        elif (match := _UNIT_NOTE.search(note)) and match.start() < _UNIT_NOTE_WITHIN:
            noted.append(match[1])
        elif _PARAMETER_NOTE.match(note):
            own.append(note)
        else:
            titles.append(note)
    return Labels(
        own=tuple(label for label in (whole_heading, *own) if label),
        units=tuple(_from_unit_columns(block)),
        noted=tuple(noted),
        titles=tuple(titles),
        constants=tuple(_constant_words(block)),
    )
