"""Ranks candidate trains with bare arithmetic, many times faster than a full timing.

A drag and a diagnosis each try thousands of trains. These figures only choose among them: whatever the user is shown
comes from the evaluator, and a property test holds the two together.
"""

from collections.abc import Sequence

from vtmodel.clock import SLACK_H
from vtmodel.evaluation.speeds import rate_factor
from vtmodel.plan import Call
from vtmodel.scenario import Scenario
from vtmodel.voyages import Leader, Voyage

Share = tuple[Voyage, float, float]
"""A vessel, the n mile that it sails, and the hours that it spends at calls."""


def shares_of(scenario: Scenario, leader: Leader, calls: Sequence[Call]) -> list[Share]:
    """Counted from the hub, which every member's voyage touches: forwards when outbound, backwards in a backhaul."""
    back, distance_nm = scenario.backhaul, scenario.network.distance_nm
    at, nm, stays_h, stay_h = scenario.hub, 0.0, 0.0, 0.0
    shares: list[Share] = []
    for call in reversed(calls) if back else calls:
        nm += distance_nm(call.port, at) if back else distance_nm(at, call.port)
        at, stays_h, stay_h = call.port, stays_h + stay_h, scenario.port_named[call.port].call_time_h
        shares += [(scenario.follower_named[name], nm, stays_h) for name in call.followers]
    nm += distance_nm(leader.port, at) if back else distance_nm(at, leader.port)
    return [*shares, (leader, nm, stays_h if at == leader.port else stays_h + stay_h)]


def rank(scenario: Scenario, shares: Sequence[Share], speed_kn: float) -> tuple[float, float]:
    """The hours past Latest and the cost, as `time_train` ranks speeds."""
    back, paid_per_nm = scenario.backhaul, rate_factor(scenario.settings, speed_kn) / speed_kn
    if back:
        at_hub_h = max([scenario.earliest_h(vessel) + nm / speed_kn + stays_h for vessel, nm, stays_h in shares])
    else:
        at_hub_h = max([scenario.earliest_h(vessel) for vessel, _, _ in shares])
    over_h = cost = 0.0
    for vessel, nm, stays_h in shares:
        arrival_h = at_hub_h if back else at_hub_h + nm / speed_kn + stays_h
        cost += vessel.cost_per_h * (nm * paid_per_nm + stays_h)
        if vessel.due_h is not None and arrival_h > vessel.due_h:
            cost += vessel.penalty_per_h * (arrival_h - vessel.due_h)
        if vessel.latest_h is not None and arrival_h > vessel.latest_h + SLACK_H:
            over_h += arrival_h - vessel.latest_h
    return round(over_h, 7), cost
