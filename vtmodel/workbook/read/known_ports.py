"""Collects the ports that a file's tables name, so that each table's columns can be judged against the others."""

from vtmodel.inputs.cells import format_cell
from vtmodel.inputs.fields import YES, TableName
from vtmodel.inputs.names import folded
from vtmodel.inputs.tables import Cell, Inputs
from vtmodel.workbook.column_map import FLEET, SheetRole
from vtmodel.workbook.read.column_fit import KnownPorts
from vtmodel.workbook.read.find_tables import Block
from vtmodel.workbook.read.vessel_types import flags

_ENDS = ("port", "origin", "destination")


def ports_in_use(blocks: list[Block], base: Inputs | None) -> KnownPorts:
    """Those that the vessels and the distances name. `base` has the open tables, where a file is imported."""
    cells = [
        cell for block in blocks if block.use.role in FLEET for row in _rows(block, _ENDS) for cell in row.values()
    ]
    for table in (TableName.LEADERS, TableName.FOLLOWERS) if base else ():
        cells += base.column(table, "port") if base else ()
    return KnownPorts(_words([*cells, *_in_distances(blocks)]))


def listed_ports(blocks: list[Block], base: Inputs | None) -> KnownPorts:
    """Those that the ports and the distances list, with the hub."""
    keys = ("name", "code", "hub")
    rows = [row for block in blocks if block.use.role == SheetRole.PORTS for row in _rows(block, (*keys, "country"))]
    if base:
        columns = (base.column(TableName.PORTS, key) for key in keys)
        rows += [dict(zip(keys, cells, strict=True)) for cells in zip(*columns, strict=True)]

    def spellings(row: dict[str, Cell]) -> list[Cell]:
        return [row.get("name"), format_cell(None, row.get("country")) + format_cell(None, row.get("code"))]

    hub = [cell for row in rows if flags([row.get("hub")]) == [YES] for cell in spellings(row)]
    return KnownPorts(_words([*(cell for row in rows for cell in spellings(row)), *_in_distances(blocks)]), _words(hub))


def _in_distances(blocks: list[Block]) -> list[Cell]:
    cells: list[Cell] = []
    for block in blocks:
        if block.use.role == SheetRole.DISTANCES:
            cells += list(block.grid.rows.get(block.use.header_row, {}).values())[1:]
        elif block.use.role == SheetRole.DISTANCE_LIST:
            cells += {cell for row in _rows(block, _ENDS) for cell in row.values()}
    return cells


def _rows(block: Block, keys: tuple[str, ...]) -> list[dict[str, Cell]]:
    columns = {column.key: column.index for column in block.use.columns or () if column.key in keys}
    rows = (block.grid.rows[row] for row in block.grid.between(block.use.header_row, block.end))
    return [{key: cells.get(column) for key, column in columns.items()} for cells in rows]


def _words(cells: list[Cell]) -> frozenset[str]:
    return frozenset(folded(format_cell(None, cell)) for cell in set(cells)) - {""}
