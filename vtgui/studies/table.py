"""A study's table, read-only, that copies to Excel."""

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QTableView

from vtgui.formatting import tooltip
from vtgui.widgets.clipboard import mime_from_block
from vtmodel.studies.columns import COLUMNS, Column, Kind

if TYPE_CHECKING:
    import pandas as pd

_Role = Qt.ItemDataRole


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: list[Column] = []
        self.rows: list[tuple[Any, ...]] = []

    def replace(self, columns: list[Column], rows: list[tuple[Any, ...]]) -> None:
        """While a study fills in, the shape mostly stays, and so does the user's selection."""
        if rows and columns == self.columns and len(rows) == len(self.rows):
            self.rows = rows
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(columns) - 1))
        else:
            self.beginResetModel()
            self.columns, self.rows = columns, rows
            self.endResetModel()

    def rowCount(self, parent: Any = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Any = None) -> int:
        return len(self.columns)

    def data(self, index: Any, role: int = _Role.DisplayRole) -> Any:
        column = self.columns[index.column()]
        if role == _Role.DisplayRole:
            return column.text(self.rows[index.row()][index.column()])
        if role == _Role.ToolTipRole and column.kind == Kind.TEXT:
            return tooltip(self.data(index))
        return _alignment(column) if role == _Role.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.columns):
            return None
        column = self.columns[section]
        return {_Role.DisplayRole: column.header, _Role.TextAlignmentRole: _alignment(column)}.get(_Role(role))


def _alignment(column: Column) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignLeft if column.kind == Kind.TEXT else Qt.AlignmentFlag.AlignRight
    return side | Qt.AlignmentFlag.AlignVCenter


class ResultTable(QTableView):
    def __init__(self) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setStyleSheet("QTableView::item { padding: 0 3px; }")
        self._model = _Model(self)
        self.setModel(self._model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setHighlightSections(False)

    def show_frame(self, frame: "pd.DataFrame") -> None:
        columns = [COLUMNS[key] for key in frame]
        fresh = columns != self._model.columns
        self._model.replace(columns, list(frame.itertuples(index=False, name=None)))
        if fresh:
            self.horizontalHeader().setStretchLastSection(False)
            for i, column in enumerate(columns):
                width = self.fontMetrics().horizontalAdvance(column.header) + 22
                self.setColumnWidth(i, max(width, 120 if column.kind == Kind.TEXT else 76))
            self.horizontalHeader().setStretchLastSection(columns[-1] == COLUMNS["leader_names"])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        columns = self._model.columns
        rows = [self._model.rows[i] for i in sorted(index.row() for index in self.selectionModel().selectedRows())]
        block = [[column.text(value) for column, value in zip(columns, row, strict=True)] for row in rows]
        is_text = [[column.kind == Kind.TEXT for column in columns]] * (1 + len(rows))
        QApplication.clipboard().setMimeData(mime_from_block([[column.header for column in columns], *block], is_text))
