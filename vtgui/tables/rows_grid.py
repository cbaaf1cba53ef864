"""The model of a table whose rows can be added, sorted and filtered."""

from collections.abc import Sequence

from vtgui.tables.grid import Cells, Grid
from vtgui.tables.row_order import RowOrder
from vtmodel.i18n import tr
from vtmodel.inputs import edits
from vtmodel.inputs.cells import format_cell
from vtmodel.inputs.fields import FIELDS, TableName
from vtmodel.inputs.tables import Inputs, Row

_RARE = frozenset(("river_km", "call_time", "latest", "max_speed", "crewed_cost", "leader"))


class RowsGrid(Grid):
    """The ports, the leaders or the followers. A blank last row takes new entries."""

    def __init__(self, table: TableName) -> None:
        super().__init__(table)
        self.order = RowOrder()
        self._texts: dict[int, tuple[str, ...]] = {}

    @property
    def rows(self) -> tuple[Row, ...]:
        return self.inputs.table(self.table).rows

    @property
    def filled_rows(self) -> int:
        return len(self.order.shown)

    def source_row(self, row: int) -> int:
        shown = self.order.shown
        return shown[row] if row < len(shown) else len(self.rows) + row - len(shown)

    def shown_row(self, source_row: int) -> int | None:
        return self.order.shown.index(source_row) if source_row in self.order.shown else None

    def texts(self, source_row: int) -> tuple[str, ...]:
        if source_row not in self._texts:
            cells = enumerate(self.rows[source_row])
            self._texts[source_row] = tuple(format_cell(self.field(0, column), cell) for column, cell in cells)
        return self._texts[source_row]

    def text(self, row: int, column: int) -> str:
        return self.texts(self.source_row(row))[column] if row < self.filled_rows else ""

    def row_label(self, row: int) -> str:
        """As in the saved sheet, whose first row is the header: findings name cells that way."""
        return str(self.source_row(row) + 2) if row < self.filled_rows else "+"

    def cell_name(self, row: int, column: int) -> str:
        name = self.text(row, 0)
        return tr("{column} of {name}", column=self.headers[column], name=name) if name else self.headers[column]

    def with_cells(self, cells: Cells, inputs: Inputs | None = None) -> Inputs:
        inputs, size = inputs or self.inputs, len(self.rows)
        at = {(self.source_row(row), column): cell for (row, column), cell in cells.items()}
        needed = max((row + 1 for (row, _), cell in at.items() if cell not in (None, "")), default=0)
        if needed > size:
            inputs = edits.insert_rows(inputs, self.table, size, needed - size)
        return edits.set_cells(
            inputs, self.table, {key: cell for key, cell in at.items() if key[0] < max(size, needed)}
        )

    def arrange(self) -> None:
        """Apply the order's sort and filter."""
        self.order.arrange(self.rows, self.texts, self.headers)
        self._refresh()

    def place(self, source_rows: Sequence[int], at: int) -> None:
        self.order.place(source_rows, at)
        self._refresh()

    def rare_columns(self) -> list[int]:
        return [column for column, field in enumerate(FIELDS[self.table]) if field.key in _RARE or field.since > 1]

    def unused_columns(self) -> set[int]:
        """The rare columns that are empty, and so can be tucked away."""
        empty = {column for column in self.rare_columns() if all(row[column] is None for row in self.rows)}
        return empty - {column for _, column in self.marks}

    def _header_help(self, section: int, across: bool) -> str:
        return self.help(0, section) if across else ""

    def _follow(self, old: Inputs) -> None:
        before, now = old.table(self.table).rows, self.rows
        self._texts = {row: texts for row, texts in self._texts.items() if row < len(now) and before[row] is now[row]}
        self.order.follow(before, now)

    def _rows_wanted(self) -> int:
        return self.filled_rows + 1
