"""A dialog that asks for a few values, with a word on what they mean."""

from collections.abc import Mapping

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from vtgui import theme
from vtgui.widgets.parts import column, label


class Form(QDialog):
    """The title is also the text of the button that goes ahead."""

    def __init__(self, parent: QWidget, title: str, words: str, fields: Mapping[str, QWidget]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        form = QFormLayout()
        for name, field in fields.items():
            form.addRow(name, field)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = buttons.addButton(title, QDialogButtonBox.ButtonRole.AcceptRole)
        theme.set_role(self.go, "primary")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(label(words, wrap=True), form, buttons, spacing=14, margins=(18, 16, 18, 14)))
        self.go.setDefault(True)
        self.setMinimumWidth(460)
        next(iter(fields.values())).setFocus()

    def ask(self) -> bool:
        accepted = bool(self.exec())
        self.deleteLater()
        return accepted
