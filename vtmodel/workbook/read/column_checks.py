"""Says which columns of a table are missing, guessed, doubled or not understood."""

import re
from datetime import datetime

from vtmodel.i18n import tr
from vtmodel.inputs.cells import typed_cell
from vtmodel.inputs.fields import Field
from vtmodel.inputs.findings import Severity, column_name
from vtmodel.inputs.names import folded
from vtmodel.inputs.spelling import plain, short
from vtmodel.inputs.tables import Cell
from vtmodel.workbook.column_map import ColumnUse, SheetRole
from vtmodel.workbook.read.entries import Notes, Record
from vtmodel.workbook.read.find_tables import Block
from vtmodel.workbook.read.headers import GUESSED, match_header

_STAND_INS = {"port": ("origin", "destination"), "ready": ("window",)}
# Words in the header of an unknown column that suggest a field which the sheet otherwise lacks.
_HINTS = {
    "penalty": r"penal|late|delay|demurr|罚|滞期",
    "max_followers": r"follow|escort|train|convoy|platoon|跟随|编队|船队",
    "max_speed": r"speed|航速",
    "crewed_cost": r"crewed|manned",
    "call_time": r"(call|port|stay|stop).*(time|hours|\bh\b)",
}


def check_columns(block: Block, fields: dict[str, Field], records: list[Record], notes: Notes, confirmed: bool) -> None:
    grid, use = block.grid, block.use
    columns = use.columns or ()
    taken = {column.key: column for column in columns if column.key}
    present = {*taken, *(records[0].entries if records else ())}
    own = [column for column in columns if not column.key]
    for key, field in fields.items():
        if field.required and not present & {key, *_STAND_INS.get(key, ())}:
            message = tr("No column is headed {field}.", field=tr(field.header))
            cure = tr("Add it, or give the right column that header.")
            if unknown := ", ".join(f"“{short(column.header)}”" for column in own[:8] if column.header):
                cure = tr("Give the right column that header. These were not understood: {headers}.", headers=unknown)
            notes.add(Severity.ERROR, (grid, use.header_row, columns[0].index if columns else 0), message, cure)
    if confirmed:
        return
    for column in columns:
        at = grid, use.header_row, column.index
        notes.check_label(at, column.header)
        match = match_header(column.header, use.role, True)
        cells: list[Cell] = [grid.cell(record.row, column.index) for record in records]
        names = {"header": short(column.header)}
        if column.key:
            sure = match and match.rank < GUESSED and (match.key, column.key) != ("latest", "due")
            if not (sure or column.key.endswith("_clock")):
                notes.taken_to_mean(at, column.header or column_name(column.index), fields[column.key])
        elif all(cell is None for cell in cells):
            continue
        elif match and (rival := taken.get(match.key)) and (match.rank < GUESSED or _guessed(rival, use.role)):
            twin = folded(rival.header) == folded(column.header)
            same = cells == [grid.cell(record.row, rival.index) for record in records]
            message = tr(
                "Both “{used}” and “{header}” could be {field}.",
                used=rival.header,
                field=tr(fields[match.key].header),
                **names,
            )
            if twin and not same:
                notes.add(Severity.ERROR, at, message, tr("Delete or rename the one that is not meant."))
            elif not same and rival.header != fields[match.key].header:
                notes.add(Severity.WARNING, at, message, tr("“{used}” is taken.", used=rival.header))
        elif meant := _hinted(column, cells, fields, present):
            # A Due without its penalty, or the reverse, is almost surely a column that was not understood.
            partner = {"due": "penalty", "penalty": "due"}.get(meant) in present or meant == "max_followers"
            notes.add(Severity.ERROR if partner else Severity.WARNING, at, *_not_understood(column, fields[meant]))
        elif meant := _could_be(cells, fields, present):
            notes.add(Severity.WARNING, at, *_not_understood(column, fields[meant]))
    if kept := [column for column in own if column.header and use.role != SheetRole.DISTANCE_LIST]:
        headers = ", ".join(short(column.header) for column in kept[:12])
        message = tr("These columns are kept with their rows but play no part in the plan: {headers}.", headers=headers)
        notes.add(Severity.NOTICE, (grid, use.header_row, kept[0].index), message)


def _guessed(column: ColumnUse, role: SheetRole) -> bool:
    match = match_header(column.header, role, True)
    return match is None or match.rank == GUESSED


def _not_understood(column: ColumnUse, field: Field) -> tuple[str, str]:
    names = {"header": short(column.header or column_name(column.index)), "field": tr(field.header)}
    return (
        tr("“{header}” was not understood, and no column is headed {field}.", **names),
        tr("If that is what it holds, give it that header. If not, add an empty column with that header."),
    )


def _could_be(cells: list[Cell], fields: dict[str, Field], present: set[str]) -> str | None:
    """A column of numbers under an unknown header may be one that the sheet lacks, and that changes the plan."""
    for key, highest in (("penalty", 1e6), ("due", 1e4), ("max_followers", 50)):
        wanted = {"penalty": "due", "due": "penalty"}.get(key, "name")
        if key in fields and key not in present and wanted in present and not (key == "due" and "window" in present):
            numbers = [typed_cell(fields[key], cell) for cell in cells if cell is not None]
            if all(isinstance(number, int | float) and number < highest for number in numbers):
                return key
    return None


def _hinted(column: ColumnUse, cells: list[Cell], fields: dict[str, Field], present: set[str]) -> str | None:
    filled = [cell for cell in cells if cell is not None]
    if "due" in fields and not present & {"due", "window", "allowed"}:
        dates = sum(
            isinstance(cell, datetime) or bool(re.search(r"\d:\d\d|\d[-/.]\d+[-/.]\d", str(cell))) for cell in filled
        )
        if dates > len(filled) / 2 or re.search(r"\bdue\b|deadline|arriv|到", plain(column.header)):
            return "due"
    if not any(re.search(r"\d", str(cell)) for cell in filled):
        return None
    lacking = (key for key in _HINTS if key in fields and key not in present)
    return next((key for key in lacking if re.search(_HINTS[key], plain(column.header))), None)
