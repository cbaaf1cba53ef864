"""The changes against the orders that went out."""

from PySide6.QtWidgets import QApplication, QWidget

from vtgui.formatting import money_change
from vtgui.plan.wording import cost_change_text, place_name
from vtgui.widgets.listing import Line, Listing
from vtgui.widgets.parts import column, command, label, row, tool_button
from vtmodel.i18n import tr
from vtmodel.replanning.changes import MINUTE_H, Change, ChangeKind, Changes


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
        self.summary.setText(cost_change_text(changes, currency))
        for part in (self.summary, self.copy_button):
            part.setVisible(bool(changes.entries or round(changes.cost_change)))
        nothing = tr("No vessel changes train or times against the earlier orders.")
        self.listing.show_lines(map(_line, changes.entries), nothing)

    def _copy(self) -> None:
        lines = [*(line.tip for line in self.listing.lines), self.summary.text()]
        QApplication.clipboard().setText("\n".join(lines))


def _line(change: Change) -> Line:
    """In brief where that is possible. The whole sentence is the tooltip, and is what is copied."""
    text, old, new = change.message, change.before, change.after
    if old and new and change.kind in (ChangeKind.TRAIN, ChangeKind.TIMES):
        text = change.vessel
        if old.leader != new.leader:
            text += f": {place_name(old.leader)} → {place_name(new.leader)}"
        leaves_h, arrives_h = new.departure_h - old.departure_h, new.arrival_h - old.arrival_h
        if max(abs(leaves_h), abs(arrives_h)) >= MINUTE_H / 2:
            moved = tr("Leaves {leaves:+z.1f} h, arrives {arrives:+z.1f} h", leaves=leaves_h, arrives=arrives_h)
            text += "\n" + moved.replace("-", "−")
    return Line((text, money_change(change.cost_change)), change.vessel, "muted", change.message)
