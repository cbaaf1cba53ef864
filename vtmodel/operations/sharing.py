"""Whether vessels can sail in one train and keep every Latest.

Taking a follower out of a train never makes the others later. So a group that cannot share a train by itself cannot
be part of any train, which is what lets a diagnosis name a few vessels instead of the whole fleet.
"""

from collections.abc import Sequence
from itertools import permutations

from vtmodel.plan import Call, Train
from vtmodel.scenario import Follower, Leader, Scenario
from vtmodel.schedule import BrokenRule, Rule
from vtmodel.timing import time_train

MAX_PORTS = 5
"""Every order of calls is tried, so a group bound for more ports than this is not judged."""


def missed_latest(scenario: Scenario, leader: Leader, followers: Sequence[Follower]) -> BrokenRule | None:
    """A Latest that this train breaks, if no order of calls keeps them all. None if one does, or may."""
    ports = list(dict.fromkeys(follower.port for follower in followers))
    if len(ports) > MAX_PORTS or all(vessel.latest_h is None for vessel in (leader, *followers)):
        return None
    calls = [Call(port, tuple(f.name for f in followers if f.port == port)) for port in ports]
    fewest: list[BrokenRule] = []
    for order in permutations(calls):
        timed = time_train(scenario, Train(leader.name, order))
        missed = [broken for broken in timed.broken_rules if broken.rule == Rule.LATEST]
        if not missed:
            return None
        fewest = min(fewest or missed, missed, key=len)
    return fewest[0]


def smallest_clash(scenario: Scenario, leader: Leader, followers: Sequence[Follower]) -> list[Follower]:
    """Some of the followers who cannot share this leader's train, with none to spare; empty if none are found."""
    group: list[Follower] = []
    for follower in followers:
        if len({member.port for member in (*group, follower)}) <= MAX_PORTS:
            group.append(follower)
    if missed_latest(scenario, leader, group) is None:
        return []
    for follower in list(group):
        rest = [member for member in group if member is not follower]
        if rest and missed_latest(scenario, leader, rest):
            group = rest
    return group
