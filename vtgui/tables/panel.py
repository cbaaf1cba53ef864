"""The left side of the window."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QStackedWidget, QVBoxLayout, QWidget

from vtgui import theme
from vtgui.selection import Selection
from vtgui.session import Session
from vtgui.tables.actions import EditActions
from vtgui.tables.changes import first_change
from vtgui.tables.commands import Commands
from vtgui.tables.delegate import VESSEL_TABLES
from vtgui.tables.foot import Foot
from vtgui.tables.page import DistancesPage, Page, SettingsPage
from vtgui.tables.rows_page import RowsPage
from vtgui.tables.spelling import Speller
from vtgui.tables.tabs import ORDER, Tabs
from vtmodel.checks.to_scenario import build_scenario
from vtmodel.document.file_findings import FileFindings
from vtmodel.i18n import tr
from vtmodel.inputs.fields import TableName
from vtmodel.inputs.findings import Finding, Severity, worst_first

_TYPING_PAUSE_MS, _NOTE_MS = 450, 12_000


class InputPanel(QWidget):
    """Its `actions()` belong in the Edit menu. Call `shutdown` before the window closes."""

    def __init__(self, session: Session, selection: Selection, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._session, self._selection = session, selection
        self._file_findings: tuple[Finding, ...] = ()
        self._as_read, self._undo_index = session.document, session.undo_stack.index()
        self._before = session.inputs
        self._train_of: dict[str, int] = {}
        self._speller = Speller()
        self.edit_actions = EditActions(self, self._run)
        shared = (session, self.edit_actions, self._speller)
        self.distances = DistancesPage(*shared)
        self.pages: dict[TableName, Page] = {
            table: RowsPage(table, *shared) for table in (*VESSEL_TABLES, TableName.PORTS)
        }
        self.pages |= {TableName.DISTANCES: self.distances, TableName.SETTINGS: SettingsPage(*shared)}
        self.tabs, self.foot, self._stack = Tabs(), Foot(), QStackedWidget()
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._check_typing)
        self._last_note, self._noting = "", QTimer(self, singleShot=True, interval=_NOTE_MS)
        self._noting.timeout.connect(self._describe_cell)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.tabs)
        layout.addWidget(self._stack, 1)
        layout.addWidget(self.foot)
        for table in ORDER:
            page = self.pages[table]
            self._stack.addWidget(page)
            page.sheet.moved.connect(self._describe_cell)
            page.sheet.steered.connect(self._select_vessel)
            page.keyboard.typing.connect(self._typing)
            page.commands.noted.connect(self._note)
            page.imported.connect(self.show_file_findings)
        self._add_actions()
        self.tabs.currentChanged.connect(self._turn_page)
        self.foot.list.chosen.connect(self.show_finding)
        session.changed.connect(self._refresh)
        session.loaded.connect(self._start_afresh)
        session.undo_stack.indexChanged.connect(self._show_undone)
        self.foot.dismiss.clicked.connect(self._dismiss)
        selection.changed.connect(self._follow_selection)
        theme.changed.connect(self._refresh)
        self._refresh()

    @property
    def table(self) -> TableName:
        """The one in view."""
        return ORDER[self.tabs.currentIndex()]

    @property
    def page(self) -> Page:
        return self.pages[self.table]

    def show_table(self, table: TableName) -> None:
        self.tabs.setCurrentIndex(ORDER.index(table))

    def show_cell(self, table: TableName, row: int, column: int) -> None:
        """Put the cursor on a cell of the inputs, whatever the sort and the filter."""
        self.show_table(table)
        self.page.reveal(row, column)
        self.page.sheet.setFocus()

    def show_finding(self, finding: Finding) -> None:
        if finding.table and finding.row is not None:
            self.show_cell(finding.table, finding.row, finding.column or 0)
        elif finding.table:
            self.show_table(finding.table)

    def show_next_finding(self) -> None:
        """Open the list, and go to the finding after the one at the cursor."""
        self.foot.unfold()
        places = {(one.table, one.row, one.column or 0): one for one in self.foot.list.findings if one.table}
        row, column = self.page.sheet.cursor_cell or (0, 0)
        here, ring = (self.table, self.page.grid.source_row(row), column), list(places)
        if ring:
            self.show_finding(places[ring[(ring.index(here) + 1) % len(ring) if here in ring else 0]])

    def show_file_findings(self, findings: Sequence[Finding]) -> None:
        """What the reader said about the file itself. They stay until they are mended or dismissed."""
        self._file_findings, self._as_read = tuple(findings), self._session.document
        self._refresh()

    def finish_editing(self) -> None:
        """Enter what is being typed."""
        for page in self.pages.values():
            page.keyboard.finish()

    def shutdown(self) -> None:
        for page in self.pages.values():
            page.keyboard.finish(keep=False)  # or it would enter its text into a session that is gone
        self.distances.estimator.jobs.shutdown()

    def sizeHint(self) -> QSize:
        return QSize(400, 640)

    def _add_actions(self) -> None:
        self.filter_rows = QAction(tr("Filter rows"), self, shortcut=QKeySequence(QKeySequence.StandardKey.Find))
        self.filter_rows.triggered.connect(self._focus_filter)
        self.next_finding = QAction(tr("Next finding"), self, shortcut=QKeySequence("F8"))
        self.next_finding.triggered.connect(self.show_next_finding)
        groups = (self.edit_actions.of_cells, self.edit_actions.of_rows, [self.filter_rows, self.next_finding])
        for group in groups:
            self.addActions(group)
            if group is not groups[-1]:
                separator = QAction(self)
                separator.setSeparator(True)
                self.addAction(separator)
        for keys, step in (("Ctrl+PgDown", 1), ("Ctrl+PgUp", -1)):
            turn = QAction(self._stack, shortcut=QKeySequence(keys))
            turn.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            turn.triggered.connect(
                lambda _=False, step=step: self.show_table(ORDER[(ORDER.index(self.table) + step) % len(ORDER)])
            )
            self._stack.addAction(turn)

    def _run(self, command: Callable[[Commands], None]) -> None:
        self.finish_editing()
        command(self.page.commands)

    def _focus_filter(self) -> None:
        if isinstance(page := self.page, RowsPage):
            page.filter.setFocus()
            page.filter.selectAll()

    def _refresh(self) -> None:
        self._noting.stop()
        schedule = self._session.schedule
        if schedule or self._session.plan is None:  # the colours stay while a bad cell is being mended
            trains = enumerate(schedule.trains if schedule else ())
            self._train_of = {voyage.vessel: index for index, train in trains for voyage in train.voyages}
        of_file, held = self._standing_file_findings(), self._session.leg.standing_file_errors
        accept = tr("If the tables are right as they stand, press Accept as read.")
        of_leg = (replace(one, cure=f"{one.cure} {accept}") if one in held else one for one in self._session.findings)
        findings = worst_first(sorted((*of_file, *of_leg), key=_reading_order))
        self.foot.list.inputs = self._session.inputs
        self._before = self.page.grid.inputs
        for page in self.pages.values():
            page.refresh(findings, self._train_of)
        self.tabs.mark(findings)
        self.foot.show_findings(findings)
        self.foot.offer_dismissal(notes=bool(of_file), errors=bool(held))
        self._describe_cell()

    def _dismiss(self) -> None:
        leg = self._session.leg
        if leg.standing_file_errors:
            self._session.edit_leg(tr("Accept as read"), replace(leg, file_errors=None))
        else:
            self.show_file_findings(())

    def _standing_file_findings(self) -> tuple[Finding, ...]:
        """Without the errors, which the leg itself holds."""
        session = self._session
        if session.returning >= len(self._as_read.legs):
            return ()
        notes = (one for one in self._file_findings if one.severity != Severity.ERROR)
        of_leg = tuple(one for one in notes if one.returning == session.returning)
        return FileFindings(of_leg, self._as_read.leg(session.returning).inputs).standing(session.inputs)

    def _show_undone(self, index: int) -> None:
        """Undo must not change a cell out of sight."""
        undone, self._undo_index = index == self._undo_index - 1, index
        if undone and self._session.undo_stack.canRedo() and (at := first_change(self._before, self._session.inputs)):
            self.show_table(at[0])
            self.page.reveal(*at[1:])

    def _start_afresh(self) -> None:
        self._file_findings, self._train_of, self._speller.date_order = (), {}, ""
        self.foot.start_afresh()
        for page in self.pages.values():
            page.start_afresh()
        self._refresh()
        self.show_table(TableName.FOLLOWERS)
        findings = self.foot.list.findings
        if findings and findings[0].severity == Severity.ERROR:
            self.show_finding(findings[0])
        QTimer.singleShot(0, self, self._take_focus)  # by then the window has brought the panel into view

    def _take_focus(self) -> None:
        if self.isVisible() and self.width() and not self.page.keyboard.editor:
            self.page.sheet.setFocus()

    def _turn_page(self) -> None:
        self.finish_editing()
        self._noting.stop()
        typing_here = self._stack.isAncestorOf(self.window().focusWidget() or self) or self.tabs.underMouse()
        self._stack.setCurrentWidget(self.page)
        if typing_here:
            self.page.sheet.setFocus()
        self._describe_cell()

    def _describe_cell(self) -> None:
        page, cell = self.page, self.page.sheet.cursor_cell
        self.edit_actions.enable(self.table, rows_selected=page.grid.filled_rows > 0 and isinstance(page, RowsPage))
        if cell is None or not page.grid.holds(*cell):
            self.foot.say("")
        else:
            self._describe(cell, page.grid.finding(*cell))

    def _describe(self, cell: tuple[int, int], finding: Finding | None) -> None:
        if finding:
            self.foot.say(finding.advice, finding.severity)
        elif self._noting.isActive():
            self.foot.say(self._last_note, Severity.NOTICE)
        else:
            self.foot.say(self.page.grid.help(*cell))

    def _note(self, text: str) -> None:
        """It stays for a while, though Enter has moved the cursor on."""
        self._last_note = text
        self._noting.start()
        self.foot.say(text, Severity.NOTICE)

    def _typing(self) -> None:
        if editor := self.page.keyboard.editor:
            editor.mark(False)
            self._pause.start()
        else:
            self._pause.stop()

    def _check_typing(self) -> None:
        """When the typist pauses, say what entering the text would bring."""
        grid, editor, cell = self.page.grid, self.page.keyboard.editor, self.page.sheet.cursor_cell
        if editor and cell:
            values = self._speller.read(grid, grid.inputs, {cell: editor.entry()}, None)
            place = (grid.table, grid.source_row(cell[0]), cell[1])
            findings = build_scenario(grid.with_cells(values or {})).findings
            finding = next((one for one in findings if (one.table, one.row, one.column) == place), None)
            editor.mark(finding is not None and finding.severity == Severity.ERROR)
            self._describe(cell, finding)

    def _select_vessel(self) -> None:
        cell = self.page.sheet.cursor_cell
        if self.table in VESSEL_TABLES and cell and (name := self.page.grid.text(cell[0], 0)):
            self._selection.select_vessel(name, self._session.schedule)

    def _follow_selection(self) -> None:
        """Another view has chosen a vessel. The tab turns only between the two tables of vessels."""
        name = self._selection.vessel or self._selection.train
        for table in VESSEL_TABLES:
            page, names = self.pages[table], self._session.inputs.names(table)
            page.sheet.delegate.train = self._selection.train
            page.sheet.viewport().update()
            row = page.grid.shown_row(names.index(name)) if name in names else None
            cursor = page.sheet.cursor_cell or (0, 0)
            if row is None or page.keyboard.editor or (page is self.page and page.grid.text(cursor[0], 0) == name):
                continue
            page.sheet.go_to(row, cursor[1])
            if self._selection.vessel and self.table in VESSEL_TABLES:
                self.show_table(table)


def _reading_order(finding: Finding) -> tuple[int, int, int]:
    """Ports first, since a fault there is often the cause of the rest."""
    return list(TableName).index(finding.table) if finding.table else -1, finding.row or 0, finding.column or 0
