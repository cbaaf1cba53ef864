"""Runs a method on a scenario, has the evaluator price its answer, and says honestly what is known of it."""

import os
import threading
from collections.abc import Callable
from dataclasses import replace

from vtmodel.evaluator import evaluate, known_part
from vtmodel.plan import Plan
from vtmodel.scenario import Scenario
from vtmodel.schedule import Rule
from vtmodel.solution import PROOF_GAP, Method, Progress, Solution, Status, relative_gap
from vtmodel.solver.run import Outcome, Run
from vtmodel.solver.warming import warm_up


def solve(
    scenario: Scenario,
    *,
    method: Method | str = Method.AUTO,
    time_limit_s: float = 30.0,
    seed: int = 0,
    start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    threads: int | None = None,
) -> Solution:
    """The cheapest plan that can be found within the time limit, or until `stop` is set.

    `start` is an earlier plan, which may be out of date. The search begins from it, and its locked and sailed trains
    stay as they are. `on_progress` may be called from another thread. `threads=1` explores the search tree on one
    core, for callers that run several solves side by side.
    """
    method, stop = Method(method), stop or threading.Event()
    if not time_limit_s > 0:
        raise ValueError("time_limit_s must be above zero")
    start = known_part(scenario, start or Plan())[0]
    fixed = Plan(
        tuple(train for train in start.trains if train.fixed),
        tuple(alone for alone in start.crewed if alone.sailed_h is not None),
    )
    rest, shut_out = _without(scenario, fixed)
    kept = evaluate(scenario, fixed)
    doomed = shut_out or any(broken.rule != Rule.UNSERVED for broken in kept.broken_rules)

    def tell(progress: Progress) -> None:
        plan = None if doomed or progress.plan is None else _joined(scenario, fixed, progress.plan)
        objective = None if plan is None or progress.objective is None else progress.objective + kept.objective
        if on_progress:
            on_progress(
                replace(progress, plan=plan, objective=objective, lower_bound=progress.lower_bound + kept.objective)
            )

    ready = method != Method.AUTO or warm_up(stop, lambda: tell(Progress(seconds=0, lower_bound=0, compiling=True)))
    run = Run(time_limit_s, seed, threads or os.cpu_count() or 1, stop, tell if on_progress else None)
    outcome = _run(method, rest, run, known_part(rest, start)[0]) if ready else Outcome(None, 0.0)
    bound = outcome.lower_bound + kept.objective

    plan = _joined(scenario, fixed, outcome.plan) if outcome.plan else None
    schedule = evaluate(scenario, plan) if plan else None
    conflicts = ()
    if doomed or outcome.infeasible:
        from vtmodel.operations.diagnosis import diagnose

        status, conflicts = Status.INFEASIBLE, diagnose(scenario, plan or fixed)
    elif method == Method.PRINTED:
        status = Status.BOUND
    elif schedule is None or not schedule.sailable:
        status = Status.UNKNOWN
    else:
        bound = min(bound, schedule.objective)
        status = Status.OPTIMAL if relative_gap(schedule.objective, bound) < PROOF_GAP else Status.FEASIBLE
    return Solution(
        status=status,
        method=method,
        plan=plan,
        schedule=schedule,
        lower_bound=bound,
        seconds=run.seconds,
        conflicts=conflicts,
        unsailable_legs=outcome.unsailable_legs,
    )


def _run(method: Method, scenario: Scenario, run: Run, start: Plan) -> Outcome:
    if method == Method.COMPACT:
        from vtmodel.solver.compact import solve_compact

        return solve_compact(scenario, run)
    if method == Method.PRINTED:
        from vtmodel.solver.printed import solve_printed

        return solve_printed(scenario, run)
    from vtmodel.solver.auto import solve_auto

    return solve_auto(scenario, run, start)


def _without(scenario: Scenario, fixed: Plan) -> tuple[Scenario, bool]:
    """What is left to plan, and whether a follower is pinned to a fixed train that it is not in."""
    if fixed == Plan():
        return scenario, False
    leaders, placed = {train.leader for train in fixed.trains}, fixed.escorts()
    left = [follower for follower in scenario.followers if follower.name not in placed]
    rest = replace(
        scenario,
        leaders=tuple(leader for leader in scenario.leaders if leader.name not in leaders),
        followers=tuple(follower for follower in left if follower.pinned_to not in leaders),
    )
    return rest, len(rest.followers) < len(left)


def _joined(scenario: Scenario, fixed: Plan, planned: Plan) -> Plan:
    """One plan, in the order of the scenario's rows."""
    trains = {train.leader: train for train in (*fixed.trains, *planned.trains)}
    crewed = {alone.follower: alone for alone in (*fixed.crewed, *planned.crewed)}
    return Plan(
        tuple(trains[leader.name] for leader in scenario.leaders if leader.name in trains),
        tuple(crewed[follower.name] for follower in scenario.followers if follower.name in crewed),
    )
