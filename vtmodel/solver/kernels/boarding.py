"""Turns a route that survived the search into trains: chooses the anchor, the followers and the leader."""

from typing import NamedTuple

import numpy as np

from vtmodel.solver.kernels.compiling import inner
from vtmodel.solver.kernels.completion import TOUCH_H, Prices, Tables, Way, allowance, insert, share, top_reward
from vtmodel.solver.kernels.fleet import Array, Fleet, whole

STEP = np.dtype(
    [
        ("port", np.int64),
        ("detour_h", float),
        ("paid_h", float),
        ("earned", float),  # the rewards so far
        ("firsts", float),  # the cost of each call's cheapest follower
        ("spare", np.int64),  # how many further followers would pay their way
        ("choices", np.int64),  # onward ports not yet tried
    ]
)


class Stack(NamedTuple):
    """The route in hand, one row for each call, and scratch space."""

    steps: Array
    spare: Array
    """[depth, i]: the costs of the further followers, cheapest first."""
    promise: Array
    """[depth, port]: the bound on going there next; infinity once tried."""
    visited: Array
    touches: Array
    sums: Array
    costs: Array
    """[depth, j]: at one anchor, what the j cheapest followers for this call cost together."""
    picks: Array
    """[depth, j]: who they are."""
    takes: Array
    """[row, depth]: how many followers each call offers, takes, and is trying."""
    hopeful: Array
    anchors_h: Array


class Found(NamedTuple):
    """The best train for each leader."""

    beat: Array
    """Its reduced cost; at first, the one to beat."""
    anchor_h: Array
    members: Array
    """Padded with -1."""


@inner
def close(
    fleet: Fleet,
    way: Way,
    prices: Prices,
    tables: Tables,
    stack: Stack,
    best: Found,
    early_h: float,
    late_h: float,
    depth: int,
    room: int,
) -> None:
    """End the route with each leader that might do, at each anchor that one of the vessels could set."""
    last, back = stack.steps[depth], fleet.back
    hopeful, anchors = 0, 0
    for leader in prices.leaders:
        head = fleet.leaders[leader]
        if head.places >= depth and head.top_kn >= way.kn:
            detour_h = last.detour_h + way.detour_h[last.port, head.port]
            cost = share(head, way, back, early_h, late_h, detour_h, last.paid_h + way.paid_h[last.port, head.port])
            if cost + stack.sums[min(head.places, room) - depth] < best.beat[leader]:
                stack.hopeful[hopeful] = leader
                stack.anchors_h[anchors] = head.ready_h + (way.direct_h[head.port] + detour_h) * back
                hopeful, anchors = hopeful + 1, anchors + 1
    if hopeful == 0:
        return
    for d in range(1, depth + 1):
        step = stack.steps[d]
        for i in range(tables.port_start[step.port], tables.port_start[step.port + 1]):
            ready_h = fleet.followers[tables.worthwhile[i]].ready_h
            stack.anchors_h[anchors] = ready_h + (way.direct_h[step.port] + step.detour_h) * back
            anchors += 1

    for s in range(len(prices.reward)):  # waiting may earn a reward
        if stack.touches[s] and prices.reward[s] > 0:
            stack.anchors_h[anchors] = prices.from_h[s]
            anchors += 1

    for a in range(anchors):
        anchor_h = stack.anchors_h[a]
        if not early_h - TOUCH_H <= anchor_h <= late_h + TOUCH_H or (a and anchor_h == stack.anchors_h[a - 1]):
            continue
        board(fleet, way, prices, tables, stack, best, anchor_h, depth, hopeful, whole(-1))
        # A speed that is not listed needs a member whose top speed it is: try each such follower on board.
        for d in range(1, 0 if way.listed else depth + 1):
            port = stack.steps[d].port
            for i in range(tables.port_start[port], tables.port_start[port + 1]):
                f = tables.worthwhile[i]
                if fleet.followers[f].top_kn == way.kn:
                    board(fleet, way, prices, tables, stack, best, anchor_h, depth, hopeful, f)


@inner
def board(
    fleet: Fleet,
    way: Way,
    prices: Prices,
    tables: Tables,
    stack: Stack,
    best: Found,
    anchor_h: float,
    depth: int,
    hopeful: int,
    needed: int,
) -> None:
    """Choose the followers for one route and one anchor, `needed` among them, and record any train that wins."""
    last, costs, picks, members = stack.steps[depth], stack.costs, stack.picks, best.members
    offers, takes, limit = stack.takes[0], stack.takes[1], members.shape[1] - depth
    for d in range(1, depth + 1):
        step, count, needed_cost = stack.steps[d], 0, 0.0
        for i in range(tables.port_start[step.port], tables.port_start[step.port + 1]):
            f = tables.worthwhile[i]
            cost = share(fleet.followers[f], way, fleet.back, anchor_h, anchor_h, step.detour_h, step.paid_h)
            cost += prices.follower[f]
            if f == needed:
                needed_cost, cost = cost, -np.inf
            if cost < allowance(fleet.followers[f], way, prices):
                at = insert(costs[d, 1:], count, limit, cost)
                count = min(count + 1, limit)
                for k in range(count - 1, at, -1):
                    picks[d, k] = picks[d, k - 1]
                picks[d, at] = f
        if count == 0 or needed_cost == np.inf:
            return
        if picks[d, 0] == needed:
            costs[d, 1] = needed_cost
        for j in range(1, count):
            costs[d, j + 1] += costs[d, j]
        offers[d] = count

    earned = 0.0
    for s in range(len(prices.reward)):
        if stack.touches[s] and anchor_h >= prices.from_h[s]:
            earned += top_reward(prices, s)
    places, followers_cost, exact = -1, 0.0, False
    for h in range(hopeful):
        leader = stack.hopeful[h]
        head = fleet.leaders[leader]
        if not (way.listed or needed >= 0 or head.top_kn == way.kn):
            continue
        detour_h = last.detour_h + way.detour_h[last.port, head.port]
        paid_h = last.paid_h + way.paid_h[last.port, head.port]
        own_cost = share(head, way, fleet.back, anchor_h, anchor_h, detour_h, paid_h)
        if head.places != places:
            places, exact = head.places, not prices.graded
            followers_cost = take_greedily(costs, offers, takes, depth, places) - earned
        if own_cost + followers_cost < best.beat[leader] and not exact:
            followers_cost, exact = take_by_trial(prices, stack, depth, places, anchor_h, earned), True
        if own_cost + followers_cost < best.beat[leader]:
            best.beat[leader], size = own_cost + followers_cost, 0
            best.anchor_h[leader] = anchor_h
            for d in range(1, depth + 1):
                for j in range(takes[d]):
                    members[leader, size] = picks[d, j]
                    size += 1
            for k in range(size, members.shape[1]):
                members[leader, k] = -1


@inner
def take_greedily(costs: Array, offers: Array, takes: Array, depth: int, places: int) -> float:
    """One follower for each call, then the most negative of the rest. Exact unless a reward depends on numbers."""
    total = 0.0
    for d in range(1, depth + 1):
        takes[d] = 1
        total += costs[d, 1]
    for _ in range(places - depth):
        chosen, least = 0, 0.0
        for d in range(1, depth + 1):
            if takes[d] < offers[d] and costs[d, takes[d] + 1] - costs[d, takes[d]] < least:
                chosen, least = d, costs[d, takes[d] + 1] - costs[d, takes[d]]
        if chosen == 0:
            break
        takes[chosen] += 1
        total += least
    return total


@inner
def take_by_trial(prices: Prices, stack: Stack, depth: int, places: int, anchor_h: float, most_earned: float) -> float:
    """Try every way to share the places among the calls, with each set's reward for its number of followers."""
    offers, takes, trying = stack.takes[0], stack.takes[1], stack.takes[2]
    for d in range(1, depth + 1):
        trying[d] = 1
    best, size = np.inf, depth
    while True:
        total = 0.0
        for d in range(1, depth + 1):
            total += stack.costs[d, trying[d]]
        if total - most_earned < best:
            for s in range(len(prices.reward)):
                if stack.touches[s] and anchor_h >= prices.from_h[s]:
                    inside = 0
                    for d in range(1, depth + 1):
                        inside += trying[d] * prices.in_set[stack.steps[d].port, s]
                    total -= prices.reward_for[s, inside]
            if total < best:
                best = total
                for d in range(1, depth + 1):
                    takes[d] = trying[d]
        d = 1
        while size == places or trying[d] == offers[d]:  # count on like an odometer
            size -= trying[d] - 1
            trying[d] = 1
            d += 1
            if d > depth:
                return best
        trying[d] += 1
        size += 1
