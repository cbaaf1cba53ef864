"""Drives the annealing kernels."""

from collections.abc import Iterator

import numpy as np

from vtmodel.solver.base.run import Run
from vtmodel.solver.linked.kernels.annealing import Chain, anneal, insert, time_all
from vtmodel.solver.linked.kernels.model import SLACK_H, Array, Model
from vtmodel.solver.linked.kernels.route import GATE
from vtmodel.solver.linked.kernels.timetable import MEMBER, NOTE, STATE, STAYS, Desk, Timetable
from vtmodel.solver.linked.plans import Draft, drafts_of_table, table_of
from vtmodel.solver.linked.problem import Problem

MOVES_AT_ONCE = 4000
"""Between two looks at the clock."""
INSERTIONS_AT_ONCE = 50
STAND_IN_PRICE = 4.0
"""In direct costs of a typical voyage."""
STAND_IN_MOVES = 150
"""For each voyage."""


class Search:
    def __init__(self, problem: Problem, seed: tuple[int, ...], near: Array | None = None) -> None:
        self.problem, rows, count = problem, problem.rows, len(problem.rows)
        longest = problem.longest + 1
        self.desk = Desk(
            notes=np.array([(0, 0, -1.0)] * count, NOTE),
            old=np.zeros(count, STATE),
            touched=np.zeros(count, np.int64),
            queue=np.zeros(count, np.int64),
            counts=np.zeros(2, np.int64),
            train=np.zeros(longest, np.int64),
            members=np.zeros(longest, MEMBER),
            gate_of=np.zeros(longest, np.int64),
            gates=np.zeros(problem.horizon.most_gates, GATE),
        )
        per_h = rows["penalty"] + rows["waiting"] + 0.2 * rows["rate"] * bool(problem.chart.closing)
        self.chain = Chain(
            movable=np.flatnonzero((np.arange(count) >= problem.leaders) & (rows["locked"] == 0)),
            timed=np.arange(count),
            near=_near_leaders(problem) if near is None else near,
            near_count=np.isfinite(problem.model.change_price).sum(axis=0),
            random=np.random.SeedSequence([abs(part) for part in seed]).generate_state(1, np.uint64) | np.uint64(1),
            rows=np.zeros((4, longest), np.int64),
            sizes=np.zeros(4, np.int64),
            urgency=float(per_h.sum() / max(problem.leaders, 1)) or 1.0,
        )
        self._direct_cost = float(problem.direct_costs().sum())

    @property
    def cost(self) -> float:
        """That of the best plan, with the price of those that it leaves out or brings in too late."""
        return float(self.best.states["cost"].sum())

    @property
    def is_whole(self) -> bool:
        """Whether the best plan serves everyone in time."""
        return bool(self.best.states["cost"].max(initial=0) < self.problem.model.unserved_cost)

    @property
    def drafts(self) -> list[Draft]:
        return drafts_of_table(self.best)

    def begin(self, drafts: list[Draft], run: Run) -> None:
        """Takes these trains, and puts each follower that is in none where it adds least."""
        self._complete(self.problem.model, drafts, run)

    def build(self, drafts: list[Draft], run: Run) -> Array:
        """As `begin`, for trains that may leave whole chains of voyages unplanned. Returns the unplanned voyages.

        A follower that is left out holds up nobody, so early choices would be blind to its later voyages. Until it
        has a train it therefore sails with a stand-in crew, which exists only here and has a high price.
        """
        problem, rows = self.problem, self.problem.rows.copy()
        planned = [one for draft in drafts for one in (draft.head, *draft.followers)]
        loose = np.setdiff1d(np.arange(len(rows)), planned).astype(np.int64)
        needy = loose[problem.needs_escort[loose]]
        if np.isin(rows["after"][needy], needy).any():
            rows["crew_rate"][needy] = rows["rate"][needy]
            rows["crew_price"][needy] = STAND_IN_PRICE * self._direct_cost / len(rows)
            model = problem.model._replace(voyages=rows)
            self._complete(model, drafts, run)
            for _ in self.cool(STAND_IN_MOVES * len(loose), 1.0, 0.3, run, among=loose, model=model):
                pass
            drafts = [draft for draft in self.drafts if not problem.needs_escort[draft.head]]
        self.begin(drafts, run)
        return loose

    def _complete(self, model: Model, drafts: list[Draft], run: Run) -> None:
        waters, movable = self.problem.waters, self.chain.movable
        table, order = table_of(self.problem, drafts)
        time_all(model, waters, table, self.desk, order)
        sailable = [draft for draft in drafts if table.states["cost"][draft.head] < np.inf]
        if len(sailable) < len(drafts):  # A member is now too slow for the current.
            self._complete(model, sailable, run)
            return
        crewed = [draft.head for draft in drafts if draft.speed != STAYS]
        alone = np.setdiff1d(movable[table.states["train"][movable] == movable], crewed).astype(np.int64)
        # Those with one leader to choose from go first. Only Stop ends this, because any plan is better than none.
        alone = alone[np.argsort(self.chain.near_count[alone] > 1, kind="stable")]
        for first in range(0, len(alone), INSERTIONS_AT_ONCE):
            insert(model, waters, table, self.desk, self.chain, alone[first:][:INSERTIONS_AT_ONCE])
            if run.stop.is_set():
                break
        self.best = table

    def first_delay(self, drafts: list[Draft]) -> float | None:
        """How late in the best plan the first of these trains sails that is behind its anchor, as a share."""
        states = self.best.states
        anchors_h = [(states["anchor_h"][one.head], one.anchor_h) for one in drafts if one.speed != STAYS]
        late_h = [now_h for now_h, planned_h in anchors_h if now_h > planned_h + SLACK_H]
        return float((states["anchor_h"][states["train"]] < min(late_h)).mean()) if late_h else None

    def period(self, share: float, voyages: int) -> Array:
        """So many voyages that sail at about one time in the best plan. `share` tells how late that time is."""
        states = self.best.states
        order = np.argsort(states["anchor_h"][states["train"]], kind="stable")
        first = min(max(round(share * len(order) - voyages / 2), 0), max(len(order) - voyages, 0))
        return order[first : first + voyages]

    def cool(
        self, moves: int, hot: float, cold: float, run: Run, *, among: Array | None = None, model: Model | None = None
    ) -> Iterator[None]:
        """Anneals from the best plan, and pauses after each batch of moves. Temperatures are shares of `_scale`.

        Each move begins with one of the voyages `among`.
        """
        problem, chain, model = self.problem, self.chain, model or self.problem.model
        if among is not None:
            chain = chain._replace(movable=np.intersect1d(chain.movable, among), timed=among)
        now = Timetable(self.best.states.copy(), self.best.followers.copy())
        batches = max(20, moves // MOVES_AT_ONCE)
        for temperature in np.geomspace(hot, cold, batches) if len(chain.timed) else ():
            if run.over:
                return
            heat = temperature * self._scale()
            anneal(model, problem.waters, now, self.best, self.desk, chain, moves // batches, heat)
            yield

    def _scale(self) -> float:
        """What one voyage pays in the best plan beyond sailing direct."""
        costs = self.best.states["cost"]
        excess = costs[costs < self.problem.model.unserved_cost].sum() - self._direct_cost
        return float(max(excess, 0.02 * self._direct_cost, 1e-9) / len(costs))


def _near_leaders(problem: Problem) -> Array:
    """For each voyage, the leaders by how well their times and ports suit it."""
    rows, leaders = problem.rows, problem.leaders
    direct_h = np.nan_to_num(problem.direct_h(), posinf=0.0)
    first_h = np.array([problem.least_release_h[voyage.key] for voyage in problem.voyages])
    first_h = np.maximum(first_h, problem.waters.from_h)
    last_h = np.minimum(rows["due_h"], rows["latest_h"]) - direct_h
    for i in np.argsort(-first_h):
        if (later := rows["after"][i]) >= 0:
            last_h[i] = min(last_h[i], last_h[later] - rows["turnaround_h"][later] - direct_h[i])
    # From here on these are the first and the last anchor at which a voyage is in time.
    first_h, last_h = (hours + rows["back"] * direct_h for hours in (first_h, np.maximum(first_h, last_h)))
    apart_h = np.maximum(first_h[:, None] - last_h[:leaders], first_h[:leaders] - last_h[:, None]).clip(0)
    between_h = problem.chart.legs["least_h"][rows["back"][:, None], 0, rows["port"][:, None], rows["port"][:leaders]]
    detour_h = np.minimum(direct_h[:, None] + between_h - direct_h[:leaders], problem.horizon.open_route_h)
    hours = apart_h + 0.5 * detour_h + 0.05 * np.abs(first_h[:, None] - first_h[:leaders])
    hours[np.isinf(problem.model.change_price.T)] = np.inf
    return np.ascontiguousarray(np.argsort(hours, axis=1, kind="stable"))
