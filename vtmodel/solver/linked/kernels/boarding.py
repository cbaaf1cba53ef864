"""The best anchor and the best followers for one route.

At one anchor every time is known, so each follower has a value at each call and the best ones board. Between two kinks
every value is linear in the anchor, so only the kinks are tried.
"""

from typing import NamedTuple

import numpy as np

from vtmodel.solver.kernels.compiling import inlined, inner
from vtmodel.solver.kernels.fleet import whole
from vtmodel.solver.linked.kernels.model import SLACK_H, Array, Model, Row, Waters, voyage_cost
from vtmodel.solver.linked.kernels.prices import Prices, bonus, own_terms, to_next_kink, tolls
from vtmodel.solver.linked.kernels.route import sail

KEPT_SHARE = 0.4
"""Trains are kept if they come within this share of the best one's gain. More of them mean fewer rounds."""

CALL = np.dtype(
    [
        ("gate", np.int64),
        ("need", np.int64),  # it takes this many, or more unless the train's size is set
        ("again", np.int64),  # 1 for a second call at a port. It takes just one, as all others are better off sooner.
        ("lacks", np.int64),
    ]
)
"""Call 0 stands for the head itself."""
OFFER = np.dtype(
    [
        ("voyage", np.int64),
        ("call", np.int64),
        ("taken", np.int64),
        ("crowds", np.int64),
        ("value", float),
        ("cost", float),
        ("start_h", float),
        ("end_h", float),
    ]
)
"""A voyage that a call could take."""
PICK = np.dtype(
    [
        ("place", np.int64),  # in the ranking
        ("call", np.int64),  # of a pick for a second call, or 0 for the speed
        ("value", float),  # of a pick for a bonus: the train's value before it, without bonuses,
        ("open", np.int64),  # the crowds that have not been given up,
        ("missed", np.int64),  # and those of them that the train did not take from
    ]
)
"""An offer that is taken by force."""
COLUMN = np.dtype([("value", float), ("cost", float), ("speed", np.int64), ("anchor_h", float), ("mark", np.int64)])
ENTRY = np.dtype([("voyage", np.int64), ("start_h", float), ("end_h", float)])


class Quay(NamedTuple):
    """The route that is being filled, and the best trains so far."""

    gates: Array
    calls: Array
    offers: Array
    """In the order of their calls."""
    ranking: Array
    """The offers that can be taken at this anchor, the best first."""
    picks: Array
    aboard: Array
    columns: Array
    """[head, i]"""
    entries: Array
    """[head, i, member]: the head, then its followers from the hub outwards, then -1."""


@inlined
def _take(quay: Quay, offer: Row) -> float:
    offer.taken, quay.aboard[offer.voyage] = 1, 1
    quay.calls[offer.call].lacks -= 1
    return offer.value


@inlined
def _fill(quay: Quay, quest: Row, calls: int, ranked: int, picks: int) -> float:
    """Takes the picks, then what each call needs, then the best of the others. Returns their value."""
    for c in range(calls):
        quay.calls[c].lacks = quay.calls[c].need
    for i in range(ranked):
        quay.offers[quay.ranking[i]].taken = 0
    value, free = 0.0, quest.places + 1
    for i in range(picks):
        offer = quay.offers[quay.ranking[quay.picks[i].place]]
        if not offer.taken:
            value += np.inf if quay.aboard[offer.voyage] else _take(quay, offer)
            free -= 1
    for needed in (True, False):
        for i in range(ranked):
            offer = quay.offers[quay.ranking[i]]
            call = quay.calls[offer.call]
            wanted = call.lacks > 0 if needed else free > 0 and offer.value < 0 and not quest.sized
            if wanted and not call.again and not quay.aboard[offer.voyage]:
                value += _take(quay, offer)
                free -= 1
    for i in range(ranked):
        quay.aboard[quay.offers[quay.ranking[i]].voyage] = 0
    for c in range(calls):
        if quay.calls[c].lacks > 0 or free < 0:
            return np.inf
    return value


@inlined
def _keep(quay: Quay, quest: Row, offers: int, value: float) -> None:
    """Stores the train in place of the same one at a worse time, or else of the worst."""
    mark, cost = 1, 0.0
    for i in range(offers):
        if quay.offers[i].taken:
            mark, cost = (mark * 1_000_003 + quay.offers[i].voyage) % (1 << 40), cost + quay.offers[i].cost
    columns, slot = quay.columns[quest.head], 0
    for i in range(len(columns)):
        if columns[i].mark == mark:
            slot = i
            break
        if columns[i].value > columns[slot].value:
            slot = i
    column, entries, size = columns[slot], quay.entries[quest.head, slot], 0
    if value < column.value:
        column.value, column.cost, column.mark = value, cost, mark
        column.speed, column.anchor_h = quest.speed, quay.gates[0].time_h
        for i in range(offers):
            offer = quay.offers[i]
            if offer.taken:
                entry = entries[size]
                entry.voyage, entry.start_h, entry.end_h = offer.voyage, offer.start_h, offer.end_h
                size += 1
        for i in range(size, len(entries)):
            entries[i].voyage = -1
    quest.best = min(quest.best, value)
    quest.cut = quest.best + KEPT_SHARE * (quest.limit - quest.best)


@inlined
def _next_pick(model: Model, quay: Quay, quest: Row, ranked: int, call: int, after: int) -> int:
    """The next place in the ranking that suits this call or, for call 0, whose Max speed is the train's speed."""
    for i in range(after + 1, ranked):
        offer = quay.offers[quay.ranking[i]]
        if offer.call == call if call else model.voyages[offer.voyage].top_kn == model.speeds[quest.speed].kn:
            return i
    return -1


@inlined
def _pick_for_bonus(prices: Prices, quay: Quay, quest: Row, ranked: int, pick: Row) -> bool:
    """Moves the pick on to the next offer from a missed crowd, if that could still pay."""
    while pick.missed and pick.value - bonus(prices, pick.open) < quest.cut:
        crowd = pick.missed & -pick.missed
        for i in range(pick.place + 1, ranked):
            if quay.offers[quay.ranking[i]].crowds & crowd:
                pick.place = i
                return True
        pick.place, pick.missed, pick.open = -1, pick.missed ^ crowd, pick.open ^ crowd
    return False


@inlined
def _board(model: Model, prices: Prices, quay: Quay, quest: Row, counts: tuple[int, int, int], crowds: int) -> None:
    """Fills the train at one anchor. The best followers need not make the best train, so some are picked by force.

    It tries each follower for each second call, each member whose Max speed makes an unlisted speed a choice, and
    each follower from a crowd whose bonus the train would else miss.
    """
    calls, offers, ranked = counts
    needed, picks = whole(0), quay.picks
    for c in range(calls):
        unlisted = c == 0 and model.speeds[quest.speed].listed == 0 and model.voyages[quest.head].speed < 0
        if quay.calls[c].again or unlisted:
            picks[needed].call, picks[needed].place = c, _next_pick(model, quay, quest, ranked, c, whole(-1))
            if picks[needed].place < 0:
                return
            needed += 1
    count = needed
    while True:
        pick, touched = picks[count], 0
        pick.value = _fill(quay, quest, calls, ranked, count)
        for i in range(ranked if crowds else 0):
            offer = quay.offers[quay.ranking[i]]
            touched |= offer.crowds if offer.taken else 0
        if pick.value - bonus(prices, touched) < quest.cut:
            _keep(quay, quest, offers, pick.value - bonus(prices, touched))
        pick.open = crowds if count == needed else picks[count - 1].open
        pick.place, pick.missed = -1, pick.open & ~touched
        while count >= needed and not _pick_for_bonus(prices, quay, quest, ranked, picks[count]):
            count -= 1
        count += 1
        turning = 0
        while count == needed and turning < needed:  # These picks count up like the wheels of a mileometer.
            wheel = picks[turning]
            wheel.place = _next_pick(model, quay, quest, ranked, wheel.call, wheel.place)
            if wheel.place >= 0:
                break
            wheel.place = _next_pick(model, quay, quest, ranked, wheel.call, whole(-1))
            turning += 1
        if count == needed == turning:
            return
        quest.effort -= 1
        if quest.effort < 0:
            return


@inner
def sweep(
    model: Model, waters: Waters, prices: Prices, quay: Quay, quest: Row, gates: int, calls: int, offers: int
) -> None:
    """Tries the route at every kink in the range of anchors, and keeps the trains that get below the cut."""
    anchor_h = quest.first_h
    while True:
        step_h, standing = sail(waters, quay.gates, gates, quest.back, anchor_h)
        hub_h, ranked, crowds, hope = quay.gates[0].time_h, whole(0), whole(0), 0.0
        for i in range(offers):
            offer = quay.offers[i]
            number, at = offer.voyage, quay.calls[offer.call].gate
            voyage, terms, gate = model.voyages[number], prices.terms[number], quay.gates[at]
            start_h, end_h = (gate.time_h, hub_h) if quest.back else (hub_h, gate.time_h)
            if standing:
                far_h = gate.time_h if at < standing else np.inf
                moving = (far_h, hub_h) if quest.back else (hub_h, far_h)
                step_h = min(step_h, to_next_kink(model, prices, number, hub_h, moving[0], moving[1]))
            offer.taken = 0
            in_time = start_h >= voyage.release_h - SLACK_H and end_h <= voyage.latest_h + SLACK_H
            if in_time and terms.first_anchor_h - SLACK_H <= hub_h <= terms.last_anchor_h + SLACK_H:
                rate, change = own_terms(model, quest, number)
                offer.start_h, offer.end_h, offer.crowds = start_h, end_h, terms.crowds
                crowds |= terms.crowds
                offer.cost = change + voyage_cost(voyage, rate, start_h, end_h, gate.way_h * (quest.factor - 1))
                offer.value = offer.cost - terms.dual + tolls(prices, number, start_h, end_h)
                hope += min(offer.value, 0.0) if i else offer.value
                place = ranked
                while place and quay.offers[quay.ranking[place - 1]].value > offer.value:
                    quay.ranking[place] = quay.ranking[place - 1]
                    place -= 1
                quay.ranking[place] = i
                ranked += 1
        if hope - bonus(prices, crowds) < quest.cut:
            _board(model, prices, quay, quest, (calls, offers, ranked), crowds)
        # The end of the range is no kink, and the next range begins there.
        anchor_h += step_h
        if anchor_h > quest.last_h + SLACK_H:
            return
