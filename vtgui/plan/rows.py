"""What each row in the list of trains says."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from itertools import groupby

from vtgui import theme
from vtgui.drawing.wording import day_text, lateness_text, time_text, weekday_time
from vtgui.formatting import money
from vtgui.plan.wording import place_name
from vtmodel.clock import Clock
from vtmodel.i18n import tr, tr_n
from vtmodel.plan import Plan, Train
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule, TimedTrain, TimedVoyage
from vtmodel.voyages import Direction

MAX_WITHOUT_DAYS = 12
"""A list of more trains than this has a heading for each day."""


class Kind(Enum):
    DAY = auto()
    TRAIN = auto()
    CREWED = auto()
    UNSERVED = auto()
    VESSEL = auto()


@dataclass(frozen=True, kw_only=True)
class Row:
    """A day's heading, a group (a train, the crewed followers or the unserved vessels), or a vessel in a group."""

    kind: Kind
    title: str
    note: str = ""
    brief: str = ""
    """Stands for the note where that does not fit."""
    figure: str = ""
    late: str = ""
    icon: str = ""
    leader: str | None = None
    vessel: str | None = None
    colour_index: int | None = None
    idle: bool = False
    """The train stays in, or has arrived by Now."""
    call_index: int | None = None
    opens_call: bool = False
    children: tuple["Row", ...] = ()


def plan_rows(scenario: Scenario, plan: Plan, schedule: Schedule) -> Iterator[Row]:
    if schedule.unserved:
        yield Row(
            kind=Kind.UNSERVED,
            title=tr("Not served"),
            note=tr_n("{n} voyage", "{n} voyages", len(schedule.unserved)),
            icon="error",
            children=tuple(
                Row(kind=Kind.VESSEL, title=key, vessel=key, note=scenario.voyage_named[key].port)
                for key in schedule.unserved
            ),
        )
    yield from _train_rows(scenario, plan, schedule)
    if schedule.crewed or any(follower.crewed_cost_per_h is not None for follower in scenario.followers):
        crewed = sorted(schedule.crewed, key=lambda voyage: voyage.departure_h)
        yield Row(
            kind=Kind.CREWED,
            title=place_name(None),
            note=tr_n("{n} follower", "{n} followers", len(crewed)),
            figure=money(sum(voyage.cost for voyage in crewed)),
            children=tuple(_vessel_row(scenario, voyage) for voyage in crewed),
        )


def _train_rows(scenario: Scenario, plan: Plan, schedule: Schedule) -> Iterator[Row]:
    """In the order in which they leave. Where no day is named, those that stay in come last."""
    decided, colours = {train.key: train for train in plan.trains}, theme.colour_numbers(schedule)
    by_day = scenario.clock.dated and len(schedule.trains) > MAX_WITHOUT_DAYS

    def day_of(timed: TimedTrain) -> str:
        return day_text(_minute(scenario.clock, timed.departure_h)) if by_day else ""

    def place_of(timed: TimedTrain) -> tuple[bool, float]:
        return not (by_day or timed.legs), timed.departure_h

    for day, group in groupby(sorted(schedule.trains, key=place_of), key=day_of):
        trains = list(group)
        if day:
            count = sum(bool(timed.legs) for timed in trains)
            yield Row(kind=Kind.DAY, title=day, note=tr_n("{n} train", "{n} trains", count))
        yield from (_train_row(scenario, decided[timed.key], timed, colours[timed.key], by_day) for timed in trains)


def _minute(clock: Clock, time_h: float) -> datetime:
    return clock.moment(round(time_h * 60) / 60)


def _train_row(scenario: Scenario, train: Train, timed: TimedTrain, colour_index: int, by_day: bool) -> Row:
    voyages = {voyage.vessel: voyage for voyage in timed.voyages}
    late = sum(voyage.late_h > 0 for voyage in timed.voyages)
    sailed, now_h = train.sailed_h is not None, scenario.settings.now_h
    arrived = sailed and now_h is not None and timed.arrival_h <= now_h
    note, brief = _train_notes(scenario, timed, sailed, arrived, by_day) if timed.legs else (tr("Stays in"), "")
    return Row(
        kind=Kind.TRAIN,
        title=timed.leader,
        note=note,
        brief=brief,
        figure=money(timed.cost),
        late=tr("{n} late", n=late) if late else "",
        icon="error" if timed.broken_rules else "ship" if sailed and not arrived else "lock" if train.locked else "",
        leader=timed.leader,
        colour_index=colour_index,
        idle=arrived or not timed.legs,
        children=tuple(
            _vessel_row(scenario, voyages[key], i, opens_call=key == call.followers[0])
            for i, call in enumerate(timed.calls)
            for key in call.followers
        ),
    )


def _train_notes(scenario: Scenario, timed: TimedTrain, sailed: bool, arrived: bool, by_day: bool) -> tuple[str, str]:
    """In full and in brief."""
    lead, clock, count = timed.voyages[0], scenario.clock, len(timed.followers)
    leaves = weekday_time(clock, timed.departure_h)
    if by_day:
        leaves = f"{_minute(clock, timed.departure_h):%H:%M}"
    elif not (clock.dated or sailed):
        leaves = tr("At {time}", time=leaves)  # "20 h to Dalian" would read as the length of the passage
    if arrived:
        way = tr("Arrived {time}", time=time_text(clock, timed.arrival_h))
    elif lead.origin == lead.destination:
        way = tr("{time}, round trip", time=leaves)
    elif timed.direction == Direction.BACKHAUL:
        way = tr("{time} from {port}", time=leaves, port=lead.origin)
    else:
        way = tr("{time} to {port}", time=leaves, port=lead.destination)
    facts = [tr("Sailed {time}", time=way) if sailed and not arrived else way]
    if timed.speed_kn != scenario.settings.speed_kn:
        facts.append(tr("{speed:g} kn", speed=timed.speed_kn))
    limit = scenario.leader_named[timed.leader].max_followers
    facts.append(
        tr_n("{n} follower", "{n} followers", count) if limit is None else tr("{n} of {limit}", n=count, limit=limit)
    )
    return " · ".join(facts), f"{way} +{count}"


def _vessel_row(
    scenario: Scenario, voyage: TimedVoyage, call_index: int | None = None, opens_call: bool = False
) -> Row:
    follower = scenario.follower_named[voyage.vessel]
    at_its_port_h = voyage.departure_h if voyage.direction == Direction.BACKHAUL else voyage.arrival_h
    return Row(
        kind=Kind.VESSEL,
        title=voyage.vessel,
        note=follower.port,
        figure=weekday_time(scenario.clock, at_its_port_h),
        late=tr("{hours} late", hours=lateness_text(voyage.late_h)) if voyage.late_h else "",
        icon="pin" if follower.pinned_to else "",
        leader=voyage.leader,
        vessel=voyage.vessel,
        call_index=call_index,
        opens_call=opens_call,
    )
