"""The figures of a plan's risk: what it and the conventional ships are expected to cost, and who is on time."""

from dataclasses import dataclass

import numpy as np

from vtmodel.clock import SLACK_H
from vtmodel.evaluation.evaluator import Evaluator
from vtmodel.evaluation.rules import known_part
from vtmodel.plan import Plan, Train
from vtmodel.risk.delays import USUAL_DRAWS, Draws, draw_delays
from vtmodel.risk.simulation import Simulation
from vtmodel.scenario import Scenario

_BAD_CASE = 0.9


@dataclass(frozen=True, kw_only=True)
class Risk:
    """Voyages and trains are named by their keys. An escort that stays in is always on time, and has no arrival."""

    draws: int
    seed: int
    planned_cost: float
    expected_cost: float
    expected_conventional_cost: float
    p90_cost: float
    """The bad case: one draw in ten costs more."""
    on_time: dict[str, float]
    """The share of draws in which each voyage is in by its Due. It is 1 without a Due."""
    train_on_time: dict[str, float]
    """The share of draws in which every member is."""
    past_latest: dict[str, float]
    """The share of draws in which a voyage misses its Latest, for those that ever do. No cost is put on that."""
    p90_arrival_h: dict[str, float]

    @property
    def expected_saving(self) -> float:
        return 1 - self.expected_cost / self.expected_conventional_cost if self.expected_conventional_cost else 0.0


def assess(scenario: Scenario, plan: Plan, draws: int = USUAL_DRAWS, seed: int = 0) -> Risk:
    """Any two plans meet the same delays. Raises ValueError, in words for the user, if the plan cannot be timed."""
    timetable = Evaluator(scenario).timetable(known_part(scenario, plan)[0])
    simulation = Simulation(scenario, timetable, draw_delays(scenario, draws, seed), draws)
    on_time, train_on_time, past_latest, p90_arrival_h = {}, {}, {}, {}
    for sailing in timetable.sailings:
        outcome = simulation.outcomes[sailing.decision.key]
        everyone = np.ones(draws, dtype=bool)
        for voyage, arrival_h in zip(sailing.voyages, outcome.arrivals_h, strict=True):
            if sailing.route.stays_in:
                on_time[voyage.key] = 1.0
                continue
            everyone &= (punctual := _in_by(voyage.due_h, arrival_h))
            on_time[voyage.key] = float(punctual.mean())
            p90_arrival_h[voyage.key] = float(np.quantile(arrival_h, _BAD_CASE))
            if missed := float((~_in_by(voyage.latest_h, arrival_h)).mean()):
                past_latest[voyage.key] = missed
        if isinstance(sailing.decision, Train):
            train_on_time[sailing.decision.key] = float(everyone.mean())
    cost = simulation.cost
    return Risk(
        draws=draws,
        seed=seed,
        planned_cost=timetable.rank[1],
        expected_cost=float(cost.mean()),
        expected_conventional_cost=float(simulation.conventional_cost().mean()),
        p90_cost=float(np.quantile(cost, _BAD_CASE)),
        on_time=on_time,
        train_on_time=train_on_time,
        past_latest=past_latest,
        p90_arrival_h=p90_arrival_h,
    )


def _in_by(limit_h: float | None, arrival_h: Draws) -> np.ndarray:
    return arrival_h <= (np.inf if limit_h is None else limit_h + SLACK_H)
