"""The steps of re-planning on one leg of a workbook: issue the orders, set Now, solve, and list the changes."""

from dataclasses import dataclass, replace
from typing import Any

from vtmodel.document.document import Snapshot, fingerprint
from vtmodel.i18n import tr
from vtmodel.inputs.edits import set_setting
from vtmodel.inputs.findings import WorkbookError, errors
from vtmodel.inputs.tables import Cell
from vtmodel.replanning.changes import Changes, list_changes
from vtmodel.replanning.sailed import Start, starting_plan
from vtmodel.solution import Solution


@dataclass(frozen=True)
class Solved:
    snapshot: Snapshot
    """With the solution recorded."""
    solution: Solution
    notes: tuple[str, ...]
    """What was assumed about the vessels that have sailed. Show these."""


def solve_leg(snapshot: Snapshot, **options: Any) -> Solved:
    """Solve from the leg's plan, keeping what is locked or has sailed. The options are those of `solver.solve`."""
    from vtmodel.solver import solve  # numba is slow to import

    if snapshot.scenario is None:
        raise WorkbookError(*errors(snapshot.findings))
    start = start_for(snapshot)
    solution = solve(snapshot.scenario, start=start.plan, **options)
    return Solved(snapshot.with_solution(solution), solution, start.notes)


def start_for(snapshot: Snapshot) -> Start:
    """The solver's `start`: the leg's plan, with whatever had left by Now under the issued orders frozen."""
    scenario, orders = snapshot.scenario, snapshot.orders
    if scenario is None or orders is None or orders.scenario is None or orders.plan is None:
        return Start(snapshot.plan)
    return starting_plan(scenario, orders.scenario, orders.plan, snapshot.plan)


def issue_orders(snapshot: Snapshot) -> Snapshot:
    """Record that the plan has gone out, so that re-planning counts from it. Raises ValueError, for the user."""
    if snapshot.schedule is None or snapshot.out_of_date:
        raise ValueError(tr("Solve first: only a plan that is up to date can go out as orders."))
    if faults := snapshot.schedule.broken_rules:
        raise ValueError(tr("This plan cannot go out as orders. {fault}", fault=faults[0].message))
    issued = replace(snapshot, orders=Snapshot(snapshot.inputs, snapshot.plan))
    # Another plan's changes against the old orders are at most its changes against this plan plus this plan's own,
    # so the bound less this plan's price of changes holds under the new orders.
    proof = snapshot.proof
    if proof is not None:
        proof = replace(proof, lower_bound=max(0.0, proof.lower_bound - snapshot.schedule.change_cost))
    return replace(issued, proof=proof, planned_for=fingerprint(issued.scenario) if issued.scenario else "")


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
    return replace(snapshot, orders=Snapshot(inputs, snapshot.plan))


def start_replan(snapshot: Snapshot, now: Cell) -> Snapshot:
    """Set Now (a date and time, hours, or text as typed), ready for `solve_leg`."""
    snapshot = saved_plan_as_orders(snapshot)
    return replace(snapshot, inputs=set_setting(snapshot.inputs, "now", now))


def changes_since_orders(snapshot: Snapshot) -> Changes | None:
    """None without issued orders or without a plan."""
    orders = snapshot.orders
    if not (orders and orders.scenario and orders.schedule and snapshot.scenario and snapshot.schedule):
        return None
    return list_changes(orders.scenario, orders.schedule, snapshot.scenario, snapshot.schedule)
