import math
import random
import shutil
import subprocess
import sys
import tempfile
from itertools import combinations

import pulp
import pytest

from tests.random_cases import seeds
from vtmodel.solver.base.run import Run
from vtmodel.solver.mip import cbc


@pytest.fixture(autouse=True)
def temp_folder(tmp_path, monkeypatch):
    """Every test here runs in an awkward temp folder, and must leave it empty."""
    folder = tmp_path / "temp files 临时"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield
    assert not list(folder.iterdir())


@pytest.fixture(params=["cbc", "highs"])
def engine(request, monkeypatch, tmp_path):
    if request.param == "highs":
        monkeypatch.setattr(cbc, "cbc_program", lambda: tmp_path / "missing")


@pytest.fixture
def stand_in(monkeypatch):
    """Starts a Python script in place of CBC, and gives the list of the processes started."""
    started, popen = [], subprocess.Popen

    def use(script, then=lambda: None):
        def start(_, **options):
            started.append(popen([sys.executable, "-c", script], **options))
            then()
            return started[-1]

        monkeypatch.setattr(subprocess, "Popen", start)
        return started

    return use


TRIANGLE = ([3.0, 3.0, 3.0, 5.0, 4.0, 6.0], [[0, 1], [1, 2], [0, 2], [0], [1], [2]], 3)
"""The relaxation takes half of each pair for 4.5; the optimum is columns 2 and 4, for 7."""


def choose(pool, run=None, cutoff=math.inf):
    return cbc.choose_trains(*pool, run or Run(60), cutoff=cutoff, max_nodes=1000)


def test_chooses_the_cheapest_partition(engine):
    for seed in seeds(8):
        rng = random.Random(seed)
        rows_of = [rng.sample(range(5), rng.randint(1, 3)) for _ in range(14)]
        costs = [rng.uniform(1, 9) * len(rows) * 1000 ** (seed % 5) for rows in rows_of]
        partitions = [
            list(columns)
            for size in range(1, 6)
            for columns in combinations(range(14), size)
            if sorted(row for j in columns for row in rows_of[j]) == list(range(5))
        ]
        best = min(partitions, key=lambda columns: sum(costs[j] for j in columns), default=None)
        assert choose((costs, rows_of, 5)) == best


def test_only_a_choice_below_the_cutoff_counts(engine):
    assert choose(TRIANGLE, cutoff=7.01) == [2, 4]
    assert choose(TRIANGLE, cutoff=7.0) is None


def test_no_partition(engine):
    assert choose(([1.0] * 3, TRIANGLE[1][:3], 3)) is None
    assert choose(([1.0], [[0]], 2)) is None


def test_a_run_that_is_over_starts_nothing(stand_in):
    started = stand_in("")
    assert choose(TRIANGLE, Run(0)) is None
    assert not started


def test_no_time_limit(engine):
    assert choose(TRIANGLE, Run(math.inf)) == [2, 4]


def test_stop_kills_a_solver_that_does_not_listen(stand_in):
    run = Run(600)
    deaf = "import signal, time; signal.signal(signal.SIGINT, signal.SIG_IGN); time.sleep(600)"
    started = stand_in(deaf, then=run.stop.set)
    assert choose(TRIANGLE, run) is None
    assert [process.poll() is not None for process in started] == [True]


def test_highs_takes_over_when_cbc_breaks_down(stand_in):
    started = stand_in("raise SystemExit(3)")
    assert choose(TRIANGLE) == [2, 4]
    assert len(started) == 1


def test_a_folder_that_is_held_for_a_moment_is_still_removed(monkeypatch):
    tries = iter([lambda *_, **__: None] * 3 + [shutil.rmtree])
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "rmtree", lambda folder, **options: next(tries)(folder, **options))
        assert choose(TRIANGLE) == [2, 4]
    assert not list(tries)


def knapsacks():
    """Too hard to close at the root, and with a solution that is easy to find."""
    rng, problem = random.Random(1), pulp.LpProblem()
    items = [problem.add_variable(f"x{i}", 0, 1, pulp.LpInteger) for i in range(30)]
    problem += pulp.lpSum(rng.randint(900, 1100) * item for item in items)
    for _ in range(4):
        problem += pulp.lpSum(rng.randint(1, 999) * item for item in items) >= 7500
    return problem


def test_an_early_end_is_not_a_proof_and_its_bound_is_true():
    whole = cbc.minimise(knapsacks(), Run(60))
    early = cbc.minimise(knapsacks(), Run(60), max_nodes=0, options=("-cuts", "off", "-strong", "0"))
    assert whole.proven
    assert not early.proven
    assert 0.9 * whole.lower_bound < early.lower_bound < whole.lower_bound


def test_a_stop_keeps_the_best_solution_where_cbc_can_only_be_killed(monkeypatch, stand_in):
    class StoppedSoon(Run):
        looks = 0

        @property
        def over(self):
            self.looks += 1
            return self.looks > 10

    monkeypatch.setattr(cbc, "_TAKES_INTERRUPT", False)
    stand_in("import time; time.sleep(600)")
    answer = cbc.minimise_keeping_best(knapsacks(), StoppedSoon(600))
    assert answer.values
    assert not answer.proven


def test_fractions_are_not_taken_for_a_solution():
    bare = ("-cuts", "off", "-heuristics", "off", "-preprocess", "off", "-strong", "0")
    answer = cbc.minimise(knapsacks(), Run(60), max_nodes=0, options=bare)
    assert answer.values is None
    assert not answer.infeasible
    assert answer.lower_bound > 0


def test_infeasible_after_running_out_of_time_is_no_proof(stand_in):
    stand_in(
        "print('command line - cbc model.mps -seconds 2.000 -solve');"
        "print('Total time (CPU seconds):  2.05   (Wallclock seconds):  2.07');"
        "open('solution.txt', 'w').write('Integer infeasible - objective value 0')"
    )
    assert not cbc.minimise(knapsacks(), Run(60)).infeasible
