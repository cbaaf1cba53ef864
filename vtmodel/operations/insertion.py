"""Finds where in a train's calls one more follower costs least."""

from collections.abc import Iterator
from dataclasses import replace

from vtmodel.plan import Call, Train
from vtmodel.scenario import Follower, Scenario
from vtmodel.schedule import TimedTrain
from vtmodel.timing import time_train


def best_insertion(scenario: Scenario, train: Train, follower: Follower) -> tuple[Train, TimedTrain]:
    """The train with the follower in it, and its times. The other calls keep their order."""
    trains = (replace(train, calls=calls, speed_kn=None) for calls in _insertions(train.calls, follower))
    timed = ((train, time_train(scenario, train)) for train in trains)
    return min(timed, key=lambda pair: (len(pair[1].broken_rules), pair[1].cost))


def _insertions(calls: tuple[Call, ...], follower: Follower) -> Iterator[tuple[Call, ...]]:
    """A train that calls at the follower's port already does not call there a second time."""
    shared = [i for i, call in enumerate(calls) if call.port == follower.port]
    for i in shared:
        yield (*calls[:i], Call(follower.port, (*calls[i].followers, follower.name)), *calls[i + 1 :])
    if not shared:
        for i in range(len(calls) + 1):
            yield (*calls[:i], Call(follower.port, (follower.name,)), *calls[i:])
