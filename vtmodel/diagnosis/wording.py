"""The words for each kind of conflict that a diagnosis can find, and for its cure."""

import math
from collections.abc import Iterable, Mapping, Sequence

from vtmodel.editing.moves import price_moves
from vtmodel.evaluation.costs import past_latest_h
from vtmodel.evaluation.speeds import speed_choices
from vtmodel.i18n import tr, tr_n
from vtmodel.plan import Plan, Train
from vtmodel.scenario import Scenario
from vtmodel.schedule import BrokenRule, Rule, Schedule
from vtmodel.solution import Conflict
from vtmodel.voyages import Follower, Leader, Voyage

MAX_NAMES = 8


def listed(names: Iterable[str]) -> str:
    """Names for a sentence: a long list is cut short."""
    names = list(names)
    if len(names) <= MAX_NAMES:
        return ", ".join(names)
    return tr("{names} and {n} more", names=", ".join(names[: MAX_NAMES - 2]), n=len(names) - MAX_NAMES + 2)


def hours_short(scenario: Scenario, vessel: Voyage) -> float:
    """By how much the vessel misses its Latest even direct, at its top speed."""
    return past_latest_h(vessel, scenario.earliest_h(vessel) + _direct_h(scenario, vessel))


def out_of_reach(scenario: Scenario, vessel: Voyage) -> Conflict:
    clock, leaves_h, direct_h = scenario.clock, scenario.earliest_h(vessel), _direct_h(scenario, vessel)
    facts = {"vessel": vessel.name, "port": scenario.ends(vessel)[1], "time": clock.text(leaves_h), "hours": direct_h}
    if leaves_h > vessel.ready_h:
        message = tr("{vessel} cannot reach {port} by its Latest: it is now {time}, {hours:.1f} h direct.", **facts)
    else:
        message = tr("{vessel} cannot reach {port} by its Latest: ready {time}, {hours:.1f} h direct.", **facts)
    # Rounded up to what the text shows, so that typing the cure in does cure it.
    steps = 60 if clock.dated else 10
    arrival = clock.text(math.ceil((leaves_h + direct_h) * steps - 1e-6) / steps)
    cure = tr("Move its Latest to {time} or later, or allow a higher speed.", time=arrival)
    return Conflict(rules=(Rule.LATEST,), vessels=(vessel.name,), message=message, cure=cure)


def fixed_train(train: Train, broken: BrokenRule) -> Conflict:
    if train.sailed_h is None:
        message = tr("The train of {leader} is locked. {fault}", leader=train.leader, fault=broken.message)
        cure = tr("Unlock the train, or ease that rule.")
    else:
        message = tr("The train of {leader} has already sailed. {fault}", leader=train.leader, fault=broken.message)
        cure = tr("Ease that rule to match what has happened, or set Now to before the train's departure.")
    vessels = tuple(dict.fromkeys((train.leader, broken.vessel)))
    return Conflict(rules=(broken.rule,), vessels=vessels, message=message, cure=cure)


def sailed_alone(broken: BrokenRule) -> Conflict:
    return Conflict(
        rules=(broken.rule,),
        vessels=(broken.vessel,),
        message=tr("{vessel} has already sailed, with a crew. {fault}", vessel=broken.vessel, fault=broken.message),
        cure=tr("Ease that rule to match what has happened, or set Now to before its departure."),
    )


def pinned_to_fixed(train: Train, pinned: Sequence[Follower]) -> Conflict:
    facts = {"leader": train.leader, "followers": listed(_names(pinned))}
    if train.sailed_h is None:
        message = tr("Pins put {followers} on {leader}, whose train is locked.", **facts)
        cure = tr("Unlock the train, or clear the pins.")
    else:
        message = tr("Pins put {followers} on {leader}, whose train has already sailed.", **facts)
        cure = tr("Clear the pins.")
    return Conflict(rules=(Rule.PIN,), vessels=(train.leader, *_names(pinned)), message=message, cure=cure)


def pins_over_limit(leader: Leader, pinned: Sequence[Follower]) -> Conflict:
    return Conflict(
        rules=(Rule.PIN, Rule.MAX_FOLLOWERS),
        vessels=(leader.name, *_names(pinned)),
        message=tr_n(
            "Pins put {n} follower on {leader}, whose limit is {limit}.",
            "Pins put {n} followers on {leader}, whose limit is {limit}.",
            len(pinned),
            leader=leader.name,
            limit=leader.max_followers,
        ),
        cure=tr(
            "Raise its Max followers to {n}, or clear the pin on {extra} of these: {followers}.",
            n=len(pinned),
            extra=len(pinned) - (leader.max_followers or 0),
            followers=listed(_names(pinned)),
        ),
    )


def pins_clash(leader: Leader, pinned: Sequence[Follower], missed: BrokenRule | None) -> Conflict:
    return Conflict(
        rules=(Rule.PIN, Rule.LATEST),
        vessels=(leader.name, *_names(pinned)),
        message=tr(
            "Pins put {followers} on {leader}, and no such train keeps every Latest. {fault}",
            followers=listed(_names(pinned)),
            leader=leader.name,
            fault=missed.message if missed else "",
        ),
        cure=tr("Clear a pin, or move that Latest."),
    )


def too_few_places(scenario: Scenario, needy: Sequence[Follower], places: int, fixed: Sequence[str]) -> Conflict:
    if fixed:
        message = tr_n(
            "{n} follower needs a leader, but the trains that are not locked and have not sailed can take {places}.",
            "{n} followers need a leader, but the trains that are not locked and have not sailed can take {places}.",
            len(needy),
            places=places,
        )
        cure = tr("Add a leader, raise Max followers, unlock a train, or give followers a Crewed cost per hour.")
    else:
        message = tr_n(
            "{n} follower needs a leader, but the leaders can take {places}.",
            "{n} followers need a leader, but the leaders can take {places}.",
            len(needy),
            places=places,
        )
        cure = tr_n(
            "Find {n} more place: add a leader, raise Max followers, or give a follower a Crewed cost per hour.",
            "Find {n} more places: add a leader, raise Max followers, or give followers a Crewed cost per hour.",
            len(needy) - places,
        )
    return Conflict(rules=(Rule.MAX_FOLLOWERS,), vessels=_names(scenario.leaders), message=message, cure=cure)


def no_leader(follower: Follower, missed: Mapping[str, BrokenRule]) -> Conflict:
    """`missed` has the Latest that the train would break, for the leaders that come nearest."""
    shown = missed.items()
    reasons = [tr("With {leader}: {fault}", leader=leader, fault=broken.message) for leader, broken in shown]
    return Conflict(
        rules=(Rule.LATEST,),
        vessels=tuple(dict.fromkeys((follower.name, *(broken.vessel for _, broken in shown)))),
        message=" ".join([tr("No leader can take {vessel} and keep every Latest.", vessel=follower.name), *reasons]),
        cure=tr("Move a Latest, add a leader, or give {vessel} a Crewed cost per hour.", vessel=follower.name),
    )


def shortage(scenario: Scenario, crowd: Sequence[str], leaders: Sequence[str], places: int) -> Conflict:
    pinned = [scenario.follower_named[name].pinned_to is not None for name in crowd]
    return Conflict(
        rules=(Rule.MAX_FOLLOWERS, *[Rule.PIN] * any(pinned), *[Rule.LATEST] * (not all(pinned))),
        vessels=(*crowd, *leaders),
        message=tr_n(
            "{count} followers ({followers}) can only sail with {leaders}, where there is {n} place.",
            "{count} followers ({followers}) can only sail with {leaders}, where there are {n} places.",
            places,
            count=len(crowd),
            followers=listed(crowd),
            leaders=listed(leaders),
        ),
        cure=tr(
            "Raise Max followers on {leaders}, or ease a Latest or a pin so that another leader can help.",
            leaders=listed(leaders),
        ),
    )


def cannot_share(group: Sequence[Follower], leaders: Sequence[str]) -> Conflict:
    return Conflict(
        rules=(Rule.LATEST, *[Rule.PIN] * any(follower.pinned_to for follower in group)),
        vessels=(*_names(group), *leaders),
        message=tr(
            "No two of {followers} can share a train and keep every Latest, and only {leaders} can take any of them.",
            followers=listed(_names(group)),
            leaders=listed(leaders),
        ),
        cure=tr("Move a Latest, add a leader, or give one of these followers a Crewed cost per hour."),
    )


def left_over(scenario: Scenario, plan: Plan, schedule: Schedule) -> Conflict:
    """The last resort: what stands in the way in the best plan found."""
    if not schedule.unserved:
        broken = schedule.broken_rules[0]
        return Conflict(
            rules=(broken.rule,), vessels=(broken.vessel,), message=broken.message, cure=tr("Ease that rule.")
        )
    parts = [tr("The best plan found leaves out {vessels}.", vessels=listed(schedule.unserved))]
    if (first := schedule.unserved[0]) in scenario.follower_named:
        refused = [choice for choice in price_moves(scenario, plan, first, schedule) if choice.refusal][:3]
        parts += (
            tr("{vessel} with {leader}: {fault}", vessel=first, leader=choice.leader, fault=choice.refusal)
            for choice in refused
            if choice.leader
        )
    in_use = {
        Rule.LATEST: any(vessel.latest_h is not None for vessel in scenario.voyages),
        Rule.MAX_FOLLOWERS: any(leader.max_followers is not None for leader in scenario.leaders),
        Rule.PIN: any(follower.pinned_to for follower in scenario.followers),
    }
    return Conflict(
        rules=tuple(rule for rule, used in in_use.items() if used) or (Rule.UNSERVED,),
        vessels=schedule.unserved,
        message=" ".join(parts),
        cure=tr("Add a leader, ease a Latest, a limit or a pin, or give those left out a Crewed cost per hour."),
    )


def _direct_h(scenario: Scenario, vessel: Voyage) -> float:
    return scenario.network.distance_nm(*scenario.ends(vessel)) / speed_choices(scenario.settings, [vessel])[0]


def _names(vessels: Iterable[Voyage]) -> tuple[str, ...]:
    return tuple(vessel.name for vessel in vessels)
