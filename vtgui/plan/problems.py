"""Why not every vessel is served, with the cures, and the rules that the plan breaks."""

from PySide6.QtCore import Signal

from vtgui.jobs import JobRunner
from vtgui.session import Session
from vtgui.widgets.listing import Line, Listing
from vtmodel.diagnosis.reasons import diagnose
from vtmodel.document.document import Snapshot
from vtmodel.i18n import tr
from vtmodel.schedule import Rule
from vtmodel.solution import Conflict, Status


class ProblemList(Listing):
    """Conflicts are worked out from the plan, in the background, so they are there after undo and reopening too."""

    counted = Signal(int)

    def __init__(self, session: Session) -> None:
        super().__init__(("",), wide=[0])
        self._session = session
        self._snapshot: Snapshot | None = None
        self.jobs = JobRunner(self)
        self.jobs.finished.connect(self._show)
        session.changed.connect(self.refresh)

    def refresh(self) -> None:
        snapshot = self._session.snapshot
        if snapshot is self._snapshot:
            return
        self._snapshot = snapshot
        self.jobs.cancel()
        self._show(())
        scenario, plan = snapshot.scenario, snapshot.plan
        gave_up = snapshot.proof is not None and snapshot.proof.status in (Status.INFEASIBLE, Status.UNKNOWN)
        if scenario and plan and gave_up and snapshot.status in (Status.INFEASIBLE, Status.UNKNOWN):
            self.jobs.start(lambda _report, _stop: diagnose(scenario, plan))

    def _show(self, conflicts: tuple[Conflict, ...]) -> None:
        lines = [Line((f"{one.message}\n→ {one.cure}",), next(iter(one.vessels), None)) for one in conflicts]
        if schedule := self._session.schedule:
            lines += (Line((one.message,), one.vessel) for one in schedule.broken_rules if one.rule != Rule.UNSERVED)
            if schedule.unserved:
                text = tr("Not served: {vessels}", vessels=", ".join(schedule.unserved))
                lines.append(Line((text,), schedule.unserved[0], "error"))
        self.show_lines(lines)
        self.counted.emit(len(lines))
