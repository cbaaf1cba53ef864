"""Simulated annealing over whole plans."""

from typing import NamedTuple

import numpy as np

from vtmodel.solver.kernels.compiling import inner, kernel
from vtmodel.solver.kernels.fleet import Array, Fleet, train_cost, whole


class Trains(NamedTuple):
    """A plan. The row after the last leader's holds the followers that are outside every train."""

    members: Array
    """[train, i]: followers in call order, those of one port side by side."""
    size: Array
    cost: Array


class Chain(NamedTuple):
    """One annealing run's memory."""

    train_of: Array
    near: Array
    """[follower, i]: followers that it might well sail with."""
    random: Array
    trial: Array
    """Rows 0 and 1: the two trains as a move would leave them. Rows 2 and 3: the followers that each gives up."""
    offset_h: Array


@inner
def draw(random: Array, below: int) -> int:
    """A whole number under `below`, by xorshift. The state is the chain's own, so threads cannot disturb it."""
    x = random[0]
    x ^= x << np.uint64(13)
    x ^= x >> np.uint64(7)
    x ^= x << np.uint64(17)
    random[0] = x
    return whole(((x >> np.uint64(32)) * np.uint64(below)) >> np.uint64(32))


@inner
def join(fleet: Fleet, leader: int, members: Array, count: int, newcomers: Array, many: int, place: int) -> None:
    """Add followers: each joins its port's call, or opens one at `place` (if negative, where it looks cheapest)."""
    followers, nm = fleet.followers, fleet.nm
    for k in range(many):
        port, at = followers[newcomers[k]].port, -1
        if leader == len(fleet.leaders):
            at = count
        else:
            for i in range(count):
                if followers[members[i]].port == port:
                    at = i
                    break
        if at < 0:
            group = 1
            while k + group < many and followers[newcomers[k + group]].port == port:
                group += 1
            least, before, sailed = np.inf, 0, 0.0
            for i in range(count + 1):
                after = followers[members[i]].port if i < count else fleet.leaders[leader].port
                if after != before or i == count:
                    detour = nm[before, port] + nm[port, after] - nm[before, after]
                    guess = (count - i + 1.3) * detour + group * (sailed + nm[before, port])
                    if place >= 0:
                        guess = abs(i - place)
                    if guess < least:
                        least, at = guess, i
                    sailed += nm[before, after]
                    before = after
        for i in range(count, at, -1):
            members[i] = members[i - 1]
        members[at] = newcomers[k]
        count += 1


@inner
def split(members: Array, count: int, first: int, last: int, kept: Array, given: Array) -> None:
    for i in range(count):
        if i < first:
            kept[i] = members[i]
        elif i < last:
            given[i - first] = members[i]
        else:
            kept[i - last + first] = members[i]


@inner
def call_around(followers: Array, members: Array, count: int, at: int) -> tuple[int, int]:
    port, first, last = followers[members[at]].port, at, at + 1
    while first > 0 and followers[members[first - 1]].port == port:
        first -= 1
    while last < count and followers[members[last]].port == port:
        last += 1
    return first, last


@inner
def pick(followers: Array, members: Array, count: int, at: int, reach: int, random: Array) -> tuple[int, int]:
    """The stretch of a train that a move takes: none, one follower, its call, part of it, the tail, the head, all."""
    if reach == 0 or count == 0:
        return 0, 0
    if reach == 1:
        return at, at + 1
    first, last = call_around(followers, members, count, at)
    if reach == 3:
        return at, last if draw(random, 2) else min(at + 2, count)
    return (0 if reach >= 5 else first), (count if reach == 4 or reach == 6 else last)


# What a move takes from each of two trains, in the terms of `pick`. Repeats make a move more likely.
MOVES = np.array(
    [(1, 0)] * 4 + [(1, 1)] * 5 + [(2, 0)] * 2 + [(2, 2)] * 2 + [(3, 0), (3, 3), (2, 1), (4, 4), (4, 0), (5, 5), (6, 6)]
)


@kernel
def anneal(fleet: Fleet, now: Trains, best: Trains, chain: Chain, moves: int, hot: float, cold: float) -> None:
    """Try `moves` moves on `now` while cooling from `hot` to `cold`, and keep the cheapest plan met in `best`."""
    followers, random, trial = fleet.followers, chain.random, chain.trial
    outside = len(fleet.leaders)
    total, record = 0.0, 0.0
    for t in range(outside + 1):
        total += now.cost[t]
        record += best.cost[t]
        for i in range(now.size[t]):
            chain.train_of[now.members[t, i]] = t

    for move in range(moves):
        follower = draw(random, len(followers))
        other = chain.near[follower, draw(random, draw(random, chain.near.shape[1]) + 1)]
        a = chain.train_of[follower]
        b = chain.train_of[other] if draw(random, 4) else draw(random, outside + 1)
        one, two, n_one, n_two = now.members[a], now.members[b], now.size[a], now.size[b]
        at_one, at_two = 0, draw(random, n_two)
        while one[at_one] != follower:
            at_one += 1
        if draw(random, 2):
            for i in range(n_two):
                if two[i] == other:
                    at_two = i

        kind = draw(random, len(MOVES))
        first, last = pick(followers, one, n_one, at_one, MOVES[kind, 0] if a != b else 2, random)
        gives = last - first
        split(one, n_one, first, last, trial[0], trial[2])
        allowed = -(hot + (cold - hot) * move / moves) * np.log((draw(random, 1 << 30) + 1) / (1 << 30))

        if a == b:  # move a call
            if gives == n_one or draw(random, 2):
                continue
            join(fleet, a, trial[0], n_one - gives, trial[2], gives, draw(random, n_one - gives + 1))
            cost_one = cost_two = train_cost(fleet, a, trial[0], n_one, chain.offset_h, -np.inf)
            change = cost_one - now.cost[a]
        else:
            first, last = pick(followers, two, n_two, at_two, MOVES[kind, 1], random)
            # Where a train would overflow, or be overfilled in return, the second gives up more or less.
            room_one = (fleet.leaders[a].places if a < outside else len(followers)) - n_one + gives
            room_two = (fleet.leaders[b].places if b < outside else len(followers)) - n_two
            takes = min(max(last - first, gives - room_two), room_one)
            if takes > n_two or takes < gives - room_two:
                continue
            if takes != last - first:
                first = min(first if last > first else at_two, n_two - takes)
            split(two, n_two, first, first + takes, trial[1], trial[3])
            join(fleet, b, trial[1], n_two - takes, trial[2], gives, whole(-1))
            join(fleet, a, trial[0], n_one - gives, trial[3], takes, whole(-1))
            n_one, n_two = n_one - gives + takes, n_two - takes + gives
            cost_one = train_cost(fleet, a, trial[0], n_one, chain.offset_h, -np.inf)
            cost_two = train_cost(fleet, b, trial[1], n_two, chain.offset_h, -np.inf)
            change = cost_one + cost_two - now.cost[a] - now.cost[b]
        if not change <= allowed:
            continue

        if change > 0 and total < record:  # the plan about to be left is the best so far
            record = total
            keep(now, best)
        total += change
        for side in range(1 if a == b else 2):
            t = b if side else a
            now.size[t], now.cost[t] = (n_two, cost_two) if side else (n_one, cost_one)
            for i in range(now.size[t]):
                now.members[t, i] = trial[side, i]
                chain.train_of[trial[side, i]] = t
    if total < record:
        keep(now, best)


@inner
def keep(now: Trains, best: Trains) -> None:
    for t in range(len(now.size)):
        best.size[t], best.cost[t] = now.size[t], now.cost[t]
        for i in range(now.size[t]):
            best.members[t, i] = now.members[t, i]


@kernel
def place(fleet: Fleet, now: Trains, chain: Chain, waiting: Array) -> None:
    """Price the trains as they are, then put each waiting follower where it adds least."""
    outside, trial = len(fleet.leaders), chain.trial
    for t in range(outside + 1):
        now.cost[t] = train_cost(fleet, t, now.members[t], now.size[t], chain.offset_h, -np.inf)
    for follower in waiting:
        trial[2, 0] = follower
        chosen, least = outside, fleet.followers[follower].alone
        for t in range(outside):
            if now.size[t] < fleet.leaders[t].places:
                for i in range(now.size[t]):
                    trial[0, i] = now.members[t, i]
                join(fleet, t, trial[0], now.size[t], trial[2], whole(1), whole(-1))
                added = train_cost(fleet, t, trial[0], now.size[t] + 1, chain.offset_h, -np.inf) - now.cost[t]
                if added < least:
                    chosen, least = t, added
        join(fleet, chosen, now.members[chosen], now.size[chosen], trial[2], whole(1), whole(-1))
        now.size[chosen] += 1
        now.cost[chosen] = train_cost(fleet, chosen, now.members[chosen], now.size[chosen], chain.offset_h, -np.inf)
