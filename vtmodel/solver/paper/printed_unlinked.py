"""The printed model without its sequence rows (9) to (11), in a form that needs no big M.

Every follower is then timed as if it sailed direct, and a train's cost turns on two choices: its time at the hub
(departure outbound, arrival in a backhaul) and the leader's travel time (13). Each has only a few values worth trying.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import pulp

from vtmodel.scenario import Scenario
from vtmodel.solver.base.run import Run
from vtmodel.solver.mip import cbc
from vtmodel.solver.paper.compact_model import add_rows, direct_h, hours_out, money_unit
from vtmodel.voyages import Follower, Leader, Voyage


@dataclass(frozen=True)
class PrintedAnswer:
    trains: dict[str, dict[str, float]]
    """For each leader with followers, their travel times in the best schedule found."""
    lower_bound: float
    proven: bool
    """Whether the bound is the model's optimum."""
    infeasible: bool


def free_successions(scenario: Scenario) -> int:
    """How many followers can be given a successor (β) without delaying anyone: one for the same port or beyond it."""

    def is_free(first: Follower, then: Follower) -> bool:
        by_way_h = direct_h(scenario, first) + hours_out(scenario, first.port, then.port)
        return first is not then and by_way_h <= direct_h(scenario, then) + 1e-9

    return sum(any(is_free(first, then) for then in scenario.followers) for first in scenario.followers)


def solve_unlinked(scenario: Scenario, run: Run) -> PrintedAnswer:
    model = _Model(scenario)
    add_rows(model.problem, model.rows(), run)
    model.problem.setObjective(pulp.LpAffineExpression(model.costs))
    options = ["-preprocess", "off"]
    if all(leader.max_followers is None for leader in scenario.leaders):
        options += ["-cuts", "off", "-heuristics", "off"]  # the relaxation is nearly whole already
    answer = cbc.minimise(model.problem, run, options=options)
    trains: dict[str, dict[str, float]] = {}
    for follower in scenario.followers:
        for leader, seat in model.seats[follower.key]:
            if answer.is_set(seat):
                trains.setdefault(leader, {})[follower.key] = direct_h(scenario, follower)
    return PrintedAnswer(trains, max(0.0, answer.lower_bound * model.unit), answer.proven, answer.infeasible)


class _Model:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.unit = scenario, money_unit(scenario)
        self.problem = pulp.LpProblem()
        self.costs: list[tuple[pulp.LpVariable, float]] = []
        self.seats: dict[str, list[tuple[str, pulp.LpVariable]]] = {ship.key: [] for ship in scenario.followers}

    def rows(self) -> Iterator[pulp.LpConstraint]:
        for leader in self.scenario.leaders:
            yield from self._train_rows(leader)
        for seats in self.seats.values():
            yield pulp.lpSum(seat for _, seat in seats) == 1  # (2)

    def _train_rows(self, leader: Leader) -> Iterator[pulp.LpConstraint]:
        scenario = self.scenario
        own_h = direct_h(scenario, leader)
        direct = {ship: direct_h(scenario, ship) for ship in scenario.followers}
        by_way_h = {ship: max(own_h, direct[ship] + hours_out(scenario, ship.port, leader.port)) for ship in direct}
        ready_h = {ship: self._ready_at_hub_h(ship, direct[ship]) for ship in direct}
        travels_h = sorted({own_h, *by_way_h.values()})
        by_travel_h = {hours: [ship for ship in direct if by_way_h[ship] == hours] for hours in travels_h}
        voyages: list[pulp.LpVariable] = []
        for hub_h in sorted({*ready_h.values(), *(self._ready_at_hub_h(leader, hours) for hours in travels_h)}):
            # Only a time at which somebody in the train has just become ready is worth trying.
            decides_h = min((by_way_h[ship] for ship in direct if ready_h[ship] == hub_h), default=float("inf"))
            choices = {
                travel_h: self._choice(leader, hub_h, travel_h)
                for travel_h in travels_h
                if (wait_h := hub_h - self._ready_at_hub_h(leader, travel_h)) == 0
                or (wait_h > 0 and travel_h >= decides_h)
            }
            voyages += choices.values()
            seats: list[pulp.LpVariable] = []
            passing: list[pulp.LpVariable] = []
            for travel_h in reversed(travels_h):
                passing += [choices[travel_h]] if travel_h in choices else []
                joiners = [ship for ship in by_travel_h[travel_h] if passing and ready_h[ship] <= hub_h]
                for ship in joiners:
                    seats.append(self._choice(ship, hub_h, direct[ship]))
                    self.seats[ship.key].append((leader.key, seats[-1]))
                    yield pulp.LpConstraint({seats[-1]: -1, **dict.fromkeys(passing, 1)}, pulp.LpConstraintGE, rhs=0)
                if joiners and leader.max_followers is not None and len(seats) > leader.max_followers:
                    yield pulp.lpSum(seats) <= leader.max_followers * pulp.lpSum(passing)  # (3), for each detour
        yield pulp.lpSum(voyages) == 1

    def _ready_at_hub_h(self, vessel: Voyage, travel_h: float) -> float:
        return self.scenario.earliest_h(vessel) + (travel_h if self.scenario.backhaul else 0.0)

    def _choice(self, vessel: Voyage, hub_h: float, travel_h: float) -> pulp.LpVariable:
        arrival_h = hub_h + (0.0 if self.scenario.backhaul else travel_h)
        late_h = 0.0 if vessel.due_h is None else max(0.0, arrival_h - vessel.due_h)
        # Once the leaders have chosen, seating the followers is a transport problem, whose corners are whole.
        kind = pulp.LpInteger if isinstance(vessel, Leader) else pulp.LpContinuous
        choice = self.problem.add_variable(f"x{len(self.costs)}", 0, 1, kind)
        self.costs.append((choice, (vessel.cost_per_h * travel_h + vessel.penalty_per_h * late_h) / self.unit))
        return choice
