"""A lower bound on the rest of any train's reduced cost, which lets the route search skip most call orders.

It is a shortest path over (port, detour so far, followers still on board) in which a port may recur. Detours are
rounded down to a few levels; the cheapest rates are charged on each leg exactly, so that only lateness and
differences between rates feel the rounding.
"""

from typing import NamedTuple

import numpy as np

from vtmodel.solver.kernels.compiling import inner
from vtmodel.solver.kernels.fleet import Array, Fleet, Row, lateness

LEVELS = 12
TOUCH_H = 1e-9
"""Keeps rounding from shutting a vessel out of a span that it just reaches."""


class Way(NamedTuple):
    """The network at one speed. A detour is the time that a route has lost against sailing direct from the hub."""

    kn: float
    factor: float
    listed: bool
    level_h: float
    """Level b begins at a detour of level_h × b²."""
    direct_h: Array
    detour_h: Array
    """[from, to]: what a leg adds to the detour, the call before it included."""
    paid_h: Array
    """The same in hours at the plain rate."""
    next_level: Array
    """[from, level, to]"""
    spans: Array
    """[i]: the least and greatest anchor of span i. Every train's anchor lies in one span."""
    stride: int
    """How many spans are first tried as one: a power of two."""


class Prices(NamedTuple):
    """The duals, for leaders that all see the same ones."""

    leaders: Array
    follower: Array
    """Added to each follower's cost."""
    in_set: Array
    """[port, set]"""
    from_h: Array
    """[set]: only a train with an anchor this late earns the set's reward."""
    reward_for: Array
    """[set, n]: the reward for a train with n followers for the set. It can be negative."""
    graded: bool
    """Whether some reward depends on n."""
    reward: Array
    """[set]: the most that a call in the set can earn in the span in hand. `fill_rewards` fills this and the next."""
    leg_reward: Array
    """[from, to]"""
    port_reward: Array


class Tables(NamedTuple):
    worthwhile: Array
    """The followers that could pay their way in this span, by port."""
    port_start: Array
    gain: Array
    """[port, level, j]: the least that j followers of this port cost."""
    most: Array
    """[port, level]: the most followers worth dropping; zero where the port is not worth a call."""
    harvest: Array
    """[port, level]: the most that a call takes off the cost."""
    leaving: Array
    """[port, level, r]: the least cost from here on, with r followers on board after the call."""
    arriving: Array
    """The same, with r on board before it."""


@inner
def insert(values: Array, count: int, limit: int, value: float) -> int:
    """Put a value in a sorted list that keeps its `limit` smallest. Returns its place, which may be `limit`."""
    at = min(count, limit)
    while at > 0 and values[at - 1] > value:
        if at < limit:
            values[at] = values[at - 1]
        at -= 1
    if at < limit:
        values[at] = value
    return at


@inner
def share(vessel: Row, way: Way, back: bool, early_h: float, late_h: float, detour_h: float, paid_h: float) -> float:
    """A vessel's cost after a detour, at the kindest anchor between the two; infinite if it is not ready by then."""
    direct_h = way.direct_h[vessel.port]
    if vessel.ready_h + (direct_h + detour_h) * back > late_h + TOUCH_H:
        return np.inf
    arrival_h = early_h if back else early_h + direct_h + detour_h
    return vessel.rate * (way.factor * direct_h + paid_h) + lateness(vessel, arrival_h)


@inner
def top_reward(prices: Prices, s: int) -> float:
    return max(prices.reward_for[s, 1], prices.reward_for[s, -1])


@inner
def fill_rewards(prices: Prices, early_h: float, late_h: float) -> None:
    ports = len(prices.port_reward)
    for port in range(ports):
        prices.port_reward[port] = 0.0
        for before in range(ports):
            prices.leg_reward[before, port] = 0.0
    for s in range(len(prices.reward)):
        reward = top_reward(prices, s)
        if prices.from_h[s] > (late_h + TOUCH_H if reward > 0 else early_h - TOUCH_H):
            reward = 0.0
        prices.reward[s], size = reward, 0
        for port in range(ports):
            size += prices.in_set[port, s]
        for port in range(ports if reward else 0):
            if prices.in_set[port, s]:
                prices.port_reward[port] += max(reward, 0.0)
                # A route may enter a set twice and still pay once, so only a leg that is surely the first pays.
                for before in range(ports if reward > 0 or size == 1 else 1):
                    prices.leg_reward[before, port] += 0.0 if prices.in_set[before, s] else reward


@inner
def fill_tables(
    fleet: Fleet, way: Way, prices: Prices, tables: Tables, beat: Array, early_h: float, late_h: float
) -> tuple[int, float, float]:
    """Returns the most followers that a train could want, and the lowest rates of a follower and of a leader."""
    followers, ports, back = fleet.followers, len(fleet.nm), fleet.back
    gain, most, leaving, arriving = tables.gain, tables.most, tables.leaving, tables.arriving
    room, head_rate = 0, np.inf
    for leader in prices.leaders:
        head = fleet.leaders[leader]
        if head.top_kn >= way.kn and share(head, way, back, early_h, late_h, 0.0, 0.0) < np.inf:
            room, head_rate = max(room, head.places), min(head_rate, head.rate)

    fill_rewards(prices, early_h, late_h)
    found, rate, f = 0, np.inf, 0
    for port in range(ports):
        tables.port_start[port] = found
        while f < len(followers) and followers[f].port == port:
            vessel = followers[f]
            cost = share(vessel, way, back, early_h, late_h, 0.0, 0.0) + prices.follower[f]
            if vessel.top_kn >= way.kn and cost < allowance(vessel, way, prices):
                tables.worthwhile[found] = f
                found, rate = found + 1, min(rate, vessel.rate)
            f += 1
    tables.port_start[ports] = found
    room = min(room, found)
    if room == 0:
        return room, 0.0, 0.0

    wanted = 0 if way.listed else 1
    for port in range(ports):
        for level in range(LEVELS):
            most[port, level] = 0
        for level in range(LEVELS):
            detour_h = way.level_h * level * level
            paid_h = min(1.0, way.factor) * detour_h
            values, count, cheapest, harvest = gain[port, level, 1:], 0, np.inf, 0.0
            for i in range(tables.port_start[port], tables.port_start[port + 1]):
                f = tables.worthwhile[i]
                cost = share(followers[f], way, back, early_h, late_h, detour_h, paid_h) + prices.follower[f]
                if cost < 0:
                    insert(values, count, room, cost - rate * paid_h)
                    count, harvest = min(count + 1, room), harvest + cost
                elif cost < allowance(followers[f], way, prices):
                    cheapest = min(cheapest, cost)
            if count == 0:
                if cheapest == np.inf:
                    break
                values[0], count, harvest = cheapest - rate * paid_h, 1, cheapest
            for j in range(1, count):
                values[j] += values[j - 1]
            most[port, level] = count
            tables.harvest[port, level] = min(0.0, harvest - prices.port_reward[port])

            closing = np.inf
            for leader in prices.leaders:
                head = fleet.leaders[leader]
                if head.top_kn >= way.kn:
                    more_h, more_paid_h = way.detour_h[port, head.port], way.paid_h[port, head.port]
                    cost = share(head, way, back, early_h, late_h, detour_h + more_h, paid_h + more_paid_h)
                    closing = min(closing, cost - head_rate * paid_h - beat[leader])
            leaving[port, level, 0] = closing
        wanted += most[port, 0]
    room = min(room, wanted)

    for r in range(1, room + 1):
        for port in range(1, ports):
            for level in range(LEVELS):
                if most[port, level] == 0:
                    break
                least = np.inf
                for j in range(1, min(r, most[port, level]) + 1):
                    least = min(least, gain[port, level, j] + leaving[port, level, r - j])
                arriving[port, level, r] = least
        for port in range(1, ports):
            for level in range(LEVELS):
                leaving[port, level, r] = np.inf
            for onward in range(1, ports if r < room and most[port, 0] else 0):
                leg = (r * rate + head_rate) * way.paid_h[port, onward] - prices.leg_reward[port, onward]
                for level in range(LEVELS if onward != port else 0):
                    reached = way.next_level[port, level, onward]
                    if most[onward, reached] == 0 or most[port, level] == 0:
                        break
                    leaving[port, level, r] = min(leaving[port, level, r], leg + arriving[onward, reached, r])
    return room, rate, head_rate


@inner
def allowance(vessel: Row, way: Way, prices: Prices) -> float:
    """What a follower may cost and still be worth taking: it may earn a call's reward, or unlock its own top speed."""
    return np.inf if vessel.top_kn == way.kn and not way.listed else prices.port_reward[vessel.port]
