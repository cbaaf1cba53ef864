"""Edits a plan by hand, and prices each move of a follower before it is made."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from vtmodel.editing.insertion import best_insertion
from vtmodel.evaluation.rules import broken_pin, known_part
from vtmodel.evaluation.timing import time_crewed, time_train
from vtmodel.i18n import tr, tr_n
from vtmodel.plan import Call, Crewed, Plan, Train
from vtmodel.scenario import Scenario
from vtmodel.schedule import BrokenRule, Schedule, TimedTrain


class EditError(ValueError):
    """The edit is not allowed. The message says why, in words for the user."""


@dataclass(frozen=True, kw_only=True)
class Choice:
    """One place for a follower, and what moving it there would do."""

    follower: str
    leader: str | None
    """None: it takes a crew and sails alone."""
    current: bool = False
    """The follower is there now."""
    cost_change: float = 0.0
    """What the move adds to the plan's total cost; negative where it saves. Zero for a refusal."""
    change_price: float = 0.0
    """What the move adds to the price of changes against the earlier orders."""
    refusal: str = ""
    """Why the move is not allowed; empty if it is."""

    @property
    def allowed(self) -> bool:
        return not self.refusal


def price_moves(scenario: Scenario, plan: Plan, follower: str, schedule: Schedule | None = None) -> tuple[Choice, ...]:
    """A choice for every leader, in the scenario's order, and then a crew if the follower may take one.

    Pass the plan's `schedule` where it is at hand: that saves timing each train as it stands.
    """
    mover = _Mover(scenario, plan, follower, schedule)
    places: list[str | None] = [*scenario.leader_named]
    if scenario.follower_named[follower].crewed_cost_per_h is not None:
        places.append(None)
    return tuple(mover.offer(leader)[0] for leader in places)


def price_move(
    scenario: Scenario, plan: Plan, follower: str, leader: str | None, schedule: Schedule | None = None
) -> Choice:
    """The choice for one leader, or for a crew (None)."""
    return _Mover(scenario, plan, follower, schedule).offer(leader)[0]


def move_follower(scenario: Scenario, plan: Plan, follower: str, leader: str | None) -> Plan:
    """The plan with the follower at the cheapest place in that leader's calls, or crewed (None). Raises EditError."""
    mover = _Mover(scenario, plan, follower, None)
    choice, joined = mover.offer(leader)
    if choice.refusal:
        raise EditError(choice.refusal)
    if choice.current:
        return plan
    rest = without(mover.plan, {follower})
    if joined is None:
        return replace(rest, crewed=(*rest.crewed, Crewed(follower)))
    return _with_train(rest, joined)


def move_call(scenario: Scenario, plan: Plan, leader: str, index: int, new_index: int) -> Plan:
    """The plan with one of a train's calls at another place in its order. Raises EditError."""
    plan, _ = known_part(scenario, plan)
    train = _train_of(plan, leader)
    if refusal := _frozen(train):
        raise EditError(refusal)
    if not (0 <= index < len(train.calls) and 0 <= new_index < len(train.calls)):
        raise EditError(tr("The train of {leader} has no such call.", leader=leader))
    calls = list(train.calls)
    calls.insert(new_index, calls.pop(index))
    reordered = replace(train, calls=_merged(calls), speed_kn=None)
    if refusal := _newly_broken(time_train(scenario, train), time_train(scenario, reordered)):
        raise EditError(refusal)
    return _with_train(plan, reordered)


def lock_train(plan: Plan, leader: str, locked: bool = True) -> Plan:
    """The plan with a train locked or unlocked. A locked train keeps its members and calls."""
    return _with_train(plan, replace(_train_of(plan, leader), locked=locked))


def without(plan: Plan, vessels: set[str]) -> Plan:
    """The plan with these vessels taken out. A leader takes its whole train with it."""
    return Plan(
        tuple(_without(train, vessels) for train in plan.trains if train.leader not in vessels),
        tuple(alone for alone in plan.crewed if alone.follower not in vessels),
    )


class _Mover:
    """Works out once what taking a follower from its place saves, then prices other places for it."""

    def __init__(self, scenario: Scenario, plan: Plan, follower: str, schedule: Schedule | None) -> None:
        if follower not in scenario.follower_named:
            raise EditError(tr("{vessel} is not among the followers.", vessel=follower))
        self.scenario, self.follower = scenario, scenario.follower_named[follower]
        self.plan = plan if schedule and schedule.sailable else known_part(scenario, plan)[0]
        self.trains = {train.leader: train for train in self.plan.trains}
        self.timed = {train.leader: train for train in schedule.trains} if schedule else {}
        self.ordered = scenario.orders.escorts() if scenario.orders else {}
        escorts = self.plan.escorts()
        self.placed, self.home = follower in escorts, escorts.get(follower)
        self.held, self.saved = "", 0.0
        if self.home is not None:
            train = self.trains[self.home]
            self.held = _frozen(train)
            self.saved = self._timed(train).cost - time_train(scenario, _without(train, {follower})).cost
        elif self.placed:
            alone = next(alone for alone in self.plan.crewed if alone.follower == follower)
            self.held = "" if alone.sailed_h is None else tr("{vessel} has already sailed.", vessel=follower)
            self.saved = time_crewed(scenario, alone)[0].cost

    def offer(self, leader: str | None) -> tuple[Choice, Train | None]:
        """The choice, and the train as it would be with the follower in it."""
        name = self.follower.name
        if self.placed and leader == self.home:
            return Choice(follower=name, leader=leader, current=True), None
        joined, added, refusal = None, 0.0, self._refusal(leader)
        if not refusal and leader is None:
            voyage, broken = time_crewed(self.scenario, Crewed(name))
            added, refusal = voyage.cost, _first_message(broken)
        elif not refusal and leader is not None:
            train = self.trains.get(leader)
            before = self._timed(train) if train else None
            joined, after = best_insertion(self.scenario, train or Train(leader), self.follower)
            added, refusal = after.cost - (before.cost if before else 0.0), _newly_broken(before, after)
        if refusal:
            return Choice(follower=name, leader=leader, refusal=refusal), None
        changes = self._is_change(leader) - (self.placed and self._is_change(self.home))
        price = changes * self.scenario.settings.price_per_change
        return Choice(follower=name, leader=leader, cost_change=added - self.saved, change_price=price), joined

    def _refusal(self, leader: str | None) -> str:
        """The reasons that need no timing."""
        if leader is not None and leader not in self.scenario.leader_named:
            return tr("{vessel} is not among the leaders.", vessel=leader)
        refusal = self.held or _first_message(broken_pin(self.scenario, self.follower.name, leader))
        if refusal or leader is None:
            return refusal
        train, limit = self.trains.get(leader, Train(leader)), self.scenario.leader_named[leader].max_followers
        if train.fixed or limit is None or len(train.followers) < limit:
            return _frozen(train)
        return tr_n(
            "{leader} is full: its limit is {n} follower.",
            "{leader} is full: its limit is {n} followers.",
            limit,
            leader=leader,
        )

    def _timed(self, train: Train) -> TimedTrain:
        return self.timed.get(train.leader) or time_train(self.scenario, train)

    def _is_change(self, leader: str | None) -> bool:
        return self.ordered.get(self.follower.name, leader) != leader


def _frozen(train: Train) -> str:
    if train.sailed_h is not None:
        return tr("The train of {leader} has already sailed.", leader=train.leader)
    return tr("The train of {leader} is locked.", leader=train.leader) if train.locked else ""


def _newly_broken(before: TimedTrain | None, after: TimedTrain) -> str:
    """A rule that the train broke already is no reason to refuse: the user may be on the way to mending it."""
    old = {(broken.rule, broken.vessel) for broken in before.broken_rules} if before else set()
    return _first_message(broken for broken in after.broken_rules if (broken.rule, broken.vessel) not in old)


def _first_message(broken: Iterable[BrokenRule]) -> str:
    return next((rule.message for rule in broken), "")


def _train_of(plan: Plan, leader: str) -> Train:
    for train in plan.trains:
        if train.leader == leader:
            return train
    raise EditError(tr("{vessel} is not in the plan.", vessel=leader))


def _with_train(plan: Plan, train: Train) -> Plan:
    if all(other.leader != train.leader for other in plan.trains):
        return replace(plan, trains=(*plan.trains, train))
    return replace(plan, trains=tuple(train if other.leader == train.leader else other for other in plan.trains))


def _without(train: Train, followers: set[str]) -> Train:
    if followers.isdisjoint(train.followers):
        return train
    calls = (Call(call.port, tuple(name for name in call.followers if name not in followers)) for call in train.calls)
    # The best speed depends on who is in the train, but one that has sailed keeps the speed it had.
    return replace(train, calls=_merged(calls), speed_kn=None if train.sailed_h is None else train.speed_kn)


def _merged(calls: Iterable[Call]) -> tuple[Call, ...]:
    """Without empty calls, and with neighbours at one port as one call, so that its call time is spent once."""
    merged: list[Call] = []
    for call in calls:
        if merged and merged[-1].port == call.port:
            merged[-1] = Call(call.port, merged[-1].followers + call.followers)
        elif call.followers:
            merged.append(call)
    return tuple(merged)
