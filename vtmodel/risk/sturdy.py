"""A sturdy plan: the least expected cost under delays that a search finds. Nothing about it is proven."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from vtmodel.evaluation.evaluator import Evaluator
from vtmodel.i18n import tr
from vtmodel.plan import Plan
from vtmodel.risk.assessment import Risk, assess
from vtmodel.risk.delays import USUAL_DRAWS, draw_delays, has_delays, no_delays_text
from vtmodel.risk.search import Search
from vtmodel.risk.simulation import Simulation
from vtmodel.scenario import Scenario
from vtmodel.solution import Progress, Solution, Status

_PAPER_SHARE = 0.4
"""The most of the time limit that goes to the cheapest plan on paper, where the search starts."""
_HEATS = (0.01, 0.04, 0.02)
"""The first temperature of each round. The first round is cool, so that an early Stop still gains something."""
_MOVES_PER_FOLLOWER = 400


@dataclass(frozen=True, kw_only=True)
class Sturdy:
    solution: Solution
    """Never optimal. Its bound and its gap speak of the cost on paper."""
    cheapest: Solution
    """The cheapest plan on paper."""
    risk: Risk | None = None
    """Like `cheapest_risk`, it comes from draws that had no part in the choice. None unless every vessel is served."""
    cheapest_risk: Risk | None = None

    @property
    def extra_on_paper(self) -> float:
        return self.risk.planned_cost - self.cheapest_risk.planned_cost if self.risk and self.cheapest_risk else 0.0

    @property
    def gain(self) -> float:
        """What it is expected to save against the cheapest plan. On fresh draws this can be negative."""
        return self.cheapest_risk.expected_cost - self.risk.expected_cost if self.risk and self.cheapest_risk else 0.0

    @property
    def text(self) -> str:
        if self.risk is None:
            return ""
        if self.solution.plan == self.cheapest.plan:
            return tr("The search found no plan that does better under delays than the cheapest one.")
        extra = tr("{amount:,.0f} more", amount=self.extra_on_paper)
        if round(self.extra_on_paper) < 0:
            extra = tr("{amount:,.0f} less", amount=-self.extra_on_paper)
        expected = tr("{amount:,.0f} less", amount=self.gain)
        if round(self.gain) < 0:
            expected = tr("{amount:,.0f} more", amount=-self.gain)
        return tr(
            "The sturdy plan costs {extra} on paper, and is expected to cost {expected} under delays. "
            "It is searched, not proven.",
            extra=extra,
            expected=expected,
        )


def solve_sturdy(
    scenario: Scenario,
    *,
    time_limit_s: float = 30.0,
    seed: int = 0,
    start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    threads: int | None = None,
) -> Sturdy:
    """The options are those of `solver.solve`. Raises ValueError, in words for the user, without delay figures."""
    from vtmodel.solver import solve  # numba is slow to import

    if not has_delays(scenario):
        raise ValueError(no_delays_text())
    stop = stop or threading.Event()

    def on_paper(limit_s: float, start: Plan | None) -> Solution:
        return solve(
            scenario, time_limit_s=limit_s, seed=seed, start=start, on_progress=on_progress, stop=stop, threads=threads
        )

    cheapest = on_paper(time_limit_s * _PAPER_SHARE, start)
    if cheapest.status == Status.UNKNOWN and (left_s := time_limit_s - cheapest.seconds) > 0 and not stop.is_set():
        again = on_paper(left_s, cheapest.plan or start)  # A plan for every vessel matters more than a sturdy one.
        cheapest = replace(again, seconds=cheapest.seconds + again.seconds)
    return make_sturdy(scenario, cheapest, time_limit_s - cheapest.seconds, seed, on_progress, stop)


def make_sturdy(
    scenario: Scenario,
    cheapest: Solution,
    time_limit_s: float,
    seed: int = 0,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Sturdy:
    """Searches on from a solved plan. It ends before the time limit once its rounds are done."""
    if cheapest.plan is None or cheapest.schedule is None or not cheapest.schedule.sailable:
        return Sturdy(solution=cheapest, cheapest=cheapest)
    stop, began = stop or threading.Event(), time.perf_counter()
    cheapest_risk = assess(scenario, cheapest.plan)
    judging_s = time.perf_counter() - began
    finalists, solution = _Finalists(scenario, cheapest.plan, seed), replace(cheapest, status=Status.FEASIBLE)
    search = Search(scenario, cheapest.plan, seed)
    for i, heat in enumerate(_HEATS if search.followers else ()):
        # After each round its plan is checked, and at the end the winner is judged. Both take time too.
        round_s = (began + time_limit_s - judging_s - time.perf_counter()) / (len(_HEATS) - i) - judging_s
        if stop.is_set() or round_s <= 0:
            continue
        search.cool(_MOVES_PER_FOLLOWER * len(search.followers), heat, _timer(round_s, stop))
        if finalists.offer(search.best):
            schedule = finalists.evaluator.schedule(finalists.best)
            solution = replace(solution, plan=finalists.best, schedule=schedule)
            if on_progress:
                seconds, bound = cheapest.seconds + time.perf_counter() - began, cheapest.lower_bound
                on_progress(
                    Progress(seconds=seconds, lower_bound=bound, plan=finalists.best, objective=schedule.objective)
                )
    risk = cheapest_risk if finalists.best is cheapest.plan else assess(scenario, finalists.best)
    solution = replace(solution, seconds=cheapest.seconds + time.perf_counter() - began)
    return Sturdy(solution=solution, cheapest=cheapest, risk=risk, cheapest_risk=cheapest_risk)


def _timer(seconds: float, stop: threading.Event) -> Callable[[], float]:
    began = time.perf_counter()
    return lambda: 1.0 if stop.is_set() else (time.perf_counter() - began) / seconds


class _Finalists:
    """Keeps the best plan on a second set of draws, so that one which only suits the search's own draws drops out."""

    def __init__(self, scenario: Scenario, plan: Plan, seed: int) -> None:
        self._scenario, self.evaluator = scenario, Evaluator(scenario)
        self._delays = draw_delays(scenario, USUAL_DRAWS, seed, "choice")
        self.best, self._least = plan, self._expected(plan)

    def offer(self, plan: Plan) -> bool:
        """Whether the plan keeps every rule and is the best so far."""
        row = {key: i for i, key in enumerate(self._scenario.voyage_named)}
        plan = Plan(
            tuple(sorted(plan.trains, key=lambda train: row[train.key])),
            tuple(sorted(plan.crewed, key=lambda alone: row[alone.key])),
        )
        if plan == self.best or (expected := self._expected(plan)) >= self._least * (1 - 1e-9):
            return False
        self.best, self._least = plan, expected
        return True

    def _expected(self, plan: Plan) -> float:
        schedule = self.evaluator.schedule(plan)
        if not schedule.sailable:
            return float("inf")
        simulation = Simulation(self._scenario, self.evaluator.timetable(plan), self._delays, USUAL_DRAWS)
        return float(simulation.cost.mean()) + schedule.change_cost
