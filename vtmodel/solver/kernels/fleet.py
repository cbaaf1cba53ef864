"""A scenario as arrays, and the cost of one train in it."""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from vtmodel.solver.kernels.compiling import inner, kernel

Array = NDArray[Any]
Row = Any
"""One record of an array of VESSEL."""
whole = cast(Callable[[Any], int], np.int64)
"""Numba compiles a function again for each literal that it is passed; a number wrapped in this is no literal."""

VESSEL = np.dtype(
    [
        ("port", np.int64),
        ("ready_h", float),
        ("due_h", float),
        ("latest_h", float),
        ("rate", float),
        ("penalty", float),
        ("top_kn", float),
        ("places", np.int64),
        ("alone", float),  # a leader's cost with no followers; a follower's outside every train
    ]
)
SPEED = np.dtype([("kn", float), ("factor", float), ("listed", np.int64)])  # not listed: only somebody's Max speed


class Fleet(NamedTuple):
    """Port 0 is the hub. Followers are sorted by port. Infinity stands for no deadline and no top speed."""

    followers: Array
    leaders: Array
    speeds: Array
    nm: Array
    call_h: Array
    extra: Array
    """[leader, follower]: the price of a change, or infinity where they cannot sail together."""
    back: bool
    haste: float
    """Zero but for breaking ties: a tiny price on each hour until a vessel arrives, and a tinier one on each call."""


@inner
def lateness(vessel: Row, arrival_h: float) -> float:
    if arrival_h > vessel.latest_h:
        return np.inf
    return vessel.penalty * max(0.0, arrival_h - vessel.due_h)


@inner
def train_cost(fleet: Fleet, leader: int, members: Array, count: int, offset_h: Array, held_h: float) -> float:
    """At its best speed, with `members` in call order and an anchor of at least `held_h`.

    A leader past the last stands for "outside every train". The anchor is left in the last place of `offset_h`.
    """
    followers = fleet.followers
    fixed = 0.0
    if leader == len(fleet.leaders):
        for i in range(count):
            fixed += followers[members[i]].alone
        return fixed
    head = fleet.leaders[leader]
    if count == 0:
        return head.alone
    top_kn = head.top_kn
    for i in range(count):
        fixed += fleet.extra[leader, members[i]]
        top_kn = min(top_kn, followers[members[i]].top_kn)

    best = np.inf
    for s in range(len(fleet.speeds)):
        speed = fleet.speeds[s]
        if speed.kn > top_kn or not (speed.listed or speed.kn == top_kn):
            continue
        pace = 1 / speed.kn
        port, hours, paid_h, cost, anchor_h = 0, 0.0, 0.0, fixed, held_h
        for i in range(count + 1):
            vessel = followers[members[i]] if i < count else head
            if vessel.port != port:
                leg_h = fleet.nm[port, vessel.port] * pace
                hours += fleet.call_h[port] + leg_h
                paid_h += fleet.call_h[port] + leg_h * speed.factor
                port = vessel.port
            cost += vessel.rate * paid_h
            anchor_h = max(anchor_h, vessel.ready_h + hours * fleet.back)
            offset_h[i] = 0.0 if fleet.back else hours
        for i in range(count + 1):
            vessel = followers[members[i]] if i < count else head
            cost += lateness(vessel, anchor_h + offset_h[i])
            if fleet.haste:
                lost_h = anchor_h + offset_h[i] - vessel.ready_h - fleet.nm[0, vessel.port] / fleet.speeds[-1].kn
                calls = i < count and (i == 0 or followers[members[i - 1]].port != vessel.port)
                cost += fleet.haste * (lost_h + 0.01 * calls)
        if cost < best:
            best, offset_h[-1] = cost, anchor_h
    return best


@kernel
def train_costs(fleet: Fleet, leaders: Array, members: Array, anchors_h: Array, costs: Array, offset_h: Array) -> None:
    """`train_cost` for each row of `members`, which ends at its first -1. Fills in the anchors that are -inf."""
    for i in range(len(leaders)):
        count = whole(0)
        while members[i, count] >= 0:
            count += 1
        offset_h[-1] = np.inf
        costs[i] = train_cost(fleet, leaders[i], members[i], count, offset_h, anchors_h[i])
        if anchors_h[i] == -np.inf:
            anchors_h[i] = offset_h[-1]
