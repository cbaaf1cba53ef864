"""Dims a view that is showing the input as it last was without errors."""

from PySide6.QtCore import QEvent, QObject, QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from vtgui import theme
from vtgui.drawing.ink import CENTRE, Ink, faded, text_width


class Veil(QWidget):
    def __init__(self, view: QWidget, caption: str = "") -> None:
        super().__init__(view)
        self._view, self._caption = view, caption
        view.installEventFilter(self)
        self.hide()

    def cover(self, covered: bool) -> None:
        """A covered view takes no clicks or keys: what it shows cannot be priced on the input as it stands."""
        self._view.setEnabled(not covered)
        self.setGeometry(self._view.rect())
        self.setVisible(covered)
        self.raise_()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.setGeometry(self._view.rect())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            ink = Ink(painter, theme.colours())
            painter.fillRect(self.rect(), faded(ink.scheme.surface, 0.6))
            if self._caption:
                width = min(text_width(self._caption, 12) + 28, self.width() - 16)
                pill = QRectF((self.width() - width) / 2, 10, width, 26)
                ink.box(pill, ink.scheme.warning_fill, 13, faded(ink.scheme.warning, 0.4))
                ink.text(pill.adjusted(12, 0, -12, 0), self._caption, ink.scheme.text, 12, align=CENTRE)
