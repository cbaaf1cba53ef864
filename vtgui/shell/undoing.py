"""Undo and Redo, each named after the step that it would take."""

from PySide6.QtCore import QObject
from PySide6.QtGui import QKeySequence

from vtgui.formatting import menu_text, tooltip
from vtgui.session import Session
from vtgui.widgets.parts import command
from vtmodel.i18n import tr


class Undoing(QObject):
    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._stack = stack = session.undo_stack
        self.undo_action = command(self, "", stack.undo, QKeySequence.StandardKey.Undo, "undo")
        self.redo_action = command(self, "", stack.redo, "Ctrl+Y; Ctrl+Shift+Z", "redo")
        stack.indexChanged.connect(self._show)
        self._show()

    def _show(self) -> None:
        stack = self._stack
        undo = tr("Undo: {step}", step=stack.undoText()) if stack.canUndo() else tr("Undo")
        redo = tr("Redo: {step}", step=stack.redoText()) if stack.canRedo() else tr("Redo")
        for action, text, can in ((self.undo_action, undo, stack.canUndo()), (self.redo_action, redo, stack.canRedo())):
            action.setEnabled(can)
            action.setText(menu_text(text))
            action.setToolTip(tooltip(text))
