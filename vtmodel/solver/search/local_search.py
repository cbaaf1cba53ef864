"""Local search: a first plan at once, and better ones for as long as it is given."""

import math
from collections.abc import Iterator

import numpy as np

from vtmodel.solver.base.problem import Problem
from vtmodel.solver.base.run import Run
from vtmodel.solver.kernels.annealing import Chain, Trains, anneal, place
from vtmodel.solver.kernels.fleet import Array

SLICE = 20_000
"""Moves between two looks at the clock: about a hundredth of a second."""
NEAR = 48


def neighbours(problem: Problem) -> Array:
    """For each follower the others that suit it best: bound the same way, at about the same time."""
    fleet = problem.fleet
    port, hours = fleet.followers["port"], fleet.nm / fleet.speeds["kn"].max()
    anchor_h = fleet.followers["ready_h"] + fleet.back * hours[0, port]
    detour_h = hours[0, :, None] + hours - hours[0]
    apart_h = np.minimum(detour_h, detour_h.T) + 0.3 * hours
    near = [
        np.argsort(apart_h[port[f], port] + 0.6 * abs(anchor_h - anchor_h[f]), kind="stable")[:NEAR]
        for f in range(len(port))
    ]
    return np.array(near, np.int32)


class Search:
    """One annealing chain. Its effort is counted in moves, so a seed repeats its result."""

    def __init__(self, problem: Problem, near: Array, seed: tuple[int, ...]) -> None:
        self.problem = problem
        followers = len(problem.followers)
        self.now, self.best = self._empty(), self._empty()
        self.chain = Chain(
            train_of=np.zeros(followers, np.int32),
            near=near,
            random=np.random.SeedSequence([abs(part) for part in seed]).generate_state(1, np.uint64) | np.uint64(1),
            trial=np.zeros((4, followers + 1), np.int32),
            offset_h=np.zeros(followers + 2),
        )
        self.scale = problem.typical_cost()

    def _empty(self) -> Trains:
        trains = self.problem.outside + 1
        members = np.zeros((trains, len(self.problem.followers) + 1), np.int32)
        return Trains(members, np.zeros(trains, np.int64), np.zeros(trains))

    def begin(self, trains: list[list[int]]) -> None:
        """Start from these leaders' trains. One that breaks a rule is broken up; whoever is left out is placed."""
        fleet, now = self.problem.fleet, self.now
        now.size[:] = 0
        for leader, members in enumerate(trains[: self.problem.outside]):
            members = members[: fleet.leaders["places"][leader]]
            now.members[leader, : len(members)], now.size[leader] = members, len(members)
        place(fleet, now, self.chain, np.zeros(0, np.int32))
        now.size[np.isinf(now.cost)] = 0

        waiting = np.ones(len(fleet.followers), bool)
        waiting[[f for members in listed(now) for f in members]] = False
        choices = np.isfinite(fleet.extra).sum(axis=0)
        order = np.lexsort((-fleet.nm[0, fleet.followers["port"]], fleet.followers["latest_h"], choices))
        place(fleet, now, self.chain, order[waiting[order]].astype(np.int32))
        for kept, made in zip(self.best, now, strict=True):
            kept[...] = made

    def cool(self, moves: int, hot: float, cold: float, run: Run) -> Iterator[None]:
        """Anneal, pausing after each slice. Temperatures are shares of a vessel's cost.

        Where the moves would not fit into the time left, it cools faster, so as to end cold all the same.
        """
        done, step, time_s = 0.0, min(SLICE / moves, 1 / 8), run.seconds_left
        while done < 1 - 1e-9 and not run.over:
            before, after = (self.scale * hot * (cold / hot) ** min(1, at) for at in (done, done + step))
            anneal(self.problem.fleet, self.now, self.best, self.chain, round(step * moves), before, after)
            done = max(done + step, 1.02 * (1 - run.seconds_left / time_s) if time_s < math.inf else 0)
            yield

    @property
    def cost(self) -> float:
        return float(self.best.cost.sum())


def listed(trains: Trains) -> list[list[int]]:
    return [row[:count].tolist() for row, count in zip(trains.members, trains.size, strict=True)]
