"""Lists the places in a train's calls for one more follower."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from vtmodel.evaluation.departures import cheapest
from vtmodel.evaluation.route import Route
from vtmodel.plan import Call, Train
from vtmodel.scenario import Scenario
from vtmodel.voyages import Follower


def insertions(scenario: Scenario, train: Train, follower: Follower, releases_h: Mapping[str, float]) -> list[Train]:
    """The train with the follower at each place, the best for the train itself first. The other calls keep their order.

    `releases_h` says when voyages can leave. One that it lacks can leave when it is ready.
    """

    def rank(joined: Train) -> tuple[float, float]:
        route = Route.of(scenario, joined)
        voyages = [member.voyage for member in route.members]
        over_h, cost = cheapest(route, [releases_h.get(one.key, scenario.earliest_h(one)) for one in voyages]).rank
        return round(over_h, 7), cost

    joined = [replace(train, calls=calls, speed_kn=None) for calls in _with_follower(train.calls, follower)]
    return sorted(joined, key=rank) if len(joined) > 1 else joined


def _with_follower(calls: tuple[Call, ...], follower: Follower) -> Iterator[tuple[Call, ...]]:
    """A train that calls at the follower's port already does not call there a second time."""
    shared = [i for i, call in enumerate(calls) if call.port == follower.port]
    for i in shared:
        yield (*calls[:i], Call(follower.port, (*calls[i].followers, follower.key)), *calls[i + 1 :])
    if not shared:
        for i in range(len(calls) + 1):
            yield (*calls[:i], Call(follower.port, (follower.key,)), *calls[i:])
