"""A dialog that asks for a few values, with a word on what they mean."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from vtgui import theme
from vtgui.widgets.parts import column, label


class Form(QDialog):
    """`go` names the button that goes ahead, by default as the title does. It goes ahead only if `check` allows it."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        words: str,
        fields: Mapping[str, QWidget],
        go: str = "",
        check: Callable[[], bool] = lambda: True,
    ) -> None:
        super().__init__(parent)
        self._check = check
        self.setWindowTitle(title)
        form = QFormLayout()
        for name, field in fields.items():
            form.addRow(name, field)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = buttons.addButton(go or title, QDialogButtonBox.ButtonRole.AcceptRole)
        theme.set_role(self.go, "primary")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(label(words, wrap=True), form, buttons, spacing=14, margins=(18, 16, 18, 14)))
        self.go.setDefault(True)
        self.setMinimumWidth(500)
        next(iter(fields.values())).setFocus(Qt.FocusReason.TabFocusReason)  # which also selects its text

    def accept(self) -> None:
        if self._check():
            super().accept()

    def ask(self) -> bool:
        accepted = bool(self.exec())
        self.deleteLater()
        return accepted
