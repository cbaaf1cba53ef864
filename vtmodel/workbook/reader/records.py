"""Takes the rows of one table, leaving out totals, headings and notes."""

import re
from datetime import datetime

from vtmodel.i18n import tr, tr_n
from vtmodel.workbook.cells import format_cell
from vtmodel.workbook.fields import Field, Kind
from vtmodel.workbook.findings import Severity, column_name
from vtmodel.workbook.headers import GUESSED, fields_for, header_money, match_header
from vtmodel.workbook.inputs import Cell
from vtmodel.workbook.names import folded
from vtmodel.workbook.reader.blocks import FLEET, Block
from vtmodel.workbook.reader.columns import header_texts, vessel_type
from vtmodel.workbook.reader.entries import Entry, Notes, Record
from vtmodel.workbook.spelling import plain, short
from vtmodel.workbook.understanding import ColumnUse, SheetRole
from vtmodel.workbook.units import factor, take_unit

TOTAL = re.compile(
    r"(grand |sub[- ]?)?(totals?|sum|summe|gesamt|average|avg|mean|count)\b|合 ?计|总 ?计|小计|平均|共计?\s*\d"
    r"|\d+ (vessels|ships|leaders|followers|ports)$"
)
_NOTE = re.compile(
    r"[*(]|# |//|(notes?|remarks?|source|week|wk|page|end of|end$|prepared|updated|printed)\b|注|备注|说明|第.+周|.*:"
)
_CANCELLED = re.compile(r"cancell?ed|withdrawn|off[- ]hire|已?取消|停航")
_DITTO = ('"', "〃", "''", "同上", "ditto")
_PLACES = ("port", "origin", "destination")
_STAND_INS = {"port": ("origin", "destination"), "ready": ("window",)}
# Words in the header of an unknown column that suggest a field which the sheet otherwise lacks.
_HINTS = {
    "penalty": r"penal|late|delay|demurr|罚|滞期",
    "max_followers": r"follow|escort|train|convoy|platoon|跟随|编队|船队",
    "max_speed": r"speed|航速",
    "crewed_cost": r"crewed|manned",
    "call_time": r"(call|port|stay|stop).*(time|hours|\bh\b)",
}


def read_records(block: Block, notes: Notes, confirmed: bool) -> list[Record]:
    """`confirmed`: the user has seen how the columns are read."""
    grid, use = block.grid, block.use
    fields = {field.key: field for field in fields_for(use.role)}
    columns = use.columns or ()
    last = header_texts(grid, use.header_row, use.role)[1]
    for row in range(use.header_row, last + 1):
        for c in grid.rows.get(row, ()):
            notes.take(grid, row, c)
    body = grid.between(last, block.end)
    known = [column for column in columns if column.key in fields]
    units = {column.key: _unit(block, column, fields[column.key], notes) for column in known}
    in_utc = {column.key: bool(re.search(r"\b(utc|gmt)\b(?! ?[+-])", plain(column.header))) for column in known}
    own = _own_headers([column for column in columns if column.key not in fields])
    records: list[Record] = []
    section: Entry | None = None
    for row in body:
        (c, first), *rest = grid.rows[row].items()
        if not rest and use.role in FLEET and vessel_type(first) and len(str(first)) > 2:
            section = Entry(grid, row, c, fields["name"], first)  # a heading such as "Followers" types the rows below
        elif _is_row_of_table(block, row, known):
            record = Record(grid, row, own={header: notes.take(grid, row, c) for c, header in own.items()})
            for column in known:
                raw = notes.take(grid, row, column.index)
                if raw in _DITTO and records:
                    raw = records[-1].entries[column.key].raw
                record.entries[column.key] = Entry(
                    grid, row, column.index, fields[column.key], raw, *units[column.key], in_utc[column.key]
                )
            if section and use.role == SheetRole.VESSELS:
                record.entries.setdefault("type", section)
            records.append(record)
    _check_columns(block, fields, records, notes, confirmed)
    _check_rows(block, records, notes)
    return records


def _own_headers(columns: list[ColumnUse]) -> dict[int, str]:
    headers: dict[int, str] = {}
    for column in columns:
        letters = column_name(column.index)
        header = column.header or tr("Column {letters}", letters=letters)
        headers[column.index] = f"{header} ({letters})" if header in headers.values() else header
    return headers


def _unit(block: Block, column: ColumnUse, field: Field, notes: Notes) -> tuple[str, float]:
    grid, unit, scale = block.grid, column.unit, 1.0
    at = grid, block.use.header_row, column.index
    if field.kind == Kind.DISTANCE:
        return unit or block.use.unit, scale
    if field.kind == Kind.RATE:
        currency, scale = header_money(column.header)
        if currency:
            notes.currencies.setdefault(currency, at)
        if not unit and folded(column.header) != folded(field.header):
            remarks = [plain(str(cell)) for cells in grid.rows.values() if len(cells) == 1 for cell in cells.values()]
            about_rates = [text for text in remarks if re.search(r"(cost|rate|amount|成本|单位).*(per |/|每)", text)]
            unit = next(filter(None, (take_unit(field.kind, text)[0] for text in about_rates)), "")
    if (times := factor(field.kind, unit) * scale) != 1:
        message = tr(
            "“{header}” is converted to {field}: its numbers are multiplied by {times:.6g}.",
            header=column.header,
            field=tr(field.header),
            times=times,
        )
        notes.add(Severity.NOTICE, at, message)
    return unit, scale


def _is_row_of_table(block: Block, row: int, known: list[ColumnUse]) -> bool:
    """In doubt it is one: a finding about a note costs less than a vessel left out."""
    grid, role = block.grid, block.use.role
    cells = grid.rows[row]
    filled = {column.key for column in known if folded(format_cell(None, cells.get(column.index)))}
    first = plain(format_cell(None, cells[min(cells)]))
    if not any(column.index in cells for column in known) or all(set(str(c)) <= set("-=_`* ") for c in cells.values()):
        return False
    if role == SheetRole.PORTS:
        if re.fullmatch(rf"({TOTAL.pattern})[\s:\d]*(ports)?", first):
            return False
        return len(cells) > 1 or not (_NOTE.match(first) or len(first.split()) > 5)
    places = [str(cells.get(column.index, "")) for column in known if column.key in _PLACES]
    if any(TOTAL.match(plain(cell)) for cell in list(cells.values())[:3] if isinstance(cell, str)):
        # The tanker Total Spirit has a port and a time; a row of totals has not.
        placed = any(folded(place) and not place.isdigit() and not TOTAL.match(plain(place)) for place in places)
        return placed and bool(filled & {"ready", "window", "distance"})
    last = row == block.last_row
    if role in FLEET and last and not filled & {"name", "type", "ready", "due", "window", *_PLACES}:
        return False  # sums without a label
    if len(cells) == 1 or (len(cells) == 2 and first.endswith(":")):
        apart = row - 1 not in grid.rows and all(len(grid.rows[r]) < 3 for r in grid.between(row, block.end)[:20])
        merged = grid.anchor(row, min(cells) + 1) == (row, min(cells))
        wordy = len(first.split()) > (1 if apart else 3) or len(re.findall("[\u4e00-\u9fff]", first)) > 8
        return not (merged or wordy or _NOTE.match(first) or isinstance(cells[min(cells)], datetime))
    return True


def _check_columns(
    block: Block, fields: dict[str, Field], records: list[Record], notes: Notes, confirmed: bool
) -> None:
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
        match = match_header(column.header, use.role, True)
        cells: list[Cell] = [grid.cell(record.row, column.index) for record in records]
        names = {"header": short(column.header)}
        if column.key:
            if match and match.rank == GUESSED:
                message = tr("“{header}” is taken to mean {field}.", field=tr(fields[column.key].header), **names)
                notes.add(Severity.WARNING, at, message, tr("If it does not, give it another header."))
        elif all(cell is None for cell in cells):
            continue
        elif match and (rival := taken.get(match.key)):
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
            message = tr(
                "“{header}” was not understood, and no column is headed {field}.",
                field=tr(fields[meant].header),
                **names,
            )
            cure = tr("If that is what it holds, give it that header. If not, add an empty column with that header.")
            notes.add(Severity.ERROR if partner else Severity.WARNING, at, message, cure)
    if kept := [column for column in own if column.header and use.role != SheetRole.DISTANCE_LIST]:
        headers = ", ".join(short(column.header) for column in kept[:12])
        message = tr("These columns are kept with their rows but play no part in the plan: {headers}.", headers=headers)
        notes.add(Severity.NOTICE, (grid, use.header_row, kept[0].index), message)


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


def _check_rows(block: Block, records: list[Record], notes: Notes) -> None:
    grid = block.grid
    width = grid.widths.get(block.use.header_row, 0)
    for record in records:
        first = grid, record.row, min(grid.rows[record.row])
        if width and max(grid.rows[record.row]) >= width:
            message = tr("This row has more cells than the header, so its values may have slipped a column.")
            cure = tr("Put quotation marks round any value that holds “{separator}”.", separator=grid.separator)
            notes.add(Severity.ERROR, (grid, record.row, width), message, cure)
        elif (
            width
            and record is records[-1]
            and grid.widths[record.row] < min(grid.widths[r.row] for r in records[:-1] or records)
        ):
            notes.add(Severity.WARNING, first, tr("The last row is shorter than the others. The file may be cut off."))
        struck = any((record.row, entry.column) in grid.struck for entry in record.entries.values())
        if struck or any(isinstance(cell, str) and _CANCELLED.match(plain(cell)) for cell in record.own.values()):
            message = tr("This row is struck through or marked as cancelled, but it is read like the others.")
            notes.add(Severity.WARNING, first, message, tr("Delete it if it is not to be planned."))
    if hidden := [record.row for record in records if record.row in grid.hidden_rows]:
        message = tr_n(
            "{n} hidden row is read like the others.", "{n} hidden rows are read like the others.", len(hidden)
        )
        notes.add(Severity.WARNING, (grid, hidden[0], 0), message, tr("Delete any that are not to be planned."))
