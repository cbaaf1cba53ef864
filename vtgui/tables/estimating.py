"""Estimates the missing distances in the background."""

import threading
from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from vtgui.drawing.wording import listed
from vtgui.jobs import JobRunner
from vtgui.session import Session
from vtmodel.geo.estimates import each_estimate_nm, has_position
from vtmodel.geo.placing import Pair, missing_pairs
from vtmodel.i18n import tr, tr_n
from vtmodel.inputs import edits


class Estimator(QObject):
    noted = Signal(str)

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.jobs = JobRunner(self)
        self.jobs.progressed.connect(self._progress)
        self.jobs.finished.connect(self._fill_in)
        self.jobs.failed.connect(self._fail)
        session.loaded.connect(self.jobs.cancel)

    def start(self) -> None:
        missing = missing_pairs(self._session.inputs)
        pairs = {(a.name, b.name): (a, b) for a, b in missing if has_position(a) and has_position(b)}
        if not pairs:
            self.noted.emit(_unplaced(missing) or tr("No distance is missing."))
            return

        def work(report: Callable[[object], None], stop: threading.Event) -> dict[Pair, float]:
            found = {}
            for names, nm in each_estimate_nm(list({port for pair in pairs.values() for port in pair}), pairs):
                found[pairs[names]] = nm
                report((len(found), len(pairs)))
                if stop.is_set():
                    break
            return found

        self.jobs.start(work)
        self._progress((0, len(pairs)))

    def _progress(self, counts: tuple[int, int]) -> None:
        self.noted.emit(tr("Estimating distances by water: {done} of {total}…", done=counts[0], total=counts[1]))

    def _fill_in(self, found: dict[Pair, float]) -> None:
        """The user has gone on working, so only cells that are still blank, between the same ports, are filled."""
        inputs = self._session.inputs
        missing = missing_pairs(inputs)
        cells = {at: found[pair] for pair, at in missing.items() if pair in found}
        label = tr_n("Estimate {n} distance", "Estimate {n} distances", len(cells))
        self._session.edit_inputs(label, edits.set_estimates(inputs, cells))
        done = tr_n(
            "{n} distance was estimated and is marked ≈.", "{n} distances were estimated and are marked ≈.", len(cells)
        )
        self.noted.emit(f"{done} {_unplaced(missing)}".strip())

    def _fail(self, error: Exception) -> None:
        self.noted.emit(tr("The distances could not be estimated."))
        raise error


def _unplaced(missing: dict[Pair, tuple[int, int]]) -> str:
    names = list(dict.fromkeys(port.name for pair in missing for port in pair if not has_position(port)))
    return (
        tr("To estimate their distances, give these ports a position: {names}.", names=listed(names, 5))
        if names
        else ""
    )
