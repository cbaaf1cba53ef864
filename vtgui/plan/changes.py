"""The changes against the orders that went out."""

from PySide6.QtWidgets import QApplication, QWidget

from vtgui.formatting import money, money_change
from vtgui.shell.listing import Line, Listing
from vtgui.shell.parts import column, command, label, row, tool_button
from vtmodel.i18n import tr
from vtmodel.operations.changes import Changes


class ChangeList(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.summary = label(wrap=True)
        self.listing = Listing(("", ""), wide=[0], figures=[1])
        self.copy_button = tool_button(command(self, tr("Copy the changes"), self._copy, icon="copy"), text=False)
        head = row(self.summary, self.copy_button, margins=(12, 6, 6, 6))
        head.setStretchFactor(self.summary, 1)
        self.setLayout(column(head, self.listing, spacing=0))

    def show_changes(self, changes: Changes, currency: str) -> None:
        old, new = money(changes.cost_before), money(changes.cost_after, currency)
        change = money_change(changes.cost_change)
        self.summary.setText(tr("The cost goes from {old} to {new} ({change}).", old=old, new=new, change=change))
        self.listing.show_lines(
            (
                Line((entry.message, money_change(entry.cost_change)), entry.vessel, "muted")
                for entry in changes.entries
            ),
            tr("No vessel changes train or times against the earlier orders."),
        )

    def _copy(self) -> None:
        lines = [*(line.cells[0] for line in self.listing.lines), self.summary.text()]
        QApplication.clipboard().setText("\n".join(lines))
