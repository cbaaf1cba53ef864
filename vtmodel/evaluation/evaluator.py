"""The one evaluator: it times and prices any plan, whoever made it, and returns broken rules as data."""

from collections.abc import Mapping
from dataclasses import replace

from vtmodel.evaluation.costs import conventional_cost, conventional_rate, direct_voyage
from vtmodel.evaluation.timing import broken_by_voyage, broken_pin, broken_speed, time_train
from vtmodel.i18n import tr
from vtmodel.plan import Call, Crewed, Plan
from vtmodel.scenario import Scenario, Vessel
from vtmodel.schedule import BrokenRule, Rule, Schedule, Voyage


def evaluate(scenario: Scenario, plan: Plan) -> Schedule:
    """A vessel that is unknown, doubled or at the wrong port is reported and left out of the schedule."""
    plan, broken = known_part(scenario, plan)
    trains = tuple(time_train(scenario, train) for train in plan.trains)
    broken += (rule for train in trains for rule in train.broken_rules)
    crewed = []
    for alone in plan.crewed:
        voyage, rules = time_crewed(scenario, alone)
        crewed.append(voyage)
        broken += rules

    served = {*plan.escorts(), *(train.leader for train in trains)}
    unserved = tuple(vessel.name for vessel in scenario.vessels if vessel.name not in served)
    broken += (BrokenRule(Rule.UNSERVED, name, tr("{vessel} is not in the plan.", vessel=name)) for name in unserved)
    return Schedule(
        trains=trains,
        crewed=tuple(crewed),
        unserved=unserved,
        broken_rules=tuple(broken),
        conventional_cost=conventional_cost(scenario, (v for v in scenario.vessels if v.name in served)),
        change_cost=scenario.settings.price_per_change * len(changed_followers(scenario, plan)),
    )


def time_crewed(scenario: Scenario, alone: Crewed) -> tuple[Voyage, list[BrokenRule]]:
    """A follower's voyage with a crew of its own, and the rules that it breaks."""
    follower = scenario.follower_named[alone.follower]
    broken = [*broken_pin(scenario, follower.name, None)]
    rate = follower.crewed_cost_per_h
    if rate is None:
        rate = conventional_rate(scenario)
        text = tr("{vessel} has no Crewed cost per hour, so it cannot sail alone.", vessel=follower.name)
        broken.append(BrokenRule(Rule.NO_CREW, follower.name, text))
    departure_h = alone.sailed_h
    if departure_h is None:
        departure_h = scenario.earliest_h(follower)
        broken += broken_speed(scenario, [follower], alone.speed_kn)
    voyage = direct_voyage(scenario, follower, rate, departure_h, alone.speed_kn)
    return voyage, [*broken, *broken_by_voyage(scenario, follower, voyage)]


def changed_followers(scenario: Scenario, plan: Plan) -> list[str]:
    """Followers that the earlier orders placed elsewhere. Taking or giving up a crew is a change too."""
    before = scenario.orders.escorts() if scenario.orders else {}
    return [name for name, leader in plan.escorts().items() if before.get(name, leader) != leader]


def known_part(scenario: Scenario, plan: Plan) -> tuple[Plan, list[BrokenRule]]:
    """The plan without whatever cannot be timed in this scenario, and the reason for each part left out."""
    broken: list[BrokenRule] = []
    seen: set[str] = set()

    def admit(name: str, fleet: Mapping[str, Vessel], port: str | None = None) -> bool:
        if name not in fleet:
            rule, text = Rule.UNKNOWN, tr("{vessel} is in the plan but not in the fleet.", vessel=name)
        elif name in seen:
            rule, text = Rule.TWICE, tr("{vessel} is in the plan twice.", vessel=name)
        elif port not in (None, fleet[name].port):
            rule = Rule.WRONG_PORT
            text = tr(
                "The plan has {vessel} at {port}, but its port is {own}.", vessel=name, port=port, own=fleet[name].port
            )
        else:
            seen.add(name)
            return True
        broken.append(BrokenRule(rule, name, text))
        return False

    trains = []
    for train in plan.trains:
        if admit(train.leader, scenario.leader_named):
            calls = [
                Call(
                    call.port, tuple(name for name in call.followers if admit(name, scenario.follower_named, call.port))
                )
                for call in train.calls
            ]
            trains.append(replace(train, calls=tuple(call for call in calls if call.followers)))
    crewed = tuple(alone for alone in plan.crewed if admit(alone.follower, scenario.follower_named))
    return Plan(tuple(trains), crewed), broken
