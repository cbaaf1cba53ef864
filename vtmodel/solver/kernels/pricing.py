"""Finds each leader's train of least reduced cost, by a depth-first search over call orders.

With the speed, the anchor and the call order fixed, followers no longer affect one another: each call takes its
cheapest, and the places left go to the most negative of the rest. The search runs once for a whole span of anchors
and for all leaders that see the same duals, and looks at single anchors only on the routes that survive.
"""

import numpy as np

from vtmodel.solver.kernels.boarding import Found, Stack, close
from vtmodel.solver.kernels.compiling import inner, kernel
from vtmodel.solver.kernels.completion import (
    LEVELS,
    Prices,
    Tables,
    Way,
    allowance,
    fill_tables,
    insert,
    share,
)
from vtmodel.solver.kernels.fleet import Array, Fleet, whole

CROWD = 150
"""Spans that are tried as one are halved when their search has looked at this many routes."""


@kernel
def price(
    fleet: Fleet, way: Way, prices: Prices, tables: Tables, stack: Stack, found: Found, budget: int, halt: Array
) -> float:
    """Search at most `budget` routes in each span. Returns how far under `beat` a missed train could be (≤ 0).

    `found` has a row for each of a few slots, which share out the spans, so that a leader can get several trains.
    """
    floor, first, width, spans = 0.0, 0, way.stride, len(way.spans)
    while first < spans:
        if halt[0]:
            return -np.inf
        slot = first * len(found.beat) // spans
        early_h, late_h = way.spans[first, 0], way.spans[min(first + width, spans) - 1, 1]
        routes = budget if width == 1 else CROWD
        best = Found(found.beat[slot], found.anchor_h[slot], found.members[slot])
        missed = search(fleet, way, prices, tables, stack, best, early_h, late_h, routes, halt)
        if missed and width > 1:  # two tighter bounds will cost less than this loose one
            width //= 2
            continue
        floor, first = min(floor, missed), first + width
        while width < way.stride and first % (2 * width) == 0:
            width *= 2
    return floor


@inner
def search(
    fleet: Fleet,
    way: Way,
    prices: Prices,
    tables: Tables,
    stack: Stack,
    best: Found,
    early_h: float,
    late_h: float,
    budget: int,
    halt: Array,
) -> float:
    room, rate, head_rate = fill_tables(fleet, way, prices, tables, best.beat, early_h, late_h)
    if room == 0:
        return 0.0
    ports, steps, sums, touches = len(fleet.nm), stack.steps, stack.sums, stack.touches
    for port in range(ports):
        stack.visited[port] = False
    for s in range(len(prices.reward)):
        touches[s] = 0
    depth = whole(0)

    while True:
        here = steps[depth]
        base = here.firsts - here.earned
        sums[0] = base  # sums[k]: the route's followers, with at most k beside the firsts
        for k in range(room - depth):
            sums[k + 1] = sums[k] + (stack.spare[depth, k] if k < here.spare else 0.0)
        closing = -np.inf
        if depth:
            closing = tables.leaving[here.port, level_of(way, here.detour_h), 0] + head_rate * here.paid_h
            if sums[room - depth] + closing < 0:
                close(fleet, way, prices, tables, stack, best, early_h, late_h, depth, room)

        # Two bounds on going on: the table's, and one that takes each unvisited port's harvest once.
        here.choices = 0
        once = sums[room - depth] + closing
        for port in range(1, ports):
            promise = np.inf
            if depth < room and not stack.visited[port]:
                level = level_of(way, here.detour_h + way.detour_h[here.port, port])
                if tables.most[port, level]:
                    once += tables.harvest[port, level]
                    paid_h = here.paid_h + way.paid_h[here.port, port]
                    for r in range(1, room - depth + 1):
                        rest = r * rate * paid_h + tables.arriving[port, level, r]
                        promise = min(promise, sums[room - depth - r] + rest)
                    promise += head_rate * paid_h - prices.leg_reward[here.port, port]
            stack.promise[depth, port] = promise
            here.choices += promise < 0
        if once >= 0:
            here.choices = 0

        budget -= 1
        if budget <= 0 or halt[0]:
            floor = 0.0
            for d in range(depth + 1):
                for port in range(1, ports if steps[d].choices else 0):
                    floor = min(floor, stack.promise[d, port])
            return floor

        while True:
            while steps[depth].choices == 0:
                if depth == 0:
                    return 0.0
                left = steps[depth].port
                stack.visited[left] = False
                for s in range(len(prices.reward)):
                    touches[s] -= prices.in_set[left, s]
                depth -= 1
            onward = whole(1)
            for port in range(2, ports):
                if stack.promise[depth, port] < stack.promise[depth, onward]:
                    onward = port
            stack.promise[depth, onward] = np.inf
            steps[depth].choices -= 1
            if extend(fleet, way, prices, tables, stack, early_h, late_h, depth, onward, room):
                depth += 1
                break


@inner
def level_of(way: Way, detour_h: float) -> int:
    return min(LEVELS - 1, int(np.sqrt(detour_h / way.level_h)))


@inner
def extend(
    fleet: Fleet,
    way: Way,
    prices: Prices,
    tables: Tables,
    stack: Stack,
    early_h: float,
    late_h: float,
    depth: int,
    port: int,
    room: int,
) -> bool:
    """Add a call to the route, unless no follower there is worth it."""
    here, there, spare = stack.steps[depth], stack.steps[depth + 1], stack.spare[depth + 1]
    detour_h = here.detour_h + way.detour_h[here.port, port]
    paid_h = here.paid_h + way.paid_h[here.port, port]
    limit = room - depth - 1
    count, first, worth = min(here.spare, limit), np.inf, False
    for k in range(count):
        spare[k] = stack.spare[depth, k]
    for i in range(tables.port_start[port], tables.port_start[port + 1]):
        f = tables.worthwhile[i]
        cost = share(fleet.followers[f], way, fleet.back, early_h, late_h, detour_h, paid_h) + prices.follower[f]
        worth |= cost < allowance(fleet.followers[f], way, prices)
        first, cost = min(first, cost), max(first, cost)
        if cost < 0:
            insert(spare, count, limit, cost)
            count = min(count + 1, limit)
    if not worth:
        return False
    there.port, there.detour_h, there.paid_h = port, detour_h, paid_h
    there.firsts, there.earned, there.spare = here.firsts + first, here.earned, count
    stack.visited[port] = True
    for s in range(len(prices.reward)):
        if prices.in_set[port, s]:
            there.earned += 0.0 if stack.touches[s] else prices.reward[s]
            stack.touches[s] += 1
    return True
