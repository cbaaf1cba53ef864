"""The commands that follow a first plan: issue the orders, re-plan, plan the return and move on."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from vtgui.drawing.wording import time_text
from vtgui.running import questions
from vtgui.session import Session
from vtgui.solving.controller import SolveController
from vtgui.widgets.notes import NoteBar, Offers
from vtgui.widgets.parts import command, waiting
from vtmodel.document.moving_on import move_on
from vtmodel.document.orders import issue_orders, revision_of, start_replan, withdraw_orders
from vtmodel.document.returns import add_returns
from vtmodel.i18n import tr, tr_n
from vtmodel.inputs.edits import set_setting
from vtmodel.risk.delays import has_delays
from vtmodel.risk.history import estimate_delays
from vtmodel.solution import Status

TOPIC = "step"


class Steps(QObject):
    taken = Signal()
    """A step has been taken whose result is to be seen on the desk."""
    moved_on = Signal()
    history_requested = Signal()
    problems_met = Signal()
    """The plan cannot go out, because it breaks a rule."""

    def __init__(
        self, session: Session, solver: SolveController, notes: NoteBar, send: QAction, window: QWidget
    ) -> None:
        super().__init__(window)
        self._session, self._solver, self._notes, self._send, self._window = session, solver, notes, send, window
        tip = tr("Record that this plan has gone out. Re-planning and the list of changes count from it.")
        self.issue_action = command(self, tr("&Issue the orders"), self._issue, "Ctrl+Shift+I", "orders", tip)
        self.withdraw_action = command(self, tr("&Withdraw the orders"), self._withdraw)
        tip = tr("Plan again from a moment on, keeping the trains that have sailed.")
        self.replan_action = command(self, tr("&Re-plan from now…"), self._replan, "Ctrl+R", "clock", tip)
        self.replan_action.setIconText(tr("Re-plan"))
        tip = tr("Put the voyages that have ended into the History, and carry on from a later date.")
        self.move_on_action = command(self, tr("&Move on to a date…"), self._move_on, "Ctrl+Shift+M", "calendar", tip)
        self.move_on_action.setIconText(tr("Move on"))
        tip = tr("Add each ship's voyage back, and solve both ways together.")
        self.return_action = command(self, tr("Plan the ret&urn…"), self._plan_return, "Ctrl+B", "return", tip)
        tip = tr("Say how often ships are late, or estimate it from the History, to see what delays do to the plan.")
        self.delays_action = command(self, tr("Usual &delays…"), self._give_delays, tip=tip)
        session.changed.connect(self._enable)
        self._enable()

    @property
    def next_step(self) -> Offers:
        """For a note about a change: the command that makes the best of it."""
        if self._session.snapshot.orders and self._session.schedule:
            return {tr("Re-plan…"): self.replan_action.trigger}
        return {tr("Solve"): self._solver.solve_action.trigger}

    def _enable(self) -> None:
        snapshot = self._session.snapshot
        self._notes.dismiss(TOPIC)
        self.issue_action.setEnabled(snapshot.plan is not None)
        self.withdraw_action.setEnabled(snapshot.orders is not None)
        for action in (self.replan_action, self.move_on_action):
            action.setEnabled(snapshot.schedule is not None)
        for action in (self.return_action, self.delays_action):
            action.setEnabled(snapshot.scenario is not None)

    def _issue(self) -> None:
        session = self._session
        session.settling.emit()
        try:
            issued = issue_orders(session.snapshot)
        except ValueError as refusal:
            self._notes.post(TOPIC, "warning", str(refusal), self.next_step)
            self.problems_met.emit()
            return
        session.edit_snapshot(tr("Issue the orders"), issued)
        if issue := revision_of(issued):
            text = tr("The plan is recorded as revision {n} of the orders. Nothing has been sent.", n=issue.revision)
            self._notes.post(TOPIC, "good", text, {tr("Send the orders…"): self._send.trigger})

    def _withdraw(self) -> None:
        self._session.edit_snapshot(tr("Withdraw the orders"), withdraw_orders(self._session.snapshot))

    def _replan(self) -> None:
        session = self._session
        session.settling.emit()
        answer = questions.ask_now(self._window, session.snapshot)
        if not answer:
            return
        now, price = answer
        assumed = tr("No orders were issued, so the saved plan stands for them, timed on the inputs as they are now.")
        notes = () if session.snapshot.orders else (assumed,)
        today = start_replan(session.snapshot, now)
        inputs = set_setting(today.inputs, "price_per_change", price)
        session.edit_snapshot(tr("Set Now"), replace(today, inputs=inputs))
        self.taken.emit()
        self._solver.solve(tr("Re-plan"), notes)

    def _plan_return(self) -> None:
        session = self._session
        session.settling.emit()
        try:
            add_returns(session.snapshot)  # so that a refusal comes before the question, not after it
            usual_h = session.scenario.settings.turnaround_h if session.scenario else 0.0
            if (turnaround_h := questions.ask_turnaround(self._window, usual_h)) is None:
                return
            session.edit_snapshot(tr("Plan the return"), add_returns(session.snapshot, turnaround_h))
        except ValueError as refusal:
            self._notes.post(TOPIC, "warning", str(refusal))
            return
        self.taken.emit()
        self._solver.solve()

    def _move_on(self) -> None:
        session = self._session
        session.settling.emit()
        if (answer := questions.ask_move_on(self._window, session.snapshot)) is None:
            return
        with waiting():
            moved = move_on(session.snapshot, answer.to, answer.repeat_h)
            after, repeats = moved.snapshot, bool(answer.repeat_h and moved.filed)
            if repeats:
                after = replace(after, inputs=set_setting(after.inputs, "price_per_change", answer.price_per_change))
            session.edit_snapshot(tr("Move on"), after)
        self.taken.emit()
        self.moved_on.emit()
        said = [tr_n("{n} voyage went to the History.", "{n} voyages went to the History.", len(moved.filed))]
        if moved.connecting:
            said.append(
                tr_n(
                    "{n} voyage was added to bring a ship to where its repeat starts.",
                    "{n} voyages were added to bring ships to where their repeats start.",
                    len(moved.connecting),
                )
            )
        offers: dict[str, Callable[[], object]] = {}
        if after.scenario and after.scenario.settings.now_h is not None:
            said.insert(0, tr("Now is {time}.", time=time_text(after.scenario.clock, after.scenario.settings.now_h)))
            if not has_delays(after.scenario) and (estimate := estimate_delays(after.inputs)) and estimate.delayed:
                offers[tr("Estimate the delays…")] = self.delays_action.trigger
        if repeats:
            self._solver.solve(tr("Re-plan"), (*said, *moved.notes), offers)
            return
        if after.scenario is None:
            said.append(tr("No voyage is left. Repeat some from the History, or add new ones."))
            offers[tr("Show the History")] = self.history_requested.emit
        elif after.status in (None, Status.UNKNOWN):
            offers |= self.next_step
        self._notes.post(TOPIC, "info", " ".join((*said, *moved.notes)), offers)

    def _give_delays(self) -> None:
        session = self._session
        session.settling.emit()
        if session.scenario and (
            answer := questions.ask_usual_delays(self._window, session.snapshot, session.scenario)
        ):
            inputs = set_setting(set_setting(session.inputs, "delay_chance", answer[0]), "mean_delay", answer[1])
            session.edit_inputs(tr("Set the usual delays"), inputs)
            self.taken.emit()
