"""The linked method: annealing for a plan at once, and a bound beside it."""

from collections.abc import Callable

from vtmodel.features import Feature, require
from vtmodel.plan import Plan
from vtmodel.scenario import Scenario
from vtmodel.solver.base.run import Outcome, Run
from vtmodel.solver.linked.plans import drafts_of_plan, plan_of
from vtmodel.solver.linked.problem import Problem
from vtmodel.solver.linked.record import Record
from vtmodel.solver.linked.search import Search

HONOURED = frozenset(
    {
        Feature.CALL_TIME,
        Feature.LATEST,
        Feature.OTHER_SPEEDS,
        Feature.MAX_SPEED,
        Feature.CREWS,
        Feature.ESCORTS,
        Feature.PINS,
        Feature.NOW,
        Feature.PRICE_PER_CHANGE,
        Feature.REPEATED_VOYAGES,
        Feature.BOTH_DIRECTIONS,
        Feature.WAITING_COST,
        Feature.CLOSURES,
        Feature.CURRENT,
        Feature.RIVER_LOCKS,
    }
)
"""Listed one by one, so that a new rule is refused until the kernels know it."""


def solve_linked(scenario: Scenario, run: Run, start: Plan, hopeless: Callable[[Plan], bool]) -> Outcome:
    """As `solve_auto`, but it sees the whole scenario, and keeps the locked and sailed trains of `start` itself."""
    require(scenario, "auto", HONOURED)
    problem = Problem(scenario, start)
    record, search = Record(problem, run), Search(problem, (run.seed, 0))
    search.begin(drafts_of_plan(problem, start), run)
    record.offer(search)
    voyages = len(problem.voyages)
    for moves in (300 * voyages, 3000 * voyages, 100 * voyages**2):
        for _ in search.cool(moves, 0.5, 0.01, run):
            pass
        record.offer(search)
    plan = plan_of(problem, record.drafts)
    infeasible = bool(problem.stranded) or problem.has_no_leader or (not record.is_whole and hopeless(plan))
    return Outcome(plan, record.whole_bound, infeasible=infeasible)
