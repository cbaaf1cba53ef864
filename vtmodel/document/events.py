"""What happens to a voyage after it was planned: a delay, a cancellation, an actual time.

Each keeps the plan and times it again, so the user sees at once what has moved. Each raises ValueError, for the user.
"""

import math
from dataclasses import replace
from datetime import datetime

from vtmodel.clock import SLACK_H
from vtmodel.document.document import Snapshot
from vtmodel.document.orders import as_followed, first_ordered, only_retimed, saved_plan_as_orders, start_for
from vtmodel.i18n import tr
from vtmodel.inputs.edits import delete_rows, set_field
from vtmodel.inputs.fields import VOYAGE_TABLES, TableName
from vtmodel.inputs.findings import errors
from vtmodel.inputs.from_scenario import time_cell
from vtmodel.inputs.history import CANCELLED, Record, add_to_history
from vtmodel.inputs.tables import Cell, Inputs, find_voyage, voyage_keys
from vtmodel.replanning.changes import MINUTE_H
from vtmodel.replanning.sailed import rebased, sailed_keys, starting_plan
from vtmodel.scenario import Scenario
from vtmodel.solution import Status
from vtmodel.voyages import Voyage


def delay(snapshot: Snapshot, key: str, hours: float) -> Snapshot:
    """A voyage in port is ready so much later than it could have left. One under way arrives so much later."""
    scenario, voyage = _voyage(snapshot, key)
    if not math.isfinite(hours):
        raise ValueError(tr("Give the delay in hours."))
    schedule = _as_sailed(snapshot).schedule
    timed = schedule.voyage_of.get(key) if schedule else None
    if timed and key in departed(snapshot):
        return record_actual(snapshot, key, arrival=_cell(scenario, timed.arrival_h + hours))
    release_h = timed.release_h if timed else scenario.earliest_h(voyage)
    if voyage.due_h is not None and release_h + hours > voyage.due_h - MINUTE_H:
        # In a first plan a Ready after Due is a slip of the keyboard. Only against orders is it a delay.
        snapshot = saved_plan_as_orders(snapshot)
    return _changed(snapshot, with_cell(snapshot.inputs, key, "ready", _cell(scenario, release_h + hours)))


def record_actual(snapshot: Snapshot, key: str, *, departure: Cell = None, arrival: Cell = None) -> Snapshot:
    """The voyage's train has then sailed, as have those that brought its ships. Now stays as it is.

    The user gives the time for the train that they see, so a sound open plan counts as followed, issued or not.
    """
    _voyage(snapshot, key)
    if snapshot.status in (Status.OPTIMAL, Status.FEASIBLE):
        snapshot = as_followed(snapshot)
    if snapshot.schedule is None or key not in snapshot.schedule.voyage_of:
        raise ValueError(tr("{vessel} is not in the plan.", vessel=key))
    inputs = snapshot.inputs
    for field, cell in (("departed", departure), ("arrived", arrival)):
        if cell is not None:
            inputs = with_cell(inputs, key, field, cell)
    after = _changed(snapshot, inputs)
    _check_arrival(_as_sailed(snapshot), after, key)
    if arrival is not None:
        _check_left_again(after, key)
    return after


def cancelled_with(snapshot: Snapshot, key: str) -> tuple[str, ...]:
    """The voyage, and those of its ship that make no sense without it: most often the other half of a round trip."""
    scenario, voyage = _voyage(snapshot, key)
    chain = next(ship.voyages for ship in scenario.ships if ship.name == voyage.name)
    first = last = chain.index(voyage)
    if scenario.is_backhaul(voyage) and voyage.port != scenario.hub:
        if first == 0 or voyage is chain[-1]:
            return (key,)
        if chain[first - 1].key not in departed(snapshot):
            first -= 1
    lies_at = scenario.ends(chain[first])[0]
    while last + 1 < len(chain) and scenario.ends(chain[last + 1])[0] != lies_at:
        last += 1
    return tuple(one.key for one in chain[first : last + 1])


def cancel(snapshot: Snapshot, key: str) -> Snapshot:
    """Move the rows of `cancelled_with` to the History, and clear the pins on them.

    A leader's followers then need a new train.
    """
    scenario, voyage = _voyage(snapshot, key)
    gone = cancelled_with(snapshot, key)
    inputs = add_to_history(snapshot.inputs, _as_cancelled(snapshot, scenario, gone))
    left = [one for ship in scenario.ships for one in ship.voyages if one.name == voyage.name and one.key not in gone]
    if left and left[0].ready_h is None:
        inputs = with_cell(
            inputs, left[0].key, "ready", _cell(scenario, scenario.ready_h(scenario.voyage_named[gone[0]]))
        )
    leaders = [leader for leader in scenario.leaders if leader.key not in gone]
    for follower in scenario.followers:
        same_way = (leader for leader in leaders if scenario.is_backhaul(leader) == scenario.is_backhaul(follower))
        if follower.pinned_to in (voyage.name, *gone) and not any(map(follower.may_follow, same_way)):
            inputs = set_field(inputs, TableName.FOLLOWERS, follower.key, "leader", None)
    return _changed(snapshot, without_voyages(inputs, set(gone)), gone)


def departed(snapshot: Snapshot) -> set[str]:
    """The voyages that have left. A backhaul under way may have followers that it has yet to collect."""
    snapshot = _as_sailed(snapshot)
    scenario, schedule, plan = snapshot.scenario, snapshot.schedule, snapshot.plan
    if scenario is None or schedule is None or plan is None:
        return set()
    sailed = sailed_keys(plan)
    now_h = -math.inf if scenario.settings.now_h is None else scenario.settings.now_h
    trains = {key: timed.leader or key for key, timed in schedule.voyage_of.items()}
    reached_h = {train: schedule.voyage_of[train].departure_h for train in sailed if train in trains}
    for key, train in trains.items():  # An actual time shows how far the whole train has come.
        voyage = scenario.voyage_named[key]
        for actual_h in (voyage.departed_h, voyage.arrived_h):
            if train in reached_h and actual_h is not None:
                reached_h[train] = max(reached_h[train], actual_h)
    left_h = {key: schedule.voyage_of[key].departure_h for key, train in trains.items() if train in reached_h}
    return {key for key, time_h in left_h.items() if time_h <= reached_h[trains[key]] or time_h < now_h}


def with_cell(inputs: Inputs, key: str, field: str, cell: Cell) -> Inputs:
    place = find_voyage(inputs, key)
    return set_field(inputs, place[0], key, field, cell) if place else inputs


def without_voyages(inputs: Inputs, keys: set[str]) -> Inputs:
    for table in VOYAGE_TABLES:
        inputs = delete_rows(inputs, table, [row for row, key in enumerate(voyage_keys(inputs, table)) if key in keys])
    return inputs


def _as_cancelled(snapshot: Snapshot, scenario: Scenario, keys: tuple[str, ...]) -> dict[str, Record]:
    planned, outcomes = first_ordered(snapshot), {}
    for key in keys:
        voyage = scenario.voyage_named[key]
        origin, destination = scenario.ends(voyage)
        way: Record = {
            "direction": scenario.direction_of(voyage).capitalize(),
            "origin": origin,
            "destination": destination,
        }
        outcomes[key] = way | (planned[key].cells if key in planned else {}) | {"outcome": CANCELLED}
    return outcomes


def _check_arrival(before: Snapshot, after: Snapshot, key: str) -> None:
    """An arrival before the departure is most often a slip of the day."""
    assert before.scenario is not None and before.schedule is not None and after.scenario is not None
    voyage, timed = after.scenario.voyage_named[key], before.schedule.voyage_of.get(key)
    if timed is None or voyage.arrived_h is None or voyage.departed_h is not None:
        return
    departure_h = rebased(before.scenario, after.scenario)(timed.departure_h)
    if voyage.arrived_h <= departure_h:
        text = tr(
            "{vessel} cannot arrive before it leaves at {time}. Check the date, or give its actual departure first.",
            vessel=key,
            time=after.scenario.clock.text(departure_h),
        )
        raise ValueError(text)


def _check_left_again(after: Snapshot, key: str) -> None:
    """No ship of the train can come in after she is known to have left again."""
    assert after.scenario is not None and after.schedule is not None
    timed, gone = after.schedule.voyage_of, departed(after)
    for later, earlier in after.scenario.voyage_before.items():
        in_the_train = earlier.key in timed and (timed[earlier.key].leader or earlier.key) == (timed[key].leader or key)
        if later in gone and in_the_train and timed[earlier.key].arrival_h > timed[later].departure_h + SLACK_H:
            text = tr("{vessel} left at {time}, before this arrival. Check the date, or change that departure.")
            raise ValueError(text.format(vessel=later, time=after.scenario.clock.text(timed[later].departure_h)))


def _as_sailed(snapshot: Snapshot) -> Snapshot:
    """Now may have been moved since the last solve, which alone marks trains as sailed."""
    plan = start_for(snapshot).plan
    return snapshot if plan == snapshot.plan else replace(snapshot, plan=plan)


def _voyage(snapshot: Snapshot, key: str) -> tuple[Scenario, Voyage]:
    if snapshot.scenario is None:
        raise ValueError(tr("Mend the errors in the tables first."))
    if key not in snapshot.scenario.voyage_named:
        raise ValueError(tr("{vessel} is not in the fleet.", vessel=key))
    return snapshot.scenario, snapshot.scenario.voyage_named[key]


def _cell(scenario: Scenario, hours: float) -> Cell:
    """Rounded up to the minute, so that the cell shows all that it holds."""
    hours = math.ceil(hours * 60 - 1e-4) / 60
    cell = time_cell(scenario.clock, hours)
    return cell if isinstance(cell, datetime) else round(hours, 6)


def _changed(snapshot: Snapshot, inputs: Inputs, cancelled: tuple[str, ...] = ()) -> Snapshot:
    before, after = snapshot.scenario, replace(snapshot, inputs=inputs)
    if (scenario := after.scenario) is None and not cancelled:
        raise ValueError(errors(after.findings)[0].advice)
    if before is None or scenario is None or snapshot.plan is None:
        return after
    plan = snapshot.plan.without(cancelled).shifted(rebased(before, scenario)(0.0))
    if snapshot.orders:
        after = after.with_plan(start_for(replace(after, plan=plan)).plan)
        return as_followed(after) if only_retimed(snapshot) else after
    return after.with_plan(starting_plan(scenario, before, snapshot.plan, plan).plan)
