"""What a user does that pytest-qt has no word for, and what a user sees."""

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QImage, QTextDocument, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip

from vtgui.timeline import TimelineView
from vtmodel.evaluation.evaluator import evaluate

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


class Desk:
    """A timeline whose edits are taken up, as the window does."""

    def __init__(self, qtbot, selection):
        self.view = show(qtbot, TimelineView(selection))
        self.board, self.labels = self.view.board, []
        self.view.plan_edited.connect(self.take_edit)

    def show(self, fleet, plan):
        self.fleet, self.plan, self.schedule = fleet, plan, evaluate(fleet, plan)
        self.view.show_plan(fleet, plan, self.schedule)
        assert not self.view.grab().isNull()

    def take_edit(self, label, plan):
        self.labels.append(label)
        self.show(self.fleet, plan)

    def row(self, *key):
        return self.board.outline.line_of(key).row

    def at(self, *key, x=300):
        return QPoint(x, round(self.board.rect_of(self.board.outline.line_of(key)).center().y()))

    def names(self):
        return [line.row.name for line in self.board.outline.lines]

    def on(self, ship, key):
        """The middle of a voyage in its ship's row."""
        line = self.board.outline.line_of(("ship", ship))
        strip = next(strip for strip in line.row.strips if (strip.vessel or strip.train) == key)
        return self.board.frame().place_of(strip, self.board.rect_of(line)).center().toPoint()

    def at_time(self, time_h, *key):
        return self.at(*key, x=round(self.board.frame().x(time_h)))
