"""The one selection that the tables, the chart, the timeline and the list of trains share."""

from PySide6.QtCore import QObject, Signal

from vtmodel.schedule import Schedule


class Selection(QObject):
    """Both are keys of voyages, and `train` is its leader's. `vessel` is None when the train is selected as a whole."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.train: str | None = None
        self.vessel: str | None = None

    @property
    def key(self) -> str:
        """The voyage that a command acts on: the vessel, or the leader of a train that is selected as a whole."""
        return self.vessel or self.train or ""

    def select(self, train: str | None = None, vessel: str | None = None) -> None:
        if (train, vessel) != (self.train, self.vessel):
            self.train, self.vessel = train, vessel
            self.changed.emit()

    def select_vessel(self, vessel: str, schedule: Schedule | None) -> None:
        """Select a vessel, and with it the train that it sails in, if any."""
        voyage = schedule.voyage_of.get(vessel) if schedule else None
        self.select(voyage.leader if voyage else None, vessel)

    def clear(self) -> None:
        self.select()
