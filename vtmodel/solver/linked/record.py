"""The best plan and bound so far, from whichever thread finds them."""

import math
import threading

from vtmodel.evaluation.evaluator import evaluate
from vtmodel.plan import Plan
from vtmodel.solver.base.run import Run
from vtmodel.solver.linked.plans import Draft, plan_of
from vtmodel.solver.linked.problem import Problem
from vtmodel.solver.linked.search import Search

QUIET_S = 0.05
"""The least time between two reports that bring only a better bound."""


class Record:
    """Costs and bounds leave out the settled trains, as the kernels do. Reports include them."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.drafts: list[Draft] = []
        self.cost, self.is_whole = math.inf, False
        self.bound = float(problem.direct_costs().sum())
        self._lock = threading.Lock()
        self._told: tuple[Plan | None, float | None] = None, None
        self._told_s = -math.inf

    @property
    def whole_bound(self) -> float:
        """For the whole scenario. It is true even if a train was wrongly taken as settled."""
        fixed = self.problem.fixed
        if fixed.provable:
            return self.bound + fixed.cost
        return float(self.problem.direct_costs()[self.problem.rows["locked"] == 0].sum())

    def offer(self, search: Search) -> bool:
        """Whether its plan is the best so far."""
        with self._lock:
            if is_better := search.cost < self.cost * (1 - 1e-12):
                self.drafts, self.cost, self.is_whole = search.drafts, search.cost, search.is_whole
                if self.run.on_progress and self.is_whole and not self.problem.stranded:
                    self._show()
                self._tell()
        return is_better

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            if bound > self.bound:
                self.bound = float(bound)
                if self.run.seconds > self._told_s + QUIET_S:
                    self._tell()

    def _show(self) -> None:
        fixed, plan = self.problem.fixed, plan_of(self.problem, self.drafts)
        if fixed.provable and not fixed.departures:
            self._told = plan, self.cost + fixed.cost
        elif (schedule := evaluate(self.problem.scenario, plan)).sailable:  # The kernels' cost may be too low.
            self._told = plan, schedule.objective

    def _tell(self) -> None:
        self._told_s = self.run.seconds
        plan, cost = self._told
        self.run.report(plan, cost, min(self.whole_bound, math.inf if cost is None else cost))
