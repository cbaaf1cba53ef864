"""Finds the tables in one sheet and tells what each is, by the sheet's name and by what it holds."""

import re
from dataclasses import dataclass, replace

from vtmodel.inputs.cells import format_cell
from vtmodel.inputs.fields import Kind
from vtmodel.inputs.names import folded
from vtmodel.inputs.spelling import plain
from vtmodel.inputs.units import take_unit
from vtmodel.workbook.column_map import SheetRole, SheetUse
from vtmodel.workbook.read.columns import find_columns, flagged_type, header_texts, vessel_type
from vtmodel.workbook.read.headers import fields_for, match_header, spaced
from vtmodel.workbook.sources.grid import Grid

R = SheetRole
FLEET = (R.LEADERS, R.FOLLOWERS, R.VESSELS)
_SAILING_TIMES = r"(sailing|travel|transit) ?times?|航行时间"
# A figure with its unit ("at 28 km/h", "1200 hrs"), or a word that only looks like a unit.
_NO_UNIT = re.compile(
    r"\d ?(km/h|km|hrs?|hours?|公里|小时)|(per |/|每) ?(hour|hr|h\b|小时)"
    r"|(?<![a-z(])(days?|[dh]|sm|min)(?![a-z)])|[日天]"
)
_NAMES = {
    R.DISTANCES: rf"distan|\bdist\b|matrix|mileage|距离|里程|航程|航距|{_SAILING_TIMES}",
    R.SETTINGS: r"setting|param|\boptions?\b|config|assumption|设置|参数|设定|配置",
    R.FOLLOWERS: r"follow|\bfvs?\b|autonomous|unmanned|uncrewed|escorted|跟随|无人|自主",
    R.LEADERS: r"leader|\b(lead|leading|lvs?|manned|crewed|escorts?|tugs?)\b|领航|引航|头船|有人",
    R.PORTS: r"\bports?(list|data)?\b|harbou?r|terminals|locations|港口|码头",
    R.VESSELS: r"vessel|fleet|\bships?\b|voyages|船",
}


@dataclass(frozen=True)
class Block:
    """One table, and the rows that it can reach."""

    grid: Grid
    use: SheetUse
    end: int | None = None
    """The first row of the next table on the sheet."""


def sheet_stem(name: str) -> str:
    return re.sub(r"\.(csv|tsv|txt|tab)$", "", plain(name)).replace("_", " ")


def named_role(text: str) -> SheetRole | None:
    book, _, sheet = text.rpartition(" - ")
    if book and (role := named_role(sheet)):
        return role  # an export puts the workbook's name before each sheet's
    roles = [role for role, words in _NAMES.items() if re.search(words, sheet_stem(text))]
    return R.VESSELS if R.LEADERS in roles and R.FOLLOWERS in roles else next(iter(roles), None)


def find_blocks(grid: Grid, named: SheetRole | None) -> list[Block]:
    starts: list[tuple[int, SheetRole]] = []
    for row in grid.filled:
        role = _header_role(grid, row, named if not starts else None)
        if role and starts and row <= header_texts(grid, starts[-1][0], starts[-1][1])[1]:
            continue
        if role == R.DISTANCES and starts and len(grid.rows.get(row - 1, ())) > 1:
            continue  # a row in the midst of a table whose cells happen to come again
        if role and not (role == R.SETTINGS and starts and starts[-1][1] == role):
            starts.append((row, role))
    if named and not starts:
        width = 1 if named in (R.PORTS, R.SETTINGS) else 3
        starts = [(next((row for row in grid.filled if len(grid.rows[row]) >= width), 0), named)]
    blocks = []
    for row, role in starts:
        end = table_end(grid, row, [start for start, _ in starts])
        if role in FLEET:
            role = _fleet_role(grid, row, end, named, len(starts) > 1)
        blocks.append(Block(grid, worked_out(grid, SheetUse(grid.name, role, row), end), end))
    return blocks or [Block(grid, SheetUse(grid.name, R.IGNORED, grid.filled[0] if grid.rows else 0, ()))]


def table_end(grid: Grid, row: int, header_rows: list[int]) -> int | None:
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
        return R.DISTANCES if named == R.DISTANCES and begins_square(grid, row, 1) else None

    def keys(role: SheetRole, guess: bool = False) -> set[str]:
        both = header_texts(grid, row, role)[0].values() if len(texts) > 2 else texts
        return {match.key for text in both if (match := match_header(text, role, guess))}

    fleet = keys(R.VESSELS, guess=True) if len(texts) > 2 and (named in FLEET or keys(R.VESSELS)) else set()
    if len(fleet) > 2 and fleet & {"ready", "due", "cost", "window"} and (named != R.DISTANCES or "name" in fleet):
        return R.VESSELS
    ends = keys(R.DISTANCE_LIST) if len(texts) > 2 else set()
    if {"origin", "destination"} <= ends and ("distance" in ends or named == R.DISTANCES):
        return R.DISTANCE_LIST
    if named == R.DISTANCES and len(texts) == len(cells) == 3 and _lists_pairs(grid, row):
        return R.DISTANCE_LIST
    if named != R.PORTS and len(cells) > 1 and begins_square(grid, row):
        return R.DISTANCES
    ports = keys(R.PORTS) if named == R.PORTS or len(texts) > 1 else set()
    hub = any(folded(text).startswith(("hub", "ishub", "枢纽")) for text in texts)
    if ports & {"name", "code"} and (named == R.PORTS or ports & {"latitude", "river_km", "call_time"} or hub):
        lone_title = len(cells) == 1 and any(
            _header_role(grid, r, named) for r in grid.between(row, None)[:3] if len(grid.rows[r]) > 1
        )
        return None if lone_title else R.PORTS
    return None


def _lists_pairs(grid: Grid, row: int) -> bool:
    """Whether the rows below hold two names and a number each."""
    rows = [list(grid.rows[r].values()) for r in grid.between(row, row + 4)]
    shapes = {tuple(bool(re.match(r"\s*[^\W\d]", str(cell))) for cell in cells) for cells in rows}
    return shapes == {(True, True, False)}


def _begins_settings(grid: Grid, row: int) -> bool:
    labels = [next(iter(grid.rows[r].values())) for r in grid.between(row - 1, row + 3)]
    known = [isinstance(label, str) and bool(match_header(label, R.SETTINGS)) for label in labels]
    return sum(known) > 1 and (known[0] or folded(str(labels[0])) in ("setting", "parameter"))


def begins_square(grid: Grid, row: int, columns: int = 3) -> bool:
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
    if len(types) > 1 or len(sections) > 1 or ("type" in columns and flagged_type(columns["type"].header)):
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


def _distance_unit(grid: Grid, use: SheetUse, end: int | None) -> str:
    """From the corner cell, else a title or a footnote, else the sheet's name."""
    header = list(grid.rows.get(use.header_row, {}).values())
    corner = spaced(str(header[0])) if header and use.role == R.DISTANCES else ""
    rows = [list(grid.rows[r].values()) for r in grid.between(use.header_row - 6, end)]
    remarks = [" ".join(map(str, row)) for row in rows if len(row) < 3 and all(isinstance(one, str) for one in row)]
    texts = [corner, *(_NO_UNIT.sub(" ", plain(text)) for text in remarks), sheet_stem(grid.name)]
    unit = next(filter(None, (take_unit(Kind.DISTANCE, text)[0] for text in texts)), "")
    return unit or ("hours" if any(re.search(_SAILING_TIMES, text) for text in texts) else "")


def worked_out(grid: Grid, use: SheetUse, end: int | None) -> SheetUse:
    if use.role in (R.DISTANCES, R.DISTANCE_LIST) and not use.unit:
        use = replace(use, unit=_distance_unit(grid, use, end))
    if use.columns is None:
        use = replace(use, columns=find_columns(grid, use.header_row, use.role, end) if fields_for(use.role) else ())
    return use
