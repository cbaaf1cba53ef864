"""Chooses which of a file's tables are used, and applies the user's corrections."""

import hashlib
import re
from dataclasses import replace

from vtmodel.i18n import tr
from vtmodel.inputs.cells import format_cell
from vtmodel.inputs.findings import Finding, Severity
from vtmodel.inputs.names import folded
from vtmodel.inputs.spelling import plain
from vtmodel.workbook.column_map import ROLE_NAMES, ColumnUse, SheetRole, SheetUse, Understanding
from vtmodel.workbook.read.columns import header_texts
from vtmodel.workbook.read.completing import completed
from vtmodel.workbook.read.find_tables import (
    FLEET,
    Block,
    begins_square,
    find_blocks,
    named_role,
    sheet_stem,
    table_end,
    worked_out,
)
from vtmodel.workbook.read.headers import match_header
from vtmodel.workbook.sources.grid import Grid

R = SheetRole
_STALE = re.compile(r"\b(old|copy|backup|bak|previous|last|archived?|draft)\b|\(\d\)|旧|副本|备份|上周")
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


def recognise(
    grids: list[Grid], told: Understanding, expected: SheetRole | None = None
) -> tuple[list[Block], str, list[Finding]]:
    """The blocks, the shape key, and any doubts. What the user has `told` of a sheet overrules what is found."""
    found = [block for grid in grids for block in find_blocks(grid, named_role(grid.name) or expected)]
    found, doubts = _one_sheet_for_each_role(completed(found))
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


def _corrected(grid: Grid, uses: list[SheetUse], found: list[Block]) -> list[Block]:
    """A remembered header may since have moved down a row, or its columns along."""
    rows: list[int] = []
    for i, use in enumerate(uses):
        same = found[i].use if len(found) == len(uses) and found[i].use.role == use.role else use
        rows.append(_header_row(grid, use, rows[-1] if rows else -1, same.header_row))
    blocks = []
    for use, row in zip(uses, rows, strict=True):
        end = table_end(grid, row, rows)
        fresh = worked_out(grid, SheetUse(grid.name, use.role, row, unit=use.unit), end)
        if use.columns is not None:
            fresh = replace(fresh, columns=tuple(_as_told(column, use.columns) for column in fresh.columns or ()))
        blocks.append(Block(grid, fresh, end))
    return blocks


def _header_row(grid: Grid, use: SheetUse, below: int, otherwise: int) -> int:
    wanted = {column.header for column in use.columns or ()} - {""}
    if use.columns is None:
        return use.header_row  # the user has just chosen it
    if not wanted:
        return use.header_row if use.header_row in grid.rows and begins_square(grid, use.header_row) else otherwise
    places = (use.header_row, *grid.between(below, None)[:2000])
    return next((row for row in places if wanted <= set(header_texts(grid, row, use.role)[0].values())), otherwise)


def _as_told(column: ColumnUse, told: tuple[ColumnUse, ...]) -> ColumnUse:
    same = [one for one in told if one.header == column.header and (one.header or one.index == column.index)]
    if not same:
        return replace(column, key="", unit="") if any(one.key == column.key for one in told) else column
    return replace(min(same, key=lambda one: abs(one.index - column.index)), index=column.index)


def _one_sheet_for_each_role(blocks: list[Block]) -> tuple[list[Block], list[Finding]]:
    """Last week's copy of a sheet must not be mixed in: the visible sheet with the plainest name is taken."""

    def claim(block: Block) -> tuple[bool, ...]:
        name, use = sheet_stem(block.grid.name), block.use
        standard, current = folded(name) in _STANDARD, not (block.grid.hidden or _STALE.search(name))
        keys = {column.key for column in use.columns or () if match_header(column.header, use.role, True)}
        whole = (
            "name" in keys and bool(keys & {"ready", "window"})
            if use.role in FLEET
            else use.role != R.PORTS or "name" in keys
        )
        if use.role == R.DISTANCES:
            whole = use.header_row in block.grid.rows and begins_square(block.grid, use.header_row)
        return current and (whole or standard), standard, whole, named_role(name) is not None, use.role != R.VESSELS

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
