"""The headline figures of the plan, with all that qualifies them: the proof, the orders' revision, what is assumed."""

import threading
from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QSizePolicy, QToolTip

from vtgui import theme
from vtgui.formatting import escape, money, percent, tooltip
from vtgui.jobs import JobRunner
from vtgui.plan.wording import cost_parts_text, fuel_text, orders_stamp, risk_text, verdict
from vtgui.risk.watch import RiskWatch, has_risk
from vtgui.session import Session
from vtgui.solving.controller import SolveController
from vtgui.widgets.parts import column, label, row
from vtmodel.document.assumptions import Assumption, assumptions
from vtmodel.document.trades import PinsCost, cost_of_pins, has_pins_or_locks
from vtmodel.emissions import emissions_text
from vtmodel.i18n import tr
from vtmodel.schedule import Schedule

PINS_LIMIT_S = 5
PINS_PAUSE_MS = 400


class Figures(QFrame):
    cell_requested = Signal(object, int, int)
    """The table, the row and the column that would replace an assumption."""

    def __init__(self, session: Session, solver: SolveController, watch: RiskWatch) -> None:
        super().__init__()
        self._session, self._solver, self._watch = session, solver, watch
        self._sign, self.status, self.detail = QLabel(), label(role="heading", wrap=True), label(wrap=True)
        self.stamp = label(role="stamp")
        self._verdict = QFrame()
        head = row(self._sign, self.status, self.stamp)
        head.setStretchFactor(self.status, 1)
        head.setAlignment(self.stamp, Qt.AlignmentFlag.AlignVCenter)
        self._verdict.setLayout(column(head, self.detail, spacing=2, margins=(12, 6, 10, 6)))

        self.cost, self.saving, self.late = (label(role="figure") for _ in range(3))
        self.late.setToolTip(tr("Vessels that arrive after their Due"))
        self.saving.setToolTip(tr("Against every ship sailing direct and manned"))
        self._cost_title = label(role="muted")
        titles = (self._cost_title, label(tr("Saving"), "muted"), label(tr("Late"), "muted"))
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        grid.setHorizontalSpacing(12)
        for i, (title, figure) in enumerate(zip(titles, (self.cost, self.saving, self.late), strict=True)):
            figure.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            grid.addWidget(title, 0, i)
            grid.addWidget(figure, 1, i)
            grid.setColumnStretch(i, (3, 2, 1)[i])
        self.conventional, self.fuel, self.risk = (label(role="muted", wrap=True) for _ in range(3))
        self.assumed = label(role="muted", wrap=True)
        self.assumed.setTextFormat(Qt.TextFormat.RichText)
        self.assumed.setTextInteractionFlags(
            Qt.TextInteractionFlag.LinksAccessibleByMouse | Qt.TextInteractionFlag.LinksAccessibleByKeyboard
        )
        self._assumptions: dict[str, Assumption] = {}
        body = column(grid, self.conventional, self.fuel, self.risk, self.assumed, spacing=1, margins=(12, 6, 8, 4))
        self.setLayout(column(self._verdict, body, spacing=0))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)

        self.jobs = JobRunner(self)
        self._pause = QTimer(self, singleShot=True, interval=PINS_PAUSE_MS)
        self._pause.timeout.connect(self._price_pins)
        self.jobs.finished.connect(self._show_verdict)
        self.assumed.linkActivated.connect(self._go_to)
        self.assumed.linkHovered.connect(self._explain)
        solver.jobs.running_changed.connect(self._wait_for_rest)
        watch.changed.connect(self._show_risk)
        theme.changed.connect(self._show_assumptions)
        session.changed.connect(self._show)
        self._show()

    def shutdown(self) -> None:
        self._pause.stop()
        self.jobs.shutdown()

    def _show(self) -> None:
        snapshot, drawn = self._session.snapshot, self._session.drawn
        schedule, currency = drawn.schedule, drawn.scenario.settings.currency if drawn.scenario else ""
        self._show_verdict()
        stamp, tip = orders_stamp(snapshot)
        _say(self.stamp, stamp)
        self.stamp.setToolTip(tooltip(tip))
        self._cost_title.setText(tr("Cost ({currency})", currency=currency[:12]) if currency else tr("Cost"))
        self.cost.setText(money(schedule.total_cost) if schedule else "–")
        self.saving.setText(percent(schedule.saving) if schedule else "–")
        self.late.setText(str(len(schedule.late_vessels)) if schedule else "–")
        for figure in (self.cost, self.saving, self.late):
            figure.setEnabled(snapshot.schedule is not None and not snapshot.out_of_date)
        self._show_beside(schedule)
        self._show_risk()
        self._show_assumptions()
        self._wait_for_rest()

    def _show_verdict(self, pins: PinsCost | None = None) -> None:
        said, sturdy = verdict(self._session.snapshot), self._solver.sturdy
        theme.set_role(self._verdict, f"{said.level}-note")
        self._sign.setPixmap(theme.icon(said.level).pixmap(18))
        self.status.setText(said.title)
        detail = sturdy.text if sturdy and sturdy.text else said.detail
        if pins and pins.text:
            detail = pins.text if said.level == "good" else f"{detail} {pins.text}"
        _say(self.detail, detail)

    def _show_beside(self, schedule: Schedule | None) -> None:
        self.cost.setToolTip(tooltip(cost_parts_text(schedule)) if schedule else "")
        cost = money(schedule.conventional_cost) if schedule else ""
        _say(self.conventional, cost and tr("Conventional ships would cost {cost}", cost=cost))
        fuel, emits_more = fuel_text(schedule) if schedule else ("", False)
        _say(self.fuel, fuel)
        self.fuel.setToolTip(tooltip(emissions_text(schedule)) if schedule else "")
        theme.set_role(self.fuel, "caution" if emits_more else "muted")

    def _show_risk(self) -> None:
        drawn, risk = self._session.drawn, self._watch.risk
        if risk and drawn.schedule:
            text = risk_text(risk, drawn.schedule)
            tip = tr("The mean of {n:,} draws. The conventional ships meet the same delays.", n=risk.draws)
            self.risk.setToolTip(tip)
        elif has_risk(drawn):
            text = tr("With delays…") + "\n"  # as high as the figures will be, so that the list below stays still
        else:
            text = ""
        _say(self.risk, text)
        theme.set_role(self.risk, "caution" if risk and risk.expected_saving < 0 else "muted")

    def _show_assumptions(self) -> None:
        self._assumptions = {one.key: one for one in assumptions(self._session.drawn)}
        style = f"color:{theme.colours().accent};text-decoration:none"
        links = " · ".join(
            f'<a href="{key}" style="{style}">{escape(one.title).replace(" ", "&nbsp;")}</a>'
            for key, one in self._assumptions.items()
        )
        _say(self.assumed, links and tr("Assumed: {assumptions}", assumptions=links))

    def _explain(self, key: str) -> None:
        if assumption := self._assumptions.get(key):
            QToolTip.showText(QCursor.pos(), tooltip(assumption.text), self.assumed)

    def _go_to(self, key: str) -> None:
        assumption = self._assumptions[key]
        self.cell_requested.emit(assumption.table, assumption.row, assumption.column)

    def _wait_for_rest(self) -> None:
        """The second solve must not take cores from the user's own, nor start for each of a run of edits."""
        self.jobs.cancel()
        self._pause.start()

    def _price_pins(self) -> None:
        snapshot = self._session.snapshot

        def work(_report: Callable[[object], None], stop: threading.Event) -> PinsCost | None:
            return cost_of_pins(snapshot, time_limit_s=PINS_LIMIT_S, stop=stop)

        if has_pins_or_locks(snapshot) and snapshot.gap is not None and not self._solver.jobs.running:
            self.jobs.start(work)


def _say(where: QLabel, text: str) -> None:
    where.setText(text)
    where.setVisible(bool(text))
