"""The linked method: annealing for a plan at once, then branch and price for the bound and the proof."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from vtmodel.features import Feature, require
from vtmodel.plan import Plan
from vtmodel.scenario import Scenario
from vtmodel.solution import PROOF_GAP
from vtmodel.solver import auto
from vtmodel.solver.base.run import Outcome, Run
from vtmodel.solver.linked.kernels.model import Array
from vtmodel.solver.linked.master import Interrupted
from vtmodel.solver.linked.plans import drafts_of_plan, plan_of
from vtmodel.solver.linked.problem import Problem
from vtmodel.solver.linked.proving import Proof
from vtmodel.solver.linked.record import Record
from vtmodel.solver.linked.search import Search

HONOURED = auto.HONOURED | {
    Feature.REPEATED_VOYAGES,
    Feature.BOTH_DIRECTIONS,
    Feature.WAITING_COST,
    Feature.CLOSURES,
    Feature.CURRENT,
    Feature.RIVER_LOCKS,
}
"""A test requires each of these among the cases that are checked against enumeration."""
FIRST_MOVES = 500
"""For each voyage, before the exact method begins."""
HOT, WARM, COLD = 1.0, 0.2, 0.02
"""Temperatures, as shares of what one voyage pays beyond sailing direct."""
PERIOD_MOVES = 800
"""For each voyage of a period, at first."""
LONGEST_PERIOD = 300
"""In voyages."""
GOLDEN_SHARE = 0.618
"""Steps of this share spread the periods evenly over the plan."""


def solve_linked(scenario: Scenario, run: Run, start: Plan, hopeless: Callable[[Plan], bool]) -> Outcome:
    """As `solve_auto`, but it sees the whole scenario, and keeps the locked and sailed trains of `start` itself."""
    require(scenario, "auto", HONOURED)
    problem = Problem(scenario, start)
    record, search = Record(problem, run), Search(problem, (run.seed, 0))
    _first_plan(search, record, run, start)
    infeasible = bool(problem.stranded) or problem.has_no_leader
    infeasible = (not record.is_whole and hopeless(plan_of(problem, record.drafts))) or infeasible
    if infeasible:
        run.time_limit_s = min(run.time_limit_s, run.seconds + auto.REST_S)

    halt, done = np.zeros(1, np.int8), threading.Event()
    proof = Proof(search, record, run, halt)
    with ThreadPoolExecutor(2, "solver") as pool:
        pool.submit(_watch, run, done, halt)
        onlooker = pool.submit(_keep_searching, search.chain.near, proof, run, done)
        try:
            infeasible = infeasible or proof.has_no_plan()
            if infeasible:
                run.time_limit_s = min(run.time_limit_s, run.seconds + auto.REST_S)
            elif proof.is_whole and len(problem.rows):
                proof.find_optimum()
            if infeasible or record.bound < proof.cost * (1 - PROOF_GAP):
                onlooker.result()
        except Interrupted:
            onlooker.result()
        finally:
            done.set()
    onlooker.result()
    drafts = proof.drafts if proof.cost <= record.cost * (1 + 1e-9) else record.drafts
    return Outcome(plan_of(problem, drafts), record.whole_bound, infeasible=infeasible and problem.fixed.provable)


def _first_plan(search: Search, record: Record, run: Run, start: Plan) -> None:
    """Leaves a good plan in `search` and in `record`. The last plan is heated only where it is new or delayed."""
    voyages, drafts = np.arange(len(search.problem.rows)), drafts_of_plan(search.problem, start)
    loose = search.build(drafts, run)
    record.offer(search)
    rounds = [(loose, HOT)]
    if (share := search.first_delay(drafts)) is not None:
        size = _period_size(search.problem)
        rounds += [(search.period(share + ahead * size / len(voyages), size), HOT) for ahead in (0.25, 0.75, 0.25)]
    if len(loose) < len(voyages):
        rounds.append((voyages, WARM))
    for among, hot in rounds:
        for _ in search.cool(FIRST_MOVES * len(among), hot, COLD, run, among=among):
            pass
        record.offer(search)


def _period_size(problem: Problem) -> int:
    """The voyages of one round out and back."""
    return min(2 * len(problem.scenario.ships), LONGEST_PERIOD)


def _watch(run: Run, done: threading.Event, halt: Array) -> None:
    """Tells a kernel at work when the run is over."""
    while not run.over and not done.wait(0.02):
        pass
    halt[0] = 1


def _keep_searching(near: Array, proof: Proof, run: Run, done: threading.Event) -> None:
    """Anneals beside a proof that is slow to come. Small fleets soon have nothing to gain.

    It takes one period of the plan at a time. A gain there is then kept, and not lost among the swings of the others.
    """
    record, problem = proof.record, proof.problem
    search, random = Search(problem, (run.seed, 1), near), np.random.default_rng(abs(run.seed))
    voyages, share, made, fruitless = len(problem.rows), 0.0, 0, 0
    if done.wait(0.1):
        return
    while fruitless < 300 * voyages**2 + 4000 * voyages and not run.over:
        suggestion, proof.suggestion = proof.suggestion, None
        if suggestion and random.random() < 0.3:
            search.begin(suggestion, run)
            among, hot = np.arange(voyages), WARM
        else:
            search.begin(record.drafts, run)
            share = (share + GOLDEN_SHARE) % 1
            among = search.period(share, round(_period_size(problem) * random.uniform(0.8, 1.4)))
            hot = 0.4 * HOT * 8 ** (random.random() ** 2)  # Now and then it is hot enough to re-form whole rounds.
        moves = len(among) * min(PERIOD_MOVES + made // (8 * voyages), 10 * PERIOD_MOVES)
        for _ in search.cool(moves, hot, COLD, run, among=among):
            if done.is_set():
                return
        made, fruitless = made + moves, 0 if record.offer(search) else fruitless + moves
