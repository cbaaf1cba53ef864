"""The desk: the input on the left, the chart above the timeline in the middle, and the plan on the right."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QSplitter

from vtgui.chart import ChartView
from vtgui.chart.layout import ports_alone
from vtgui.drawing.veil import Veil
from vtgui.plan.editor import PlanEditor
from vtgui.plan.panel import PlanPanel
from vtgui.selection import Selection
from vtgui.session import Session
from vtgui.solving.controller import SolveController
from vtgui.storage import preferences
from vtgui.tables import InputPanel
from vtgui.timeline import TimelineView
from vtmodel.i18n import tr


class Desk(QSplitter):
    def __init__(self, session: Session, selection: Selection, editor: PlanEditor, solver: SolveController) -> None:
        super().__init__(handleWidth=1)
        self._session = session
        self.inputs = InputPanel(session, selection)
        self.chart, self.timeline = ChartView(selection), TimelineView(selection)
        self.plan = PlanPanel(session, selection, editor, solver)
        self._views = QSplitter(Qt.Orientation.Vertical, handleWidth=1)
        self._views.addWidget(self.chart)
        self._views.addWidget(self.timeline)
        for i, (part, stretch) in enumerate(((self.inputs, 2), (self._views, 3), (self.plan, 0))):
            self.addWidget(part)
            self.setStretchFactor(i, stretch)
        self.setCollapsible(1, False)
        self.veils = Veil(self.chart, tr("As it was before the errors in the tables")), Veil(self.timeline)

        self.chart.time_changed.connect(self.timeline.show_time)
        self.timeline.plan_edited.connect(session.edit_plan)
        self.timeline.menu_requested.connect(editor.show_menu)
        solver.blocked.connect(self._show_error)
        session.settling.connect(self.inputs.finish_editing)
        solver.jobs.running_changed.connect(self.timeline.show_solving)
        session.changed.connect(self._show)
        session.loaded.connect(self._start_afresh)
        self._show()

    def reset_layout(self, width: int) -> None:
        plan, inputs = max(330, round(0.2 * width)), round(0.31 * width)
        self.setSizes([inputs, width - inputs - plan, plan])
        self._views.setSizes([1100, 900])
        self.plan.splitter.setSizes([1300, 700])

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
        width = 0 if inputs else round(0.31 * self.width())
        self.setSizes([width, views + inputs - width, plan])

    def shutdown(self) -> None:
        self.inputs.shutdown()
        self.chart.shutdown()
        self.plan.problems.jobs.shutdown()

    def _splitters(self) -> dict[str, QSplitter]:
        return {"desk": self, "views": self._views, "plan": self.plan.splitter}

    def _show(self) -> None:
        drawn = self._session.drawn
        self.chart.show_plan(drawn.scenario or ports_alone(drawn.inputs), drawn.schedule)
        self.timeline.show_plan(drawn.scenario, drawn.plan, drawn.schedule)
        for veil in self.veils:
            veil.cover(drawn is not self._session.snapshot)

    def _start_afresh(self) -> None:
        """Another workbook may have vessels of the same names, but nothing of how the last was viewed suits it."""
        self.chart.start_afresh()
        self.timeline.start_afresh()
        self.plan.start_afresh()

    def _show_error(self) -> None:
        if not self.sizes()[0]:
            self.toggle_inputs()
        if self._session.findings:
            self.inputs.show_finding(self._session.findings[0])
