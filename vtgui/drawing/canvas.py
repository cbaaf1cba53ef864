"""A pyqtgraph view that is painted in one piece: an item for each bar and label is too slow for a large plan."""

import math
from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPixmap, QResizeEvent
from PySide6.QtWidgets import QApplication, QToolButton, QToolTip

from vtgui import formatting, theme
from vtgui.drawing.ink import Ink
from vtgui.widgets.parts import takes_escape
from vtmodel.i18n import tr

ZOOM_STEP = 1.4


class Canvas(pg.GraphicsView):
    """`box` holds the range in view. Subclasses draw in pixels, and hear of the mouse as clicks and drags."""

    def __init__(self) -> None:
        super().__init__(background=None)
        self.box = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0.0)
        self.box.disableAutoRange()
        self.setCentralItem(self.box)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setAcceptDrops(False)  # a file dropped here is for the window
        self.viewport().setAcceptDrops(False)
        self.box.sigRangeChanged.connect(self.redraw)
        theme.changed.connect(self.redraw)
        self._fitted = True
        """Until the user zooms or pans, the view follows the plan and the window's size."""
        self._pressed: QPointF | None = None
        self._dragged: QPointF | None = None
        self._kept: tuple[object, QPixmap] | None = None

    def draw(self, ink: Ink, rect: QRectF) -> None:
        raise NotImplementedError

    def details_at(self, at: QPointF) -> str:
        """The tooltip, as plain text."""
        raise NotImplementedError

    def click(self, at: QPointF) -> None:
        raise NotImplementedError

    def drag(self, start: QPointF, at: QPointF, step: QPointF) -> None:
        raise NotImplementedError

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        raise NotImplementedError

    def resized(self) -> None:
        raise NotImplementedError

    def escape(self) -> None:
        raise NotImplementedError

    def drop(self, at: QPointF) -> None:
        """The drag has ended."""

    def hover(self, at: QPointF | None) -> None:
        """The mouse moves with no button down, or (None) has left."""

    def fit(self) -> None:
        self._fitted = True
        self.redraw()

    def redraw(self, *_: object) -> None:
        self.viewport().update()

    def draw_kept(self, ink: Ink, rect: QRectF, key: object, draw: Callable[[Ink], None]) -> None:
        """Draw through an image that is kept for as long as the key stays the same."""
        ratio = self.devicePixelRatioF()
        key = (key, rect, ratio, ink.scheme)
        if self._kept is None or self._kept[0] != key:
            pixmap = QPixmap(math.ceil(rect.width() * ratio), math.ceil(rect.height() * ratio))
            pixmap.setDevicePixelRatio(ratio)
            pixmap.fill(ink.scheme.surface)
            with QPainter(pixmap) as painter:
                draw(Ink(painter, ink.scheme))
            self._kept = key, pixmap
        ink.painter.drawPixmap(0, 0, self._kept[1])

    def end_drag(self) -> None:
        """Take no more notice of the button that is down."""
        self._pressed = self._dragged = None
        self.viewport().unsetCursor()

    def zoom_buttons(self) -> list[QToolButton]:
        return [
            small_button("remove", tr("Zoom out (−)"), lambda: self.zoom(1 / ZOOM_STEP)),
            small_button("add", tr("Zoom in (+)"), lambda: self.zoom(ZOOM_STEP)),
            small_button("fit", tr("Show the whole plan (0)"), self.fit),
        ]

    def sizeHint(self) -> QSize:
        return QSize(600, 300)

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        painter.resetTransform()
        self.draw(Ink(painter, theme.colours()), QRectF(self.viewport().rect()))

    def event(self, event: QEvent) -> bool:
        return takes_escape(event, self.escape) or super().event(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), formatting.tooltip(self.details_at(QPointF(event.pos()))), self)
            return True
        return super().viewportEvent(event)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event is not None:  # pyqtgraph calls this without one while it is being built
            self.resized()

    def leaveEvent(self, event: QEvent) -> None:
        self.hover(None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._dragged = event.position(), None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        if self._pressed is None:
            self.hover(at)
        elif self._dragged is not None or (at - self._pressed).manhattanLength() >= QApplication.startDragDistance():
            step, self._dragged = at - (self._pressed if self._dragged is None else self._dragged), at
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self.drag(self._pressed, at, step)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._pressed is not None:
            answer = self.click if self._dragged is None else self.drop
            self.end_drag()
            answer(event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Plus, Qt.Key.Key_Equal):
            self.zoom(ZOOM_STEP)
        elif event.key() == Qt.Key.Key_Minus:
            self.zoom(1 / ZOOM_STEP)
        elif event.key() == Qt.Key.Key_0:
            self.fit()
        else:
            event.ignore()


def small_button(icon: str, tip: str, action: Callable[[], None]) -> QToolButton:
    button = QToolButton()
    button.setAutoRaise(True)
    button.setIcon(theme.icon(icon))
    button.setIconSize(QSize(14, 14))
    button.setFixedSize(24, 24)
    button.setStyleSheet("QToolButton { padding: 0; }")
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    button.clicked.connect(lambda: action())
    return button
