"""Takes the number formats of the user's own columns, so that saving shows 85% and 000042 as they were."""

from collections import Counter

from vtmodel.i18n import tr
from vtmodel.inputs.fields import FIELDS, TableName
from vtmodel.workbook.column_map import tables_of
from vtmodel.workbook.read.entries import Notes
from vtmodel.workbook.read.find_tables import Block
from vtmodel.workbook.sheets import CLOCK, DATE, DURATION
from vtmodel.workbook.sources.grid import format_shows

_WRITTEN_ANYWAY = (DATE, CLOCK, DURATION, "@")


def own_formats(blocks: list[Block], notes: Notes) -> frozenset[tuple[TableName, str, str]]:
    """As `Inputs.own_formats`. A column keeps one format, so one that has several is a reason not to overwrite."""
    formats = set()
    for block in (block for block in blocks if block.grid.number_formats):
        for column, header in block.own_headers.items():
            codes = _codes(block, column)
            if code := next((code for code, _ in codes.most_common() if code), ""):
                formats |= {(table, header, code) for table in tables_of(block.use.role) if table in FIELDS}
            # A plain number among dates is written as a plain number again.
            if len(codes.keys() - ({""} if format_shows(code) else set())) > 1:
                reason = tr("The cells under “{header}” have several number formats, and would get one.", header=header)
                notes.keep_reasons.append(reason)
    return frozenset(formats)


def _codes(block: Block, column: int) -> Counter[str]:
    grid = block.grid
    rows = grid.between(block.use.header_row, block.end)
    numbers = (row for row in rows if not isinstance(grid.rows[row].get(column, ""), str | bool))
    codes = (grid.number_formats.get((row, column), "") for row in numbers)
    return Counter(code for code in codes if code.replace("\\", "").lower() not in _WRITTEN_ANYWAY)
