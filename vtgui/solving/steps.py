"""The commands that follow a first plan: issue the orders, re-plan, and plan the return."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from vtgui.session import Session
from vtgui.solving.controller import SolveController
from vtgui.solving.questions import ask_now, ask_turnaround
from vtgui.widgets.notes import NoteBar
from vtgui.widgets.parts import command
from vtmodel.document.orders import issue_orders, start_replan, withdraw_orders
from vtmodel.document.return_leg import with_return_leg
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
        tip = tr("Make the backhaul from this outbound plan, and solve it.")
        self.return_action = command(self, tr("Plan the ret&urn…"), self._plan_return, "Ctrl+B", "return", tip)
        self.return_action.setIconText(tr("Plan the return"))
        self.drop_return_action = command(self, tr("Remo&ve the return"), self._drop_return)
        session.changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        leg, main = self._session.leg, self._session.document.main
        self._notes.dismiss(TOPIC)
        if leg.orders is None:
            self._notes.dismiss(ASSUMED)
        self.issue_action.setEnabled(leg.plan is not None)
        self.withdraw_action.setEnabled(leg.orders is not None)
        self.replan_action.setEnabled(leg.schedule is not None)
        self.return_action.setEnabled(main.schedule is not None and not (main.scenario and main.scenario.backhaul))
        self.drop_return_action.setEnabled(self._session.document.return_leg is not None)

    def _issue(self) -> None:
        self._session.settling.emit()
        try:
            issued = issue_orders(self._session.leg)
        except ValueError as refusal:
            self._notes.post(TOPIC, "warning", str(refusal))
            return
        self._session.edit_leg(tr("Issue the orders"), issued)
        text = tr("The orders are recorded. If a vessel is delayed, cancelled or added, edit the tables and re-plan.")
        self._notes.post(TOPIC, "good", text, {self._pdf.iconText(): self._pdf.trigger})

    def _withdraw(self) -> None:
        self._session.edit_leg(tr("Withdraw the orders"), withdraw_orders(self._session.leg))

    def _replan(self) -> None:
        self._session.settling.emit()
        session = self._session
        answer = ask_now(self._window, session.leg)
        if not answer:
            return
        now, price = answer
        assumed = session.leg.orders is None
        leg = start_replan(session.leg, now)
        session.edit_leg(tr("Set Now"), replace(leg, inputs=set_setting(leg.inputs, "price_per_change", price or None)))
        if assumed:
            text = tr("No orders were issued, so the saved plan stands for them, timed on the inputs as they are now.")
            self._notes.post(ASSUMED, "info", text)
        self.taken.emit()
        self._solver.solve(tr("Re-plan"))

    def _plan_return(self) -> None:
        self._session.settling.emit()
        session = self._session
        setting = session.document.main.inputs.setting("turnaround")
        try:
            with_return_leg(session.document)  # so that a refusal comes before the question, not after it
            turnaround_h = ask_turnaround(self._window, setting if isinstance(setting, int | float) else 0.0)
            if turnaround_h is None:
                return
            document = with_return_leg(session.document, turnaround_h)
        except ValueError as refusal:
            self._notes.post(TOPIC, "warning", str(refusal))
            return
        session.edit(tr("Plan the return"), document, returning=True)
        session.view_leg(returning=True)
        self.taken.emit()
        self._solver.solve(tr("Solve the return"))

    def _drop_return(self) -> None:
        self._session.edit(tr("Remove the return"), replace(self._session.document, return_leg=None))
