"""Simulated annealing over whole linked plans. A move changes one or two trains, and the later ones follow."""

from typing import NamedTuple

import numpy as np

from vtmodel.solver.kernels.chain import allowed_rise, draw
from vtmodel.solver.kernels.compiling import inlined, kernel
from vtmodel.solver.kernels.fleet import whole
from vtmodel.solver.linked.kernels.model import Array, Model, Waters
from vtmodel.solver.linked.kernels.timetable import (
    AS_TOLD,
    Desk,
    Timetable,
    close_change,
    enqueue,
    run_on,
    save,
    time_train,
)

ONE, CALL, NEAR_PART, FAR_PART, ALL, NONE = range(6)
"""Which of its followers a train gives up in a move."""


class Chain(NamedTuple):
    """One annealing run's memory."""

    movable: Array
    """The followers that a move may begin with. None is in a locked train."""
    timed: Array
    """The voyages whose trains may be timed again without any other change."""
    near: Array
    """[voyage, i]: the leaders that it may follow, the most promising first."""
    near_count: Array
    random: Array
    rows: Array
    """Rows 0 and 1: two trains as a move would leave them. Rows 2 and 3: the followers that each gives up."""
    sizes: Array
    urgency: float
    """About the most that it saves if one ship is free an hour sooner."""


@inlined
def _chance(random: Array) -> float:
    return (draw(random, whole(1 << 30)) + 0.5) / (1 << 30)


@inlined
def _split(model: Model, table: Timetable, chain: Chain, side: int, leader: int, at: int, part: int) -> None:
    """Copies a train to its row, but for the part round its follower number `at`, which it gives up."""
    size, followers = table.states[leader].size, table.followers[leader]
    first, end = at, at + 1
    if part == NONE or not size:
        first = end = 0
    elif part != ONE:
        port = model.voyages[followers[at]].port
        while first > 0 and (part in (NEAR_PART, ALL) or model.voyages[followers[first - 1]].port == port):
            first -= 1
        while end < size and (part in (FAR_PART, ALL) or model.voyages[followers[end]].port == port):
            end += 1
    chain.sizes[side] = chain.sizes[side + 2] = 0
    for i in range(size):
        row = side + 2 if first <= i < end else side
        chain.rows[row, chain.sizes[row]] = followers[i]
        chain.sizes[row] += 1


@inlined
def _join(model: Model, waters: Waters, chain: Chain, side: int, leader: int, given: int, wild: float) -> bool:
    """Adds the followers of row `given` to a train. Each joins its port's call, or opens one where it looks cheapest.

    With the chance `wild` a new call goes anywhere, and now and then a port then gets a second call.
    """
    voyages, row, head = model.voyages, chain.rows[side], model.voyages[leader]
    if chain.sizes[side] + chain.sizes[given] > head.places:
        return False
    legs = waters.legs[head.back, 0]
    for k in range(chain.sizes[given]):
        follower, size = chain.rows[given, k], chain.sizes[side]
        if model.change_price[leader, follower] == np.inf:
            return False
        port, at = voyages[follower].port, -1
        for i in range(size):
            if voyages[row[i]].port == port:
                at = i
                break
        luck = _chance(chain.random)
        if at < 0 or luck < 0.1 * wild:
            least, before, sailed_h, at = np.inf, 0, 0.0, size
            for i in range(size + 1):
                after = voyages[row[i]].port if i < size else head.port
                if i in (0, size) or after != before:
                    detour_h = legs[before, port].least_h + legs[port, after].least_h - legs[before, after].least_h
                    hours = sailed_h + legs[before, port].least_h + detour_h * (size + 1.5 - i)
                    hours = _chance(chain.random) if luck < wild else hours
                    if hours < least:
                        least, at = hours, i
                sailed_h += legs[before, after].least_h
                before = after
        for i in range(size, at, -1):
            row[i] = row[i - 1]
        row[at] = follower
        chain.sizes[side] += 1
    return True


@inlined
def _exchange_rows(table: Timetable, chain: Chain, side: int, leader: int, length: int) -> None:
    for i in range(length):
        table.followers[leader, i], chain.rows[side, i] = chain.rows[side, i], table.followers[leader, i]


@inlined
def _attempt(
    model: Model,
    waters: Waters,
    table: Timetable,
    desk: Desk,
    chain: Chain,
    pair: tuple[int, int],
    allowance: float,
    haste: float,
    keep: int,
) -> float:
    """Gives two leaders (or one, and -1) the followers of their rows. Whoever is in neither is then alone.

    Returns the added cost, or infinity if that is above `allowance`. The change stays only if it is not, and `keep`.
    """
    states, added = table.states, 0.0
    for leader in pair:
        if leader >= 0:
            enqueue(states, desk, leader, np.inf)
            for i in range(states[leader].size):
                save(states, desk, table.followers[leader, i])
                states[table.followers[leader, i]].train = table.followers[leader, i]
    for side, leader in enumerate(pair):
        if leader >= 0:
            for i in range(chain.sizes[side]):
                save(states, desk, chain.rows[side, i])
                state = states[chain.rows[side, i]]
                added -= state.cost
                state.train, state.cost = leader, 0.0
    for side, leader in enumerate(pair):
        if leader >= 0:
            for i in range(states[leader].size):
                follower = table.followers[leader, i]
                if states[follower].train == follower:
                    states[follower].anchor_h = states[leader].anchor_h
                    enqueue(states, desk, follower, np.inf)
            _exchange_rows(table, chain, side, leader, max(states[leader].size, chain.sizes[side]))
            states[leader].size = chain.sizes[side]
    urgency = chain.urgency * (1.0 if draw(chain.random, whole(16)) else 30.0)
    added += run_on(model, waters, table, desk, allowance - added, haste, urgency)
    if not added < allowance:
        added, keep = np.inf, whole(0)
    close_change(states, desk, keep)
    for side, leader in enumerate(pair):
        if not keep and leader >= 0:
            _exchange_rows(table, chain, side, leader, max(states[leader].size, chain.sizes[side]))
    return added


@inlined
def _propose(model: Model, waters: Waters, table: Timetable, chain: Chain) -> tuple[int, int]:
    """Writes a random move into the rows. Returns the leaders of the two rows, with -1 for each that is not used."""
    states, random, none = table.states, chain.random, whole(-1)
    follower = chain.movable[draw(random, len(chain.movable))]
    own, other, luck = states[follower].train, none, _chance(random)
    if chain.near_count[follower]:
        reach = chain.near_count[follower] if luck < 0.2 else min(chain.near_count[follower], 16)
        other = chain.near[follower, min(draw(random, reach), draw(random, reach))]
    at = whole(0)
    if own == follower:
        own, part = none, ONE
        chain.rows[2, 0], chain.sizes[2] = follower, 1
    else:
        while table.followers[own, at] != follower:
            at += 1
        part = (ONE, ONE, ONE, ONE, ONE, CALL, CALL, NEAR_PART, FAR_PART, ALL)[draw(random, whole(10))]
        _split(model, table, chain, whole(0), own, at, part)
        if luck > 0.95 and model.voyages[follower].crew_rate < np.inf:
            return own, none
        if other in (own, none):
            if part >= NEAR_PART:  # The part is sailed the other way round.
                first = 0 if part != FAR_PART else chain.sizes[0]
                _split(model, table, chain, whole(1), own, at, whole(NONE))
                for i in range(chain.sizes[2]):
                    chain.rows[1, first + i] = chain.rows[2, chain.sizes[2] - 1 - i]
                return none, own
            return (own if _join(model, waters, chain, whole(0), own, whole(2), 0.7) else none), none
    if other == none:
        return none, none

    size = states[other].size
    fits = size + chain.sizes[2] <= model.voyages[other].places
    returned = NONE if fits and draw(random, whole(2)) else part if draw(random, whole(4)) else draw(random, whole(5))
    _split(model, table, chain, whole(1), other, draw(random, size), returned)
    if not _join(model, waters, chain, whole(1), other, whole(2), 0.1):
        return none, none
    if own != none and not _join(model, waters, chain, whole(0), own, whole(3), 0.1):
        return none, none
    return own, other


@inlined
def _total(states: Array) -> float:
    total = 0.0
    for i in range(len(states)):
        total += states[i].cost
    return total


@kernel
def time_all(model: Model, waters: Waters, table: Timetable, desk: Desk, order: Array) -> None:
    """Times a plan afresh. Each train comes after those that bring its ships, and keeps its speed and its hold."""
    for head in order:
        for i in range(time_train(model, waters, table, desk, head, AS_TOLD)):
            state = table.states[desk.train[i]]
            state.start_h, state.end_h = desk.members[i].start_h, desk.members[i].end_h


@kernel
def insert(model: Model, waters: Waters, table: Timetable, desk: Desk, chain: Chain, followers: Array) -> None:
    """Puts each of these followers, which are alone, where it adds least."""
    for follower in followers:
        best, least, count = whole(-1), 0.0, chain.near_count[follower]
        for i in range(count + 1):
            last = i == count or (i >= 12 and best >= 0)
            leader = best if last else chain.near[follower, i]
            if leader >= 0:
                _split(model, table, chain, whole(0), leader, whole(0), whole(NONE))
                chain.rows[2, 0], chain.sizes[2] = follower, 1
                if _join(model, waters, chain, whole(0), leader, whole(2), 0.0):
                    pair = (leader, whole(-1))
                    added = _attempt(model, waters, table, desk, chain, pair, 0.0 if last else least, 0.0, whole(last))
                    if added < least:
                        best, least = leader, added
            if last:
                break


@kernel
def anneal(
    model: Model,
    waters: Waters,
    table: Timetable,
    best: Timetable,
    desk: Desk,
    chain: Chain,
    moves: int,
    temperature: float,
) -> None:
    """Makes so many moves at one temperature, and copies each plan that is the cheapest so far to `best`."""
    states, random = table.states, chain.random
    cost, least = _total(states), _total(best.states)
    choices = len(waters.spans) > 0 or len(model.speeds) > 1
    for _ in range(moves):
        allowance = allowed_rise(random, temperature)
        haste = chain.urgency * (0.0, 0.1, 0.4, 2.0)[draw(random, whole(4))] if choices else 0.0
        pair = (whole(-1), whole(-1))
        if not len(chain.movable) or (choices and not draw(random, whole(12))):
            # This move only times a train again.
            enqueue(states, desk, states[chain.timed[draw(random, len(chain.timed))]].train, np.inf)
        else:
            pair = _propose(model, waters, table, chain)
            if max(pair[0], pair[1]) < 0:
                continue
        added = _attempt(model, waters, table, desk, chain, pair, allowance, haste, whole(1))
        if added < np.inf:
            cost += added
            if cost < least - 1e-13 * abs(least):
                cost = _total(states)  # A running sum drifts.
            if cost < least - 1e-13 * abs(least):
                least = cost
                for i in range(len(states)):
                    best.states[i] = states[i]
                    for k in range(states[i].size):
                        best.followers[i, k] = table.followers[i, k]
