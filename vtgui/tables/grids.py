"""The input tables as Qt models. Rows and columns are those on screen; `source_row` leads back to the inputs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal

from vtgui.formatting import tooltip
from vtgui.tables.row_order import RowOrder
from vtmodel.i18n import tr
from vtmodel.workbook import edits
from vtmodel.workbook.cells import format_cell
from vtmodel.workbook.fields import DISTANCE, FIELDS, SETTING_FIELDS, Field, TableName, field_at
from vtmodel.workbook.findings import Finding
from vtmodel.workbook.inputs import Cell, Inputs, Row

Index = QModelIndex | QPersistentModelIndex
Cells = Mapping[tuple[int, int], Cell]
ROOT = QModelIndex()


@dataclass(frozen=True)
class Look:
    """What a cell shows. `placeholder` is what a blank stands for."""

    text: str
    placeholder: str = ""
    numeric: bool = False
    estimate: bool = False
    shaded: bool = False


class Grid(QAbstractTableModel):
    typed = Signal(int, int, str)

    def __init__(self, table: TableName) -> None:
        super().__init__()
        self.table = table
        self.inputs = Inputs()
        self.headers: tuple[str, ...] = ()
        self.marks: dict[tuple[int, int], Finding] = {}
        """The worst finding in each cell of the inputs."""
        self.train_of: Mapping[str, int] = {}
        self._height = self._width = 0

    def show(self, inputs: Inputs, findings: Iterable[Finding], train_of: Mapping[str, int]) -> None:
        old, self.inputs, self.train_of = self.inputs, inputs, train_of
        self.headers, self.marks = inputs.headers(self.table), {}
        for finding in findings:
            if finding.table == self.table and finding.row is not None:
                self.marks.setdefault((finding.row, finding.column or 0), finding)
        self._follow(old)
        self._refresh()

    @property
    def filled_rows(self) -> int:
        return len(self.inputs.table(self.table).rows)

    def source_row(self, row: int) -> int:
        return row

    def shown_row(self, source_row: int) -> int | None:
        return source_row if source_row < self._height else None

    def field(self, row: int, column: int) -> Field | None:
        return field_at(self.table, row, column)

    def value(self, row: int, column: int) -> Cell:
        return self.inputs.cell(self.table, self.source_row(row), column) if row < self.filled_rows else None

    def text(self, row: int, column: int) -> str:
        return format_cell(self.field(row, column), self.value(row, column))

    def look(self, row: int, column: int) -> Look:
        return Look(self.text(row, column), numeric=isinstance(self.value(row, column), int | float))

    def finding(self, row: int, column: int) -> Finding | None:
        return self.marks.get((self.source_row(row), column))

    def row_label(self, row: int) -> str:
        raise NotImplementedError

    def cell_name(self, row: int, column: int) -> str:
        """For the label of an undo step."""
        return self.row_label(row)

    def help(self, row: int, column: int) -> str:
        field = self.field(row, column)
        return tr(field.help) if field else tr("This is your own. It is kept and saved, but not used in planning.")

    def with_cells(self, cells: Cells, inputs: Inputs | None = None) -> Inputs:
        """The inputs as they would be with these cells typed in."""
        return edits.set_cells(inputs or self.inputs, self.table, cells)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._height

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._width

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role in _TEXT_ROLES:
            return self.text(index.row(), index.column())
        if role == Qt.ItemDataRole.ToolTipRole and (finding := self.finding(index.row(), index.column())):
            return tooltip(f"{finding.message} {finding.cure}".strip())
        return None

    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        if value != self.text(index.row(), index.column()) or isinstance(self.value(index.row(), index.column()), str):
            self.typed.emit(index.row(), index.column(), value)  # entering a bad cell again reads it afresh
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        if not 0 <= section < (len(self.headers) if across else self._rows_wanted()):
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            return self.headers[section] if across else self.row_label(section)
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(self._header_help(section, across))
        return None

    def _header_help(self, section: int, across: bool) -> str:
        return ""

    def _follow(self, old: Inputs) -> None:
        """Called when the inputs have been replaced, before the view hears of it."""

    def _rows_wanted(self) -> int:
        return self.filled_rows

    def _refresh(self) -> None:
        """Grow or shrink at the ends and repaint. A reset would lose the cursor, the scroll and an open editor."""
        height, width = self._rows_wanted(), len(self.headers)
        if width < self._width:
            self.beginRemoveColumns(ROOT, width, self._width - 1)
            self._width = width
            self.endRemoveColumns()
        if height < self._height:
            self.beginRemoveRows(ROOT, height, self._height - 1)
            self._height = height
            self.endRemoveRows()
        if width > self._width:
            self.beginInsertColumns(ROOT, self._width, width - 1)
            self._width = width
            self.endInsertColumns()
        if height > self._height:
            self.beginInsertRows(ROOT, self._height, height - 1)
            self._height = height
            self.endInsertRows()
        if height and width:
            self.dataChanged.emit(self.index(0, 0), self.index(height - 1, width - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, width - 1)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, height - 1)


_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_TEXT_ROLES = frozenset((Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.EditRole.value))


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
        return [column for column, field in enumerate(FIELDS[self.table]) if field.key in _RARE]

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


_RARE = frozenset(("river_km", "call_time", "latest", "max_speed", "crewed_cost", "leader"))


class DistanceGrid(Grid):
    def __init__(self) -> None:
        super().__init__(TableName.DISTANCES)

    def look(self, row: int, column: int) -> Look:
        opposite = self.value(column, row)
        return Look(
            self.text(row, column),
            placeholder=format_cell(DISTANCE, opposite) if isinstance(opposite, int | float) else "",
            numeric=True,
            estimate=self._estimated(row, column),
            shaded=row == column,
        )

    def row_label(self, row: int) -> str:
        return self.headers[row]

    def cell_name(self, row: int, column: int) -> str:
        return tr("{origin} to {destination}", origin=self.headers[row], destination=self.headers[column])

    def help(self, row: int, column: int) -> str:
        ends = {"origin": self.headers[row], "destination": self.headers[column]}
        if self._estimated(row, column):
            return tr("From {origin} to {destination}: an estimate. Type the real distance over it.", **ends)
        if self.value(row, column) is None and self.value(column, row) is not None:
            return tr("From {origin} to {destination}: blank, so the opposite direction counts.", **ends)
        return tr("From {origin} to {destination}.", **ends)

    def with_cells(self, cells: Cells, inputs: Inputs | None = None) -> Inputs:
        """A real distance also ends the estimate for the opposite direction."""
        inputs = inputs or self.inputs
        outdated = {(j, i): None for (i, j), cell in cells.items() if cell and (j, i) in inputs.estimates}
        return edits.set_cells(inputs, self.table, {**outdated, **cells})

    def _estimated(self, row: int, column: int) -> bool:
        return ((column, row) if self.value(row, column) is None else (row, column)) in self.inputs.estimates

    def _header_help(self, section: int, across: bool) -> str:
        return self.headers[section]


class SettingsGrid(Grid):
    """The known settings, and below them the user's own."""

    def __init__(self) -> None:
        super().__init__(TableName.SETTINGS)

    @property
    def filled_rows(self) -> int:
        return len(SETTING_FIELDS) + len(self.inputs.own_settings)

    def value(self, row: int, column: int) -> Cell:
        own = row - len(SETTING_FIELDS)
        return super().value(row, column) if own < 0 else self.inputs.own_settings[own][1]

    def look(self, row: int, column: int) -> Look:
        field = self.field(row, column)
        default = field.default if field else None
        return Look(self.text(row, column), tr(default) if isinstance(default, str) else format_cell(field, default))

    def row_label(self, row: int) -> str:
        field = self.field(row, 0)
        return tr(field.header) if field else self.inputs.own_settings[row - len(SETTING_FIELDS)][0]

    def with_cells(self, cells: Cells, inputs: Inputs | None = None) -> Inputs:
        inputs, known = inputs or self.inputs, len(SETTING_FIELDS)
        own = tuple(
            (name, (cells[row, 0] or None) if (row, 0) in cells else cell)
            for row, (name, cell) in enumerate(inputs.own_settings, known)
        )
        inputs = edits.set_cells(inputs, self.table, {at: cell for at, cell in cells.items() if at[0] < known})
        return replace(inputs, own_settings=own)

    def _header_help(self, section: int, across: bool) -> str:
        return "" if across else self.help(section, 0)
