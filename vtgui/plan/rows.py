"""What each row in the list of trains says."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from vtgui.drawing.wording import lateness_text, time_text, weekday_time
from vtgui.formatting import money
from vtgui.plan.wording import place_name
from vtmodel.i18n import tr, tr_n
from vtmodel.plan import Plan, Train
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule, TimedTrain, TimedVoyage


class Kind(Enum):
    TRAIN = auto()
    CREWED = auto()
    UNSERVED = auto()
    VESSEL = auto()


@dataclass(frozen=True, kw_only=True)
class Row:
    """A group (a train, the crewed followers or the unserved vessels), or a vessel in one."""

    kind: Kind
    title: str
    note: str = ""
    figure: str = ""
    late: str = ""
    icon: str = ""
    leader: str | None = None
    vessel: str | None = None
    colour_index: int | None = None
    call_index: int | None = None
    opens_call: bool = False
    children: tuple["Row", ...] = ()


def plan_rows(scenario: Scenario, plan: Plan, schedule: Schedule) -> Iterator[Row]:
    if schedule.unserved:
        vessels = {vessel.name: vessel for vessel in scenario.voyages}
        yield Row(
            kind=Kind.UNSERVED,
            title=tr("Not served"),
            note=tr_n("{n} vessel", "{n} vessels", len(schedule.unserved)),
            icon="error",
            children=tuple(
                Row(kind=Kind.VESSEL, title=name, vessel=name, note=vessels[name].port) for name in schedule.unserved
            ),
        )
    decided = {train.leader: train for train in plan.trains}
    for index, timed in enumerate(schedule.trains):
        yield _train_row(scenario, decided[timed.leader], timed, index)
    if schedule.crewed or any(follower.crewed_cost_per_h is not None for follower in scenario.followers):
        yield Row(
            kind=Kind.CREWED,
            title=place_name(None),
            note=tr_n("{n} follower", "{n} followers", len(schedule.crewed)),
            figure=money(sum(voyage.cost for voyage in schedule.crewed)),
            children=tuple(_vessel_row(scenario, voyage) for voyage in schedule.crewed),
        )


def _train_row(scenario: Scenario, train: Train, timed: TimedTrain, index: int) -> Row:
    voyages = {voyage.vessel: voyage for voyage in timed.voyages}
    late = sum(voyage.late_h > 0 for voyage in timed.voyages)
    sailed = train.sailed_h is not None
    return Row(
        kind=Kind.TRAIN,
        title=timed.leader,
        note=_train_note(scenario, timed, sailed) if timed.legs else tr("Stays in"),
        figure=money(timed.cost),
        late=tr("{n} late", n=late) if late else "",
        icon="error" if timed.broken_rules else "ship" if sailed else "lock" if train.locked else "",
        leader=timed.leader,
        colour_index=index,
        children=tuple(
            _vessel_row(scenario, voyages[name], i, opens_call=name == call.followers[0])
            for i, call in enumerate(timed.calls)
            for name in call.followers
        ),
    )


def _train_note(scenario: Scenario, timed: TimedTrain, sailed: bool) -> str:
    time, count = time_text(scenario.clock, timed.departure_h), len(timed.followers)
    limit = scenario.leader_named[timed.leader].max_followers
    facts = [
        tr("Sailed {time}", time=time) if sailed else time,
        tr_n("{n} follower", "{n} followers", count) if limit is None else tr("{n} of {limit}", n=count, limit=limit),
        tr("{speed:g} kn", speed=timed.speed_kn),
    ]
    return " · ".join(facts)


def _vessel_row(
    scenario: Scenario, voyage: TimedVoyage, call_index: int | None = None, opens_call: bool = False
) -> Row:
    follower = scenario.follower_named[voyage.vessel]
    return Row(
        kind=Kind.VESSEL,
        title=voyage.vessel,
        note=follower.port,
        figure=weekday_time(scenario.clock, voyage.departure_h if scenario.backhaul else voyage.arrival_h),
        late=tr("{hours} late", hours=lateness_text(voyage.late_h)) if voyage.late_h else "",
        icon="pin" if follower.pinned_to else "",
        leader=voyage.leader,
        vessel=voyage.vessel,
        call_index=call_index,
        opens_call=opens_call,
    )
