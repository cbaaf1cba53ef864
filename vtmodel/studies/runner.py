"""Runs studies on all cores."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from vtmodel.i18n import tr, tr_n
from vtmodel.studies.results import Result
from vtmodel.studies.trials import Known, Task
from vtmodel.studies.workers import Workers, core_count

_REPORT_EVERY_S = 0.5
_QUICK_REPORT_S = 0.05
_SOLVES_BEFORE_ESTIMATE = 5


class Study(Protocol):
    def rounds(self, known: Known) -> Iterator[Sequence[Task]]:
        """Yields tasks, and finds their answers in `known` when it is resumed."""

    def tasks_expected(self) -> int:
        """About how many tasks all its rounds hold."""

    def result(self, known: Known) -> Result:
        """What can be said so far."""


@dataclass(frozen=True, kw_only=True)
class StudyProgress:
    done: int
    total: int
    seconds_left: float | None
    starting: bool
    """The solver is being loaded or, once for each installation, compiled."""
    results: Callable[[], list[Result]]
    """Builds the results so far. Call it before returning from the callback."""

    @property
    def text(self) -> str:
        if self.starting:
            return tr("Starting the solver…")
        counts = {"done": self.done, "total": self.total}
        if self.seconds_left is None:
            return tr("{done} of {total} solves", **counts)
        if self.seconds_left < 90:
            seconds = 5 * int(self.seconds_left // 5 + 1)
            return tr("{done} of {total} solves, about {seconds} s left", seconds=seconds, **counts)
        return tr_n(
            "{done} of {total} solves, about {n} minute left",
            "{done} of {total} solves, about {n} minutes left",
            round(self.seconds_left / 60),
            **counts,
        )


def run_studies(
    studies: Sequence[Study],
    *,
    workers: int | None = None,
    stop: threading.Event | None = None,
    on_progress: Callable[[StudyProgress], None] | None = None,
    known: dict[Task, Any] | None = None,
) -> list[Result]:
    """One result for each study; after `stop`, with what is done. Pass the same `known` again to carry on from there.

    The workers are spawned, so a script that calls this needs an `if __name__ == "__main__":` guard.
    """
    stop = stop or threading.Event()
    answers = {} if known is None else known
    to_come = {study.rounds(answers): study.tasks_expected() for study in studies}
    done, began, next_report = 0, 0.0, 0.0

    def results() -> list[Result]:
        return [study.result(answers) for study in studies]

    with Workers(workers or core_count(), stop) as pool:
        while to_come and not stop.is_set():
            tasks = [task for task in _next_round(to_come) if task not in answers]
            total = done + len(tasks) + sum(to_come.values())
            for landed in pool.run(tasks):
                answers.update(landed)
                done += len(landed)
                now = time.monotonic()
                if pool.warm and not began:
                    began = now
                if on_progress and now >= next_report:
                    left = (now - began) * (total - done) / done if done >= _SOLVES_BEFORE_ESTIMATE else None
                    on_progress(
                        StudyProgress(
                            done=done, total=total, seconds_left=left, starting=not pool.warm, results=results
                        )
                    )
                    # Workers wait while a report is made, and a long study's tables take a while to build.
                    next_report = now + _REPORT_EVERY_S * max(1.0, (time.monotonic() - now) / _QUICK_REPORT_S)
    return results()


def recall(study: Study, known: Known) -> Result:
    """What earlier solves say of a study, worded in today's language. Nothing is solved."""
    for tasks in study.rounds(known):
        if not all(task in known for task in tasks):
            break
    return study.result(known)


def _next_round(to_come: dict[Iterator[Sequence[Task]], int]) -> list[Task]:
    """Every study's next tasks, each once. They are dealt evenly, so all curves fill in together at a steady pace."""
    placed: list[tuple[float, Task]] = []
    for rounds in list(to_come):
        tasks = next(rounds, None)
        if tasks is None:
            del to_come[rounds]
        else:
            to_come[rounds] = max(0, to_come[rounds] - len(tasks))
            placed += ((i / len(tasks), task) for i, task in enumerate(tasks))
    return list(dict.fromkeys(task for _, task in sorted(placed, key=lambda pair: pair[0])))
