"""Reads and shows one cell."""

from vtmodel.workbook.fields import Field
from vtmodel.workbook.inputs import Cell


def typed_cell(field: Field | None, value: Cell, old: Cell = None, distance_unit: str = "n mile") -> Cell:
    """What to store for typed or pasted text: the good value, or else the text. `edits.set_cells` calls this."""
    raise NotImplementedError


def format_cell(field: Field | None, cell: Cell) -> str:
    """Text for the grid and the clipboard, which `typed_cell` reads back."""
    raise NotImplementedError
