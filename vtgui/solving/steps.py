"""The commands that follow a first plan: issue the orders, re-plan, and plan the return."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from vtgui.session import Session
from vtgui.solving.controller import SolveController
from vtgui.solving.questions import ask_now
from vtgui.widgets.notes import NoteBar
from vtgui.widgets.parts import command
from vtmodel.document.orders import issue_orders, start_replan, withdraw_orders
from vtmodel.i18n import tr
from vtmodel.inputs.edits import set_setting

TOPIC, ASSUMED = "step", "assumed orders"


class Steps(QObject):
    taken = Signal()
    """A step is being solved whose result is to be seen on the desk."""

    def __init__(
        self, session: Session, solver: SolveController, notes: NoteBar, pdf: QAction, window: QWidget
    ) -> None:
        super().__init__(window)
        self._pdf = pdf
        self._session, self._solver, self._notes, self._window = session, solver, notes, window
        tip = tr("Record that this plan has gone out. Re-planning and the list of changes count from it.")
        self.issue_action = command(self, tr("&Issue the orders"), self._issue, "Ctrl+Shift+I", "orders", tip)
        self.withdraw_action = command(self, tr("&Withdraw the orders"), self._withdraw)
        tip = tr("Plan again from a moment on, keeping the trains that have sailed.")
        self.replan_action = command(self, tr("&Re-plan from now…"), self._replan, "Ctrl+R", "clock", tip)
        self.replan_action.setIconText(tr("Re-plan"))
        session.changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        snapshot = self._session.snapshot
        self._notes.dismiss(TOPIC)
        if snapshot.orders is None:
            self._notes.dismiss(ASSUMED)
        self.issue_action.setEnabled(snapshot.plan is not None)
        self.withdraw_action.setEnabled(snapshot.orders is not None)
        self.replan_action.setEnabled(snapshot.schedule is not None)

    def _issue(self) -> None:
        self._session.settling.emit()
        try:
            issued = issue_orders(self._session.snapshot)
        except ValueError as refusal:
            self._notes.post(TOPIC, "warning", str(refusal))
            return
        self._session.edit_snapshot(tr("Issue the orders"), issued)
        text = tr("The orders are recorded. If a vessel is delayed, cancelled or added, edit the tables and re-plan.")
        self._notes.post(TOPIC, "good", text, {self._pdf.iconText(): self._pdf.trigger})

    def _withdraw(self) -> None:
        self._session.edit_snapshot(tr("Withdraw the orders"), withdraw_orders(self._session.snapshot))

    def _replan(self) -> None:
        self._session.settling.emit()
        session = self._session
        answer = ask_now(self._window, session.snapshot)
        if not answer:
            return
        now, price = answer
        assumed = session.snapshot.orders is None
        snapshot = start_replan(session.snapshot, now)
        session.edit_snapshot(
            tr("Set Now"), replace(snapshot, inputs=set_setting(snapshot.inputs, "price_per_change", price or None))
        )
        if assumed:
            text = tr("No orders were issued, so the saved plan stands for them, timed on the inputs as they are now.")
            self._notes.post(ASSUMED, "info", text)
        self.taken.emit()
        self._solver.solve(tr("Re-plan"))
