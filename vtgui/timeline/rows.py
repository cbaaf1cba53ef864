"""What the timeline shows, as plain data in hours: rows of bars, marks and notes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule

Details = Callable[[], str]
"""Makes a tooltip when it is asked for: a large plan has thousands."""


class Style(Enum):
    WAITING = auto()
    SAILING = auto()
    ALONE = auto()
    CALL = auto()
    LATE = auto()


class Sign(Enum):
    READY = auto()
    DUE = auto()
    LATEST = auto()
    ARRIVAL = auto()
    DEPARTURE = auto()


@dataclass(frozen=True)
class Part:
    """One leg of a round trip. Each has its own Start; `shift_h` puts its hours on the clock of the leg in view."""

    scenario: Scenario
    schedule: Schedule
    shift_h: float = 0.0
    pale: bool = False


def parts_of(legs: Sequence[tuple[Scenario, Schedule]], others_pale: bool) -> list[Part]:
    clock = legs[0][0].clock
    return [
        Part(
            scenario,
            schedule,
            clock.hours(scenario.clock.moment(0)) if clock.dated and scenario.clock.dated else 0.0,
            others_pale and i > 0,
        )
        for i, (scenario, schedule) in enumerate(legs)
    ]


class Bar(NamedTuple):
    start_h: float
    end_h: float
    style: Style
    colour: int | None = None
    """The train's place in its schedule; None for a ship in no train."""
    texts: tuple[str, ...] = ()
    """The first that fits is shown."""


class Mark(NamedTuple):
    time_h: float
    sign: Sign
    colour: int | None = None


@dataclass
class Strip:
    """One leg's share of a row, in that leg's own hours."""

    part: Part
    details: Details
    bars: list[Bar] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    note: str = ""
    alarm: bool = False
    """The note is bad news."""

    @property
    def span_h(self) -> tuple[float, float]:
        """On the timeline's clock, and without deadlines, which may lie years away."""
        times = [time_h for bar in self.bars if bar.style != Style.LATE for time_h in bar[:2]]
        times += (mark.time_h for mark in self.marks if mark.sign not in (Sign.DUE, Sign.LATEST))
        return min(times) + self.part.shift_h, max(times) + self.part.shift_h


@dataclass(eq=False)
class Row:
    key: tuple[str, ...]
    """Stays the same from one plan to the next."""
    name: str
    remark: str = ""
    strips: list[Strip] = field(default_factory=list)
    children: list["Row"] = field(default_factory=list)
    colour: int | None = None
    icon: str = ""
    train: str | None = None
    vessel: str | None = None
    inner: bool = False
    brief: str = ""
    """Stands for the remark where long names leave no room for it."""


CREWED, UNSERVED = ("crewed",), ("unserved",)


def every_row(lanes: Sequence[Row]) -> Iterator[Row]:
    for lane in lanes:
        yield lane
        yield from lane.children


def plan_span_h(lanes: Sequence[Row], now_h: float | None) -> tuple[float, float]:
    """All that happens, and the deadlines and the "now" that are near it."""
    strips = [strip for row in every_row(lanes) for strip in row.strips]
    spans = [strip.span_h for strip in strips] or [(0.0, 24.0)]
    start_h, end_h = min(start for start, _ in spans), max(end for _, end in spans)
    reach_h = 0.25 * max(end_h - start_h, 4.0)
    times = [mark.time_h + strip.part.shift_h for strip in strips for mark in strip.marks]
    near = [t for t in (*times, now_h) if t is not None and start_h - reach_h <= t <= end_h + reach_h]
    start_h = min([start_h, *near])
    return start_h, max([end_h, start_h + 1, *near])


def symbols_in(lanes: Sequence[Row]) -> set[Style | Sign]:
    strips = [strip for row in every_row(lanes) for strip in row.strips]
    styles = {bar.style for strip in strips for bar in strip.bars if bar.end_h > bar.start_h}
    return {*styles, *(mark.sign for strip in strips for mark in strip.marks)}
