"""Finds the tables in a file's sheets and tells what each is, by its name and by what it holds."""

import hashlib
import re
from dataclasses import dataclass, replace
from functools import cached_property

from vtmodel.i18n import tr
from vtmodel.workbook.cells import format_cell
from vtmodel.workbook.fields import Kind
from vtmodel.workbook.findings import Finding, Severity
from vtmodel.workbook.headers import fields_for, match_header
from vtmodel.workbook.names import folded
from vtmodel.workbook.reader.columns import find_columns, header_texts, vessel_type
from vtmodel.workbook.sources.grid import Grid
from vtmodel.workbook.spelling import plain
from vtmodel.workbook.understanding import ROLE_NAMES, ColumnUse, SheetRole, SheetUse, Understanding
from vtmodel.workbook.units import take_unit

R = SheetRole
FLEET = (R.LEADERS, R.FOLLOWERS, R.VESSELS)
_NAMES = {
    R.DISTANCES: r"distan|\bdist\b|matrix|mileage|(sailing|travel|transit) ?times?|距离|里程|航程|航距|航行时间",
    R.SETTINGS: r"setting|param|\boptions?\b|config|assumption|设置|参数|设定|配置",
    R.FOLLOWERS: r"follow|\bfvs?\b|autonomous|unmanned|跟随|无人|自主",
    R.LEADERS: r"leader|\blead\b|\blvs?\b|\bmanned|escorts?\b|领航|引航|头船|有人",
    R.PORTS: r"\bports?(list|data)?\b|harbou?r|terminals|locations|港口|码头",
    R.VESSELS: r"vessel|fleet|\bships?\b|voyages|船",
}
_STANDARD = {
    "ports",
    "distances",
    "leaders",
    "followers",
    "vessels",
    "settings",
    "港口",
    "距离",
    "领航船",
    "跟随船",
    "设置",
}


@dataclass(frozen=True)
class Block:
    """One table, and the rows that it can reach."""

    grid: Grid
    use: SheetUse
    end: int | None = None
    """The first row of the next table on the sheet."""

    @cached_property
    def last_row(self) -> int:
        return max(self.grid.between(self.use.header_row, self.end), default=self.use.header_row)


def sheet_stem(name: str) -> str:
    return re.sub(r"\.(csv|tsv|txt|tab)$", "", plain(name)).replace("_", " ")


def named_role(text: str) -> SheetRole | None:
    roles = [role for role, words in _NAMES.items() if re.search(words, sheet_stem(text))]
    return R.VESSELS if R.LEADERS in roles and R.FOLLOWERS in roles else next(iter(roles), None)


def recognise(
    grids: list[Grid], told: Understanding, expected: SheetRole | None = None
) -> tuple[list[Block], str, list[Finding]]:
    """The blocks, the shape key, and any doubts. What the user has `told` of a sheet overrules what is found."""
    found = [block for grid in grids for block in _blocks(grid, named_role(grid.name) or expected)]
    found, doubts = _one_sheet_for_each_role(found)
    uses = [block.use for block in found]
    shape = sorted({(_loose(u.name), u.role, u.unit, *(plain(c.header) for c in u.columns or ())) for u in uses})
    key = hashlib.sha256(repr(shape).encode(errors="replace")).hexdigest()[:16]
    blocks = []
    for grid in grids:
        own = [block for block in found if block.grid is grid]
        uses = [use for use in told.sheets if use.name == grid.name]
        if not uses and sum(_loose(other.name) == _loose(grid.name) for other in grids) == 1:
            uses = [use for use in told.sheets if _loose(use.name) == _loose(grid.name)]  # next week's sheet
        if uses:
            doubts = [doubt for doubt in doubts if doubt.sheet != grid.name]
        blocks += _corrected(grid, uses, own) if uses else own
    return [replace(block, use=_with_sample(block)) for block in blocks], key, doubts


def _loose(name: str) -> str:
    return re.sub(r"\d", "", folded(name))


def _blocks(grid: Grid, named: SheetRole | None) -> list[Block]:
    starts: list[tuple[int, SheetRole]] = []
    for row in grid.filled:
        role = _header_role(grid, row, named if not starts else None)
        if role and starts and row <= header_texts(grid, starts[-1][0], starts[-1][1])[1]:
            continue
        if role and not (role == R.SETTINGS and starts and starts[-1][1] == role):
            starts.append((row, role))
    if named and not starts:
        width = 1 if named in (R.PORTS, R.SETTINGS) else 3
        starts = [(next((row for row in grid.filled if len(grid.rows[row]) >= width), 0), named)]
    blocks = []
    for row, role in starts:
        end = _end(grid, row, [start for start, _ in starts])
        if role in FLEET:
            role = _fleet_role(grid, row, end, named, len(starts) > 1)
        blocks.append(Block(grid, _worked_out(grid, SheetUse(grid.name, role, row), end), end))
    return blocks or [Block(grid, SheetUse(grid.name, R.IGNORED, grid.filled[0] if grid.rows else 0, ()))]


def _end(grid: Grid, row: int, header_rows: list[int]) -> int | None:
    """Where the next table on the sheet begins, with its title."""
    end = min((other for other in header_rows if other > row), default=None)
    for above in grid.between(row, end)[-1:] if end is not None else ():
        if len(grid.rows[above]) == 1 and named_role(str(*grid.rows[above].values())):
            return above
    return end


def _header_role(grid: Grid, row: int, named: SheetRole | None) -> SheetRole | None:
    """The kind of table that begins on this row, if any. A sheet's name lowers the bar for its first table."""
    cells = grid.rows[row]
    texts = [cell for cell in list(cells.values())[:80] if isinstance(cell, str) and not cell.lstrip()[:1].isdigit()]
    if named == R.SETTINGS or (len(cells) in (2, 3) and texts and _begins_settings(grid, row)):
        return R.SETTINGS
    if len(texts) < 0.7 * min(len(cells), 80):
        # Ports may go by numbers, as in the paper. The first column of distances also repeats the first row.
        return R.DISTANCES if named == R.DISTANCES and _begins_square(grid, row, 1) else None

    def keys(role: SheetRole) -> set[str]:
        both = header_texts(grid, row, role)[0].values() if len(texts) > 2 else texts
        return {match.key for text in both if (match := match_header(text, role))}

    if len(texts) > 2 and len(fleet := keys(R.VESSELS)) > 2 and fleet & {"ready", "due", "cost", "window"}:
        return R.VESSELS
    ends = keys(R.DISTANCE_LIST) if len(texts) > 2 else set()
    if {"origin", "destination"} <= ends and ("distance" in ends or named == R.DISTANCES):
        return R.DISTANCE_LIST
    if named != R.PORTS and len(cells) > 1 and _begins_square(grid, row):
        return R.DISTANCES
    ports = keys(R.PORTS) if named == R.PORTS or len(texts) > 1 else set()
    hub = any(folded(text).startswith(("hub", "ishub", "枢纽")) for text in texts)
    if ports & {"name", "code"} and (named == R.PORTS or ports & {"latitude", "river_km", "call_time"} or hub):
        lone_title = len(cells) == 1 and any(
            _header_role(grid, r, named) for r in grid.between(row, None)[:3] if len(grid.rows[r]) > 1
        )
        return None if lone_title else R.PORTS
    return None


def _begins_settings(grid: Grid, row: int) -> bool:
    labels = [next(iter(grid.rows[r].values())) for r in grid.between(row - 1, row + 3)]
    known = [isinstance(label, str) and bool(match_header(label, R.SETTINGS)) for label in labels]
    return sum(known) > 1 and (known[0] or folded(str(labels[0])) in ("setting", "parameter"))


def _begins_square(grid: Grid, row: int, columns: int = 3) -> bool:
    """Whether the row's cells come again down one of the first columns."""
    across = [folded(format_cell(None, cell)) for cell in grid.rows[row].values()]
    below = grid.between(row, None)[: len(across) + 2]
    for column in sorted(grid.rows[below[0]])[:columns] if below else ():
        down = {folded(format_cell(None, grid.rows[r].get(column))) for r in below} - {""}
        beyond = {folded(format_cell(None, cell)) for c, cell in grid.rows[row].items() if c > column}
        if len(down & beyond) >= max(2, 0.6 * len(beyond)):
            return True
    return False


def _fleet_role(grid: Grid, row: int, end: int | None, named: SheetRole | None, shares_sheet: bool) -> SheetRole:
    columns = {use.key: use for use in find_columns(grid, row, R.VESSELS, end)}
    body = grid.between(row, end)
    types = {vessel_type(grid.cell(r, columns["type"].index)) for r in body} - {None} if "type" in columns else set()
    sections = {vessel_type(*grid.rows[r].values()) for r in body[:-1] if len(grid.rows[r]) == 1} - {None}
    titles = [
        named_role(str(cell))
        for r in grid.between(row - 4, row)
        if len(grid.rows[r]) == 1
        for cell in grid.rows[r].values()
    ]
    titled = next((role for role in reversed(titles) if role in FLEET[:2]), None)
    if len(types) > 1 or len(sections) > 1:
        return R.VESSELS
    for role in (titled if shares_sheet else None, named, R.VESSELS if types or sections else None, titled):
        if role in FLEET[:2] or (role and (types or sections)):
            return role
    name = named_role(columns["name"].header) if "name" in columns else None
    if name in FLEET[:2]:
        return name
    if named == R.VESSELS:
        return R.VESSELS
    return R.LEADERS if "max_followers" in columns else R.FOLLOWERS


def _worked_out(grid: Grid, use: SheetUse, end: int | None) -> SheetUse:
    if use.role in (R.DISTANCES, R.DISTANCE_LIST) and not use.unit:
        # The corner cell, else a title or a footnote, else the sheet's name.
        near = [*grid.rows.get(use.header_row, {}).values()][: use.role == R.DISTANCES]
        near += [
            cell
            for r in grid.between(use.header_row - 6, end)
            if len(grid.rows[r]) < 3
            for cell in grid.rows[r].values()
        ]
        texts = [*(plain(cell) for cell in near if isinstance(cell, str)), sheet_stem(grid.name)]
        texts = [
            re.sub(r"(?<![a-z])(days?|[dh]|sm|min)(?![a-z)])|[日天]", " ", text) if len(text) > 6 else text
            for text in texts
        ]
        unit = next(filter(None, (take_unit(Kind.DISTANCE, text)[0] for text in texts)), "")
        timed = any(re.search(r"(sailing|travel|transit) ?times?|航行时间", text) for text in texts)
        use = replace(use, unit=unit or ("hours" if timed else ""))
    if use.columns is None:
        use = replace(use, columns=find_columns(grid, use.header_row, use.role, end) if fields_for(use.role) else ())
    return use


def _corrected(grid: Grid, uses: list[SheetUse], found: list[Block]) -> list[Block]:
    """A remembered header may since have moved down a row, or its columns along."""
    rows: list[int] = []
    for i, use in enumerate(uses):
        same = found[i].use if len(found) == len(uses) and found[i].use.role == use.role else use
        rows.append(_header_row(grid, use, rows[-1] if rows else -1, same.header_row))
    blocks = []
    for use, row in zip(uses, rows, strict=True):
        end = _end(grid, row, rows)
        fresh = _worked_out(grid, SheetUse(grid.name, use.role, row, unit=use.unit), end)
        if use.columns is not None:
            fresh = replace(fresh, columns=tuple(_as_told(column, use.columns) for column in fresh.columns or ()))
        blocks.append(Block(grid, fresh, end))
    return blocks


def _header_row(grid: Grid, use: SheetUse, below: int, otherwise: int) -> int:
    wanted = {column.header for column in use.columns or ()} - {""}
    if use.columns is None:
        return use.header_row  # the user has just chosen it
    if not wanted:
        return use.header_row if use.header_row in grid.rows and _begins_square(grid, use.header_row) else otherwise
    places = (use.header_row, *grid.between(below, None)[:2000])
    return next((row for row in places if wanted <= set(header_texts(grid, row, use.role)[0].values())), otherwise)


def _as_told(column: ColumnUse, told: tuple[ColumnUse, ...]) -> ColumnUse:
    same = [one for one in told if one.header == column.header and (one.header or one.index == column.index)]
    if not same:
        return replace(column, key="", unit="") if any(one.key == column.key for one in told) else column
    return replace(min(same, key=lambda one: abs(one.index - column.index)), index=column.index)


def _one_sheet_for_each_role(blocks: list[Block]) -> tuple[list[Block], list[Finding]]:
    """Last week's copy of a sheet must not be mixed in: the visible sheet with the plainest name is taken."""

    def claim(block: Block) -> tuple[bool, bool, bool, bool]:
        grid = block.grid
        named = named_role(grid.name) is not None
        return (
            named and not grid.hidden,
            folded(sheet_stem(grid.name)) in _STANDARD,
            not grid.hidden,
            block.use.role != R.VESSELS,
        )

    def covers(role: SheetRole) -> set[SheetRole]:
        return {R.LEADERS, R.FOLLOWERS} if role == R.VESSELS else {R.DISTANCES if role == R.DISTANCE_LIST else role}

    holders: dict[SheetRole, Block] = {}
    doubts, dropped = [], []
    for block in sorted((one for one in blocks if one.use.role != R.IGNORED), key=claim, reverse=True):
        rival = next(
            (holders[r] for r in sorted(covers(block.use.role)) if r in holders and holders[r].grid is not block.grid),
            None,
        )
        if rival is None:
            holders.update(dict.fromkeys(covers(block.use.role), block))
            continue
        dropped.append(block)
        names = {"used": rival.grid.name, "other": block.grid.name, "table": tr(ROLE_NAMES[rival.use.role])}
        if claim(rival) == claim(block):
            message = tr("Both {used} and {other} could be the table of {table}.", **names)
            cure = tr("Delete or hide the one that is not meant, or choose in the import preview.")
            doubts.append(Finding(Severity.ERROR, message, cure, sheet=block.grid.name))
        else:
            message = tr("{other} is not used: the table of {table} is taken from {used}.", **names)
            doubts.append(Finding(Severity.WARNING, message, sheet=block.grid.name))
    ignored = [replace(b, use=replace(b.use, role=R.IGNORED, columns=())) if b in dropped else b for b in blocks]
    return ignored, doubts


def _with_sample(block: Block) -> SheetUse:
    grid, use = block.grid, block.use
    rows = grid.between(use.header_row - (not use.columns), block.end)[:8]
    columns = [one.index for one in use.columns or ()] or sorted({c for r in rows for c in grid.rows[r]})[:12]
    return replace(use, sample=tuple(tuple(format_cell(None, grid.cell(r, c)) for c in columns) for r in rows))
