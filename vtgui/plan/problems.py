"""Why not every vessel is served, with the cures, and the rules that the plan breaks."""

import threading
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal

from vtgui.drawing.wording import listed
from vtgui.jobs import JobRunner
from vtgui.session import Session
from vtgui.widgets.listing import Line, Listing
from vtmodel.diagnosis.reasons import diagnose
from vtmodel.document.document import Snapshot
from vtmodel.document.trades import with_latest_trades
from vtmodel.i18n import tr
from vtmodel.schedule import Rule
from vtmodel.solution import Conflict, Solution, Status


class ProblemList(Listing):
    """Conflicts are worked out from the plan, in the background, so they are there after undo and reopening too."""

    counted = Signal(int)

    def __init__(self, session: Session) -> None:
        super().__init__(("",), wide=[0])
        self._session = session
        self._snapshot: Snapshot | None = None
        self.jobs = JobRunner(self)
        self.jobs.progressed.connect(self._show)
        self.jobs.finished.connect(self._show)
        session.changed.connect(self.refresh)

    def refresh(self) -> None:
        snapshot = self._session.snapshot
        if snapshot is self._snapshot:
            return
        self._snapshot = snapshot
        self.jobs.cancel()
        self._show(())
        if snapshot.proof and {snapshot.proof.status, snapshot.status} <= {Status.INFEASIBLE, Status.UNKNOWN}:
            self.jobs.start(partial(_conflicts, snapshot))

    def _show(self, conflicts: tuple[Conflict, ...]) -> None:
        lines = [Line((f"{one.message}\n→ {one.cure}",), next(iter(one.vessels), None)) for one in conflicts]
        if schedule := self._session.schedule:
            lines += (Line((one.message,), one.vessel) for one in schedule.broken_rules if one.rule != Rule.UNSERVED)
            if schedule.unserved:
                text = tr("Not served: {vessels}", vessels=listed(schedule.unserved))
                lines.append(Line((text,), schedule.unserved[0], "error"))
        self.show_lines(lines)
        self.counted.emit(len(lines))


def _conflicts(snapshot: Snapshot, report: Callable[[object], None], stop: threading.Event) -> tuple[Conflict, ...]:
    """The reasons are reported first. What a later Latest would save takes further solves, and follows."""
    scenario, plan, proof = snapshot.scenario, snapshot.plan, snapshot.proof
    assert scenario and plan and proof
    report(conflicts := diagnose(scenario, plan))
    solution = Solution(
        status=proof.status,
        method=proof.method,
        plan=plan,
        schedule=snapshot.schedule,
        lower_bound=proof.lower_bound,
        seconds=proof.seconds,
        conflicts=conflicts,
    )
    return with_latest_trades(scenario, solution, stop=stop)
