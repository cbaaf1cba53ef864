"""Fills what the headers left open in the sheets of vessels, from what the file's other tables hold."""

import re
from dataclasses import replace

from vtmodel.inputs.names import folded
from vtmodel.inputs.spelling import plain
from vtmodel.inputs.tables import Cell
from vtmodel.workbook.column_map import SheetRole, SheetUse
from vtmodel.workbook.read.columns import header_texts, holds_names, vessel_type
from vtmodel.workbook.read.find_tables import FLEET, Block, worked_out

R = SheetRole
_ANOTHER_PORT = re.compile(r"last|prev|home|regist|flag|current|上一|船籍|当前")


def completed(blocks: list[Block]) -> list[Block]:
    ports = {folded(cell) for block in blocks for cell in _ports_in(block) if isinstance(cell, str)} - {""}
    lacking = {R.LEADERS, R.FOLLOWERS} - {block.use.role for block in blocks}
    untyped = [block for block in blocks if _untyped(block)]
    if len(lacking) == len(untyped) == 1:  # "Mother ships" beside "Followers"
        (old,), (role,) = untyped, lacking
        new = replace(old, use=worked_out(old.grid, SheetUse(old.use.name, role, old.use.header_row), old.end))
        blocks = [new if block is old else block for block in blocks]
    return [_with_name_and_port(block, ports) if block.use.role in FLEET else block for block in blocks]


def _ports_in(block: Block) -> list[Cell]:
    grid, use = block.grid, block.use
    if use.role == R.DISTANCES:
        return list(grid.rows.get(use.header_row, {}).values())[1:]
    keys = {R.PORTS: ("name", "code"), R.DISTANCE_LIST: ("origin", "destination")}.get(use.role, ())
    columns = [column.index for column in use.columns or () if column.key in keys]
    return [grid.rows[row].get(c) for c in columns for row in grid.between(use.header_row, block.end)]


def _untyped(block: Block) -> bool:
    keys = {column.key for column in block.use.columns or ()}
    if block.use.role != R.VESSELS or "type" in keys or "ready" not in keys:
        return False
    rows = (block.grid.rows[row] for row in block.grid.between(block.use.header_row, block.end))
    return not any(len(cells) == 1 and vessel_type(*cells.values()) for cells in rows)


def _is_port(cell: Cell, ports: set[str]) -> bool:
    """Where ports go by numbers, any column of small numbers would fit."""
    return isinstance(cell, str) and folded(cell) in ports and not folded(cell).isdigit()


def _with_name_and_port(block: Block, ports: set[str]) -> Block:
    """Names and ports show themselves by their cells. Times and amounts do not, so they need a header."""
    grid, use = block.grid, block.use
    columns = {column.index: column for column in use.columns or ()}
    keys = {column.key for column in columns.values()}
    body = grid.between(header_texts(grid, use.header_row, use.role)[1], block.end)[:200]
    cells = {c: [grid.rows[r][c] for r in body if c in grid.rows[r]] for c in columns}
    free = [c for c, column in columns.items() if not column.key]
    places = [c for c in columns if sum(_is_port(cell, ports) for cell in cells[c]) > 0.6 * len(cells[c])]
    likely = [c for c in places if columns[c].key in ("", "due") and not _ANOTHER_PORT.search(plain(columns[c].header))]
    if len(likely) == 1 and not keys & {"port", "destination", "origin"}:
        columns[likely[0]] = replace(columns[likely[0]], key="port")
    if "name" not in keys and (names := [c for c in free if c not in places and holds_names(cells[c], cells)]):
        columns[names[0]] = replace(columns[names[0]], key="name")
    return replace(block, use=replace(use, columns=tuple(columns.values())))
