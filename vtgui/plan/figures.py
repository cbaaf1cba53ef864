"""The headline figures of the plan."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QSizePolicy

from vtgui import theme
from vtgui.formatting import money, percent
from vtgui.plan.wording import verdict
from vtgui.session import Session
from vtgui.widgets.parts import column, label, row
from vtmodel.i18n import tr
from vtmodel.schedule import Schedule


class Figures(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._sign, self.status, self.detail = QLabel(), label(role="heading", wrap=True), label(wrap=True)
        self._verdict = QFrame()
        head = row(self._sign, self.status)
        head.setStretchFactor(self.status, 1)
        self._verdict.setLayout(column(head, self.detail, spacing=2, margins=(12, 7, 10, 7)))

        self.cost, self.saving, self.late = (label(role="figure") for _ in range(3))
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
        self.parts = label(role="muted", wrap=True)
        body = column(grid, self.parts, spacing=3, margins=(12, 8, 10, 8))
        self.setLayout(column(self._verdict, body, spacing=0))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        session.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        snapshot, drawn = self._session.snapshot, self._session.drawn
        said, schedule = verdict(snapshot), drawn.schedule
        currency = drawn.scenario.settings.currency if drawn.scenario else ""
        theme.set_role(self._verdict, f"{said.level}-note")
        self._sign.setPixmap(theme.icon(said.level).pixmap(18))
        self.status.setText(said.title)
        _say(self.detail, said.detail)
        self._cost_title.setText(tr("Cost ({currency})", currency=currency[:12]) if currency else tr("Cost"))
        self.cost.setText(money(schedule.total_cost) if schedule else "–")
        self.saving.setText(percent(schedule.saving) if schedule else "–")
        self.late.setText(str(len(schedule.late_vessels)) if schedule else "–")
        self.late.setToolTip(tr("Vessels that arrive after their Due"))
        self.saving.setToolTip(tr("Against every ship sailing direct and manned"))
        for figure in (self.cost, self.saving, self.late):
            figure.setEnabled(snapshot.schedule is not None and not snapshot.out_of_date)
        _say(self.parts, _parts(schedule) if schedule else "")


def _say(where: QLabel, text: str) -> None:
    where.setText(text)
    where.setVisible(bool(text))


def _parts(schedule: Schedule) -> str:
    sailing, penalty = money(schedule.sailing_cost), money(schedule.penalty_cost)
    lines = [
        tr("Sailing {sailing} · lateness {penalty}", sailing=sailing, penalty=penalty),
        tr("Conventional ships would cost {cost}", cost=money(schedule.conventional_cost)),
    ]
    if schedule.change_cost:
        lines.append(tr("Price of changes {price}, not in the cost", price=money(schedule.change_cost)))
    return "\n".join(lines)
