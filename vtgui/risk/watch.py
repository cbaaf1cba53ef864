"""Works out the margins and the risk of the open plan in the background, once for all views."""

import threading
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from vtgui.jobs import JobRunner
from vtgui.session import Session
from vtmodel.document.document import Snapshot
from vtmodel.plan import Plan
from vtmodel.risk.assessment import Risk, assess
from vtmodel.risk.delays import has_delays
from vtmodel.risk.margins import Margins
from vtmodel.scenario import Scenario

_PAUSE_MS = 150
"""A run of edits, such as a held undo key, starts one job and not many."""


class RiskWatch(QObject):
    """Follows the plan that is drawn. After an edit both figures are None until they are known again."""

    changed = Signal()

    def __init__(self, session: Session, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.margins: Margins | None = None
        self.risk: Risk | None = None
        """It stays None without delay figures, and for a plan that breaks a rule."""
        self._session = session
        self._subject: tuple[Scenario, Plan] | None = None
        self._jobs = JobRunner(self)
        self._jobs.progressed.connect(self._take_margins)
        self._jobs.finished.connect(self._take_risk)
        self._jobs.failed.connect(self._fail)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._start)
        session.changed.connect(self._follow)
        self._follow()

    @property
    def pending(self) -> bool:
        return self._pause.isActive() or self._jobs.running

    def shutdown(self) -> None:
        self._pause.stop()
        self._jobs.shutdown()

    def _follow(self) -> None:
        drawn = self._session.drawn
        subject = (drawn.scenario, drawn.plan) if drawn.scenario and drawn.plan else None
        if subject == self._subject:
            return
        self._subject, self.margins, self.risk = subject, None, None
        self._jobs.cancel()
        if subject:
            self._pause.start()
        else:
            self._pause.stop()
        self.changed.emit()

    def _start(self) -> None:
        if self._subject and self._session.drawn.schedule:
            self._jobs.start(partial(_work, self._session.drawn))

    def _take_margins(self, margins: Margins) -> None:
        self.margins = margins
        self.changed.emit()

    def _take_risk(self, risk: Risk | None) -> None:
        self.risk = risk
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self.changed.emit()
        raise error  # The window reports it like any other fault of its own.


def has_risk(snapshot: Snapshot) -> bool:
    """Whether delay figures are given, and the plan breaks no rule."""
    scenario, schedule = snapshot.scenario, snapshot.schedule
    return scenario is not None and schedule is not None and schedule.sailable and has_delays(scenario)


def risk_of(snapshot: Snapshot) -> Risk | None:
    scenario, plan = snapshot.scenario, snapshot.plan
    return assess(scenario, plan) if scenario and plan and has_risk(snapshot) else None


def _work(snapshot: Snapshot, report: Callable[[Margins], None], stop: threading.Event) -> Risk | None:
    assert snapshot.scenario and snapshot.plan
    report(Margins(snapshot.scenario, snapshot.plan))
    return None if stop.is_set() else risk_of(snapshot)
