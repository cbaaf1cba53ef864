"""Runs each of the linked solver's kernels once, which compiles or loads it."""

import math
from functools import cache

import numpy as np

from vtmodel.plan import Plan
from vtmodel.scenario import Port, Scenario
from vtmodel.solver.base.run import Run
from vtmodel.solver.linked.columns import ROW
from vtmodel.solver.linked.pricer import Duals, Pricer
from vtmodel.solver.linked.problem import Problem
from vtmodel.solver.linked.relaxed import restricted
from vtmodel.solver.linked.search import Search
from vtmodel.voyages import Follower, Leader


@cache
def warm_search() -> None:
    search, run = Search(_tiny(), (0,)), Run(math.inf)
    search.begin([], run)
    for _ in search.cool(20, 1.0, 1.0, run):
        pass


@cache
def warm_pricing() -> None:
    problem = _tiny()
    duals = Duals(np.zeros(2), np.zeros(0))
    Pricer(problem, np.zeros(1, np.int8)).price(restricted(problem.model, ()), np.zeros(0, ROW), duals, np.zeros(2), 1)


def _tiny() -> Problem:
    scenario = Scenario(
        ports=(Port("hub"), Port("feeder")),
        hub="hub",
        distances_nm=((0, 1), (1, 0)),
        leaders=(Leader("leader", "feeder", ready_h=0, cost_per_h=1),),
        followers=(Follower("follower", "feeder", ready_h=0, cost_per_h=1),),
    )
    return Problem(scenario, Plan())
