"""Finds where in a train's calls one more follower costs least.

A drag asks this of every train at once, and a full timing of every place at every speed is too slow for that. So the
candidates are ranked with bare arithmetic, and the evaluator times and prices the winner alone.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from vtmodel.plan import Call, Train
from vtmodel.scenario import Follower, Leader, Scenario, Vessel
from vtmodel.schedule import TimedTrain
from vtmodel.speeds import rate_factor, speed_choices
from vtmodel.timing import time_train
from vtmodel.voyage import SLACK_H

_Share = tuple[Vessel, float, float]
"""A vessel, the n mile that it sails, and the hours that it spends at calls."""


def best_insertion(scenario: Scenario, train: Train, follower: Follower) -> tuple[Train, TimedTrain]:
    """The train with the follower in it, and its times. The other calls keep their order."""
    leader = scenario.leader_named[train.leader]
    members = [leader, follower, *(scenario.follower_named[name] for name in train.followers)]
    speeds = speed_choices(scenario.settings, members)
    ranked = []
    for calls in _insertions(train.calls, follower):
        shares = _shares(scenario, leader, calls)
        ranked += ((_rank(scenario, shares, speed_kn), calls, speed_kn) for speed_kn in speeds)
    _, calls, speed_kn = min(ranked, key=lambda candidate: candidate[0])
    timed = time_train(scenario, Train(train.leader, calls, speed_kn=speed_kn))
    return replace(train, calls=calls, speed_kn=None), timed


def _insertions(calls: tuple[Call, ...], follower: Follower) -> Iterator[tuple[Call, ...]]:
    """A train that calls at the follower's port already does not call there a second time."""
    shared = [i for i, call in enumerate(calls) if call.port == follower.port]
    for i in shared:
        yield (*calls[:i], Call(follower.port, (*calls[i].followers, follower.name)), *calls[i + 1 :])
    if not shared:
        for i in range(len(calls) + 1):
            yield (*calls[:i], Call(follower.port, (follower.name,)), *calls[i:])


def _shares(scenario: Scenario, leader: Leader, calls: Sequence[Call]) -> list[_Share]:
    """Counted from the hub, which every member's voyage touches: forwards when outbound, backwards in a backhaul."""
    back, distance_nm = scenario.backhaul, scenario.network.distance_nm
    at, nm, stays_h, stay_h = scenario.hub, 0.0, 0.0, 0.0
    shares: list[_Share] = []
    for call in reversed(calls) if back else calls:
        nm += distance_nm(call.port, at) if back else distance_nm(at, call.port)
        at, stays_h, stay_h = call.port, stays_h + stay_h, scenario.port_named[call.port].call_time_h
        shares += [(scenario.follower_named[name], nm, stays_h) for name in call.followers]
    nm += distance_nm(leader.port, at) if back else distance_nm(at, leader.port)
    return [*shares, (leader, nm, stays_h if at == leader.port else stays_h + stay_h)]


def _rank(scenario: Scenario, shares: Sequence[_Share], speed_kn: float) -> tuple[float, float]:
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
