"""A whole plan with its times, and how a change to some trains runs on through the later ones."""

from typing import NamedTuple

import numpy as np

from vtmodel.solver.kernels.compiling import inlined
from vtmodel.solver.kernels.fleet import whole
from vtmodel.solver.linked.kernels.model import (
    SLACK_H,
    Array,
    Model,
    Waters,
    may_keep,
    voyage_cost,
    when_open,
)
from vtmodel.solver.linked.kernels.route import lay_route, sail, sooner

STAYS = -1
"""In place of a speed: an escort that stays in, or a follower that is unserved. Its ship is free as before."""
AS_TOLD = -1.0
"""In place of a haste: the train keeps its speed, if that is allowed, and is no earlier than its anchor."""
MOST_TIMINGS = 4
"""A change that times one train more often than this has made trains wait for each other in a circle."""

STATE = np.dtype(
    [
        # Of the voyage:
        ("train", np.int64),
        ("start_h", float),
        ("end_h", float),
        # Of the train that it heads:
        ("size", np.int64),  # its followers
        ("speed", np.int64),
        ("anchor_h", float),
        ("cost", float),
    ]
)
NOTE = np.dtype(
    [
        ("saved", np.int64),  # 1 once the voyage's state before the change has been saved
        ("timings", np.int64),
        ("hope", float),  # what timing this train again might save; negative unless it waits for that
    ]
)
MEMBER = np.dtype([("release_h", float), ("wanted_h", float), ("start_h", float), ("end_h", float)])


class Timetable(NamedTuple):
    states: Array
    followers: Array
    """[leader, i]: from the hub outwards."""


class Desk(NamedTuple):
    """The memory for one change, and for taking it back."""

    notes: Array
    old: Array
    """The saved states."""
    touched: Array
    queue: Array
    """The trains that wait to be timed again."""
    counts: Array
    """The lengths of `touched` and `queue`."""
    train: Array
    """The voyages of the train that is being timed. `members` and `gate_of` are in step with it."""
    members: Array
    gate_of: Array
    gates: Array


@inlined
def save(states: Array, desk: Desk, voyage: int) -> None:
    if not desk.notes[voyage].saved:
        desk.notes[voyage].saved = 1
        desk.old[voyage] = states[voyage]
        desk.touched[desk.counts[0]] = voyage
        desk.counts[0] += 1


@inlined
def enqueue(states: Array, desk: Desk, train: int, hope: float) -> None:
    save(states, desk, train)
    if desk.notes[train].hope < 0:
        desk.queue[desk.counts[1]] = train
        desk.counts[1] += 1
    desk.notes[train].hope = max(desk.notes[train].hope, hope)


@inlined
def close_change(states: Array, desk: Desk, keep: int) -> None:
    for i in range(desk.counts[0]):
        voyage = desk.touched[i]
        note = desk.notes[voyage]
        note.saved, note.timings, note.hope = 0, 0, -1.0
        if not keep:
            states[voyage] = desk.old[voyage]
    desk.counts[0] = desk.counts[1] = 0


@inlined
def _earliest_anchor_h(waters: Waters, desk: Desk, size: int, count: int, back: int) -> float:
    """In a backhaul this sails the route inwards, with the clock, and waits for each member."""
    time_h, i = -np.inf, size - 1
    for g in range(count - 1, -1, -1):
        while i >= 0 and (desk.gate_of[i] == g or not back):
            time_h = max(time_h, desk.members[i].release_h)
            i -= 1
        if not back:
            return when_open(waters, desk.gates[0].calendar, time_h, back)
        time_h = when_open(waters, desk.gates[g].calendar, time_h, whole(0))
        if g:
            time_h += desk.gates[g].offset_h - desk.gates[g - 1].offset_h
    return time_h


@inlined
def _price(
    model: Model, desk: Desk, size: int, factor: float, haste: float, unhindered_h: float
) -> tuple[float, float]:
    """The train's cost, and that cost with the price of holding up its ships' next voyages.

    The times are those at the gates or, if `unhindered_h` is finite, those of that anchor with nothing closed.
    """
    head = desk.train[size - 1]
    back, cost, delay_h = model.voyages[head].back, 0.0, 0.0
    for i in range(size):
        voyage, gate = model.voyages[desk.train[i]], desk.gates[desk.gate_of[i]]
        hub_h, far_h = desk.gates[0].time_h, gate.time_h
        if unhindered_h < np.inf:
            hub_h, far_h = unhindered_h, unhindered_h + (-gate.offset_h if back else gate.offset_h)
        start_h, end_h = (far_h, hub_h) if back else (hub_h, far_h)
        rate = voyage.crew_rate if head >= model.leaders else voyage.rate
        cost += voyage_cost(voyage, rate, start_h, end_h, gate.way_h * (factor - 1))
        if end_h > voyage.latest_h + SLACK_H:
            # This is worse than leaving a follower out, and it grows, which shows the search the way back.
            cost += model.unserved_cost * (2 + 0.01 * (end_h - voyage.latest_h))
        delay_h += max(0.0, end_h - desk.members[i].wanted_h)
    return cost, cost + haste * delay_h


@inlined
def _choose_timing(model: Model, waters: Waters, states: Array, desk: Desk, size: int, haste: float) -> float:
    """Sets the train's speed and anchor, writes its members' times on the desk, and returns its cost.

    `haste` is the price of each hour by which a ship comes too late for its next train.
    """
    head = desk.train[size - 1]
    state, back, top_kn = states[head], model.voyages[head].back, np.inf
    for i in range(size):
        top_kn = min(top_kn, model.voyages[desk.train[i]].top_kn)
    told = state.speed if haste == AS_TOLD and state.speed >= 0 and may_keep(model, head, state.speed, top_kn) else -1
    best_cost, best_score, haste = np.inf, np.inf, max(haste, 0.0)
    for speed in range(len(model.speeds)):
        if not may_keep(model, head, speed, top_kn) or (told >= 0 and speed != told):
            continue
        count = lay_route(model, waters, desk.train, size, speed, desk.gates, desk.gate_of)
        if not count:
            continue
        factor = model.speeds[speed].factor
        anchor_h = max(_earliest_anchor_h(waters, desk, size, count, back), state.anchor_h if told >= 0 else -np.inf)
        last_h = anchor_h + model.longest_hold_h
        while True:
            step_h, standing = sail(waters, desk.gates, count, back, anchor_h)
            cost, score = _price(model, desk, size, factor, haste, np.inf)
            if score < best_score - 1e-7:
                best_cost, best_score = cost, score
                state.speed, state.anchor_h = speed, desk.gates[0].time_h
                for i in range(size):
                    member, far_h = desk.members[i], desk.gates[desk.gate_of[i]].time_h
                    member.start_h, member.end_h = (far_h, state.anchor_h) if back else (state.anchor_h, far_h)
            if standing == count or told >= 0:
                break  # No later anchor beats one at which nothing is closed.
            for i in range(size):
                if not back and desk.gate_of[i] < standing:
                    voyage, end_h = model.voyages[desk.train[i]], desk.gates[desk.gate_of[i]].time_h
                    step_h = sooner(sooner(step_h, voyage.due_h - end_h), voyage.latest_h - end_h)
                    step_h = sooner(step_h, desk.members[i].wanted_h - end_h)
            anchor_h += step_h
            if anchor_h > last_h or _price(model, desk, size, factor, haste, anchor_h)[1] > best_score - 1e-7:
                break
    return best_cost


@inlined
def time_train(model: Model, waters: Waters, table: Timetable, desk: Desk, head: int, haste: float) -> int:
    """Times and prices one train, given the trains before it. Returns its count of members, which are on the desk."""
    states, voyages = table.states, model.voyages
    state, size = states[head], states[head].size + 1
    cost, free_h = 0.0, -np.inf
    for i in range(size):
        desk.train[i] = number = head if i == size - 1 else table.followers[head, i]
        voyage, member = voyages[number], desk.members[i]
        free_h = states[voyage.before].end_h if voyage.before >= 0 else -np.inf
        member.release_h = max(voyage.release_h, free_h + voyage.turnaround_h)
        later = voyage.after
        while later >= 0 and states[later].start_h == np.inf:
            later = voyages[later].after
        member.wanted_h = states[later].start_h - voyages[later].turnaround_h if later >= 0 else np.inf
        if number != head:
            cost += model.change_price[head, number]
    alone = head >= model.leaders
    stays = voyages[head].crew_rate == np.inf if alone else size == 1 and voyages[head].port == 0
    if not stays:
        cost += _choose_timing(model, waters, states, desk, size, haste) + voyages[head].crew_price
    if stays or (alone and cost > model.unserved_cost):
        cost = model.unserved_cost if alone else 0.0
        state.speed, state.anchor_h = STAYS, desk.members[0].release_h
        desk.members[0].start_h, desk.members[0].end_h = np.inf, free_h
    state.cost = cost
    return size


@inlined
def run_on(
    model: Model, waters: Waters, table: Timetable, desk: Desk, allowance: float, haste: float, urgency: float
) -> float:
    """Times the trains in the queue, and the later ones that they hold up or set free. Returns the added cost.

    It gives up, and returns infinity, once that cost is unlikely to end below `allowance`. For this it reckons that
    a ship which is free an hour sooner saves at most `urgency`.
    """
    states, voyages, added = table.states, model.voyages, 0.0
    while desk.counts[1]:
        # A train's anchor is never before that of a train which brings one of its ships.
        first, hope = 0, 0.0
        for i in range(desk.counts[1]):
            hope += desk.notes[desk.queue[i]].hope
            if states[desk.queue[i]].anchor_h < states[desk.queue[first]].anchor_h:
                first = i
        head = desk.queue[first]
        note = desk.notes[head]
        if added - hope > allowance or note.timings == MOST_TIMINGS:
            return np.inf
        desk.counts[1] -= 1
        desk.queue[first] = desk.queue[desk.counts[1]]
        note.hope, note.timings = -1.0, note.timings + 1

        added -= states[head].cost
        size = time_train(model, waters, table, desk, head, haste)
        if states[head].cost == np.inf:
            return np.inf
        added += states[head].cost
        for i in range(size):
            save(states, desk, desk.train[i])
            states[desk.train[i]].start_h = desk.members[i].start_h
        for i in range(size):
            state, later = states[desk.train[i]], voyages[desk.train[i]].after
            was_h, state.end_h = state.end_h, desk.members[i].end_h
            if later < 0 or state.end_h == was_h:
                continue
            turnaround_h, start_h = voyages[later].turnaround_h, states[later].start_h
            if start_h == np.inf or state.end_h + turnaround_h > start_h + 1e-9:
                enqueue(states, desk, states[later].train, urgency * max(0.0, was_h - state.end_h))
            elif state.end_h < was_h and was_h + turnaround_h > voyages[later].release_h:
                spare_h = start_h - turnaround_h - was_h
                if spare_h < SLACK_H or len(waters.spans):  # Where places close, it may catch an earlier opening.
                    sooner_h = was_h - state.end_h
                    enqueue(states, desk, states[later].train, urgency * sooner_h * (1.0 if spare_h < SLACK_H else 0.2))
    return added
