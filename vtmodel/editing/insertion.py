"""Finds where in a train's calls one more follower costs least."""

from collections.abc import Iterator
from dataclasses import replace

from vtmodel.evaluation.ranking import rank, shares_of
from vtmodel.evaluation.speeds import speed_choices
from vtmodel.evaluation.timing import time_train
from vtmodel.plan import Call, Train
from vtmodel.scenario import Scenario
from vtmodel.schedule import TimedTrain
from vtmodel.voyages import Follower


def best_insertion(scenario: Scenario, train: Train, follower: Follower) -> tuple[Train, TimedTrain]:
    """The train with the follower in it, and its times. The other calls keep their order."""
    leader = scenario.leader_named[train.leader]
    members = [leader, follower, *(scenario.follower_named[name] for name in train.followers)]
    speeds = speed_choices(scenario.settings, members)
    ranked: list[tuple[tuple[float, float], tuple[Call, ...], float]] = []
    for calls in _insertions(train.calls, follower):
        shares = shares_of(scenario, leader, calls)
        ranked += ((rank(scenario, shares, speed_kn), calls, speed_kn) for speed_kn in speeds)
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
