"""Puts the plan's side together: the figures, the trains with "Why this train?", positions, problems and changes."""

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtWidgets import QFrame, QSplitter, QStackedWidget, QTabWidget, QWidget

from vtgui.drawing.veil import Veil
from vtgui.plan.changes import ChangeList
from vtgui.plan.editor import PlanEditor
from vtgui.plan.figures import Figures
from vtgui.plan.positions import PositionList
from vtgui.plan.problems import ProblemList
from vtgui.plan.train_list import TrainList
from vtgui.plan.why import WhyPanel
from vtgui.risk.watch import RiskWatch
from vtgui.selection import Selection
from vtgui.session import Session
from vtgui.solving.controller import SolveController
from vtgui.widgets.parts import STRETCH, button, column, label, row, takes_escape
from vtmodel.i18n import tr
from vtmodel.replanning.changes import Changes

TRAINS, POSITIONS, PROBLEMS, CHANGES = range(4)


class PlanPanel(QFrame):
    menu_requested = Signal(str, QPoint)
    """A voyage's key, and where on the screen its menu should open."""

    def __init__(
        self, session: Session, selection: Selection, editor: PlanEditor, solver: SolveController, watch: RiskWatch
    ) -> None:
        super().__init__()
        self._session, self._selection, self._editor, self._solver = session, selection, editor, solver
        self.setProperty("role", "surface")
        self.setMinimumWidth(290)
        self.figures = Figures(session, solver, watch)
        self.trains = TrainList(session, selection, editor, watch)
        self.positions, self.problems, self.changes = PositionList(session), ProblemList(session), ChangeList(session)
        self.why = WhyPanel(session, selection, editor, watch)

        self.splitter = QSplitter(Qt.Orientation.Vertical, handleWidth=1)
        self.splitter.addWidget(self.trains)
        self.splitter.addWidget(self.why)
        self.splitter.setCollapsible(0, False)
        self.splitter.setStretchFactor(0, 3)
        self.splitter.setStretchFactor(1, 1)
        self.splitter.setSizes([340, 160])
        self.tabs = QTabWidget(usesScrollButtons=False, elideMode=Qt.TextElideMode.ElideMiddle)
        self._pages = QStackedWidget()
        self._pages.addWidget(self._empty_page())
        self._pages.addWidget(self.splitter)
        self.tabs.addTab(self._pages, tr("Trains"))
        self.tabs.addTab(self.positions, "")
        self.tabs.addTab(self.problems, "")
        self.tabs.addTab(self.changes, "")
        self._veil = Veil(self.tabs)
        layout = column(self.figures, self.tabs, spacing=0)
        layout.setStretchFactor(self.tabs, 1)
        self.setLayout(layout)

        self.problems.counted.connect(self._count_problems)
        self.changes.shown.connect(self._count_changes)
        listings = (self.positions.listing, self.problems, self.changes.listing)
        for listing in listings:
            listing.chosen.connect(self._select)
        for part in (self.trains, self.why, self.why.late, *listings):
            part.menu_requested.connect(self.menu_requested)
        editor.why_requested.connect(self._show_why)
        editor.move_requested.connect(self._offer_moves)
        solver.solved.connect(self._show_outcome)
        solver.jobs.running_changed.connect(self._invite)
        session.changed.connect(self._show)
        self.problems.refresh()
        self.changes.show_since_orders()
        self._show()

    def start_afresh(self) -> None:
        self.trains.start_afresh()
        self.tabs.setCurrentIndex(TRAINS)

    def show_step(self, step: str, changes: Changes) -> None:
        """What a delay, a cancellation or an actual time has moved."""
        self.changes.show_step(step, changes)
        if changes.entries:
            self.tabs.setCurrentIndex(CHANGES)

    def show_problems(self) -> None:
        if self.problems.lines:
            self.tabs.setCurrentIndex(PROBLEMS)

    def shutdown(self) -> None:
        self._editor.pricer.cancel()
        self.figures.shutdown()
        self.problems.jobs.shutdown()

    def event(self, event: QEvent) -> bool:
        return takes_escape(event, lambda: self._selection.clear()) or super().event(event)

    def _empty_page(self) -> QWidget:
        self._hint = label(role="muted", wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.solve_button = button(tr("Solve"), self._solver.solve_action.trigger, "primary")
        self.solve_button.setMinimumWidth(120)
        page = QWidget()
        middle = row(STRETCH, self.solve_button, STRETCH)
        page.setLayout(column(STRETCH, self._hint, middle, STRETCH, STRETCH, spacing=12, margins=(24, 0, 24, 0)))
        return page

    def _invite(self) -> None:
        ready, running = self._session.scenario is not None, self._solver.jobs.running
        if running:
            self._hint.setText(tr("Solving. Stop keeps the best plan so far."))
        elif ready:
            self._hint.setText(tr("The input is ready. Solve to see who sails with whom, when, and at what cost."))
        else:
            self._hint.setText(tr("Fill in the tables on the left. The list below them says what is still missing."))
        self.solve_button.setVisible(ready and not running)

    def _show(self) -> None:
        snapshot = self._session.drawn
        self._pages.setCurrentIndex(snapshot.schedule is not None)
        # Once every voyage has ended, the positions are what next week is planned from.
        has_positions = snapshot.schedule is not None or bool(snapshot.inputs.history.rows)
        self._show_tab(POSITIONS, tr("Positions") if has_positions else "")
        self.tabs.tabBar().setVisible(has_positions)
        self._veil.cover(snapshot.schedule is not None and snapshot is not self._session.snapshot)
        self._invite()

    def _count_changes(self) -> None:
        changes = self.changes.changes
        self._show_tab(CHANGES, tr("Changes ({n})", n=len(changes.entries)) if changes and changes.entries else "")

    def _count_problems(self, count: int) -> None:
        self._show_tab(PROBLEMS, tr("Problems ({n})", n=count) if count else "")

    def _show_tab(self, index: int, title: str) -> None:
        if not title and self.tabs.currentIndex() == index:
            self.tabs.setCurrentIndex(TRAINS)
        self.tabs.setTabText(index, title)
        self.tabs.setTabVisible(index, bool(title))

    def _show_outcome(self) -> None:
        changed = self.tabs.isTabVisible(CHANGES)
        self.tabs.setCurrentIndex(PROBLEMS if self.problems.lines else CHANGES if changed else TRAINS)

    def _select(self, vessel: str | None) -> None:
        if vessel:
            self._selection.select_vessel(vessel, self._session.schedule)

    def _show_why(self) -> None:
        self.tabs.setCurrentIndex(TRAINS)
        if not self.splitter.sizes()[1]:
            self.splitter.setSizes([2 * self.height() // 3, self.height() // 3])
        self.why.take_focus()

    def _offer_moves(self) -> None:
        self.tabs.setCurrentIndex(TRAINS)
        menu = self._editor.move_menu
        menu.popup(self.trains.menu_position())
