"""Solves PuLP models with the CBC program that PuLP ships, and chooses trains from a pool with it.

PuLP's own `solve` keeps no handle to cancel with, fails on a space in the temp path and calls a time-out
"Optimal", so PuLP only writes the model here.
"""

import math
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pulp

from vtmodel.solver.base.run import Run
from vtmodel.solver.mip import highs
from vtmodel.solver.mip.answer import INTEGER_TOLERANCE, Answer

_POLL_S = 0.02
_GRACE_S = 0.2
"""How long CBC may take, once the run is over, to hand in its best solution before it is killed."""
_REMOVAL_TRIES = 50
_TAKES_INTERRUPT = sys.platform != "win32"
"""Whether CBC can be asked to end and hand in its best solution. On Windows it can only be killed."""
_NUMBER = r"(-?\d+(?:\.\d*)?(?:e[-+]?\d+)?)"
_BOUND = re.compile(rf"(?:Continuous objective value is|best possible|Lower bound:)\s+{_NUMBER}")
_FOUND = re.compile(rf"Integer solution of .*\({_NUMBER} seconds\)")


def choose_trains(
    costs: Sequence[float], rows_of: Sequence[Sequence[int]], n_rows: int, run: Run, *, cutoff: float, max_nodes: int
) -> list[int] | None:
    """The cheapest columns found that cover each row exactly once, if they cost less than `cutoff`.

    The same input gives the same choice unless the run ends first. None proves nothing.
    """
    if not n_rows:
        return [] if cutoff > 0 else None
    problem = pulp.LpProblem()
    taken = [problem.add_variable(f"x{j}", 0, 1, pulp.LpInteger) for j in range(len(costs))]
    covers: list[list[pulp.LpVariable]] = [[] for _ in range(n_rows)]
    for column, rows in zip(taken, rows_of, strict=True):
        for row in rows:
            covers[row].append(column)
    if not all(covers):
        return None
    unit = cost_unit(max(map(abs, costs)))
    problem += pulp.LpAffineExpression((column, float(cost) / unit) for column, cost in zip(taken, costs, strict=True))
    for columns in covers:
        if run.over:
            return None
        problem += pulp.LpAffineExpression((column, 1) for column in columns) == 1

    # On set partitioning CBC's cuts and preprocessing cost more time than they save.
    options = ("-cuts", "off", "-preprocess", "off")
    answer = minimise(problem, run, cutoff=cutoff / unit, max_nodes=max_nodes, options=options)
    chosen = [j for j, column in enumerate(taken) if answer.is_set(column)]
    covered = sorted(row for j in chosen for row in rows_of[j])
    return chosen if covered == list(range(n_rows)) and sum(costs[j] for j in chosen) < cutoff else None


def cost_unit(typical_cost: float) -> float:
    """What to divide costs by, so that CBC's absolute tolerances suit any currency. A power of two loses no digit."""
    return 2.0 ** (math.frexp(typical_cost)[1] - 16) if typical_cost > 0 else 1.0


def minimise(
    problem: pulp.LpProblem,
    run: Run,
    *,
    cutoff: float = math.inf,
    max_nodes: int | None = None,
    options: Sequence[str] = (),
) -> Answer:
    """Solve within the run's time, leaving no process or file. HiGHS takes over where CBC cannot run.

    Name variables by index, never after vessels, and keep constants out of the objective: MPS drops them.
    """
    if run.over:
        return Answer()
    arguments = [*options, "-integerTolerance", str(INTEGER_TOLERANCE), "-ratioGap", "0"]
    if math.isfinite(cutoff):
        arguments += ["-cutoff", str(float(cutoff))]
    if max_nodes is not None:
        arguments += ["-maxNodes", str(max_nodes)]
    try:
        with _work_folder() as folder:
            problem.writeMPS(str(folder / "model.mps"))
            return _run_cbc(folder, arguments, run)
    except OSError:
        return highs.minimise(problem, run, cutoff=cutoff, max_nodes=max_nodes)


def minimise_keeping_best(problem: pulp.LpProblem, run: Run) -> Answer:
    """Like `minimise`, but on every system a stop keeps the best solution so far. On Windows that takes HiGHS."""
    return minimise(problem, run) if _TAKES_INTERRUPT else highs.minimise(problem, run)


def cbc_program() -> Path:
    """Where PuLP keeps CBC for this system. It may be missing, or built for another processor."""
    return Path(pulp.PULP_CBC_CMD.pulp_cbc_path).resolve().with_suffix(".exe" if sys.platform == "win32" else "")


@contextmanager
def _work_folder() -> Iterator[Path]:
    """On Windows a virus scanner can hold a new file for a moment, so the removal is tried several times."""
    folder = Path(tempfile.mkdtemp(prefix="vesseltrain-"))
    try:
        yield folder
    finally:
        for _ in range(_REMOVAL_TRIES):
            shutil.rmtree(folder, ignore_errors=True)
            if not folder.exists():
                break
            time.sleep(_POLL_S)


def _run_cbc(folder: Path, arguments: list[str], run: Run) -> Answer:
    """Raises OSError if CBC does not start or breaks down."""
    if run.over:
        return Answer()
    if math.isfinite(left_s := run.seconds_left):
        # CBC looks at its clock seldom, and a killed CBC hands in nothing, so it is asked to end early.
        arguments = [*arguments, "-timeMode", "elapsed", "-seconds", f"{left_s - min(0.1 * left_s, 1.5):.3f}"]
    started_s = run.seconds
    with (folder / "log.txt").open("wb") as log:
        process = subprocess.Popen(
            [cbc_program(), "model.mps", *arguments, "-solve", "-solution", "solution.txt"],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
            # No console on Windows. Even a hidden one outlives CBC for a moment, and keeps its folder in use.
            creationflags=getattr(subprocess, "DETACHED_PROCESS", 0),
        )
        try:
            _wait(process, run)
        finally:
            process.kill()
            process.wait()

    log_text = (folder / "log.txt").read_text("ascii", "replace")
    solution = folder / "solution.txt"
    if process.returncode == 0 and solution.exists():
        return _read_answer(solution.read_text("ascii", "replace"), log_text, run, started_s)
    if run.over:
        return Answer(lower_bound=_logged_bound(log_text))
    raise ChildProcessError(f"CBC ended with status {process.returncode} and no solution file")


def _wait(process: subprocess.Popen[bytes], run: Run) -> None:
    while not run.over:
        if _ends_within(process, _POLL_S):
            return
    if _TAKES_INTERRUPT:
        process.send_signal(signal.SIGINT)
    _ends_within(process, _GRACE_S)


def _ends_within(process: subprocess.Popen[bytes], seconds: float) -> bool:
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        return False
    return True


def _read_answer(solution: str, log: str, run: Run, started_s: float) -> Answer:
    verdict, *lines = solution.splitlines() or [""]
    if verdict.startswith(("Infeasible", "Integer infeasible")):
        # CBC also says this when its clock runs out during preprocessing.
        return Answer(infeasible=not run.over and _ended_early(log))
    if "no integer solution" in verdict or not verdict.startswith(("Optimal", "Stopped")):
        return Answer(lower_bound=_logged_bound(log))  # the values in the file are fractions
    rows = (line.removeprefix("**").split() for line in lines if line.strip())
    values = {name: float(value) for _, name, value, *_ in rows}
    objective = float(verdict.split()[-1])
    proven = verdict.startswith("Optimal")
    bound = objective if proven else min(objective, _logged_bound(log))
    found_s = min((started_s + float(seconds) for seconds in _FOUND.findall(log)), default=run.seconds)
    return Answer(values, lower_bound=bound, proven=proven, first_found_s=found_s)


def _ended_early(log: str) -> bool:
    """Whether CBC finished before the time that it was given."""
    given = re.search(rf"-seconds {_NUMBER}", log)
    used = re.search(rf"Wallclock seconds\):\s+{_NUMBER}", log)
    return given is None or (used is not None and float(used[1]) + 0.01 < float(given[1]))


def _logged_bound(log: str) -> float:
    """The last bound in a whole line of the log, less what printing it may have rounded up."""
    found = _BOUND.findall(log.rpartition("\n")[0])
    if not found or abs(bound := float(found[-1])) > 1e49:  # CBC's own infinity
        return -math.inf
    return bound - 1e-5 * abs(bound) - 1e-3
