"""What a user does that pytest-qt has no word for, and what a user sees."""

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QImage, QTextDocument, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip

LEFT = Qt.MouseButton.LeftButton
NO_KEYS = Qt.KeyboardModifier.NoModifier


def show(qtbot, view):
    qtbot.addWidget(view)
    view.resize(600, 330)
    view.show()
    qtbot.waitExposed(view)
    return view


def turn_wheel(canvas, at, notches, keys=NO_KEYS):
    turn, phase = QPoint(0, 120 * notches), Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(QPointF(at), QPointF(at), QPoint(), turn, Qt.MouseButton.NoButton, keys, phase, False)
    QApplication.sendEvent(canvas.viewport(), event)


def drag(qtbot, canvas, start, end, release=True):
    qtbot.mousePress(canvas.viewport(), LEFT, pos=start)
    qtbot.mouseMove(canvas.viewport(), start + QPoint(12, 0))
    qtbot.mouseMove(canvas.viewport(), end)
    if release:
        qtbot.mouseRelease(canvas.viewport(), LEFT, pos=end)


def tooltip_at(canvas, at):
    QApplication.sendEvent(canvas.viewport(), QHelpEvent(QEvent.Type.ToolTip, at, canvas.mapToGlobal(at)))
    text = QTextDocument()
    text.setHtml(QToolTip.text())
    QToolTip.hideText()
    return text.toPlainText()


def pixels_of(image, colour):
    """How many pixels have just this colour."""
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return int((np.frombuffer(image.constBits(), np.uint32) == QColor(colour).rgb()).sum())
