"""The optimum of the paper's model as printed, split into sailing and penalty so that it can stand beside ours."""

import math
import threading
from dataclasses import dataclass

from vtmodel.evaluation.conventional import conventional_cost
from vtmodel.solution import Status
from vtmodel.studies.trials import Draw, Measure


@dataclass(frozen=True)
class PrintedTrial:
    """A task. Its status is that of the printed model: optimal there, or only a bound where time ran out."""

    draw: Draw
    time_limit_s: float

    def run(self, stop: threading.Event) -> Measure:
        from vtmodel.solver.base.run import Run
        from vtmodel.solver.paper.compact_model import (  # only the workers pay for importing the solver
            direct_h,
            hours_out,
        )
        from vtmodel.solver.paper.printed import printed_optimum

        scenario, run = self.draw.scenario(), Run(self.time_limit_s, stop=stop)
        answer = printed_optimum(scenario, run)
        status = Status.INFEASIBLE if answer.infeasible else Status.OPTIMAL if answer.proven else Status.BOUND
        sailing = 0.0 if status == Status.OPTIMAL else math.nan
        for leader in scenario.leaders:
            train = [(scenario.follower_named[name], h) for name, h in answer.trains.get(leader.name, {}).items()]
            by_way_h = (hours + hours_out(scenario, follower.port, leader.port) for follower, hours in train)
            sailing += leader.cost_per_h * max([direct_h(scenario, leader), *by_way_h])  # (12) and (13)
            sailing += sum(follower.cost_per_h * hours for follower, hours in train)
        return Measure(
            status=status,
            lower_bound=answer.lower_bound,
            conventional_cost=conventional_cost(scenario),
            seconds=run.seconds,
            sailing_cost=sailing,
            penalty_cost=max(answer.lower_bound - sailing, 0.0),
        )
