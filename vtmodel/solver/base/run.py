"""One run of a method: its deadline, its stop signal and where it reports."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from vtmodel.plan import Plan
from vtmodel.solution import Progress, UnsailableLeg


@dataclass
class Run:
    time_limit_s: float
    seed: int = 0
    threads: int = 1
    stop: threading.Event = field(default_factory=threading.Event)
    on_progress: Callable[[Progress], None] | None = None
    began: float = field(default_factory=time.perf_counter)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.began

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.stop.is_set() else max(0.0, self.time_limit_s - self.seconds)

    @property
    def over(self) -> bool:
        return self.seconds_left <= 0

    def report(self, plan: Plan | None, objective: float | None, lower_bound: float) -> None:
        if self.on_progress:
            self.on_progress(Progress(seconds=self.seconds, plan=plan, objective=objective, lower_bound=lower_bound))


@dataclass(frozen=True)
class Outcome:
    """What a method found. `solve` has the evaluator price it and decides the status."""

    plan: Plan | None
    lower_bound: float
    infeasible: bool = False
    """Proven that no plan serves every vessel."""
    unsailable_legs: tuple[UnsailableLeg, ...] = ()
