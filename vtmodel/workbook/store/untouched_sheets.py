"""Reads back input sheets that nobody has touched since they were saved, cell for cell and with no interpreting.

So a recovered autosave has every bad cell, blank row and odd name just as the user left it.
"""

import contextlib
from datetime import datetime

from vtmodel.inputs.fields import FIELDS, MAIN_TABLES, SETTING_FIELDS, TableName
from vtmodel.inputs.tables import Cell, Inputs, Table
from vtmodel.workbook.sources.grid import Grid
from vtmodel.workbook.store.plan_store import Json


def layout_record(inputs: Inputs) -> Json:
    """What the cells alone do not tell: blank rows and columns at the ends, and dates written as text."""
    tables = {name: inputs.table(name) for name in MAIN_TABLES}
    return {
        "rows": {name: len(table.rows) for name, table in tables.items()},
        "own": {name: table.own for name, table in tables.items()},
        "own_settings": len(inputs.own_settings),
        "text_dates": [
            (name, r, c)
            for name, table in tables.items()
            for r, row in enumerate(table.rows)
            for c, cell in enumerate(row)
            if isinstance(cell, datetime) and (cell.tzinfo or cell.year < 1901)
        ],
    }


def read_verbatim(grids: dict[TableName, Grid], layout: Json) -> Inputs:
    text_dates = {tuple(at) for at in layout["text_dates"]}

    def table(name: TableName, width: int, left: int = 0) -> Table:
        def cell(r: int, c: int) -> Cell:
            value = grids[name].cell(r + 1, c + left)
            if text_dates and (name, r, c) in text_dates:
                with contextlib.suppress(ValueError):
                    return datetime.fromisoformat(str(value))
            return value

        own = tuple(layout["own"][name])
        return Table(
            tuple(tuple(cell(r, c) for c in range(width + len(own))) for r in range(layout["rows"][name])), own
        )

    settings, below = grids[TableName.SETTINGS], len(SETTING_FIELDS) + 2
    return Inputs(
        ports=table(TableName.PORTS, len(FIELDS[TableName.PORTS])),
        distances=table(TableName.DISTANCES, layout["rows"][TableName.PORTS], left=1),
        leaders=table(TableName.LEADERS, len(FIELDS[TableName.LEADERS])),
        followers=table(TableName.FOLLOWERS, len(FIELDS[TableName.FOLLOWERS])),
        settings=table(TableName.SETTINGS, 1, left=1),
        distance_unit=str(grids[TableName.DISTANCES].cell(0, 0)),
        own_settings=tuple(
            (str(settings.cell(r, 0)), settings.cell(r, 1)) for r in range(below, below + layout["own_settings"])
        ),
    )


def has_standard_fields(grids: dict[TableName, Grid]) -> bool:
    """False for a workbook of an earlier version with fewer fields, which is read by its headers instead."""
    return all(
        (grids[name].cell(i + 1, 0) if name == TableName.SETTINGS else grids[name].cell(0, i)) == field.header
        for name, fields in FIELDS.items()
        if name in MAIN_TABLES
        for i, field in enumerate(fields)
    )
