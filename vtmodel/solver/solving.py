"""Runs a method on a scenario, has the evaluator price its answer, and says honestly what is known of it."""

import os
import threading
from collections.abc import Callable
from dataclasses import replace

from vtmodel.diagnosis.reasons import diagnose, proven_conflicts
from vtmodel.evaluation.evaluator import evaluate
from vtmodel.evaluation.rules import known_part
from vtmodel.plan import Plan
from vtmodel.scenario import Scenario
from vtmodel.schedule import Rule
from vtmodel.solution import PROOF_GAP, Conflict, Method, Progress, Solution, Status, relative_gap
from vtmodel.solver.base.run import Outcome, Run
from vtmodel.solver.warming import warm_up

GRACE_S = 0.2
"""What the search for a reason still gets when the run is over."""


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
    job = _Job(scenario, start or Plan(), on_progress)
    ready = method != Method.AUTO or warm_up(stop, lambda: job.tell(Progress(seconds=0, lower_bound=0, compiling=True)))
    run = Run(time_limit_s, seed, threads or os.cpu_count() or 1, stop, job.tell if on_progress else None)
    return job.solution(method, job.outcome(method, run) if ready else Outcome(None, 0.0), run)


class _Job:
    """The methods see only the rest of the scenario, without the trains that are locked or have sailed."""

    def __init__(self, scenario: Scenario, start: Plan, on_progress: Callable[[Progress], None] | None) -> None:
        self.scenario, self.on_progress = scenario, on_progress
        self.start = known_part(scenario, start)[0]
        self.fixed = Plan(
            tuple(train for train in self.start.trains if train.fixed),
            tuple(alone for alone in self.start.crewed if alone.sailed_h is not None),
        )
        leaders, placed = {train.leader for train in self.fixed.trains}, self.fixed.escorts()
        left = [follower for follower in scenario.followers if follower.name not in placed]
        self.rest = replace(
            scenario,
            leaders=tuple(leader for leader in scenario.leaders if leader.name not in leaders),
            followers=tuple(follower for follower in left if follower.pinned_to not in leaders),
        )
        kept = evaluate(scenario, self.fixed)
        self.fixed_cost = kept.objective
        self.doomed = len(self.rest.followers) < len(left) or any(b.rule != Rule.UNSERVED for b in kept.broken_rules)
        """A fixed train breaks a rule, or leaves behind a follower that is pinned to it."""
        self.conflicts: tuple[Conflict, ...] = ()

    def tell(self, progress: Progress) -> None:
        progress = replace(progress, lower_bound=progress.lower_bound + self.fixed_cost)
        if self.doomed or progress.plan is None or progress.objective is None:
            progress = replace(progress, plan=None, objective=None)
        else:
            progress = replace(progress, plan=self.whole(progress.plan), objective=progress.objective + self.fixed_cost)
        if self.on_progress:
            self.on_progress(progress)

    def outcome(self, method: Method, run: Run) -> Outcome:
        if method == Method.COMPACT:
            from vtmodel.solver.paper.compact import solve_compact

            return solve_compact(self.rest, run)
        if method == Method.PRINTED:
            from vtmodel.solver.paper.printed import solve_printed

            return solve_printed(self.rest, run)
        from vtmodel.solver.auto import solve_auto

        def hopeless(plan: Plan) -> bool:
            self.conflicts = proven_conflicts(self.scenario, self.whole(plan), _patience(run))
            return bool(self.conflicts)

        return solve_auto(self.rest, run, known_part(self.rest, self.start)[0], hopeless)

    def solution(self, method: Method, outcome: Outcome, run: Run) -> Solution:
        bound = outcome.lower_bound + self.fixed_cost
        plan = self.whole(outcome.plan) if outcome.plan else None
        schedule = evaluate(self.scenario, plan) if plan else None
        if self.doomed or outcome.infeasible:
            status = Status.INFEASIBLE
            self.conflicts = self.conflicts or diagnose(self.scenario, plan or self.fixed, _patience(run))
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
            conflicts=self.conflicts,
            unsailable_legs=outcome.unsailable_legs,
        )

    def whole(self, rest: Plan) -> Plan:
        """The fixed trains and the rest as one plan, in the order of the scenario's rows."""
        trains = {train.leader: train for train in (*self.fixed.trains, *rest.trains)}
        crewed = {alone.follower: alone for alone in (*self.fixed.crewed, *rest.crewed)}
        return Plan(
            tuple(trains[leader.name] for leader in self.scenario.leaders if leader.name in trains),
            tuple(crewed[follower.name] for follower in self.scenario.followers if follower.name in crewed),
        )


def _patience(run: Run) -> Callable[[], bool]:
    until_s = run.seconds + GRACE_S
    return lambda: run.over and run.seconds > until_s
