"""Turns a plan with stand-ins (see `roles`) into one with a given number of real leaders."""

import math
import threading
from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cache

from vtmodel.evaluator import evaluate
from vtmodel.plan import Call, Plan, Train
from vtmodel.scenario import Scenario
from vtmodel.solution import PROOF_GAP, Status, relative_gap
from vtmodel.studies.roles import Roles, is_stand_in
from vtmodel.studies.trials import Measure, Trial
from vtmodel.timing import time_train

Calls = tuple[Call, ...]


@dataclass(frozen=True)
class Takeover:
    """A task. Its answer is the leaders chosen, and the best plan found with them."""

    roles: Roles
    draft: Plan
    count: int
    lower_bound: float
    time_limit_s: float

    def run(self, stop: threading.Event) -> tuple[frozenset[str], Measure]:
        escorted, groups = _split_until(self.roles, self.draft, self.count)
        led = [_led_from_within(self.roles, calls) for calls in groups]
        names = frozenset(train.leader for train in led)
        scenario, plan = self.roles.led_by(names), Plan((*escorted, *led))
        schedule = evaluate(scenario, plan)
        if not schedule.sailable or relative_gap(schedule.total_cost, self.lower_bound) >= PROOF_GAP:
            return names, Trial(scenario, self.time_limit_s, start=plan).run(stop)
        return names, Measure(
            status=Status.OPTIMAL,
            lower_bound=min(self.lower_bound, schedule.total_cost),
            conventional_cost=schedule.conventional_cost,
            seconds=math.nan,
            plan=plan,
            sailing_cost=schedule.sailing_cost,
            penalty_cost=schedule.penalty_cost,
        )


def _split_until(roles: Roles, draft: Plan, count: int) -> tuple[list[Train], list[Calls]]:
    """The pure escorts' trains and `count` groups. While there are too few, the cheapest split is made."""
    scenario = roles.with_stand_ins(1)
    stand_in = scenario.leaders[-1].name
    trains = [
        Train(stand_in if is_stand_in(train.leader) else train.leader, train.calls)
        for train in draft.trains
        if train.calls or not is_stand_in(train.leader)
    ]

    @cache
    def best_split(train: Train) -> tuple[float, tuple[Train, ...]]:
        pairs = (
            (Train(train.leader, kept), Train(stand_in, parted))
            for kept, parted in _splits(scenario, train)
            if kept or train.leader != stand_in
        )
        priced = ((sum(time_train(scenario, part).cost for part in pair), pair) for pair in pairs)
        cost, pair = min(priced, key=lambda split: split[0], default=(math.inf, ()))
        return cost - time_train(scenario, train).cost, pair

    for _ in range(count - sum(train.leader == stand_in for train in trains)):
        train = min(trains, key=lambda train: best_split(train)[0])
        trains.remove(train)
        trains += best_split(train)[1]
    escorted = [train for train in trains if train.leader != stand_in]
    return escorted, [train.calls for train in trains if train.leader == stand_in]


def _splits(scenario: Scenario, train: Train) -> Iterator[tuple[Calls, Calls]]:
    """Ways to part a train: one vessel leaves, or the first few in order of call, or the first few to be ready."""
    by_call = train.followers
    by_ready = sorted(by_call, key=lambda name: scenario.follower_named[name].ready_h)
    for i, name in enumerate(by_call, 1):
        for parted in ({name}, set(by_call[:i]), set(by_ready[:i])):
            yield _only(train.calls, set(by_call) - parted), _only(train.calls, parted)


def _led_from_within(roles: Roles, calls: Calls) -> Train:
    """The leader is from the outermost call, if one there can take the rest; of equals, one that leads today."""
    names = {name for call in calls for name in call.followers}
    inwards = calls if roles.scenario.backhaul else reversed(calls)
    *_, leader = min(
        (roles.limit_of(name) < len(names) - 1, depth, name not in roles.own_leaders, name)
        for depth, call in enumerate(inwards)
        for name in call.followers
    )
    return Train(leader, _only(calls, names - {leader}))


def _only(calls: Calls, names: Container[str]) -> Calls:
    kept = (Call(call.port, tuple(name for name in call.followers if name in names)) for call in calls)
    return tuple(call for call in kept if call.followers)
