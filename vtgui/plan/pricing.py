"""Prices every other place for one follower, a few at a time, so that a large plan does not freeze the window."""

from collections.abc import Iterable
from time import perf_counter

from PySide6.QtCore import QObject, QTimer, Signal

from vtmodel.editing.moves import Choice, Mover
from vtmodel.plan import Plan
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule

SLICE_S = 0.015
"""The window gets its turn after this long. A thread would be worse: every cell that is painted would wait for it."""


class Pricer(QObject):
    priced = Signal()
    """More prices are in `choices`."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.choices: dict[str | None, Choice] = {}
        """By leader, or None for a crew."""
        self._subject: tuple[Schedule, str] | None = None
        self._mover: Mover | None = None
        self._waiting: list[str | None] = []
        self._timer = QTimer(self, interval=0)
        self._timer.timeout.connect(self._price_some)

    @property
    def done(self) -> bool:
        return not self._waiting

    def start(
        self, scenario: Scenario, plan: Plan, schedule: Schedule, follower: str, first: Iterable[str | None] = ()
    ) -> None:
        """Price the places in `first`, and then the trains that leave nearest in time. Known prices are kept."""
        if not (self._subject and self._subject[0] is schedule and self._subject[1] == follower):
            self._subject, self.choices = (schedule, follower), {}
            self._mover = Mover(scenario, plan, follower, schedule)
            self._waiting = _nearest_first(self._mover, schedule)
        urgent = set(first)
        self._waiting.sort(key=lambda place: place not in urgent)
        self._timer.start()
        self._price_some()

    def price(self, leader: str | None) -> Choice:
        """One place, at once."""
        assert self._mover
        if leader not in self.choices:
            self.choices[leader] = self._mover.price(leader)
        return self.choices[leader]

    def cancel(self) -> None:
        self._timer.stop()
        self._subject, self._mover, self._waiting, self.choices = None, None, [], {}

    def _price_some(self) -> None:
        until = perf_counter() + SLICE_S
        while self._waiting and perf_counter() < until:
            self.price(self._waiting.pop(0))
        if self.done:
            self._timer.stop()
        self.priced.emit()


def _nearest_first(mover: Mover, schedule: Schedule) -> list[str | None]:
    """The cheapest places are most likely among these, so the first prices that show are the ones that matter."""
    own = schedule.voyage_of.get(mover.follower.key)
    leaves_h = own.departure_h if own else mover.scenario.earliest_h(mover.follower)
    apart_h: dict[str | None, float] = {train.key: abs(train.departure_h - leaves_h) for train in schedule.trains}
    return sorted(mover.places, key=lambda place: apart_h.get(place, 0.0))
