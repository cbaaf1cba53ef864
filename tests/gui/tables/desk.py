"""An input panel in a window, worked by mouse and keyboard."""

from datetime import datetime

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMainWindow, QToolButton

from tests import fleets
from vtgui.selection import Selection
from vtgui.session import Session
from vtgui.tables import InputPanel
from vtgui.tables.tabs import ORDER
from vtmodel.document.document import Document, Snapshot
from vtmodel.inputs.fields import TableName
from vtmodel.inputs.from_scenario import inputs_from

PORTS, DISTANCES, LEADERS, FOLLOWERS, SETTINGS, *_ = TableName
NAME, PORT, READY, DUE, COST, PENALTY = range(6)
LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def week():
    leaders = [fleets.leader("L1", "Dalian"), fleets.leader("L2", "Yantai")]
    followers = [
        fleets.follower("F1", "Yingkou", 8, cost_per_h=340.0),
        fleets.follower("F2", "Yantai", 6, cost_per_h=310.0),
        fleets.follower("F10", "Yingkou", 2, cost_per_h=330.0),
        fleets.follower("F3", "Dalian", 4, cost_per_h=320.0),
    ]
    return inputs_from(fleets.scenario(leaders, followers, start=datetime(2027, 3, 12)))


class Desk:
    def __init__(self, qtbot, inputs):
        self.session, self.selection = Session(Document(Snapshot(inputs))), Selection()
        self.window = QMainWindow()
        self.panel = InputPanel(self.session, self.selection)
        self.window.setCentralWidget(self.panel)
        self.window.resize(400, 660)
        qtbot.addWidget(self.window, before_close_func=lambda _: self.panel.shutdown())
        with qtbot.waitActive(self.window):
            self.window.show()
        self.sheet.setFocus()

    @property
    def inputs(self):
        return self.session.inputs

    @property
    def sheet(self):
        return self.panel.page.sheet

    @property
    def note(self):
        return self.panel.foot.line.text()

    @property
    def undo_label(self):
        return self.session.undo_stack.undoText()

    def shown(self, column=NAME):
        return [self.sheet.grid.text(row, column) for row in range(self.sheet.grid.filled_rows)]

    def tab(self, table):
        QTest.mouseClick(self.panel.tabs, LEFT, pos=self.panel.tabs.tabRect(ORDER.index(table)).center())
        self.sheet.setFocus()

    def click(self, row, column, modifier=PLAIN):
        index = self.sheet.grid.index(row, column)
        self.sheet.scrollTo(index)
        QTest.mouseClick(self.sheet.viewport(), LEFT, modifier, self.sheet.visualRect(index).center())

    def select(self, first, last):
        self.click(*first)
        self.click(*last, Qt.KeyboardModifier.ShiftModifier)

    def click_header(self, column):
        header = self.sheet.header
        self.sheet.scrollTo(self.sheet.grid.index(0, column))
        QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(column) + 15, 10))

    def click_tool(self, action):
        buttons = self.panel.page.findChildren(QToolButton)
        QTest.mouseClick(next(button for button in buttons if button.defaultAction() is action), LEFT)

    def choose(self, menu, text):
        menu.popup(self.window.geometry().center())
        action = next(action for action in menu.actions() if action.text() == text)
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())

    def paste(self, text):
        QApplication.clipboard().setText(text)
        press("Ctrl+V")


def focused():
    top = QApplication.activePopupWidget() or QApplication.activeModalWidget()
    if top is None:  # with no window manager, nothing gives the focus back after a popup
        top = next(one for one in QApplication.topLevelWidgets() if isinstance(one, QMainWindow) and one.isVisible())
        QApplication.processEvents()
        if QApplication.activeWindow() is not top:
            top.activateWindow()
            assert QTest.qWaitForWindowActive(top)
    return top.focusWidget() or top


def press(*keys):
    for key in keys:
        combination = QKeySequence(key)[0]
        QTest.keyClick(focused(), combination.key(), combination.keyboardModifiers())
        QApplication.processEvents()


def write(text):
    """Key by key, to whatever has the focus. A tab or a line break is that key."""
    for char in text:
        if char in "\t\n":
            press("Tab" if char == "\t" else "Return")
        else:
            QTest.keyClicks(focused(), char)


class Dialogs:
    """Works each modal dialog that opens with the next of the given steps, and closes any other."""

    def __init__(self, *steps):
        self._steps, self._failures, self._busy = list(steps), [], False
        self._timer = QTimer(interval=5, timeout=self._look)

    def __enter__(self):
        self._timer.start()

    def __exit__(self, kind, error, trace):
        self._timer.stop()
        if self._failures:
            raise self._failures[0]
        assert error or not self._steps, "a dialog did not open"

    def _look(self):
        if not self._busy and (dialog := QApplication.activeModalWidget()):
            self._busy = True
            try:
                assert self._steps, f"an unexpected dialog: {dialog.windowTitle()}"
                self._steps.pop(0)(dialog)
                assert not dialog.isVisible(), f"the dialog stayed open: {dialog.windowTitle()}"
            except Exception as failure:
                self._failures.append(failure)
                dialog.reject()
            self._busy = False


def answer(choice):
    def step(dialog):
        assert not dialog.go_on.isEnabled() or dialog.choices.checkedButton()
        button = dialog.choices.button(choice)
        QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))
        QTest.mouseClick(dialog.go_on, LEFT)

    return step


def cancel(dialog):
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
