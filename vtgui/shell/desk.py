"""The desk: the input on the left, the chart above the timeline in the middle, and the plan on the right."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QSplitter

from vtgui.chart import ChartView
from vtgui.chart.layout import ports_alone
from vtgui.drawing.veil import Veil
from vtgui.plan.editor import PlanEditor
from vtgui.plan.panel import PlanPanel
from vtgui.risk.watch import RiskWatch
from vtgui.running.vessel_menu import VesselMenu
from vtgui.selection import Selection
from vtgui.session import Session
from vtgui.solving.controller import SolveController
from vtgui.storage import preferences
from vtgui.tables import InputPanel
from vtgui.timeline import TimelineView
from vtmodel.i18n import tr
from vtmodel.inputs.fields import TableName, position
from vtmodel.inputs.tables import find_voyage


class Desk(QSplitter):
    def __init__(
        self, session: Session, selection: Selection, editor: PlanEditor, solver: SolveController, menu: VesselMenu
    ) -> None:
        super().__init__(handleWidth=1)
        self._session = session
        self.watch = RiskWatch(session, self)
        self.inputs = InputPanel(session, selection)
        self.chart, self.timeline = ChartView(selection), TimelineView(selection)
        self.plan = PlanPanel(session, selection, editor, solver, self.watch)
        self._views = QSplitter(Qt.Orientation.Vertical, handleWidth=1)
        self._views.addWidget(self.chart)
        self._views.addWidget(self.timeline)
        for i, (part, stretch) in enumerate(((self.inputs, 2), (self._views, 3), (self.plan, 0))):
            self.addWidget(part)
            self.setStretchFactor(i, stretch)
        self.setCollapsible(1, False)
        self.veils = Veil(self.chart, tr("As it was before the errors in the tables")), Veil(self.timeline)

        self.chart.time_changed.connect(self.timeline.show_time)
        self.timeline.period_changed.connect(self.chart.show_period)
        self.watch.changed.connect(self._show_outlook)
        self.timeline.plan_edited.connect(session.edit_plan)
        for view in (self.chart, self.timeline, self.plan):
            view.menu_requested.connect(menu.show)
        self.inputs.menu_opening.connect(menu.add_to)
        self.plan.figures.cell_requested.connect(self._show_cell)
        solver.blocked.connect(self._show_error)
        session.settling.connect(self.inputs.finish_editing)
        solver.jobs.running_changed.connect(self.timeline.show_solving)
        session.changed.connect(self._show)
        session.loaded.connect(self.start_afresh)
        self._show()

    def reset_layout(self, width: int) -> None:
        plan, inputs = max(330, round(0.2 * width)), _inputs_width(width)
        self.setSizes([inputs, width - inputs - plan, plan])
        self._views.setSizes([900, 1100])
        self.plan.splitter.setSizes([1150, 850])

    def restore_layout(self) -> None:
        for name, splitter in self._splitters().items():
            if isinstance(state := preferences().value(f"layout/{name}"), QByteArray):
                splitter.restoreState(state)

    def remember_layout(self) -> None:
        for name, splitter in self._splitters().items():
            if any(splitter.sizes()):
                preferences().setValue(f"layout/{name}", splitter.saveState())

    def toggle_inputs(self) -> None:
        """Folding the tables away gives a small screen to the chart and the timeline."""
        inputs, views, plan = self.sizes()
        width = 0 if inputs else _inputs_width(self.width())
        self.setSizes([width, views + inputs - width, plan])

    def start_afresh(self) -> None:
        """Another workbook or another week may have the same vessels, but not how the last was viewed."""
        self.chart.start_afresh()
        self.timeline.start_afresh()
        self.plan.start_afresh()

    def show_voyage(self, key: str) -> None:
        """Put the cursor on a voyage's Ready, which is most often the next thing to be typed."""
        if place := find_voyage(self._session.inputs, key):
            self._show_cell(*place, position(place[0], "ready"))

    def show_history(self) -> None:
        self._show_cell(TableName.HISTORY, 0, 0)

    def shutdown(self) -> None:
        self.inputs.shutdown()
        self.chart.shutdown()
        self.plan.shutdown()
        self.watch.shutdown()

    def _splitters(self) -> dict[str, QSplitter]:
        return {"desk": self, "views": self._views, "plan": self.plan.splitter}

    def _show(self) -> None:
        drawn = self._session.drawn
        self.chart.show_plan(drawn.scenario or ports_alone(drawn.inputs), drawn.schedule)
        self.timeline.show_plan(drawn.scenario, drawn.plan, drawn.schedule)
        for veil in self.veils:
            veil.cover(drawn is not self._session.snapshot)

    def _show_outlook(self) -> None:
        self.timeline.show_outlook(self.watch.margins, self.watch.risk)

    def _show_cell(self, table: TableName, row: int, column: int) -> None:
        self._unfold_inputs()
        self.inputs.show_cell(table, row, column)

    def _show_error(self) -> None:
        self._unfold_inputs()
        if self._session.findings:
            self.inputs.show_finding(self._session.findings[0])

    def _unfold_inputs(self) -> None:
        if not self.sizes()[0]:
            self.toggle_inputs()


def _inputs_width(desk_width: int) -> int:
    """On a laptop, just enough for the columns from Name to Due."""
    return max(480, round(0.31 * desk_width))
