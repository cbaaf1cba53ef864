"""Runs each of the linked solver's kernels once, which compiles or loads it."""

import math
from functools import cache

from vtmodel.plan import Plan
from vtmodel.scenario import Port, Scenario
from vtmodel.solver.base.run import Run
from vtmodel.solver.linked.problem import Problem
from vtmodel.solver.linked.search import Search
from vtmodel.voyages import Follower, Leader


@cache
def warm_search() -> None:
    search, run = Search(_tiny(), (0,)), Run(math.inf)
    search.begin([], run)
    next(search.cool(20, 1.0, 1.0, run))


@cache
def warm_pricing() -> None:
    pass


def _tiny() -> Problem:
    scenario = Scenario(
        ports=(Port("hub"), Port("feeder")),
        hub="hub",
        distances_nm=((0, 1), (1, 0)),
        leaders=(Leader("leader", "feeder", ready_h=0, cost_per_h=1),),
        followers=(Follower("follower", "feeder", ready_h=0, cost_per_h=1),),
    )
    return Problem(scenario, Plan())
