"""Column generation with link rows, at one node of the search tree."""

from collections.abc import Callable

import numpy as np

from vtmodel.solver.linked.columns import Columns
from vtmodel.solver.linked.crowds import short_crowds
from vtmodel.solver.linked.kernels.model import Array
from vtmodel.solver.linked.links import broken_links, overlaps
from vtmodel.solver.linked.master import DUAL, PRIMAL, Interrupted, Master
from vtmodel.solver.linked.pricer import Duals, Priced, Pricer
from vtmodel.solver.linked.relaxed import Branch, Restricted, breaking, is_timed, restricted

ROUNDING = 2e-8
"""As a share of a typical voyage's cost."""
FIRST_EFFORT, MOST_EFFORT = 2000, 20_000_000
"""Steps of pricing in one range of anchors. It rises only when nothing else raises the bound."""
ROOT_SMOOTHING, NODE_SMOOTHING = 0.8, 0.5
"""The share of the best prices so far in those that pricing is given."""
LINKS_AT, ENOUGH_AT = 0.3, 0.03
"""Links are added, and a node is left, when the bound is within these shares of the room below the LP's value. The
room is what the LP lacks of the best plan's cost."""
STALLED = 0.02
"""No more links are added once three rounds of them have gained less than this share of the room."""


class Generation:
    def __init__(self, master: Master, pricer: Pricer) -> None:
        self.master, self.pricer, self.effort = master, pricer, FIRST_EFFORT
        self.centre = Duals(np.zeros(master.voyages), np.zeros(0))
        """The prices that gave the best bound. The LP's own swing about, so pricing uses a blend of the two."""
        self.is_timed = is_timed(master.model)

    def support(self) -> tuple[Columns, Array]:
        """The trains of the LP's solution, and their weights."""
        used = np.flatnonzero(self.master.weights > 1e-7)
        return self.master.columns.take(used), self.master.weights[used]

    def ascend(self, start: Array, target: float, rounds: int, on_bound: Callable[[float], None]) -> None:
        """Moves the followers' prices towards those at which each is picked once. It needs no LP, and ignores links."""
        master, node = self.master, restricted(self.master.model, ())
        seeds, duals, lack = len(master.barred), Duals(start, np.zeros(0)), np.zeros(master.voyages)
        best, pace, missed = -np.inf, 0.3, 0
        for i in range(rounds):
            priced = self._price(node, duals)
            master.add(priced.columns)
            lack += (self._lack(duals) - lack) * (0.2 if i else 1.0)
            if priced.bound > best:
                best, self.centre, pace, missed = priced.bound, duals, pace * 1.2, 0
                on_bound(best)
            elif (missed := missed + 1) % 3 == 0:
                pace *= 0.6
            if best >= target or not lack.any():
                break
            duals = Duals(self.centre.voyage + pace * (target - best) / max(lack @ lack, 1.0) * lack, duals.row)
        excess = master.values(self.centre) - master.least_values(self.centre)[master.columns.head]
        excess[:seeds] = 0.0
        master.drop(excess > np.sort(excess)[: 8 * master.voyages][-1], np.zeros(0, bool))

    def _lack(self, duals: Duals) -> Array:
        """By how much each follower falls short of being picked once, if each head picks its best train."""
        master, heads = self.master, self.master.columns.head
        values = master.values(duals)
        order = np.lexsort((values, heads))
        picked = order[np.unique(heads[order], return_index=True)[1]]
        members = master.columns.voyages[picked[(heads[picked] < master.model.leaders) | (values[picked] < 0)]]
        lack = 1.0 - np.bincount(members[members >= 0], minlength=master.voyages)
        lack[: master.model.leaders] = 0.0
        return lack

    def relax(
        self, branches: tuple[Branch, ...], cutoff: float, on_bound: Callable[[float], None], thorough: bool
    ) -> float:
        """Returns a true bound for the node. Unless that reaches `cutoff`, the master holds the LP's solution."""
        master, node = self.master, restricted(self.master.model, branches)
        master.bar(breaking(master.columns, branches))
        best, strategy, smoothing = -np.inf, DUAL, 0.0 if branches else ROOT_SMOOTHING
        linked_at: list[float] = []
        while True:
            master.solve(strategy)
            for share in (smoothing, smoothing / 2, 0.0) if smoothing else (0.0,):
                duals = self._blend(share)
                priced = self._price(node, duals)
                if priced.bound > best:
                    best, self.centre = priced.bound, duals
                    on_bound(best)
                if best >= cutoff:
                    return best
                if useful := self._is_useful(priced.columns):
                    break
            strategy, smoothing = PRIMAL, NODE_SMOOTHING if branches else ROOT_SMOOTHING
            room, lacking = max(cutoff - master.value, 0.0), master.value - best
            links = master.rows[:0]
            gains = [master.value - value for value in linked_at[::-1]]
            stalled = (len(gains) >= 3 and gains[2] <= STALLED * room) or (
                branches and gains and gains[0] < 1e-6 * master.scale
            )
            if (not useful or lacking < LINKS_AT * room) and not stalled:
                links = self._broken_rows()
            if not len(links):
                enough = not thorough and lacking < ENOUGH_AT * room and master.slack < 1e-7
                if enough or not (useful or self._try_harder(priced)):
                    return best
            self._tidy()
            if len(links):
                linked_at.append(master.value)
                master.add_rows(links)
                master.solve(DUAL)
            if useful:
                master.add(priced.columns)

    def _broken_rows(self) -> Array:
        model, support = self.master.model, self.support()
        links = broken_links([*overlaps(model.voyages, *support)] if self.is_timed else [])
        return np.append(links, short_crowds(model, *support, self.master.rows))

    def _try_harder(self, priced: Priced) -> bool:
        """When no column helps, pricing may have been cut short, or the slacks may be too cheap."""
        master = self.master
        if not priced.is_exact and self.effort < MOST_EFFORT:
            self.effort *= 10
        elif master.slack > 1e-7 and master.slack_cost < 1e6 * master.scale:
            master.set_slack_cost(10 * master.slack_cost)
        else:
            return False
        return True

    def _blend(self, share: float) -> Duals:
        own = self.master.duals
        link = np.append(self.centre.row, np.zeros(len(own.row) - len(self.centre.row)))
        return Duals(share * self.centre.voyage + (1 - share) * own.voyage, share * link + (1 - share) * own.row)

    def _price(self, node: Restricted, duals: Duals) -> Priced:
        master = self.master
        if master.run.over:
            raise Interrupted
        known = master.least_values(duals) - ROUNDING * master.scale
        return self.pricer.price(node, master.rows, duals, known, self.effort)

    def _is_useful(self, columns: Columns) -> bool:
        """Whether the LP can gain from one of these columns."""
        master = self.master
        return bool(len(columns.cost)) and master.reduced_costs(columns).min() < -ROUNDING * master.scale

    def _tidy(self) -> None:
        """Drops the columns and the links that have long been of no use. Either can be found again."""
        master = self.master
        centre = np.append(self.centre.row, np.zeros(len(master.rows) - len(self.centre.row)))
        links = (master.row_idle > 10) & (centre < 1e-4 * master.scale)
        columns, room = np.zeros(len(master.barred), bool), 8 * master.voyages + 400
        if len(columns) > 1.7 * room:
            # Pricing does not try an escort that stays in, so its column must stay.
            reduced = np.where((master.column_idle > 3) & (master.columns.speed >= 0), np.abs(master.reduced), 0.0)
            columns = reduced > np.sort(reduced)[room]
        if columns.any() or links.sum() > 20 + 0.2 * len(links):
            master.drop(columns, links)
            self.centre = Duals(self.centre.voyage, centre[~links])
