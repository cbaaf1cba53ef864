"""The timeline as a place to edit the plan: dragging a follower, and asking for a vessel's menu."""

from functools import partial

from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent

from vtgui.drawing.ink import Ink, faded
from vtgui.selection import Selection
from vtgui.timeline.dragging import Drag
from vtgui.timeline.painting import AXIS_PX
from vtgui.timeline.sheet import Sheet
from vtmodel.plan import Plan
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule

_EDGE_PX = 14


class Board(Sheet):
    plan_edited = Signal(str, object)
    menu_requested = Signal(str, QPoint)

    def __init__(self, selection: Selection) -> None:
        super().__init__(selection)
        self.dragging: Drag | None = None
        self._editable: tuple[Scenario, Plan, Schedule] | None = None
        self._ticker = QTimer(self, interval=25)
        self._ticker.timeout.connect(self._tick)

    def allow_edits(self, editable: tuple[Scenario, Plan, Schedule] | None) -> None:
        """A drag that is under way ends: its prices were those of the old plan."""
        if self.dragging:
            self._cancel()
        self._editable = editable

    def drag(self, start: QPointF, at: QPointF, step: QPointF) -> None:
        if self.dragging is None and start + step == at and self._editable and (follower := self._follower_at(start)):
            self.selection.select_vessel(follower, self._editable[2])
            self.dragging = Drag(*self._editable, follower, at)
            self.hover(None)
            self._ticker.start()
        if self.dragging is None:
            super().drag(start, at, step)
            return
        self.dragging.at = at
        line = self.line_at(at)
        choice = self.dragging.choice(line.lane) if line else None
        self.dragging.price(line.lane for line in self.lines_in_view())
        if choice and not choice.allowed:
            self.viewport().setCursor(Qt.CursorShape.ForbiddenCursor)
        self.redraw()

    def drop(self, at: QPointF) -> None:
        drag, line = self.dragging, self.line_at(at)
        self._cancel()
        if drag and line and (edit := drag.drop(line.lane)):
            self.plan_edited.emit(*edit)
            if self._editable:  # by now the owner has shown the new plan
                self.selection.select_vessel(drag.follower, self._editable[2])

    def hover(self, at: QPointF | None) -> None:
        super().hover(at)
        if at is not None and self._follower_at(at):
            self.viewport().setCursor(Qt.CursorShape.OpenHandCursor)
        else:
            self.viewport().unsetCursor()

    def draw(self, ink: Ink, rect: QRectF) -> None:
        if self.dragging is None:
            super().draw(ink, rect)
            return
        key = (self.dragging, self.scroll_bar.value(), self.frame())
        self.draw_kept(ink, rect, key, partial(super().draw, rect=rect))
        under, lines = self.line_at(self.dragging.at), self.lines_in_view()
        with ink.within(rect.adjusted(0, AXIS_PX, 0, 0)):
            choice = self.dragging.choices.get(under.lane.key) if under else None
            if under and choice and not choice.current:
                own = [self.rect_of(line) for line in lines if line.lane is under.lane]
                colour = ink.scheme.accent if choice.allowed else ink.scheme.error
                ink.box(own[0].united(own[-1]).adjusted(1.5, 0.5, -1.5, -0.5), faded(colour, 0.1), 4, colour)
            for line in lines:
                if line.row is line.lane or line is lines[0]:
                    self.dragging.draw_offer(
                        ink, line.lane, self.rect_of(line).adjusted(self.frame().names_px, 0, 0, 0)
                    )
        self.dragging.draw_follower(ink)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        line = self.line_at(QPointF(event.pos())) if by_mouse else self.current_line()
        if line and not self.dragging and (name := line.row.vessel or line.row.train):
            self.choose(line.row)
            below = self.viewport().mapToGlobal(self.rect_of(line).bottomLeft().toPoint() + QPoint(24, 0))
            self.menu_requested.emit(name, event.globalPos() if by_mouse else below)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.dragging is None:
            super().keyPressEvent(event)

    def escape(self) -> None:
        if self.dragging:
            self._cancel()
        else:
            super().escape()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._cancel()
        super().focusOutEvent(event)

    def _follower_at(self, at: QPointF) -> str | None:
        line = self.line_at(at)
        if line and self._editable and line.row.vessel in self._editable[0].follower_named:
            return line.row.vessel
        return None

    def _tick(self) -> None:
        """Scrolls while the follower is held near an edge, and prices the lanes that come into view."""
        if self.dragging:
            y, before = self.dragging.at.y(), (self.scroll_bar.value(), len(self.dragging.choices))
            beyond = min(y - AXIS_PX - _EDGE_PX / 2, 0) + max(y - self.viewport().height() + _EDGE_PX / 2, 0)
            self.scroll_bar.setValue(before[0] + round(max(min(beyond, 40), -40)))
            self.dragging.price(line.lane for line in self.lines_in_view())
            if before != (self.scroll_bar.value(), len(self.dragging.choices)):
                self.redraw()

    def _cancel(self) -> None:
        self.dragging = None
        self._ticker.stop()
        self.end_drag()
        self.redraw()
