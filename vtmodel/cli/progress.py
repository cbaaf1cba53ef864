"""Reports a running solve on standard error, and lets Ctrl+C end it with the best plan so far."""

import math
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from vtmodel.cli.console import tell
from vtmodel.i18n import tr
from vtmodel.solution import Progress

T = TypeVar("T")

LINE_EVERY_S = 1.0


class ProgressLines:
    """The first plan, and then at most one line a second."""

    def __init__(self) -> None:
        self._last_s = -math.inf

    def __call__(self, progress: Progress) -> None:
        if progress.compiling:
            tell(tr("Preparing the solver. This is needed once for each installation."))
        elif progress.objective is not None and progress.seconds >= self._last_s + LINE_EVERY_S:
            self._last_s = progress.seconds
            facts = {"seconds": progress.seconds, "cost": progress.objective, "gap": progress.gap}
            tell(tr("{seconds:5.1f} s  best {cost:,.2f}  gap {gap:.2%}", **facts))


def interruptible(work: Callable[[], T], stop: threading.Event) -> T:
    """Ctrl+C sets `stop` and waits for the result; a second one gives up.

    The work has a thread of its own because Python sees no signal while its main thread is in compiled code.
    """
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    def on_interrupt(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    if threading.current_thread() is not threading.main_thread():
        return work()  # signals reach the main thread only
    told, usual = stop.is_set(), signal.signal(signal.SIGINT, on_interrupt)
    try:
        threading.Thread(target=run, daemon=True).start()
        while not wait([outcome], timeout=0.1).done:  # on Windows a wait without a timeout cannot be interrupted
            if stop.is_set() and not told:
                told = True
                tell(tr("Stopping with the best plan so far. Press Ctrl+C again to quit at once."))
    finally:
        signal.signal(signal.SIGINT, usual)
    return outcome.result()
