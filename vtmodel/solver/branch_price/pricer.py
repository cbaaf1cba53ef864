"""Asks the pricing kernel for better trains, and turns its answer into a lower bound."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vtmodel.solver.base.problem import Problem
from vtmodel.solver.branch_price.anchor_spans import ways
from vtmodel.solver.branch_price.columns import Columns, Counts
from vtmodel.solver.branch_price.master import Duals
from vtmodel.solver.kernels.boarding import STEP, Found, Stack
from vtmodel.solver.kernels.completion import LEVELS, Prices, Tables
from vtmodel.solver.kernels.fleet import Array
from vtmodel.solver.kernels.pricing import price

SLOTS = 4
"""New trains for each leader from one search."""


class Priced(NamedTuple):
    columns: Columns
    least: Array
    """Each leader's least reduced cost, as far as the search went."""
    missed: float
    """How much lower their sum could be where the search was cut short; zero if it was not."""


class Pricer:
    """Holds the kernel's scratch space, so each thread has its own."""

    def __init__(self, problem: Problem, halt: Array) -> None:
        self.problem, self.ways, self.halt = problem, ways(problem), halt
        ports, followers, room = len(problem.ports), len(problem.followers), problem.longest + 1
        self.tables = Tables(
            worthwhile=np.zeros(followers, np.int64),
            port_start=np.zeros(ports + 1, np.int64),
            gain=np.zeros((ports, LEVELS, room)),
            most=np.zeros((ports, LEVELS), np.int64),
            harvest=np.zeros((ports, LEVELS)),
            leaving=np.zeros((ports, LEVELS, room)),
            arriving=np.zeros((ports, LEVELS, room)),
        )
        self.stack = Stack(
            steps=np.zeros(ports + 1, STEP),
            spare=np.zeros((ports + 1, room)),
            promise=np.zeros((ports + 1, ports + 1)),
            visited=np.zeros(ports, bool),
            touches=np.zeros(0, np.int64),
            sums=np.zeros(room + 1),
            costs=np.zeros((ports + 1, room + 1)),
            picks=np.zeros((ports + 1, room + 1), np.int64),
            takes=np.zeros((3, ports + 1), np.int64),
            hopeful=np.zeros(problem.outside, np.int64),
            anchors_h=np.zeros(0),
        )
        self.vessels = followers + problem.outside
        self.rewards = np.zeros((ports, ports)), np.zeros(ports)
        seen: dict[tuple[bytes, int], int] = {}
        terms = zip(problem.fleet.extra, problem.fleet.leaders["places"].tolist(), strict=True)
        # A search shared with a larger leader would credit a smaller one with places that it does not have.
        self.terms = [seen.setdefault((extra.tobytes(), places), len(seen)) for extra, places in terms]
        self.slots = min(SLOTS, len(self.ways[0].spans))

    def price(self, duals: Duals, counts: Counts, known: Array, budget: int) -> Priced:
        """Look for trains whose reduced cost is under `known`, one figure for each leader (without its own dual)."""
        problem, margin = self.problem, 1e-11 * (abs(known).max() + abs(duals.follower).max())
        found = Found(
            beat=np.tile(known - margin, (self.slots, 1)),
            anchor_h=np.zeros((self.slots, problem.outside)),
            members=np.full((self.slots, problem.outside, problem.longest + 1), -1, np.int32),
        )
        missed = 0.0
        for prices in self._prices(duals, counts):
            sets = len(prices.reward)
            stack = self.stack._replace(touches=np.zeros(sets, np.int64), anchors_h=np.empty(self.vessels + sets))
            floors = [
                price(problem.fleet, way, prices, self.tables, stack, found, budget, self.halt) for way in self.ways
            ]
            missed += min(floors) * len(prices.leaders)

        new = found.members[:, :, 0] >= 0
        columns = Columns.priced(problem, np.nonzero(new)[1], found.members[new], found.anchor_h[new])
        # The kernel looks only at trains that have followers.
        return Priced(columns, np.minimum(found.beat.min(axis=0), problem.fleet.leaders["alone"]), missed)

    def _prices(self, duals: Duals, counts: Counts) -> Iterator[Prices]:
        """Leaders that see the same duals and have as many places share one search."""
        dual = duals.counts
        active = np.flatnonzero(dual)
        applies = counts.leaders[active].T
        groups = defaultdict(list)
        for leader, terms in enumerate(self.terms):
            groups[terms, applies[leader].tobytes()].append(leader)
        for leaders in groups.values():
            follower = self.problem.fleet.extra[leaders[0]] - duals.follower[:-1]
            own = active[applies[leaders[0]]]
            carried, sets = own[counts.follower[own] >= 0], own[counts.follower[own] < 0]
            np.subtract.at(follower, counts.follower[carried], dual[carried])
            yield Prices(
                np.array(leaders, np.int64),
                follower,
                np.ascontiguousarray(counts.ports[sets].T),
                counts.from_h[sets],
                dual[sets, None] * counts.worth[sets],
                bool((counts.worth[sets, 1] < 1).any()),
                np.zeros(len(sets)),
                *self.rewards,
            )
