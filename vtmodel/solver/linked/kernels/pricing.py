"""Finds each head's train of least value.

The range of anchors is halved until a part is narrow or its bound rules it out. In a narrow range, call orders are
searched depth first. The bound lets each follower that is still to be dropped go direct from the last call.
"""

from typing import NamedTuple

import numpy as np

from vtmodel.solver.kernels.compiling import inlined, inner, kernel
from vtmodel.solver.linked.kernels.boarding import Quay, sweep
from vtmodel.solver.linked.kernels.model import Array, Model, Row, Waters, may_keep, when_open, whole
from vtmodel.solver.linked.kernels.prices import Prices, bonus, least_value
from vtmodel.solver.linked.kernels.route import lay_hub, lay_leg, lay_route

HALVINGS = 24
"""The most times that a range is halved."""

STEP = np.dtype(
    [
        ("first_h", float),  # of a step that halves the range
        ("last_h", float),
        ("port", np.int64),  # of a step that adds a call; the hub before that
        ("gates", np.int64),
        ("far_h", float),  # the best time at the port
        ("hours", float),  # the least hours from the hub
        ("way_h", float),  # the least of them under way,
        ("idle_h", float),  # and the least not under way
        ("need", np.int64),
        ("again", np.int64),
        ("forced", float),  # the value of the followers that the calls so far need
        ("free", np.int64),  # the places that these leave
        ("aboard", np.int64),  # the most followers that can still be aboard
        ("crowds", np.int64),  # those that the calls so far could take from
        ("gain", float),  # the most that the free places and the bonuses can gain, as a negative value
        ("hopefuls", np.int64),
        ("group", np.int64),  # the hopefuls of the next call begin here,
        ("group_end", np.int64),
        ("take", np.int64),  # and it was last tried with this many
    ]
)
HOPEFUL = np.dtype(
    [
        ("voyage", np.int64),
        ("port", np.int64),
        ("called", np.int64),  # 1 if the route has called at its port,
        ("credit", float),  # and what it gains, or would have gained, at the first call there
        ("value", float),
        ("head", float),  # the head's value if the train goes there
    ]
)
"""A follower that might still be of use."""


class Trail(NamedTuple):
    """The search's memory, with a row for each step from the whole range down to the present route."""

    quest: Array
    steps: Array
    """The last two are for looking ahead."""
    hopefuls: Array
    """Those of one port are side by side."""
    spare: Array
    """The best values of the followers that the calls so far could take besides. The last two rows are for sums."""
    by_port: Array
    """All the followers."""
    train: Array
    gate_of: Array


@inlined
def _rank(values: Array, count: int, value: float) -> None:
    """Keeps the `count` lowest values in order."""
    if count > 0 and value < values[count - 1]:
        place = count - 1
        while place and values[place - 1] > value:
            values[place] = values[place - 1]
            place -= 1
        values[place] = value


@inlined
def _sum(values: Array, count: int) -> float:
    total = 0.0
    for i in range(count):
        total += values[i]
    return total


@inlined
def _approach(waters: Waters, quest: Row, step: Row, port: int, there: Row) -> None:
    """Writes into `there` the best that a train can do at a port, by any way from this step."""
    far_h, hours, way_h, idle_h = step.far_h, step.hours, step.way_h, step.idle_h
    if port != step.port:
        leg, call_h = waters.legs[quest.back, quest.speed, step.port, port], waters.ports[step.port].call_h
        more_h = call_h + leg.least_h
        if more_h < np.inf:
            far_h += -more_h if quest.back else more_h
            far_h = when_open(waters, waters.ports[port].calendar, far_h, quest.back)
        hours = max(hours + more_h, quest.first_h - far_h if quest.back else far_h - quest.last_h)
        way_h, idle_h = way_h + leg.least_way_h, idle_h + call_h
    there.port, there.far_h, there.hours, there.way_h, there.idle_h = port, far_h, hours, way_h, idle_h


@inlined
def _reach(quest: Row, step: Row) -> tuple[float, float, float]:
    """As `least_value` wants it. Where an hour under way is the cheaper kind, a detour could turn waits into such."""
    way_h = step.hours - step.idle_h if quest.factor < 1 else step.way_h
    return step.far_h, step.hours, step.hours + (quest.factor - 1) * way_h


@inlined
def _head_value(model: Model, waters: Waters, prices: Prices, trail: Trail, step: Row) -> float:
    """The least that the head adds to any route that goes on from this step."""
    quest, home = trail.quest[0], trail.steps[-2]
    _approach(waters, quest, step, model.voyages[quest.head].port, home)
    return least_value(model, prices, quest, quest.head, _reach(quest, home))


@inlined
def _advance(waters: Waters, quest: Row, gates: Array, step: Row, after: Row, port: int, vessels: int) -> bool:
    """Lays the leg from `step` to a port, and writes the times there into `after`."""
    after.gates = lay_leg(waters, gates, step.gates, quest.back, quest.speed, step.port, port, vessels)
    far_h, hours = step.far_h, step.hours
    for i in range(step.gates, after.gates):
        more_h = gates[i].offset_h - gates[i - 1].offset_h
        far_h = when_open(waters, gates[i].calendar, far_h + (-more_h if quest.back else more_h), quest.back)
        hours = max(hours + more_h, quest.first_h - far_h if quest.back else far_h - quest.last_h)
        after.way_h = gates[i].way_h
    after.port, after.far_h, after.hours, after.idle_h = port, far_h, hours, hours - after.way_h
    return after.gates > 0


@inlined
def _look_ahead(model: Model, waters: Waters, prices: Prices, trail: Trail, level: int, own: float) -> float:
    """Lists the hopefuls of a step, from those of the step before, and returns its bound. `own` is the head's."""
    quest, step = trail.quest[0], trail.steps[level]
    speed = model.speeds[quest.speed]
    gains, before, hopefuls = trail.spare[-1], trail.hopefuls[level - 1], trail.hopefuls[level]
    count, port, reach, head_value = 0, -1, (0.0, 0.0, 0.0), np.inf
    for i in range(trail.steps[level - 1].hopefuls if step.aboard else 0):
        old, new = before[i], hopefuls[count]
        called = old.called or old.port == step.port
        if called and not speed.detours_pay:
            continue
        if old.port != port:
            port, head_value, via = old.port, np.nan, trail.steps[-1]
            _approach(waters, quest, step, port, via)
            reach = _reach(quest, via)
        value = least_value(model, prices, quest, old.voyage, reach)
        # A follower that gains nothing can still pay, as a reason for a detour or for a slow speed.
        if value < (
            np.inf if speed.detours_pay or speed.listed == 0 else bonus(prices, prices.terms[old.voyage].crowds)
        ):
            if np.isnan(head_value):
                head_value = _head_value(model, waters, prices, trail, trail.steps[-1])
            new.voyage, new.port, new.called, new.value, new.head = old.voyage, port, called, value, head_value
            new.credit = old.credit if old.called else min(value, 0.0)
            count += 1
    # Each hopeful that drops out lowers the gain, which may rule out others.
    step.hopefuls, step.group, step.group_end, step.take = -1, 0, 0, 0
    while count != step.hopefuls:
        for i in range(step.free):
            gains[i] = trail.spare[level, i]
        crowds = step.crowds
        for i in range(count):
            if not hopefuls[i].called:
                _rank(gains, step.free, hopefuls[i].value)
                crowds |= prices.terms[hopefuls[i].voyage].crowds
        step.gain, step.hopefuls, count = _sum(gains, step.free) - bonus(prices, crowds), count, 0
        for i in range(step.hopefuls):
            if hopefuls[i].head + step.forced + step.gain + hopefuls[i].value - hopefuls[i].credit < quest.cut:
                hopefuls[count] = hopefuls[i]
                count += 1
    return np.inf if quest.sized and count < step.aboard else own + step.forced + step.gain


@inlined
def _next_call(model: Model, waters: Waters, prices: Prices, trail: Trail, quay: Quay, level: int) -> int:
    """Makes the next step from this one. Returns 1 if it is worth following, 0 if not, and -1 if there is no other."""
    quest, step, after = trail.quest[0], trail.steps[level], trail.steps[level + 1]
    hopefuls = trail.hopefuls[level]
    most = min(step.group_end - step.group, step.aboard) if quest.sized and not hopefuls[step.group].called else 1
    if 0 < step.take < most:
        step.take += 1
    else:
        step.group, step.take = step.group_end, 1
        if step.group == step.hopefuls:
            return -1
        while step.group_end < step.hopefuls and hopefuls[step.group_end].port == hopefuls[step.group].port:
            step.group_end += 1
    port = hopefuls[step.group].port
    if port == step.port or not _advance(waters, quest, quay.gates, step, after, port, step.aboard + 1):
        return 0
    own = _head_value(model, waters, prices, trail, after)
    if own + step.forced + step.gain >= quest.cut:
        return 0

    after.again, after.need, after.aboard = hopefuls[step.group].called, step.take, step.aboard - step.take
    after.free = step.free if after.again else step.free - step.take
    values, count, reach = trail.spare[-2], step.group_end - step.group, _reach(quest, after)
    for i in range(count):
        values[i] = np.inf
    after.crowds = step.crowds
    for i in range(step.group, step.group_end):
        after.crowds |= prices.terms[hopefuls[i].voyage].crowds
        value = least_value(model, prices, quest, hopefuls[i].voyage, reach)
        # A follower at a second call is counted as at the first, with what it loses by the later one.
        _rank(values, count, value - hopefuls[i].credit if after.again else value)
    after.forced, spare = step.forced + _sum(values, step.take), trail.spare[level + 1]
    for i in range(after.free):
        spare[i] = trail.spare[level, i]
    if not after.again and (not quest.sized or model.speeds[quest.speed].detours_pay):
        for i in range(step.take, count):
            _rank(spare, after.free, values[i])
    return whole(after.forced < np.inf and _look_ahead(model, waters, prices, trail, level + 1, own) < quest.cut)


@inlined
def _offer(quay: Quay, count: int, voyage: int, call: int) -> int:
    quay.offers[count].voyage, quay.offers[count].call = voyage, call
    return count + 1


@inlined
def _set_call(quay: Quay, number: int, gate: int, need: int, again: int) -> None:
    call = quay.calls[number]
    call.gate, call.need, call.again = gate, need, again


@inlined
def _finish(model: Model, waters: Waters, prices: Prices, trail: Trail, quay: Quay, root: int, level: int) -> None:
    """Ends the route after this step, and fills it if that looks worth while."""
    quest, step = trail.quest[0], trail.steps[level]
    home, end = model.voyages[quest.head].port, step
    if (quest.sized and step.aboard) or (level == root and home == 0):
        return
    if step.port != home:
        end = trail.steps[level + 1]
        if not _advance(waters, quest, quay.gates, step, end, home, whole(1)):
            return
    own = _head_value(model, waters, prices, trail, end)
    if own + step.forced + _sum(trail.spare[level], step.free) - bonus(prices, step.crowds) >= quest.cut:
        return
    _set_call(quay, whole(0), end.gates - 1, whole(1), whole(0))
    offers = _offer(quay, whole(0), quest.head, whole(0))
    for at in range(root, level):
        before, call = trail.steps[at], trail.steps[at + 1]
        _set_call(quay, at + 1 - root, call.gates - 1, call.need, call.again)
        for i in range(before.group, before.group_end):
            offers = _offer(quay, offers, trail.hopefuls[at, i].voyage, at + 1 - root)
    sweep(model, waters, prices, quay, quest, end.gates, level + 1 - root, offers)


@inner
def _start(model: Model, waters: Waters, prices: Prices, trail: Trail, level: int) -> float:
    """Makes this step the start of every route in the range, and returns its bound."""
    quest, step = trail.quest[0], trail.steps[level]
    step.port, step.gates, step.far_h = 0, 1, quest.last_h if quest.back else quest.first_h
    step.hours = step.way_h = step.idle_h = step.forced = 0.0
    step.free, step.aboard, step.crowds = quest.places, quest.places, 0
    for i in range(quest.places):
        trail.spare[level, i] = 0.0
    own = _head_value(model, waters, prices, trail, step)
    return _look_ahead(model, waters, prices, trail, level, own) if own < np.inf else np.inf


@inner
def _search_routes(model: Model, waters: Waters, prices: Prices, trail: Trail, quay: Quay, root: int) -> None:
    quest, level, worth = trail.quest[0], root, 1
    lay_hub(waters, quay.gates)
    while level >= root and quest.effort >= 0:
        if worth == 1:
            _finish(model, waters, prices, trail, quay, root, level)
        worth = _next_call(model, waters, prices, trail, quay, level)
        level += worth
        quest.effort -= 1


@inner
def _fixed_route(model: Model, waters: Waters, prices: Prices, trail: Trail, quay: Quay, narrow: int) -> float:
    """The bound of a locked train in the range. If the range is `narrow`, it is also tried."""
    quest, bound = trail.quest[0], 0.0
    size = quest.places + 1
    gates = lay_route(model, waters, trail.train, size, quest.speed, quay.gates, trail.gate_of)
    if not gates:
        return np.inf
    for i in range(size):
        gate, call = quay.gates[trail.gate_of[i]], (i + 1) % size
        far_h = quest.last_h - gate.offset_h if quest.back else quest.first_h + gate.offset_h
        reach = (far_h, gate.offset_h, gate.offset_h + (quest.factor - 1) * gate.way_h)
        bound += least_value(model, prices, quest, trail.train[i], reach) - bonus(
            prices, prices.terms[trail.train[i]].crowds
        )
        _set_call(quay, call, trail.gate_of[i], whole(1), whole(0))
        _offer(quay, call, trail.train[i], call)
    if narrow and bound < quest.cut:
        sweep(model, waters, prices, quay, quest, gates, size, size)
    return bound


class Limits(NamedTuple):
    last_anchor_h: float
    narrow_h: float
    """A range this wide is not halved again."""
    effort: int
    """The most steps in one narrow range."""
    lockage_size: int
    """The fewest vessels that any lockage takes."""
    halt: Array
    """Set from outside when the run is over."""


@inner
def _search_anchors(model: Model, waters: Waters, prices: Prices, trail: Trail, quay: Quay, limits: Limits) -> None:
    """Step 0 holds the whole range and all the followers. Each step after it holds a half, the earlier one first."""
    quest, steps, hub = trail.quest[0], trail.steps, waters.ports[0].calendar
    fixed, places, level = model.voyages[quest.head].locked or quest.head >= model.leaders, quest.places, whole(1)
    steps[1].first_h, steps[1].last_h = steps[0].first_h, steps[0].last_h
    while True:
        step = steps[level]
        quest.first_h = when_open(waters, hub, step.first_h, whole(0))
        quest.last_h = when_open(waters, hub, step.last_h, whole(1))
        quest.places, quest.sized, quest.effort = places, 0, -1 if limits.halt[0] else limits.effort
        narrow = whole(quest.last_h - quest.first_h <= limits.narrow_h or level == HALVINGS or quest.effort < 0)
        if quest.first_h > quest.last_h + 1e-9:
            bound = np.inf
        elif fixed:
            bound = _fixed_route(model, waters, prices, trail, quay, narrow)
        else:
            bound = _start(model, waters, prices, trail, level)
        if bound < quest.cut and not narrow:
            level += 1
            steps[level].first_h, steps[level].last_h = step.first_h, (step.first_h + step.last_h) / 2
            continue
        if bound < quest.cut and not fixed:
            quest.sized = places >= limits.lockage_size
            for size in range(min(places, step.hopefuls) + 1) if quest.sized else range(places, places + 1):
                quest.places = size
                if _start(model, waters, prices, trail, level + 1) < quest.cut:
                    _search_routes(model, waters, prices, trail, quay, level + 1)
        if quest.effort < 0:
            quest.floor = min(quest.floor, bound)
        while level > 1 and steps[level].last_h == steps[level - 1].last_h:
            level -= 1
        if level == 1:
            quest.places = places
            return
        steps[level].first_h, steps[level].last_h = steps[level].last_h, steps[level - 1].last_h


@kernel
def price(
    model: Model,
    waters: Waters,
    prices: Prices,
    trail: Trail,
    quay: Quay,
    limits: Limits,
    heads: Array,
    locked: Array,
    values: Array,
) -> None:
    """Stores each head's trains whose value is below its entry in `values`, and lowers that entry to a true bound.

    `locked` holds the followers of each locked train, and ends each row with -1. An escort that stays in is not tried.
    """
    quest, first = trail.quest[0], trail.steps[0]
    for head in heads:
        voyage, top_kn = model.voyages[head], model.voyages[head].top_kn
        quest.head, quest.back, quest.floor, quest.places = head, voyage.back, np.inf, voyage.places
        quest.limit = quest.best = quest.cut = values[head]
        if voyage.locked or head >= model.leaders:
            quest.places = 0
            while locked[head, quest.places] >= 0:
                trail.train[quest.places] = locked[head, quest.places]
                top_kn = min(top_kn, model.voyages[locked[head, quest.places]].top_kn)
                quest.places += 1
            trail.train[quest.places] = head
        first.first_h = max(voyage.release_h, prices.terms[head].first_anchor_h, waters.from_h)
        first.last_h = min(limits.last_anchor_h, prices.terms[head].last_anchor_h, voyage.latest_h)
        first.last_h = max(first.last_h, first.first_h)
        for speed in range(len(model.speeds)):
            choice, first.hopefuls = model.speeds[speed], 0
            if voyage.locked or head >= model.leaders:
                if not may_keep(model, head, speed, top_kn):
                    continue
            elif choice.listed < 0 or choice.kn > top_kn:
                continue
            else:
                for number in trail.by_port:
                    if model.change_price[head, number] < np.inf and model.voyages[number].top_kn >= choice.kn:
                        hopeful = trail.hopefuls[0, first.hopefuls]
                        hopeful.voyage, hopeful.port, hopeful.called = number, model.voyages[number].port, 0
                        first.hopefuls += 1
            quest.speed, quest.factor = speed, choice.factor
            _search_anchors(model, waters, prices, trail, quay, limits)
        values[head] = min(quest.best, quest.floor)
