"""A sheet's filled cells, whatever kind of file they came from."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property, lru_cache

from vtmodel.inputs.findings import Finding
from vtmodel.inputs.tables import Cell
from vtmodel.workbook.column_map import Question

Span = tuple[int, int, int, int]
"""First row, first column, last row, last column."""


@dataclass(eq=False)
class Grid:
    """Rows and columns count from zero. Only filled cells take room, so a stray one far away does no harm."""

    name: str
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    hidden: bool = False
    merged: list[Span] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)
    number_formats: dict[tuple[int, int], str] = field(default_factory=dict)
    """Excel's code for each number or date that has a format."""
    formulas: bool = False
    separator: str = ""
    """Set for a text file, as is `widths`: the number of fields on each line."""
    widths: dict[int, int] = field(default_factory=dict)
    from_1904: bool = False

    def put(self, row: int, column: int, value: Cell) -> None:
        if value is not None and (not isinstance(value, str) or value.replace("\u200b", "").strip()):
            self.rows.setdefault(row, {})[column] = value

    def cell(self, row: int, column: int) -> Cell:
        """Every cell of a merged range has the range's value."""
        at = self.anchor(row, column) if self.merged else (row, column)
        return self.rows.get(at[0], {}).get(at[1])

    def anchor(self, row: int, column: int) -> tuple[int, int]:
        spans = self._merged_in.get(row, ())
        return next(((top, left) for top, left, _, right in spans if left <= column <= right), (row, column))

    @property
    def marks_rows(self) -> bool:
        """Whether the user has hidden a row or struck a cell through."""
        return bool(self.struck or self.hidden_rows & self.rows.keys())

    @cached_property
    def filled(self) -> list[int]:
        return sorted(self.rows)

    def between(self, above: int, below: int | None) -> list[int]:
        """The filled rows strictly between two rows."""
        end = None if below is None else bisect_left(self.filled, below)
        return self.filled[bisect_right(self.filled, above) : end]

    @cached_property
    def _merged_in(self) -> dict[int, list[Span]]:
        spans: dict[int, list[Span]] = {}
        for span in self.merged:
            for row in self.between(span[0] - 1, span[2] + 1):
                spans.setdefault(row, []).append(span)
        return spans


@dataclass
class Source:
    grids: list[Grid]
    keep_reasons: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)


@lru_cache(maxsize=256)
def format_shows(number_format: str) -> str:
    """`date`, `time` (a time of day or a duration), or empty for a plain number."""
    code = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|e[+-]', "", number_format.lower()).split(";")[0]
    if "[" in code or (re.search("[hs]", code) and not re.search("[ye]|d.*m.*h|m.*d", code)):
        return "time"
    return "date" if re.search("[ydm]", code) else ""


def from_serial(serial: float, shows: str, from_1904: bool) -> Cell:
    """A spreadsheet's number of days, to the second: it stores 08:00 as 07:59:59.971."""
    if not 0 <= serial < 2_958_466 - 1462 * from_1904:
        return datetime(9999, 12, 31) if 0 < serial < 3e6 else serial
    span = timedelta(seconds=round(serial * 86400))
    if shows == "time" and serial < 3650:
        return span if span.days else (datetime.min + span).time()
    zero = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
    return zero + min(span, datetime(9999, 12, 31, 23, 59, 59) - zero)
