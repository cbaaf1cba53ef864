"""Has the kernels compiled, once for each installation, and loads them."""

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from functools import partial

from vtmodel.scenario import Port, Scenario
from vtmodel.voyages import Follower, Leader

_PART = "VESSELTRAIN_COMPILE_PART"
"""Set in a child process: the number of the part that it is to compile."""
_lock = threading.Lock()
_loaded = threading.Event()


def warm_up(stop: threading.Event | None = None, on_compile: Callable[[], None] | None = None) -> bool:
    """Make the solver ready. Returns False if stopped first. `on_compile` is called if this will take some seconds.

    Compiling happens in child processes: they use every core, can be stopped, and do not hold a window's GIL.
    """
    stop = stop or threading.Event()
    if _loaded.is_set():
        return True
    if _PART in os.environ:
        _PARTS[int(os.environ[_PART])]()
        return True
    from vtmodel.solver.kernels.compiling import cache_folder

    folder = cache_folder()
    marker = folder / "complete" if folder else None
    if on_compile and not (marker and marker.exists()):
        on_compile()
    while not _lock.acquire(timeout=0.05):
        if stop.is_set():
            return False
    try:
        if marker and not marker.exists() and not _compile_in_children(stop):
            return False
        # This also compiles whatever a child could not. Once all is cached, the later parts load when they are used.
        for part in _PARTS[:_LOADED_AT_ONCE] if marker and marker.exists() else _PARTS:
            part()
        if marker:
            marker.touch()
        _loaded.set()
        return True
    finally:
        _lock.release()


def _compile_in_children(stop: threading.Event) -> bool:
    frozen = getattr(sys, "frozen", False)
    command = [sys.executable, *(["warm-up"] if frozen else ["-c", f"import {__name__} as w; w.warm_up()"])]
    paths = {} if frozen else {"PYTHONPATH": os.pathsep.join(sys.path)}
    children = []
    try:
        for part in range(len(_PARTS)):
            child = subprocess.Popen(
                command,
                env={**os.environ, **paths, _PART: str(part)},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            children.append(child)
        while any(child.poll() is None for child in children):
            if stop.wait(0.05):
                return False
    except OSError:
        pass
    finally:
        for child in children:
            child.kill()
            child.wait()
    return True


def _tiny() -> Scenario:
    return Scenario(
        ports=(Port("hub"), Port("feeder")),
        hub="hub",
        distances_nm=((0, 1), (1, 0)),
        leaders=(Leader("leader", "feeder", ready_h=0, cost_per_h=1),),
        followers=(Follower("follower", "feeder", ready_h=0, cost_per_h=1),),
    )


def _local_search() -> None:
    from vtmodel.solver.base.problem import Problem
    from vtmodel.solver.base.run import Run
    from vtmodel.solver.search.local_search import Search, neighbours

    problem = Problem(_tiny())
    search = Search(problem, neighbours(problem), (0,))
    search.begin([])
    next(search.cool(8, 1, 1, Run(float("inf"))))


def _pricing(labelling: bool) -> None:
    import numpy as np

    from vtmodel.solver.base.problem import Problem
    from vtmodel.solver.base.run import Run
    from vtmodel.solver.branch_price.columns import Columns
    from vtmodel.solver.branch_price.dual_ascent import settle_prices
    from vtmodel.solver.branch_price.label_pricer import LabelPricer
    from vtmodel.solver.branch_price.pricer import DepthFirstPricer

    problem = Problem(_tiny())
    pricer = (LabelPricer if labelling else DepthFirstPricer)(problem, np.zeros(1, np.int8))
    settle_prices(pricer, Columns.of_trains(problem, [[0]]), 1.0, Run(float("inf")), lambda _bound: None)


def _linked_search() -> None:
    from vtmodel.solver.linked.warming import warm_search

    warm_search()


def _linked_pricing() -> None:
    from vtmodel.solver.linked.warming import warm_pricing

    warm_pricing()


_PARTS: tuple[Callable[[], None], ...] = (
    _local_search,
    partial(_pricing, labelling=False),
    partial(_pricing, labelling=True),
    _linked_search,
    _linked_pricing,
)
_LOADED_AT_ONCE = 2
