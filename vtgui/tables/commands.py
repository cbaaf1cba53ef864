"""What can be done to the cells and rows of one sheet. Each is one labelled step of undo."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QInputDialog

from vtgui.session import Session
from vtgui.tables import pasting, ports
from vtgui.tables.grid import Cells
from vtgui.tables.port_search import PortSearch
from vtgui.tables.rows_grid import RowsGrid
from vtgui.tables.sheet import Sheet
from vtgui.tables.spelling import Speller
from vtgui.widgets.clipboard import block_from_text, mime_from_block
from vtmodel.document import renaming
from vtmodel.i18n import tr, tr_n
from vtmodel.inputs import edits, own_columns
from vtmodel.inputs.fields import TITLES, TableName
from vtmodel.inputs.findings import WorkbookError
from vtmodel.inputs.tables import Cell, Inputs


class Commands(QObject):
    noted = Signal(str)

    def __init__(self, sheet: Sheet, session: Session, speller: Speller) -> None:
        super().__init__(sheet)
        self._sheet, self._grid, self._session, self._speller = sheet, sheet.grid, session, speller
        self._table = sheet.grid.table
        sheet.grid.typed.connect(self.enter)
        sheet.picked.connect(self.enter)

    def enter(self, row: int, column: int, value: Cell) -> None:
        grid = self._grid
        rows, old = isinstance(grid, RowsGrid), grid.text(row, column)
        if rows and row >= grid.filled_rows:
            label = tr("Add a row to {table}", table=self._title)
        elif rows and column == 0 and old and value:
            label = tr("Rename {old} to {new}", old=old, new=value)
        else:
            label = tr("Change {cell}", cell=grid.cell_name(row, column))
        self._set(label, {(row, column): value})
        if (
            self._table == TableName.PORTS
            and column == 0
            and not old
            and ports.has_namesakes(grid.inputs, grid.source_row(row))
        ):
            self._find_port(grid.source_row(row), unasked=True)

    def fill(self, text: str) -> None:
        cells = self._sheet.selected_cells()
        self._set(tr_n("Fill {n} cell", "Fill {n} cells", len(cells)), dict.fromkeys(cells, text))

    def clear(self) -> None:
        cells = self._filled(self._sheet.selected_cells())
        self._set(tr_n("Clear {n} cell", "Clear {n} cells", len(cells)), dict.fromkeys(cells))

    def cut(self) -> None:
        self.copy()
        cells = self._filled(self._sheet.selected_cells())
        self._set(tr_n("Cut {n} cell", "Cut {n} cells", len(cells)), dict.fromkeys(cells))

    def copy(self, with_headers: bool = False) -> None:
        grid, cells = self._grid, set(self._filled(self._sheet.selected_cells()))
        if not cells:
            return
        rows, columns = (sorted(set(side)) for side in zip(*cells, strict=True))
        block = [[grid.text(row, column) if (row, column) in cells else "" for column in columns] for row in rows]
        is_text = [[isinstance(grid.value(row, column), str) for column in columns] for row in rows]
        if with_headers and self._table != TableName.SETTINGS:
            block.insert(0, [grid.headers[column] for column in columns])
            is_text.insert(0, [True] * len(columns))
        if with_headers and not isinstance(grid, RowsGrid):
            labels = [grid.inputs.distance_unit] * (len(block) - len(rows)) + [grid.row_label(row) for row in rows]
            block = [[label, *line] for label, line in zip(labels, block, strict=True)]
            is_text = [[True, *line] for line in is_text]
        QApplication.clipboard().setMimeData(mime_from_block(block, is_text))

    def paste(self) -> None:
        sheet, block = self._sheet, block_from_text(QApplication.clipboard().text())
        while len(block) > max(self._grid.rowCount(), 1) and not any(block[-1]):
            block.pop()  # a whole column copied in Excel ends in blank rows
        if not block:
            self.noted.emit(tr("The clipboard holds no cells."))
            return
        try:
            paste = pasting.lay_out(self._grid, block, sheet.selected_cells() or [(0, 0)], sheet.shown_columns())
        except WorkbookError as error:
            self.noted.emit(tr("Nothing was pasted. {reason}", reason=error.findings[0].message))
            return
        label = tr_n("Paste {n} cell into {table}", "Paste {n} cells into {table}", len(paste.cells), table=self._title)
        self._set(label, paste.cells, paste.inputs, paste.notes, select=True)

    def fill_down(self) -> None:
        """Each column's top cell goes into the selected ones below it. One row alone takes from the row above."""
        selected = self._sheet.selected_cells()
        one_row = len({row for row, _ in selected}) == 1
        tops: dict[int, int] = {}
        for row, column in selected:
            tops.setdefault(column, max(row - one_row, 0))
        targets = selected if one_row else self._filled(selected)
        cells = {
            (row, column): self._grid.value(tops[column], column) for row, column in targets if row != tops[column]
        }
        self._set(tr_n("Fill down {n} cell", "Fill down {n} cells", len(cells)), cells)

    def add_row(self) -> None:
        """The blank last row is where a new one is typed."""
        self._sheet.go_to(self._grid.rowCount() - 1, 0)
        self._sheet.horizontalScrollBar().setValue(0)
        self._sheet.setFocus()
        self._sheet.edit(self._sheet.currentIndex())

    def insert_rows(self) -> None:
        grid, rows = self._grid, self.selected_rows()
        if isinstance(grid, RowsGrid) and rows:
            at, count = grid.source_row(rows[0]), len(rows)
            label = tr_n("Insert {n} row in {table}", "Insert {n} rows in {table}", count, table=self._title)
            self._session.edit_inputs(label, edits.insert_rows(grid.inputs, self._table, at, count))
            grid.place(range(at, at + count), rows[0])
            self._sheet.go_to(rows[0], 0)

    def duplicate_rows(self) -> None:
        grid, rows = self._grid, self.selected_rows()
        if isinstance(grid, RowsGrid) and rows:
            sources, below = [grid.source_row(row) for row in rows], rows[-1] + 1
            label = tr_n("Duplicate {n} row of {table}", "Duplicate {n} rows of {table}", len(rows), table=self._title)
            self._session.edit_inputs(label, edits.duplicate_rows(grid.inputs, self._table, sources))
            grid.place(range(max(sources) + 1, max(sources) + 1 + len(rows)), below)
            self._sheet.go_to(below, 0, corner=(below + len(rows) - 1, grid.columnCount() - 1))

    def delete_rows(self) -> None:
        grid, rows, cursor = self._grid, self.selected_rows(), self._sheet.cursor_cell
        if not (rows and cursor):
            return
        label = tr_n("Delete {n} row of {table}", "Delete {n} rows of {table}", len(rows), table=self._title)
        if len(rows) == 1 and grid.text(rows[0], 0):
            label = tr("Delete {name}", name=grid.text(rows[0], 0))
        self._session.edit_inputs(label, edits.delete_rows(grid.inputs, self._table, map(grid.source_row, rows)))
        self._sheet.go_to(rows[0], cursor[1])

    def selected_rows(self) -> list[int]:
        rows = {row for row, _ in self._sheet.selected_cells() if row < self._grid.filled_rows}
        return sorted(rows) if isinstance(self._grid, RowsGrid) else []

    def add_column(self) -> None:
        if header := self._ask_header(tr("Add your own column"), ""):
            inputs = own_columns.add(self._grid.inputs, self._table, header)
            self._session.edit_inputs(tr("Add the column {name}", name=header), inputs)
            self._sheet.go_to(0, self._grid.columnCount() - 1)

    def rename_column(self, column: int) -> None:
        old = self._grid.headers[column]
        if header := self._ask_header(tr("Rename column"), old):
            inputs = own_columns.rename(self._grid.inputs, self._table, column, header)
            self._session.edit_inputs(tr("Rename {old} to {new}", old=old, new=header), inputs)

    def delete_column(self, column: int) -> None:
        label = tr("Delete the column {name}", name=self._grid.headers[column])
        self._session.edit_inputs(label, own_columns.delete(self._grid.inputs, self._table, column))

    def find_port(self) -> None:
        """Locates the port under the cursor if it has no position, and otherwise adds one."""
        cursor = self._sheet.cursor_cell
        self._find_port(self._grid.source_row(cursor[0]) if cursor else -1)

    def _find_port(self, row: int, unasked: bool = False) -> None:
        grid = self._grid
        name = grid.inputs.names(self._table)[row] if row in ports.unlocated(grid.inputs) else ""
        dialog = PortSearch(self._sheet, name)
        dialog.search.setReadOnly(unasked)  # someone who types on must not give this port the next one's position
        port = dialog.port if dialog.exec() else None
        dialog.deleteLater()
        if port is None:
            return
        inputs, label = grid.inputs, tr("Find the position of {port}", port=name)
        if not name:
            row, label = len(inputs.ports.rows), tr("Add the port {name}", name=port.name)
            inputs = edits.add_row(inputs, self._table)
        self._session.edit_inputs(label, ports.placed(inputs, row, port))
        if not name:
            self._sheet.go_to(grid.shown_row(row) or 0, 0)

    def locate_ports(self) -> None:
        inputs, notes = ports.locate(self._grid.inputs, ports.unlocated(self._grid.inputs))
        self._session.edit_inputs(tr("Fill in positions"), inputs)
        self.noted.emit(" ".join(notes) or tr("Every port has a position."))

    @property
    def _title(self) -> str:
        return tr(TITLES[self._table])

    def _ask_header(self, title: str, old: str) -> str:
        dialog = QInputDialog(self._sheet)
        dialog.setWindowTitle(title)
        dialog.setLabelText(tr("Column name"))
        dialog.setTextValue(old)
        dialog.setOkButtonText(tr("OK"))
        dialog.setCancelButtonText(tr("Cancel"))
        header = dialog.textValue().strip() if dialog.exec() else ""
        dialog.deleteLater()
        return header

    def _filled(self, cells: list[tuple[int, int]]) -> list[tuple[int, int]]:
        return [cell for cell in cells if cell[0] < self._grid.filled_rows]

    def _set(
        self, label: str, cells: Cells, inputs: Inputs | None = None, notes: Sequence[str] = (), select: bool = False
    ) -> None:
        inputs = inputs or self._grid.inputs
        values = self._speller.read(self._grid, inputs, cells, self._sheet)
        if values is None:
            return
        edited = self._grid.with_cells(values, inputs)
        if self._table == TableName.PORTS:
            edited, more = ports.after_edit(inputs, edited)
            notes = [*notes, *more]
        session = self._session
        if names := renaming.new_names(session.inputs, edited, self._table):
            session.edit(label, renaming.renamed(session.document, session.returning, edited, self._table, names))
        else:
            session.edit_inputs(label, edited)
        if select and cells:
            rows, columns = zip(*cells, strict=True)
            self._sheet.go_to(min(rows), min(columns), corner=(max(rows), max(columns)))
        if notes:
            self.noted.emit(" ".join(notes))
