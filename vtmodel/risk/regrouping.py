"""Takes followers out of trains and puts them into others, within the rules that need no timing."""

from collections.abc import Iterable

from vtmodel.plan import Call, Crewed, Train
from vtmodel.risk.simulation import Change, Decision
from vtmodel.scenario import Scenario
from vtmodel.voyages import Follower


def is_fixed(decision: Decision) -> bool:
    return decision.fixed if isinstance(decision, Train) else decision.sailed_h is not None


def may_take(scenario: Scenario, train: Train, followers: Iterable[Follower]) -> bool:
    """Whether these may all join the train."""
    leader, count = scenario.leader_named[train.leader], len(train.followers)
    for follower in followers:
        count += 1
        if not follower.may_follow(leader) or scenario.is_backhaul(follower) != scenario.is_backhaul(leader):
            return False
    return not train.fixed and (leader.max_followers is None or count <= leader.max_followers)


def may_take_a_crew(follower: Follower) -> bool:
    return follower.crewed_cost_per_h is not None and follower.may_follow(None)


def leaving(home: Decision, followers: set[str]) -> Change:
    """The change that takes followers from their train, or one follower from her crew."""
    if isinstance(home, Crewed):
        return {home.key: None}
    return {home.key: Train(home.leader, home.without(followers).calls)}


def joined(scenario: Scenario, train: Train, follower: Follower) -> list[Train]:
    """The train with the follower at each place in its calls, the cheapest detour first.

    A train that calls at her port already does not call there a second time.
    """
    calls = train.calls
    for i, call in enumerate(calls):
        if call.port == follower.port:
            shared = Call(call.port, tuple(sorted((*call.followers, follower.key))))
            return [Train(train.leader, (*calls[:i], shared, *calls[i + 1 :]))]
    leader, distance_nm = scenario.leader_named[train.leader], scenario.network.distance_nm
    back = scenario.is_backhaul(leader)
    first, last = scenario.ends(leader)
    ports = [first, *(call.port for call in calls), last]
    legs_nm = [distance_nm(ports[i], ports[i + 1]) for i in range(len(calls) + 1)]

    def ship_miles(place: int) -> float:
        """Her own way, and the detour of those who are in the train as it passes her port."""
        to_nm, from_nm = distance_nm(ports[place], follower.port), distance_nm(follower.port, ports[place + 1])
        aboard = 1 + sum(len(call.followers) for call in (calls[:place] if back else calls[place:]))
        own_nm = from_nm + sum(legs_nm[place + 1 :]) if back else sum(legs_nm[:place]) + to_nm
        return own_nm + aboard * (to_nm + from_nm - legs_nm[place])

    own = Call(follower.port, (follower.key,))
    return [Train(train.leader, (*calls[:i], own, *calls[i:])) for i in sorted(range(len(legs_nm)), key=ship_miles)]


def price_of_changes(scenario: Scenario, ordered: dict[str, str | None], decisions: Iterable[Decision | None]) -> float:
    """What these trains and crews pay for followers whom the earlier orders placed elsewhere."""
    if not (ordered and scenario.settings.price_per_change):
        return 0.0
    changes = 0
    for decision in decisions:
        if isinstance(decision, Train):
            changes += sum(ordered.get(key, decision.leader) != decision.leader for key in decision.followers)
        elif decision:
            changes += ordered.get(decision.follower) is not None
    return changes * scenario.settings.price_per_change
