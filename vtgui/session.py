"""The open document, the leg in view, and undo. Every change to the work goes through here."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from vtmodel.document.document import Document, Snapshot
from vtmodel.inputs.findings import Finding
from vtmodel.inputs.tables import Inputs
from vtmodel.plan import Plan
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule


class Session(QObject):
    """The undo stack's clean state is the only record of whether there is anything to save."""

    changed = Signal()
    """After every edit, undo, load and switch of legs."""
    loaded = Signal()
    """Another document has taken the place of the last. `changed` has just been emitted."""
    settling = Signal()
    """The document is about to be solved, saved or left: a cell that is still being typed in must be entered now."""

    def __init__(self, document: Document | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document or Document()
        self.returning = False
        """Whether the return leg is the one in view."""
        self._sound = {False: self.leg} if self.scenario else {}
        """By `returning`: each leg as it was last seen without errors."""
        self.undo_stack = stack = QUndoStack(self)
        # A stack that is being destroyed clears itself, and would announce that everything has been saved.
        self.destroyed.connect(lambda: stack.blockSignals(True))

    @property
    def leg(self) -> Snapshot:
        return self.document.leg(self.returning)

    @property
    def drawn(self) -> Snapshot:
        """The leg in view or, while its inputs have errors, that leg as it last was without any."""
        return self.leg if self.scenario else self._sound.get(self.returning, self.leg)

    @property
    def other_leg(self) -> Snapshot | None:
        return self.document.main if self.returning else self.document.return_leg

    @property
    def inputs(self) -> Inputs:
        return self.leg.inputs

    @property
    def scenario(self) -> Scenario | None:
        """None while the inputs have errors."""
        return self.leg.scenario

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.leg.findings

    @property
    def plan(self) -> Plan | None:
        return self.leg.plan

    @property
    def schedule(self) -> Schedule | None:
        """The plan timed on today's inputs, also when it is out of date."""
        return self.leg.schedule

    @property
    def unsaved(self) -> bool:
        return not self.undo_stack.isClean()

    def load(self, document: Document, *, unsaved: bool = False) -> None:
        """Start on another document, with nothing to undo."""
        self._sound.clear()
        self.undo_stack.clear()
        if unsaved:
            self.undo_stack.resetClean()
        else:
            self.undo_stack.setClean()  # clearing a stack that is already empty leaves its state as it was
        self._show(document, returning=False)
        self.loaded.emit()

    def release(self) -> None:
        """Cut loose from the views, so that those of another language can take their place. The undo steps stay."""
        for signal in (self.changed, self.loaded, self.settling):
            signal.disconnect()
        # Fresh snapshots, since the old ones hold schedules whose messages are in the old language.
        for returning, leg in enumerate(self.document.legs):
            self.document = self.document.with_leg(replace(leg), bool(returning))

    def view_leg(self, returning: bool) -> None:
        if returning != self.returning:
            self._show(self.document, returning)

    def edit(self, label: str, document: Document, *, returning: bool | None = None) -> None:
        """One step of undo, named by `label` (already translated). `returning` brings that leg into view."""
        if document != self.document:
            self.undo_stack.push(_Edit(self, label, document, self.returning if returning is None else returning))

    def edit_leg(self, label: str, leg: Snapshot) -> None:
        self.edit(label, self.document.with_leg(leg, self.returning))

    def edit_inputs(self, label: str, inputs: Inputs) -> None:
        self.edit_leg(label, replace(self.leg, inputs=inputs))

    def edit_plan(self, label: str, plan: Plan) -> None:
        self.edit_leg(label, self.leg.with_plan(plan))

    def _show(self, document: Document, returning: bool) -> None:
        self.document, self.returning = document, returning and document.return_leg is not None
        if self.scenario:
            self._sound[self.returning] = self.leg
        self.changed.emit()


class _Edit(QUndoCommand):
    """Documents are frozen and share their unchanged parts, so one before-and-after command serves every edit."""

    def __init__(self, session: Session, label: str, after: Document, returning: bool) -> None:
        super().__init__(label.replace("\n", " "))
        self._session = session
        self._before = (session.document, session.returning)
        self._after = (after, returning)

    def redo(self) -> None:
        self._session._show(*self._after)

    def undo(self) -> None:
        self._session._show(*self._before)
