"""Issues the orders, and compares the open plan with them: what has sailed, and what has changed."""

from dataclasses import replace
from datetime import datetime

from vtmodel.document.document import FirstOrdered, Issue, Snapshot
from vtmodel.document.fingerprint import fingerprint
from vtmodel.i18n import tr
from vtmodel.inputs.edits import set_setting
from vtmodel.inputs.from_scenario import time_cell
from vtmodel.inputs.tables import Cell, Table
from vtmodel.plan import Plan
from vtmodel.replanning.changes import Changes, list_changes
from vtmodel.replanning.sailed import Start, has_actual_time, sailed_keys, starting_plan
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule


def start_for(snapshot: Snapshot) -> Start:
    """The solver's `start`: the plan, with whatever has left under the issued orders frozen."""
    scenario, orders, plan = snapshot.scenario, _followed(snapshot), snapshot.plan
    if scenario is None:
        return Start(plan)
    actual = [voyage.key for voyage in scenario.voyages if has_actual_time(voyage)]
    if orders and orders.scenario and orders.plan and not (plan and set(actual) - orders.scenario.voyage_named.keys()):
        start = starting_plan(scenario, orders.scenario, orders.plan, plan)
    else:
        start = starting_plan(scenario, scenario, plan) if plan and actual else Start(plan)
    if orders and start.plan and _not_sailed(start.plan, actual):
        # She has left although the train in her orders has not, so she went as the open plan has her.
        start = Start(starting_plan(scenario, scenario, start.plan).plan, start.notes)
    planned = {*start.plan.escorts(), *(train.key for train in start.plan.trains)} if start.plan else set()
    text = tr("{vessel} has an actual time but is in no plan, so that time is not used.")
    return Start(start.plan, (*start.notes, *(text.format(vessel=key) for key in actual if key not in planned)))


def _not_sailed(plan: Plan, keys: list[str]) -> bool:
    sailed, escorts = sailed_keys(plan), plan.escorts()
    return any((escorts.get(key) or key) not in sailed for key in keys)


def as_followed(snapshot: Snapshot) -> Snapshot:
    """Take it that the ships follow the open plan, although it was not issued. The orders stay as they were."""
    if snapshot.orders is None or snapshot.plan is None or revision_of(snapshot):
        return snapshot
    return replace(snapshot, orders=replace(snapshot.orders, amended=_record(snapshot)))


def only_retimed(snapshot: Snapshot) -> bool:
    """Whether the open plan is up to date, and has every follower in the train that it was told to join."""
    told = _followed(snapshot)
    if told is None or told.plan is None or snapshot.plan is None or snapshot.out_of_date:
        return False
    escorts = told.plan.escorts()
    return all(escorts.get(key, leader) == leader for key, leader in snapshot.plan.escorts().items())


def _followed(snapshot: Snapshot) -> Snapshot | None:
    return snapshot.orders and (snapshot.orders.amended or snapshot.orders)


def _record(snapshot: Snapshot) -> Snapshot:
    return Snapshot(replace(snapshot.inputs, history=Table()), snapshot.plan)


def revision_of(snapshot: Snapshot) -> Issue | None:
    """The last issue, if the open plan is still the one that went out. None for a draft."""
    orders = snapshot.orders
    if orders is None or snapshot.out_of_date or _as_told(snapshot) != _as_told(orders):
        return None
    return orders.issue


def _as_told(snapshot: Snapshot) -> dict[str, object]:
    """All that the orders tell each vessel, to the minute."""
    if snapshot.scenario is None or snapshot.schedule is None:
        return {}
    clock, voyages = snapshot.scenario.clock, snapshot.scenario.voyage_named

    def minutes(*times_h: float | None) -> list[object]:
        return [None if hours is None else clock.text(hours) if clock.dated else round(hours * 60) for hours in times_h]

    told: dict[str, object] = {}
    for key, timed in snapshot.schedule.voyage_of.items():
        stops = timed.itinerary.stops if timed.leader in (key, None) else ()
        way = [(stop.port, set(stop.followers), minutes(stop.arrival_h, stop.departure_h)) for stop in stops]
        told[key] = timed.leader, timed.speed_kn, minutes(voyages[key].due_h, voyages[key].latest_h), way
    return told


def next_revision(snapshot: Snapshot) -> int:
    return snapshot.orders.issue.revision + 1 if snapshot.orders and snapshot.orders.issue else 1


def fit_to_go_out(snapshot: Snapshot) -> tuple[Scenario, Schedule]:
    """Those of a plan that can go out as orders. Raises ValueError, for the user, for any other."""
    if snapshot.scenario is None or snapshot.schedule is None or snapshot.out_of_date:
        raise ValueError(tr("Solve first: only a plan that is up to date can go out as orders."))
    if faults := snapshot.schedule.broken_rules:
        raise ValueError(tr("This plan cannot go out as orders. {fault}", fault=faults[0].message))
    return snapshot.scenario, snapshot.schedule


def issue_orders(snapshot: Snapshot, at: datetime | None = None) -> Snapshot:
    """Record that the plan has gone out, so that re-planning counts from it. Raises ValueError, for the user.

    A plan that changes nothing for any vessel keeps its revision.
    """
    _, schedule = fit_to_go_out(snapshot)
    last = snapshot.orders if snapshot.orders and snapshot.orders.issue else None
    if last and revision_of(snapshot):
        before, issue = last.orders, last.issue
    else:
        before = last and replace(
            last, orders=None, amended=None, issue=last.issue and replace(last.issue, first_ordered=())
        )
        at = at or datetime.now().astimezone().replace(microsecond=0)
        issue = Issue(next_revision(snapshot), at, tuple(first_ordered(snapshot).values()))
    issued = replace(snapshot, orders=replace(_record(snapshot), orders=before, issue=issue))
    # Another plan's changes against the old orders are at most its changes against this plan plus this plan's own,
    # so the bound less this plan's price of changes holds under the new orders.
    proof = snapshot.proof
    if proof is not None:
        proof = replace(proof, lower_bound=max(0.0, proof.lower_bound - schedule.change_cost))
    return replace(issued, proof=proof, planned_for=fingerprint(issued.scenario) if issued.scenario else "")


def first_ordered(snapshot: Snapshot) -> dict[str, FirstOrdered]:
    """Each voyage of the plan as it was first ordered, or as it stands if it never was."""
    found: dict[str, FirstOrdered] = {}
    for one in (snapshot, snapshot.orders):
        if one and one.scenario and one.schedule:
            clock, voyages = one.scenario.clock, one.scenario.voyage_named
            for key, timed in one.schedule.voyage_of.items():
                times = (
                    time_cell(clock, hours) for hours in (voyages[key].ready_h, timed.departure_h, timed.arrival_h)
                )
                ready, departure, arrival = times
                found[key] = FirstOrdered(key, ready, departure, arrival, timed.cost)
    if snapshot.orders and snapshot.orders.issue:
        found |= {first.key: first for first in snapshot.orders.issue.first_ordered}
    return {key: found[key] for key in (snapshot.schedule.voyage_of if snapshot.schedule else ())}


def withdraw_orders(snapshot: Snapshot) -> Snapshot:
    """Forget the issued orders, and with them that anything has sailed."""
    plan = snapshot.plan
    if plan is not None:
        trains = tuple(replace(train, sailed_h=None) for train in plan.trains)
        plan = replace(plan, trains=trains, crewed=tuple(replace(alone, sailed_h=None) for alone in plan.crewed))
    planned_for = snapshot.planned_for if plan == snapshot.plan else ""
    return replace(snapshot, plan=plan, orders=None, planned_for=planned_for)


def saved_plan_as_orders(snapshot: Snapshot) -> Snapshot:
    """Where no orders were issued, let the plan stand for them. Only today's inputs are there to time it on."""
    if snapshot.orders is not None or snapshot.plan is None:
        return snapshot
    # A Now that was typed in after the plan was made must not hold the plan's trains back.
    inputs = set_setting(snapshot.inputs, "now", None) if snapshot.out_of_date else snapshot.inputs
    return replace(snapshot, orders=_record(replace(snapshot, inputs=inputs)))


def start_replan(snapshot: Snapshot, now: Cell) -> Snapshot:
    """Set Now (a date and time, hours, or text as typed), ready for `solve_snapshot`.

    A train waits for a member that is delayed, so a plan that only moves times counts as followed.
    """
    snapshot = as_followed(snapshot) if only_retimed(snapshot) else snapshot
    snapshot = saved_plan_as_orders(snapshot)
    return replace(snapshot, inputs=set_setting(snapshot.inputs, "now", now))


def changes_since_orders(snapshot: Snapshot) -> Changes | None:
    """None without issued orders or without a plan."""
    orders = snapshot.orders
    if not (orders and orders.scenario and orders.schedule and snapshot.scenario and snapshot.schedule):
        return None
    return list_changes(orders.scenario, orders.schedule, snapshot.scenario, snapshot.schedule)
