"""Worker processes that end with Stop, and with the process that started them however it dies.

`concurrent.futures` can only kill a busy worker, which would orphan its CBC process and leave its temporary files.
Here a worker watches a pipe that the parent never writes to. When it closes, the solver is asked to stop.
"""

import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from vtmodel.i18n import language, set_language, tr
from vtmodel.studies.trials import Task

MAX_WORKERS = 60
"""Windows waits on at most 63 handles at once."""
_GRACE_S = 1.0
"""How long a stopped solver gets to clear up."""
_POLL_S = 0.1


class WorkerError(RuntimeError):
    """A worker process ended without an answer."""


def core_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, MAX_WORKERS)


class Workers:
    """Starts processes as they are needed. Use it in a `with` block, and leave the block once stopped."""

    def __init__(self, count: int, stop: threading.Event) -> None:
        if count < 1:
            raise ValueError("workers must be at least 1")
        self._count = min(count, MAX_WORKERS)
        self._stop = stop
        self._context = multiprocessing.get_context("spawn")  # a fork would copy Qt's and HiGHS's threads' locks
        self._processes: dict[Any, Any] = {}
        self._lifelines: list[Any] = []
        self._idle: list[Any] = []
        self.warm = False
        """Whether a worker has loaded the kernels."""

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        for pipe in (*self._lifelines, *self._processes):
            pipe.close()
        deadline = time.monotonic() + _GRACE_S
        for process in self._processes.values():
            process.join(max(0.0, deadline - time.monotonic()))
            process.kill()
            process.join()

    def run(self, tasks: Sequence[Task]) -> Iterator[list[tuple[Task, Any]]]:
        """Yields the tasks just done with their answers (perhaps none), at least ten times a second."""
        waiting = deque(tasks)
        busy: dict[Any, Task] = {}
        while (waiting or busy) and not self._stop.is_set():
            # The first worker compiles the kernels alone; the others then find them in the cache.
            while len(self._processes) < (min(self._count, len(waiting) + len(busy)) if self.warm else 1):
                self._start()
            try:
                while waiting and self._idle:
                    pipe = self._idle.pop()
                    busy[pipe] = waiting.popleft()
                    pipe.send(busy[pipe])
                ready: list[Any] = wait(list(self._processes), _POLL_S)
                answers = [(pipe, pipe.recv()) for pipe in ready]
            except (EOFError, OSError) as error:
                if self._stop.is_set():
                    return
                text = tr("A worker process ended unexpectedly. The computer may be short of memory.")
                raise WorkerError(text) from error
            for pipe, answer in answers:
                if isinstance(answer, Exception):
                    raise answer
                self.warm = True
                self._idle.append(pipe)
            yield [(busy.pop(pipe), answer) for pipe, answer in answers if pipe in busy]

    def _start(self) -> None:
        pipe, their_pipe = self._context.Pipe()
        their_lifeline, lifeline = self._context.Pipe(duplex=False)
        process = self._context.Process(target=_serve, args=(their_pipe, their_lifeline, language()), daemon=True)
        process.start()
        their_pipe.close()
        their_lifeline.close()
        self._processes[pipe] = process
        self._lifelines.append(lifeline)


def _serve(pipe: Any, lifeline: Any, language_code: str) -> None:
    """A worker's life. Its first message says that it is ready."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches the whole group; the parent decides what follows
    set_language(language_code)
    stop = threading.Event()
    threading.Thread(target=_watch, args=(lifeline, stop), daemon=True).start()
    with suppress(EOFError, OSError):
        pipe.send(_attempt(_WarmUp(), stop))
        while True:
            pipe.send(_attempt(pipe.recv(), stop))


class _WarmUp:
    def run(self, stop: threading.Event) -> None:
        from vtmodel.solver import warm_up

        warm_up(stop)


def _attempt(task: Task, stop: threading.Event) -> Any:
    try:
        return task.run(stop)
    except Exception as error:
        error.add_note(traceback.format_exc())  # a traceback does not survive pickling
        return error


def _watch(lifeline: Any, stop: threading.Event) -> None:
    with suppress(EOFError, OSError):
        lifeline.recv()
    stop.set()
    time.sleep(_GRACE_S)
    os._exit(0)  # the task has not heeded the signal
