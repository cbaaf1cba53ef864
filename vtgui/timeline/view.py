"""The timeline with its controls and key."""

from PySide6.QtCore import QPoint, QRectF, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QButtonGroup, QGridLayout, QHBoxLayout, QToolButton, QWidget

from vtgui import theme
from vtgui.drawing.canvas import small_button
from vtgui.drawing.ink import Ink
from vtgui.selection import Selection
from vtgui.timeline.board import Board
from vtgui.timeline.by_port import port_lanes
from vtgui.timeline.by_train import train_lanes
from vtgui.timeline.rows import CREWED, UNSERVED, Part, Sign, Style, parts_of, symbols_in
from vtgui.timeline.symbols import draw_key
from vtmodel.clock import Clock
from vtmodel.i18n import tr
from vtmodel.plan import Plan
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule


class TimelineView(QWidget):
    plan_edited = Signal(str, object)
    """The edit's label and the new Plan, after a drag."""
    menu_requested = Signal(str, QPoint)
    """A vessel's name, and where on the screen its menu should open."""

    def __init__(self, selection: Selection, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.board, self._key = Board(selection), _Key()
        self.board.plan_edited.connect(self.plan_edited)
        self.board.menu_requested.connect(self.menu_requested)
        self.board.opened_changed.connect(self._show_opened)
        self._parts: list[Part] = []
        self._scenario: Scenario | None = None
        self._plan: Plan | None = None
        self._solving = False

        self.by_train, self.by_port = _switch(tr("By train")), _switch(tr("By port"))
        self.by_train.setChecked(True)
        group = QButtonGroup(self)
        group.addButton(self.by_train)
        group.addButton(self.by_port)
        self.by_port.toggled.connect(self._show_lanes)
        self.open_all = small_button("down", tr("Open or close all lanes"), self._open_or_close_all)

        self._bar = QWidget()
        bar = QHBoxLayout(self._bar)
        bar.setContentsMargins(4, 2, 4, 2)
        bar.setSpacing(2)
        for widget in (self.open_all, self.by_train, self.by_port, self._key, *self.board.zoom_buttons()):
            bar.addWidget(widget, 1 if widget is self._key else 0)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(self.board, 0, 0)
        grid.addWidget(self.board.scroll_bar, 0, 1)
        grid.addWidget(self._bar, 1, 0, 1, 2)
        grid.setRowStretch(0, 1)
        self.board.scroll_bar.hide()
        self.board.scroll_bar.rangeChanged.connect(self._show_scroll_bar)
        self._show_lanes()

    def show_plan(
        self,
        scenario: Scenario | None,
        plan: Plan | None,
        schedule: Schedule | None,
        other_leg: tuple[Scenario, Schedule] | None = None,
    ) -> None:
        """Without the plan, the schedule is shown but cannot be edited. The other leg is shown paler."""
        was_empty, self._scenario, self._plan, self._parts = not self._parts, scenario, plan, []
        if scenario and schedule:
            self._parts = parts_of([(scenario, schedule), *([other_leg] if other_leg else [])], others_pale=True)
        self._show_lanes()
        if was_empty:
            self.board.open_what_fits()

    def start_afresh(self) -> None:
        self.by_train.setChecked(True)
        self.board.start_afresh()

    def show_solving(self, solving: bool) -> None:
        self._solving = solving
        self._say_why_empty()

    def show_time(self, time_h: float) -> None:
        """Mark the moment that the chart shows; NaN for none."""
        self.board.show_time(time_h)

    def _show_lanes(self) -> None:
        scenario, parts, by_port = self._scenario, self._parts, self.by_port.isChecked()
        lanes = [] if not parts else port_lanes(parts) if by_port else train_lanes(parts, self._plan)
        editable = (scenario, self._plan, parts[0].schedule) if scenario and self._plan and parts else None
        self.board.allow_edits(None if by_port else editable)
        self._say_why_empty()
        self.board.show_lanes(lanes, *((scenario.clock, scenario.settings.now_h) if scenario else (Clock(), None)))
        self._key.shown = symbols_in(lanes)
        self._key.update()
        self._bar.setEnabled(bool(parts))
        self._show_opened()

    def _say_why_empty(self) -> None:
        if self._parts:
            self.board.empty_text = tr("Nothing sails"), tr("Add leaders and followers, and press Solve.")
        elif self._solving:
            self.board.empty_text = tr("No plan yet"), tr("Solving. Stop keeps the best plan so far.")
        elif self._scenario:
            self.board.empty_text = tr("No plan yet"), tr("Press Solve to see who sails with whom, and when.")
        else:
            self.board.empty_text = tr("No plan yet"), tr("Fill in the tables, mend any errors, and press Solve.")
        self.board.redraw()

    def _show_scroll_bar(self, least: int, most: int) -> None:
        self.board.scroll_bar.setVisible(most > least)

    def _any_open(self) -> bool:
        outline = self.board.outline
        return any(lane.children and lane.key in outline.opened - {CREWED, UNSERVED} for lane in outline.lanes)

    def _open_or_close_all(self) -> None:
        self.board.set_open(self.board.outline.lanes, not self._any_open())

    def _show_opened(self) -> None:
        self.open_all.setIcon(theme.icon("up" if self._any_open() else "down"))


class _Key(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.shown: set[Style | Sign] = set()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            draw_key(Ink(painter, theme.colours()), QRectF(self.rect()).adjusted(10, 0, 0, 0), self.shown)


def _switch(text: str) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setText(text)
    button.setCheckable(True)
    button.setFixedHeight(24)
    button.setStyleSheet("QToolButton { padding: 0 4px; }")
    return button
