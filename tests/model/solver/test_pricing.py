"""Every bound rests on pricing and on the cuts, so both are checked against a list of all trains."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from tests.random_cases import MIXABLE, random_case, random_mix, seeds
from vtmodel.solver import auto, solve
from vtmodel.solver.base.problem import Problem
from vtmodel.solver.base.run import Run
from vtmodel.solver.branch_price import frontier, tree
from vtmodel.solver.branch_price.branching import Brancher
from vtmodel.solver.branch_price.columns import Columns, Count, Counts
from vtmodel.solver.branch_price.master import Duals
from vtmodel.solver.branch_price.pricer import Pricer
from vtmodel.solver.search.local_search import Search, neighbours
from vtmodel.solver.search.rounds import Rounds
from vtmodel.studies.generator import Recipe, generate
from vtmodel.voyages import Direction

both_ways = pytest.mark.parametrize("direction", Direction)


def all_trains(problem, held_h):
    """Each train as it would sail, and again held back to each of these times."""
    rows, ports = [], problem.port_of
    for leader, places in enumerate(problem.fleet.leaders["places"]):
        for size in range(places + 1):
            for members in itertools.combinations(range(len(problem.followers)), size):
                for order in itertools.permutations({ports[f] for f in members}):
                    ordered = [f for port in order for f in members if ports[f] == port]
                    rows.append([leader, *ordered, *[-1] * (problem.longest + 1 - size)])
    trains = Columns.priced(problem, np.array(rows)[:, 0], np.array(rows)[:, 1:])
    held = (Columns.priced(problem, trains.leader, trains.members, np.maximum(trains.anchor_h, h)) for h in held_h)
    return trains.joined(*held)


def random_counts(problem, anchors_h, rng):
    def some(items):
        return tuple(sorted(rng.choice(items, rng.integers(1, len(items) + 1), replace=False).tolist()))

    for _ in range(rng.integers(0, 6)):
        leaders = some(range(problem.outside))
        if rng.random() < 0.2:
            yield Count(leaders, follower=rng.integers(len(problem.followers)))
        else:
            from_h = rng.choice(anchors_h) if problem.timed and rng.random() < 0.5 else -math.inf
            yield Count(leaders, some(range(1, len(problem.ports))), rng.integers(1, 4), rng.random() < 0.5, from_h)


@both_ways
def test_pricing_finds_each_leaders_best_train_under_any_duals(direction):
    tried = 0
    for seed in seeds(250):
        rng = np.random.default_rng(seed)
        problem = Problem(random_case(seed, direction, random_mix(seed, MIXABLE), max_followers=6))
        if not problem.leaders or not problem.followers:
            continue
        release_h = Brancher(problem).release_h
        counts = Counts(problem, tuple(random_counts(problem, release_h, rng)))
        direct = problem.direct_costs(problem.fleet.followers)
        scale = problem.typical_cost()
        prices = np.append(direct + scale * rng.uniform(-0.3, 1.5, len(direct)), 0)
        duals = Duals(prices, np.zeros(0), scale * rng.uniform(-1, 1.5, len(counts.counts)))

        def least(columns, counts=counts, duals=duals, problem=problem):
            reduced = (
                columns.cost - duals.follower[columns.members].sum(axis=1) - counts.counted(columns) @ duals.counts
            )
            found = problem.fleet.leaders["alone"].copy()
            np.minimum.at(found, columns.leader, reduced)
            return found

        truth, alone = least(all_trains(problem, counts.from_h)), problem.fleet.leaders["alone"]
        slack = 1e-7 * (abs(truth).max() + scale) + 1e-10 * abs(prices).max()
        pricer = Pricer(problem, np.zeros(1, np.int8))
        priced = pricer.price(duals, counts, alone, budget=10**6)
        assert priced.missed == 0, seed
        assert (priced.least <= truth + slack).all(), seed
        assert (least(priced.columns) <= priced.least + slack).all(), seed
        cut_short = pricer.price(duals, counts, alone, budget=2)
        assert cut_short.least.sum() + cut_short.missed <= truth.sum() + slack, seed
        tried += bool((truth < alone).any())
    assert tried > 60


@both_ways
def test_cuts_and_branches_lose_no_plan(direction, monkeypatch):
    """Fleets small enough to enumerate hardly need them, so the reference is a long annealing, which knows nothing of
    them. The tree gets no help from it, lest a false bound hide behind a plan that is optimal anyway.
    """
    improve, cut, branch = tree.Tree._improve, Brancher.cuts, Brancher.candidates
    cuts, branches = [], []
    monkeypatch.setattr(auto, "FIRST_MOVES", 1)
    monkeypatch.setattr(Rounds, "keep_searching", lambda _self: None)
    monkeypatch.setattr(tree.Tree, "_improve", lambda self, columns, moves: moves or improve(self, columns, 0))
    monkeypatch.setattr(Brancher, "cuts", lambda *args: cuts.append(cut(*args)) or cuts[-1])
    monkeypatch.setattr(Brancher, "candidates", lambda *args: branches.append(branch(*args)) or branches[-1])
    for seed in seeds(16):
        recipe = Recipe(leaders=6, followers=22, max_followers=4, direction=direction, penalty_ratio=2)
        case = generate(recipe, seed=seed)
        few = [port.name for port in case.ports[1 + seed % 5 : 5 + seed % 5]]
        case = replace(case, followers=tuple(replace(f, port=few[i % 7 % 4]) for i, f in enumerate(case.followers)))
        problem = Problem(case)
        search = Search(problem, neighbours(problem), (seed,))
        search.begin([])
        for _ in search.cool(200_000, 0.6, 0.004, Run(math.inf)):
            pass

        monkeypatch.setattr(frontier, "MOST_BYTES", 0 if seed % 2 else math.inf)  # depth first, or best first
        solution = solve(case, time_limit_s=60)
        assert solution.status == "optimal", seed
        assert solution.schedule.objective <= search.cost * (1 + 1e-6), seed
    assert any(count.from_h > -math.inf and count.load > 1 for found in cuts for count in found)
    assert any(branches)
