"""The paper's [M1] (outbound) and [M2] (backhaul) as published. Numbers in brackets are its equations."""

from collections.abc import Iterable, Iterator
from itertools import permutations, product

import pulp

from vtmodel.evaluation.speeds import speed_choices
from vtmodel.features import Feature, require
from vtmodel.i18n import tr
from vtmodel.scenario import Scenario
from vtmodel.solution import UnsupportedRuleError
from vtmodel.solver.base.run import Run
from vtmodel.solver.mip.cbc import cost_unit
from vtmodel.voyages import Voyage

MAX_SEQUENCE_VARIABLES = 100_000
"""Twice the paper's largest case. Far beyond it, merely writing the model down takes minutes and gigabytes."""


def hours_out(scenario: Scenario, near: str, far: str) -> float:
    """The time between two stops, `near` being on the hub's side of the route. A backhaul sails it in reverse."""
    origin, destination = (far, near) if scenario.backhaul else (near, far)
    return scenario.network.distance_nm(origin, destination) / scenario.settings.speed_kn


def direct_h(scenario: Scenario, vessel: Voyage) -> float:
    return hours_out(scenario, scenario.hub, vessel.port)


def money_unit(scenario: Scenario) -> float:
    """The amount that counts as 1 in a model's objective."""
    return cost_unit(sum(vessel.cost_per_h * direct_h(scenario, vessel) for vessel in scenario.voyages))


def refuse_beyond(scenario: Scenario, method: str, honoured: frozenset[Feature]) -> None:
    """Raise UnsupportedRuleError for rules that the method does not honour, or a fleet too large for it."""
    settings = scenario.settings
    if all(speed_choices(settings, [voyage]) == [settings.speed_kn] for voyage in scenario.voyages):
        honoured |= {Feature.OTHER_SPEEDS}  # They may be listed, but no ship can sail at them.
    require(scenario, method, honoured)
    leaders, followers = len(scenario.leaders), len(scenario.followers)
    if leaders * followers**2 > MAX_SEQUENCE_VARIABLES:
        text = tr(
            "A fleet of {leaders} leaders and {followers} followers is too large for the {method} method. "
            "Use the auto method.",
            leaders=leaders,
            followers=followers,
            method=method,
        )
        raise UnsupportedRuleError(text)


def add_rows(problem: pulp.LpProblem, rows: Iterable[pulp.LpConstraint], run: Run) -> None:
    """Gives up when the run is over; `cbc.minimise` then solves nothing."""
    for row in rows:
        if run.over:
            return
        problem += row


class PaperModel:
    """Variables, objective and rows. Leaders and followers go by their place in `scenario.voyages`."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.vessels = scenario, scenario.voyages
        self.leaders = range(len(scenario.leaders))
        self.followers = range(len(scenario.leaders), len(self.vessels))
        self.problem = pulp.LpProblem()
        self.unit = money_unit(scenario)

        # Counting from the first ready time keeps M small, and (14) and (15) true, wherever hour zero lies.
        self.zero_h = min(map(scenario.earliest_h, self.vessels), default=0.0)
        self.ready_h = [scenario.earliest_h(vessel) - self.zero_h for vessel in self.vessels]
        ports = {scenario.hub, *(vessel.port for vessel in self.vessels)}
        longest_h = max(self.step_h(near, far) for near, far in product(ports, ports))
        # (20) takes the larger of these two terms, which is too small for (27) and (28); it allows any larger M.
        self.big_h = max(self.ready_h, default=0.0) + (len(self.followers) + 1) * longest_h

        add = self.problem.add_variable
        self.departure = [add(f"t{v}", ready_h) for v, ready_h in enumerate(self.ready_h)]  # τ, (4) and (6)
        self.travel = [add(f"s{v}", direct_h(scenario, ship)) for v, ship in enumerate(self.vessels)]  # λ, (8), (12)
        self.delay = [add(f"d{v}", 0) for v in range(len(self.vessels))]  # θ, (24) and (25)
        self.leads = {  # φ, (18)
            (lead, f): add(f"a{lead}_{f}", 0, 1, pulp.LpInteger) for lead, f in product(self.leaders, self.followers)
        }
        self.next = {  # β, (19)
            (lead, k, f): add(f"b{lead}_{k}_{f}", 0, 1, pulp.LpInteger)
            for lead, (k, f) in product(self.leaders, permutations(self.followers, 2))
        }
        self.crewed = {
            f: add(f"c{f}", 0, 1, pulp.LpInteger)
            for f, follower in zip(self.followers, scenario.followers, strict=True)
            if follower.crewed_cost_per_h is not None
        }
        self.problem += pulp.lpSum(  # (21) and (26)
            vessel.cost_per_h / self.unit * self.travel[v] + vessel.penalty_per_h / self.unit * self.delay[v]
            for v, vessel in enumerate(self.vessels)
        )

    def step_h(self, near: str, far: str) -> float:
        """From one follower's port to the next port of the route, with the call that lies between the two."""
        if near == far:
            return 0.0
        return self.scenario.port_named[near].call_time_h + hours_out(self.scenario, near, far)

    def rows(self) -> Iterator[pulp.LpConstraint]:
        for f in self.followers:
            yield pulp.lpSum(self.leads[lead, f] for lead in self.leaders) + self.crewed.get(f, 0) == 1  # (2)
        for lead in self.leaders:
            yield from self._train_rows(lead)
            yield from self._sequence_rows(lead)
        for v, vessel in enumerate(self.vessels):
            yield from self.arrival_rows(v, vessel.due_h, self.delay[v])  # (22) and (23)

    def arrival_rows(self, v: int, by_h: float | None, excess: pulp.LpVariable | float) -> Iterator[pulp.LpConstraint]:
        """The vessel arrives at most `excess` after the given time."""
        if by_h is None or (by_h := by_h - self.zero_h) > self.big_h:
            return
        over = self.departure[v] + self.travel[v] - by_h
        if self.vessels[v].port != self.scenario.hub:
            yield over <= excess
        else:  # a pure escort that stays in is never late
            excused_h = max(0.0, self.ready_h[v] - by_h)
            yield from (over - excused_h * (1 - self.leads[v, f]) <= excess for f in self.followers)

    def members(self, lead: int) -> pulp.LpAffineExpression:
        return pulp.lpSum(self.leads[lead, f] for f in self.followers)

    def _train_rows(self, lead: int) -> Iterator[pulp.LpConstraint]:
        departure, travel, leader = self.departure, self.travel, self.scenario.leaders[lead]
        if leader.max_followers is not None:
            yield self.members(lead) <= leader.max_followers  # (3)
        for f in self.followers:
            unless_member = self.big_h * (1 - self.leads[lead, f])
            yield travel[lead] >= travel[f] + self.step_h(self.vessels[f].port, leader.port) - unless_member  # (13)
            if self.scenario.backhaul:
                yield departure[f] + travel[f] >= departure[lead] + travel[lead] - unless_member  # (27)
                yield departure[lead] + travel[lead] >= self.ready_h[f] + travel[f] - unless_member  # (28)
            else:
                yield departure[f] >= departure[lead] - unless_member  # (5)
                yield departure[lead] >= self.ready_h[f] * self.leads[lead, f]  # (7)

    def _sequence_rows(self, lead: int) -> Iterator[pulp.LpConstraint]:
        pairs = list(permutations(self.followers, 2))
        for k, f in pairs:
            step_h = self.step_h(self.vessels[k].port, self.vessels[f].port)
            terms = {self.travel[f]: 1.0, self.travel[k]: -1.0, self.next[lead, k, f]: -self.big_h}
            yield pulp.LpConstraint(terms, pulp.LpConstraintGE, rhs=step_h - self.big_h)  # (9)
        yield pulp.lpSum(self.next[lead, k, f] for k, f in pairs) >= self.members(lead) - 1  # (10)
        for k in self.followers:
            yield pulp.lpSum(self.next[lead, k, f] for f in self.followers if f != k) <= 1  # (11)
