"""Asks what a file, or a pasted block, leaves open."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QButtonGroup, QDialog, QLabel, QRadioButton, QVBoxLayout, QWidget

from vtgui import theme
from vtgui.formatting import menu_text
from vtgui.widgets.buttons import go_on_or_cancel
from vtmodel.i18n import tr
from vtmodel.workbook.column_map import Question

# The style's own rings can hardly be seen on the dark scheme.
_RINGS = """
QRadioButton::indicator {{ width: 12px; height: 12px; border-radius: 7px; border: 1px solid {colours.muted}; }}
QRadioButton::indicator:checked {{ width: 6px; height: 6px; border: 4px solid {colours.accent}; }}
"""


class QuestionDialog(QDialog):
    """Nothing is chosen at first, unless the user has answered before: a hasty Enter must not settle it."""

    def __init__(self, parent: QWidget | None, question: Question, source: str = "", usual: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("A question about {file}", file=source) if source else tr("How should this be read?"))
        self._question = question
        self.choices = QButtonGroup(self)
        text = QLabel(question.text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        theme.set_role(text, "heading")
        buttons, self.go_on = go_on_or_cancel(self, tr("Continue"))
        self.go_on.setEnabled(False)
        self.choices.idToggled.connect(lambda: self.go_on.setEnabled(True))

        layout = QVBoxLayout(self)
        layout.setContentsMargins(20, 18, 20, 14)
        layout.setSpacing(10)
        layout.addWidget(text)
        for i, (value, label) in enumerate(question.choices):
            button = QRadioButton(menu_text(label))
            self.choices.addButton(button, i)
            button.setChecked(value == usual)
            layout.addWidget(button)
        layout.addSpacing(6)
        layout.addWidget(buttons)
        (self.choices.checkedButton() or self.choices.button(0)).setFocus()
        self.setMinimumWidth(440)
        self.setStyleSheet(_RINGS.format(colours=theme.colours()))

    @property
    def answer(self) -> str:
        return self._question.choices[self.choices.checkedId()][0]


def ask(parent: QWidget | None, question: Question, source: str = "", usual: str = "") -> str:
    """The chosen value; empty if the user cancels."""
    dialog = QuestionDialog(parent, question, source, usual)
    answer = dialog.answer if dialog.exec() else ""
    dialog.deleteLater()
    return answer
