"""The two buttons at the foot of a dialog."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton

from vtgui import theme
from vtmodel.i18n import tr


def go_on_or_cancel(dialog: QDialog, text: str) -> tuple[QDialogButtonBox, QPushButton]:
    """The box, and its button that accepts. Enter never cancels."""
    box = QDialogButtonBox(dialog)
    go_on = box.addButton(text, QDialogButtonBox.ButtonRole.AcceptRole)
    go_on.setDefault(True)
    theme.set_role(go_on, "primary")
    box.addButton(tr("Cancel"), QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
    box.accepted.connect(dialog.accept)
    box.rejected.connect(dialog.reject)
    return box, go_on
