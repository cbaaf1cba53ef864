"""The steps of a route that pricing is building, and a bound on every train that goes on from one.

The bound lets each follower that is still to be dropped go direct from the last call.
"""

from typing import NamedTuple

import numpy as np

from vtmodel.solver.kernels.compiling import inlined
from vtmodel.solver.linked.kernels.model import Array, Model, Row, Waters, when_open
from vtmodel.solver.linked.kernels.prices import Prices, bonus, least_value
from vtmodel.solver.linked.kernels.route import lay_leg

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
def rank(values: Array, count: int, value: float) -> None:
    """Keeps the `count` lowest values in order."""
    if count > 0 and value < values[count - 1]:
        place = count - 1
        while place and values[place - 1] > value:
            values[place] = values[place - 1]
            place -= 1
        values[place] = value


@inlined
def total_of(values: Array, count: int) -> float:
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
def reach_of(quest: Row, step: Row) -> tuple[float, float, float]:
    """As `least_value` wants it. Where an hour under way is the cheaper kind, a detour could turn waits into such."""
    way_h = step.hours - step.idle_h if quest.factor < 1 else step.way_h
    return step.far_h, step.hours, step.hours + (quest.factor - 1) * way_h


@inlined
def value_of_head(model: Model, waters: Waters, prices: Prices, trail: Trail, step: Row) -> float:
    """The least that the head adds to any route that goes on from this step."""
    quest, home = trail.quest[0], trail.steps[-2]
    _approach(waters, quest, step, model.voyages[quest.head].port, home)
    return least_value(model, prices, quest, quest.head, reach_of(quest, home))


@inlined
def advance(waters: Waters, quest: Row, gates: Array, step: Row, after: Row, port: int, vessels: int) -> bool:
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
def look_ahead(model: Model, waters: Waters, prices: Prices, trail: Trail, level: int, own: float) -> float:
    """Lists the hopefuls of a step, from those of the step before, and returns its bound. `own` is the head's."""
    quest, step = trail.quest[0], trail.steps[level]
    speed, via = model.speeds[quest.speed], trail.steps[-1]
    gains, before, hopefuls = trail.spare[-1], trail.hopefuls[level - 1], trail.hopefuls[level]
    count, port, reach, head_value = 0, -1, (0.0, 0.0, 0.0), np.inf
    for i in range(trail.steps[level - 1].hopefuls if step.aboard else 0):
        old, new = before[i], hopefuls[count]
        called = old.called or old.port == step.port
        if called and not speed.detours_pay:
            continue
        if old.port != port:
            port, head_value = old.port, np.nan
            _approach(waters, quest, step, port, via)
            reach = reach_of(quest, via)
        value = least_value(model, prices, quest, old.voyage, reach)
        # A follower that gains nothing can still pay, as a reason for a detour or for a slow speed.
        always = speed.detours_pay or speed.listed == 0
        if value < (np.inf if always else bonus(prices, prices.terms[old.voyage].crowds)):
            if np.isnan(head_value):
                head_value = value_of_head(model, waters, prices, trail, via)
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
                rank(gains, step.free, hopefuls[i].value)
                crowds |= prices.terms[hopefuls[i].voyage].crowds
        step.gain, step.hopefuls, count = total_of(gains, step.free) - bonus(prices, crowds), count, 0
        for i in range(step.hopefuls):
            if hopefuls[i].head + step.forced + step.gain + hopefuls[i].value - hopefuls[i].credit < quest.cut:
                hopefuls[count] = hopefuls[i]
                count += 1
    return np.inf if quest.sized and count < step.aboard else own + step.forced + step.gain
