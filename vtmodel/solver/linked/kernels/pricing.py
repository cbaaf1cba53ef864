"""Finds each head's train of least value.

The range of anchors is halved until a part is narrow or its bound rules it out. In a narrow range, call orders are
searched depth first.
"""

from typing import NamedTuple

import numpy as np

from vtmodel.solver.kernels.compiling import inlined, inner, kernel
from vtmodel.solver.kernels.fleet import whole
from vtmodel.solver.linked.kernels.boarding import Quay, sweep
from vtmodel.solver.linked.kernels.model import Array, Model, Waters, may_keep, when_open
from vtmodel.solver.linked.kernels.prices import Prices, bonus, least_value
from vtmodel.solver.linked.kernels.route import lay_hub, lay_route
from vtmodel.solver.linked.kernels.trail import Trail, advance, look_ahead, rank, reach_of, total_of, value_of_head

HALVINGS = 24
"""The most times that a range is halved."""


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
    if port == step.port or not advance(waters, quest, quay.gates, step, after, port, step.aboard + 1):
        return 0
    own = value_of_head(model, waters, prices, trail, after)
    if own + step.forced + step.gain >= quest.cut:
        return 0

    after.again, after.need, after.aboard = hopefuls[step.group].called, step.take, step.aboard - step.take
    after.free = step.free if after.again else step.free - step.take
    values, count, reach = trail.spare[-2], step.group_end - step.group, reach_of(quest, after)
    for i in range(count):
        values[i] = np.inf
    after.crowds = step.crowds
    for i in range(step.group, step.group_end):
        after.crowds |= prices.terms[hopefuls[i].voyage].crowds
        value = least_value(model, prices, quest, hopefuls[i].voyage, reach)
        # A follower at a second call is counted as at the first, with what it loses by the later one.
        rank(values, count, value - hopefuls[i].credit if after.again else value)
    after.forced, spare = step.forced + total_of(values, step.take), trail.spare[level + 1]
    for i in range(after.free):
        spare[i] = trail.spare[level, i]
    if not after.again and (not quest.sized or model.speeds[quest.speed].detours_pay):
        for i in range(step.take, count):
            rank(spare, after.free, values[i])
    return whole(after.forced < np.inf and look_ahead(model, waters, prices, trail, level + 1, own) < quest.cut)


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
        if not advance(waters, quest, quay.gates, step, end, home, whole(1)):
            return
    own = value_of_head(model, waters, prices, trail, end)
    if own + step.forced + total_of(trail.spare[level], step.free) - bonus(prices, step.crowds) >= quest.cut:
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
    own = value_of_head(model, waters, prices, trail, step)
    return look_ahead(model, waters, prices, trail, level, own) if own < np.inf else np.inf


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
        bound += least_value(model, prices, quest, trail.train[i], reach)
        bound -= bonus(prices, prices.terms[trail.train[i]].crowds)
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
