"""Turns a plan with stand-ins (see `roles`) into one with a given number of real leaders."""

import math
import threading
from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from functools import cache

from vtmodel.evaluation.evaluator import evaluate
from vtmodel.evaluation.timing import time_train
from vtmodel.plan import Call, Plan, Train
from vtmodel.scenario import Scenario
from vtmodel.solution import PROOF_GAP, Status, relative_gap
from vtmodel.studies.roles import Roles, is_stand_in
from vtmodel.studies.trials import Measure, Trial

Calls = tuple[Call, ...]


@dataclass(frozen=True)
class Choice:
    """The best found for one count, and the bound on every choice of that many leaders."""

    count: int
    lower_bound: float
    names: frozenset[str] = frozenset()
    measure: Measure | None = None
    """None if no plan was found."""

    def figure(self, key: str) -> float:
        return getattr(self.measure, key, math.nan)

    @property
    def proven(self) -> bool:
        return self.measure is not None and relative_gap(self.measure.total_cost, self.lower_bound) < PROOF_GAP


@dataclass(frozen=True)
class Takeover:
    """A task: choose `count` leaders."""

    roles: Roles
    count: int
    lower_bound: float
    time_limit_s: float
    draft: Plan | None
    """A plan with at most `count` stand-ins at work. None solves for one."""

    def run(self, stop: threading.Event) -> Choice:
        roles, draft, bound, seconds = self.roles, self.draft, self.lower_bound, 0.0
        if draft is None:
            solved = Trial(roles.with_stand_ins(self.count), self.time_limit_s).run(stop)
            draft, bound, seconds = solved.plan, max(bound, roles.bound(solved, self.count)), solved.seconds
        if draft is None:
            return Choice(self.count, bound)
        escorted, groups = _split_until(roles, draft, self.count)
        led = [_led_from_within(roles, calls) for calls in groups]
        names = frozenset(train.leader for train in led)
        scenario, plan = roles.led_by(names), Plan((*escorted, *led))
        schedule = evaluate(scenario, plan)
        if schedule.sailable and relative_gap(schedule.total_cost, bound) < PROOF_GAP:
            measure = Measure(
                status=Status.OPTIMAL,
                lower_bound=min(bound, schedule.total_cost),
                conventional_cost=schedule.conventional_cost,
                seconds=0.0,
                plan=plan,
                sailing_cost=schedule.sailing_cost,
                penalty_cost=schedule.penalty_cost,
            )
        else:
            left_s = max(self.time_limit_s - seconds, self.time_limit_s / 10)
            measure = Trial(scenario, left_s, start=plan).run(stop)
        if not measure.plan:
            return Choice(self.count, bound)
        return Choice(self.count, bound, names, replace(measure, seconds=seconds + measure.seconds))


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
