"""Moves the schedule on to a date: finished voyages go to the History, and the ships carry on from where they are."""

from dataclasses import dataclass, replace

from vtmodel.clock import SLACK_H
from vtmodel.diagnosis.wording import listed
from vtmodel.document.document import Snapshot
from vtmodel.document.events import without_voyages
from vtmodel.document.orders import as_followed, first_ordered, start_for, start_replan
from vtmodel.i18n import tr
from vtmodel.inputs.edits import arrange_rows, set_cells
from vtmodel.inputs.fields import VOYAGE_TABLES, position
from vtmodel.inputs.findings import errors
from vtmodel.inputs.from_scenario import cell_hours, time_cell
from vtmodel.inputs.history import HISTORY, SAILED, STAYED_IN, Record, add_to_history, cancelled_rows
from vtmodel.inputs.next_voyages import repeat_voyages
from vtmodel.inputs.tables import Cell, Inputs, voyage_keys
from vtmodel.plan import Hint, Plan
from vtmodel.replanning.sailed import rebased, sailed_keys
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule
from vtmodel.solution import Status
from vtmodel.voyages import Direction


@dataclass(frozen=True)
class MovedOn:
    snapshot: Snapshot
    filed: tuple[str, ...]
    """The keys of the voyages that went to the History."""
    notes: tuple[str, ...]
    """What was assumed about vessels that cannot have sailed as they were told, and whose cost of waiting changes."""
    cancelled: tuple[str, ...] = ()
    """The cancelled voyages that would have gone with them."""
    connecting: tuple[str, ...] = ()
    """The voyages that were added to bring a ship to where a repeated one starts."""


def move_on(snapshot: Snapshot, to: Cell, repeat_h: float | None = None) -> MovedOn:
    """Set Now, and file every train that has arrived by then. Raises ValueError, for the user.

    The ships are taken to have followed the open plan. Where that is out of date or breaks a rule, the orders count.
    With `repeat_h`, the voyages that have ended or were cancelled are added again so much later, and need a solve.
    """
    if snapshot.scenario is None or snapshot.plan is None:
        raise ValueError(tr("Solve first: without a plan nothing is known to have sailed."))
    sound = snapshot.status in (Status.OPTIMAL, Status.FEASIBLE)
    today = start_replan(as_followed(snapshot) if sound else snapshot, to)
    scenario, was_h = today.scenario, snapshot.scenario.settings.now_h
    if scenario is None:
        raise ValueError(errors(today.findings)[0].advice)
    if scenario.settings.now_h is None:
        raise ValueError(tr("Give the date to move on to."))
    if was_h is not None and scenario.settings.now_h < was_h - SLACK_H:
        raise ValueError(tr("Now is {time} already. Give a later date.", time=scenario.clock.text(was_h)))
    start = start_for(today)
    today = today.with_plan(start.plan)
    assert today.plan is not None and today.schedule is not None
    filed = _finished(scenario, today.plan, today.schedule, scenario.settings.now_h)
    cancelled, with_history = _filed(today.inputs, scenario, _outcomes(today, filed))
    rest = _carried_on(today, set(filed))
    inputs = replace(rest.inputs, history=with_history.history, own_formats=with_history.own_formats)
    moved = replace(rest, inputs=inputs, halves=None)
    notes = (*start.notes, *_waiting_notes(scenario, today.schedule, set(filed)))
    moved = moved.with_plan(moved.plan if moved.scenario else None)
    if not (repeat_h and filed):
        return MovedOn(moved, tuple(filed), notes, cancelled)
    again = repeat_voyages(moved.inputs, (*filed, *cancelled), repeat_h)
    return MovedOn(replace(moved, inputs=again.inputs), tuple(filed), notes, cancelled, again.connecting)


def _filed(inputs: Inputs, scenario: Scenario, outcomes: dict[str, Record]) -> tuple[tuple[str, ...], Inputs]:
    """The cancelled voyages whose time has now passed, and the inputs with these outcomes in the History.

    Cancelled voyages stay at the end of the History until their time has passed, so each is named only once.
    """
    count, cancelled = len(inputs.history.rows), cancelled_rows(inputs)
    first = max(set(range(count)) - cancelled, default=-1) + 1
    arrivals = inputs.column(HISTORY, "planned_arrival")
    now_h = scenario.settings.now_h or 0.0
    ahead = [row for row in range(first, count) if (cell_hours(scenario.clock, arrivals[row]) or now_h) > now_h]
    over = tuple(key for row, key in enumerate(voyage_keys(inputs, HISTORY)) if row >= first and row not in ahead)
    inputs = add_to_history(inputs, outcomes)
    order = sorted(range(len(inputs.history.rows)), key=lambda row: row in ahead)
    return over if outcomes else (), arrange_rows(inputs, HISTORY, order)


def _waiting_notes(scenario: Scenario, schedule: Schedule, filed: set[str]) -> list[str]:
    """Waiting is paid from Ready, so a new Ready bears on it."""
    voyages = (scenario.voyage_named[key] for key in _ready_h(scenario, schedule, filed))
    rated = [voyage for voyage in voyages if voyage.waiting_cost_per_h]
    notes = []
    if paying := [voyage.key for voyage in rated if voyage.ready_h is not None]:
        text = tr("Waiting now counts from when the ship is free, which is the new Ready of {vessels}.")
        notes.append(text.format(vessels=listed(paying)))
    if free := [voyage.key for voyage in rated if voyage.ready_h is None]:
        text = tr("Waiting cost per hour is cleared for {vessels}: without a Ready it was not paid.")
        notes.append(text.format(vessels=listed(free)))
    return notes


def _finished(scenario: Scenario, plan: Plan, schedule: Schedule, now_h: float) -> list[str]:
    """Whole trains only, and never a ship's later voyage while an earlier one stays."""
    sailed = sailed_keys(plan)
    train_of = {key: timed.leader or key for key, timed in schedule.voyage_of.items()}
    done = {key for key in sailed if key in train_of and schedule.voyage_of[key].arrival_h <= now_h + SLACK_H}
    for ship in scenario.ships:
        for i, trip in enumerate(ship.voyages):
            if trip.key in train_of and not schedule.voyage_of[trip.key].itinerary.stretches:
                # An escort's unused trip is over once it is past its time, or the ship has sailed on a later one.
                over = any(limit_h is not None and limit_h < now_h for limit_h in (trip.due_h, trip.latest_h))
                if over or any(train_of.get(later.key) in sailed for later in ship.voyages[i + 1 :]):
                    done.add(trip.key)
    while held := {
        train_of[key]
        for key, before in scenario.voyage_before.items()
        if train_of.get(key) in done and train_of.get(before.key) not in done
    }:
        done -= held
    return sorted(
        (key for key, train in train_of.items() if train in done), key=lambda key: schedule.voyage_of[key].departure_h
    )


def _outcomes(snapshot: Snapshot, keys: list[str]) -> dict[str, dict[str, Cell]]:
    assert snapshot.scenario is not None and snapshot.schedule is not None
    clock, planned = snapshot.scenario.clock, first_ordered(snapshot)
    outcomes: dict[str, dict[str, Cell]] = {}
    for key in keys:
        timed = snapshot.schedule.voyage_of[key]
        outcomes[key] = {
            "direction": timed.direction.capitalize(),
            "origin": timed.origin,
            "destination": timed.destination,
            "leader": timed.leader,
            **planned[key].cells,
            "outcome": SAILED if timed.itinerary.stretches else STAYED_IN,
            "cost": round(timed.cost, 2),
        }
        if timed.itinerary.stretches:
            outcomes[key] |= {
                "departed": time_cell(clock, timed.departure_h),
                "arrived": time_cell(clock, timed.arrival_h),
            }
    return outcomes


def _carried_on(snapshot: Snapshot, filed: set[str]) -> Snapshot:
    """Without the filed voyages, here and in the orders. Each ship's next voyage keeps its times by a new Ready."""
    orders = snapshot.orders and _carried_on(snapshot.orders, filed)
    amended = snapshot.amended and _carried_on(snapshot.amended, filed)
    issue = snapshot.issue
    issue = issue and replace(issue, first_ordered=tuple(one for one in issue.first_ordered if one.key not in filed))
    scenario, schedule, inputs = snapshot.scenario, snapshot.schedule, without_voyages(snapshot.inputs, filed)
    if scenario is None or schedule is None or snapshot.plan is None:
        return replace(snapshot, inputs=inputs, orders=orders, issue=issue, amended=amended)
    ready = {key: time_cell(scenario.clock, hours) for key, hours in _ready_h(scenario, schedule, filed).items()}
    for table in VOYAGE_TABLES:
        cells: dict[tuple[int, int], Cell] = {}
        for row, key in enumerate(voyage_keys(inputs, table)):
            if key in ready:
                cells[row, position(table, "ready")] = ready[key]
                if scenario.voyage_named[key].ready_h is None:  # It paid no waiting, and must not begin to.
                    cells[row, position(table, "waiting_cost")] = None
        inputs = set_cells(inputs, table, cells)
    rest = replace(snapshot, inputs=inputs, orders=orders, issue=issue, amended=amended)
    plan = _as_timed(snapshot.plan, schedule).without(filed)
    return replace(rest, plan=plan.shifted(rebased(scenario, rest.scenario)(0.0)) if rest.scenario else plan)


def _ready_h(scenario: Scenario, schedule: Schedule, filed: set[str]) -> dict[str, float]:
    """For each voyage that may now be its ship's first, where its Ready is blank or earlier than the ship is free."""
    ready_h = {}
    for ship in scenario.ships:
        left = [voyage for voyage in ship.voyages if voyage.key not in filed]
        if not left or left[0] is ship.voyages[0]:
            continue
        gone = [schedule.voyage_of.get(voyage.key) for voyage in ship.voyages[: ship.voyages.index(left[0])]]
        arrivals_h = [one.arrival_h for one in gone if one and one.itinerary.stretches]
        first_h = scenario.ready_h(left[0])
        for voyage in left:
            hours = max([scenario.ready_h(voyage), *(one + scenario.turnaround_h(voyage) for one in arrivals_h)])
            if voyage.departed_h is not None:
                hours = min(hours, voyage.departed_h)
            if voyage is left[0]:
                first_h = hours
            # A later trip without a Ready would take the first one's.
            if hours != (first_h if voyage.ready_h is None and voyage is not left[0] else voyage.ready_h):
                # A date holds whole seconds. Rounding up would make a train that has sailed seem to leave too soon.
                ready_h[voyage.key] = (hours * 3600 + 1e-3) // 1 / 3600 if scenario.clock.dated else hours
            if voyage.port != scenario.hub:
                break  # Only an escort may stay in, and so sail a later voyage first.
    return ready_h


def _as_timed(plan: Plan, schedule: Schedule) -> Plan:
    """With each train's timing as its hint, so that the smaller plan is not timed worse than the whole was."""
    sailed = sailed_keys(plan)
    hints = {
        key: Hint(timed.speed_kn, timed.arrival_h if timed.direction == Direction.BACKHAUL else timed.departure_h)
        for key, timed in schedule.voyage_of.items()
        if key not in sailed
    }
    return Plan(
        tuple(replace(train, hint=hints.get(train.key, train.hint)) for train in plan.trains),
        tuple(replace(alone, hint=hints.get(alone.key)) for alone in plan.crewed),
    )
