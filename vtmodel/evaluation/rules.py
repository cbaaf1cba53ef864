"""Finds the rules that a plan breaks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from vtmodel.clock import SLACK_H
from vtmodel.evaluation.costs import past_latest_h
from vtmodel.evaluation.departures import Timing
from vtmodel.evaluation.speeds import speed_choices
from vtmodel.evaluation.timetable import Sailing
from vtmodel.i18n import tr
from vtmodel.plan import Call, Plan, Train
from vtmodel.scenario import Scenario
from vtmodel.schedule import BrokenRule, Rule
from vtmodel.voyages import Leader, Voyage


def known_part(scenario: Scenario, plan: Plan) -> tuple[Plan, list[BrokenRule]]:
    """The plan without whatever cannot be timed in this scenario, and the reason for each part left out."""
    broken: list[BrokenRule] = []
    seen: set[str] = set()

    def admit(key: str, fleet: Mapping[str, Voyage], port: str | None = None, leader: Leader | None = None) -> bool:
        if key not in fleet:
            rule, text = Rule.UNKNOWN, tr("{vessel} is in the plan but not in the fleet.", vessel=key)
        elif key in seen:
            rule, text = Rule.TWICE, tr("{vessel} is in the plan twice.", vessel=key)
        elif port not in (None, fleet[key].port):
            rule = Rule.WRONG_PORT
            text = tr(
                "The plan has {vessel} at {port}, but its port is {own}.", vessel=key, port=port, own=fleet[key].port
            )
        elif leader and scenario.is_backhaul(leader) != scenario.is_backhaul(fleet[key]):
            rule, text = Rule.DIRECTION, wrong_direction(key, leader.key)
        else:
            seen.add(key)
            return True
        broken.append(BrokenRule(rule, key, text))
        return False

    trains = []
    for train in plan.trains:
        if admit(train.leader, scenario.leader_named):
            leader, fleet = scenario.leader_named[train.leader], scenario.follower_named
            calls = [
                Call(call.port, tuple(key for key in call.followers if admit(key, fleet, call.port, leader)))
                for call in train.calls
            ]
            trains.append(replace(train, calls=tuple(call for call in calls if call.followers)))
    crewed = tuple(alone for alone in plan.crewed if admit(alone.follower, scenario.follower_named))
    return Plan(tuple(trains), crewed), broken


def wrong_direction(follower: str, leader: str) -> str:
    return tr("{vessel} and {leader} sail in opposite directions.", vessel=follower, leader=leader)


def broken_by(scenario: Scenario, sailing: Sailing, timing: Timing, releases_h: Sequence[float]) -> list[BrokenRule]:
    broken = [*_broken_by_members(scenario, sailing)]
    if not sailing.sailed:
        broken += _broken_speed(scenario, sailing, timing)
    if not sailing.route.stays_in:
        broken += _broken_times(scenario, sailing, timing, releases_h)
    return broken


def broken_pin(scenario: Scenario, follower: str, leader: str | None) -> Iterator[BrokenRule]:
    """`leader` is None for a crew."""
    voyage = scenario.follower_named[follower]
    if not voyage.may_follow(None if leader is None else scenario.leader_named[leader]):
        text = tr("{vessel} is pinned to {leader}.", vessel=follower, leader=voyage.pinned_to)
        yield BrokenRule(Rule.PIN, follower, text)


def broken_order(earlier: Voyage, later: Voyage) -> BrokenRule:
    text = tr(
        "{vessel} cannot leave until {earlier} has arrived, and that train waits in turn for this one.",
        vessel=later.key,
        earlier=earlier.key,
    )
    return BrokenRule(Rule.ORDER, later.key, text)


def _broken_by_members(scenario: Scenario, sailing: Sailing) -> Iterator[BrokenRule]:
    decision, key = sailing.decision, sailing.decision.key
    if isinstance(decision, Train):
        limit, count = scenario.leader_named[key].max_followers, len(sailing.voyages) - 1
        if limit is not None and count > limit:
            text = tr("{leader} would lead {n}, but its limit is {limit}.", leader=key, n=count, limit=limit)
            yield BrokenRule(Rule.MAX_FOLLOWERS, key, text)
        for follower in decision.followers:
            yield from broken_pin(scenario, follower, key)
    else:
        yield from broken_pin(scenario, key, None)
        if scenario.follower_named[key].crewed_cost_per_h is None:
            text = tr("{vessel} has no Crewed cost per hour, so it cannot sail alone.", vessel=key)
            yield BrokenRule(Rule.NO_CREW, key, text)


def _broken_speed(scenario: Scenario, sailing: Sailing, timing: Timing) -> Iterator[BrokenRule]:
    key, speed_kn = sailing.decision.key, timing.passage.speed_kn
    choices = speed_choices(scenario.settings, sailing.voyages)
    if speed_kn not in choices:
        listed = ", ".join(f"{speed:g}" for speed in choices)
        text = tr(
            "{vessel} cannot keep {speed:g} kn; it may keep {choices} kn.", vessel=key, speed=speed_kn, choices=listed
        )
        yield BrokenRule(Rule.SPEED, key, text)
    elif not timing.passage.stems_current:
        text = tr(
            "{vessel} cannot go upstream at {speed:g} kn against a current of {current:g} kn.",
            vessel=key,
            speed=speed_kn,
            current=scenario.settings.current_kn,
        )
        yield BrokenRule(Rule.SPEED, key, text)


def _broken_times(
    scenario: Scenario, sailing: Sailing, timing: Timing, releases_h: Sequence[float]
) -> Iterator[BrokenRule]:
    """An actual time is a fact, and breaks no rule."""
    members = sailing.route.members
    arrived = {one.leaves for one in members if sailing.sailed and one.voyage.arrived_h is not None}
    departed = {one.joins for one in members if sailing.sailed and one.voyage.departed_h is not None}
    for (voyage, _, joins, leaves), release_h in zip(members, releases_h, strict=True):
        over_h = past_latest_h(voyage, timing.times.came_h[leaves])
        if over_h and leaves > max(arrived, default=0):
            text = tr(
                "{vessel} would reach {port} {hours:.1f} h after its Latest.",
                vessel=voyage.key,
                port=sailing.route.ports[leaves],
                hours=over_h,
            )
            yield BrokenRule(Rule.LATEST, voyage.key, text)
        departure_h = timing.times.left_h[joins]
        if departure_h < release_h - SLACK_H and joins not in departed:
            text = tr(
                "{vessel} is not ready until {ready}, but sails at {departure}.",
                vessel=voyage.key,
                ready=scenario.clock.text(release_h),
                departure=scenario.clock.text(departure_h),
            )
            yield BrokenRule(Rule.NOT_READY, voyage.key, text)
