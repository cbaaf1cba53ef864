"""Asks for the figures that re-planning and the return need."""

from datetime import datetime

from PySide6.QtCore import QDate, QDateTime, QTime, QTimeZone
from PySide6.QtWidgets import QDateTimeEdit, QDialog, QDialogButtonBox, QDoubleSpinBox, QFormLayout, QWidget

from vtgui.shell.parts import column, label
from vtmodel.i18n import tr
from vtmodel.operations.roundtrip import ONE_AFTER_THE_OTHER
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule


def ask_now(parent: QWidget, scenario: Scenario, schedule: Schedule) -> tuple[datetime | float, float] | None:
    """Now, and the price per change."""
    settings, clock = scenario.settings, scenario.clock
    now_h = settings.now_h
    if now_h is None:
        now_h = min((voyage.departure_h for voyage in schedule.voyages), default=0.0)
    now: QDateTimeEdit | QDoubleSpinBox
    if clock.dated:
        shown = clock.moment(now_h)
        now = QDateTimeEdit(calendarPopup=True, displayFormat="yyyy-MM-dd HH:mm")
        now.setTimeZone(QTimeZone.utc())  # a plain clock time: the computer's own clock changes must not skip any
        day = QDate(shown.year, shown.month, shown.day)
        now.setDateTime(QDateTime(day, QTime(shown.hour, shown.minute), QTimeZone.utc()))
    else:
        now = _number(now_h, lowest=-1e6)
    price = _number(settings.price_per_change)
    words = tr(
        "Trains that left before Now stay as they are, and nothing else leaves earlier. The price is added for each "
        "follower that changes leader: the higher it is, the steadier the plan."
    )
    if not _ask(
        parent, tr("Re-plan"), words, {tr("Now") if clock.dated else tr("Now (h)"): now, tr("Price per change"): price}
    ):
        return None
    if isinstance(now, QDoubleSpinBox):
        return now.value(), price.value()
    day, hour = now.date(), now.time()
    return datetime(day.year(), day.month(), day.day(), hour.hour(), hour.minute()), price.value()


def ask_turnaround(parent: QWidget, turnaround_h: float) -> float | None:
    hours = _number(turnaround_h)
    words = tr("Each vessel is ready to return at its arrival plus the turnaround.") + "\n\n" + tr(ONE_AFTER_THE_OTHER)
    return hours.value() if _ask(parent, tr("Plan the return"), words, {tr("Turnaround (h)"): hours}) else None


def _number(value: float, lowest: float = 0.0) -> QDoubleSpinBox:
    box = QDoubleSpinBox(decimals=2, minimum=lowest, maximum=1e12)
    box.setValue(value)
    return box


def _ask(parent: QWidget, title: str, words: str, fields: dict[str, QWidget]) -> bool:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    form = QFormLayout()
    for name, field in fields.items():
        form.addRow(name, field)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    go = buttons.addButton(title, QDialogButtonBox.ButtonRole.AcceptRole)
    go.setProperty("role", "primary")
    go.setDefault(True)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    dialog.setLayout(column(label(words, wrap=True), form, buttons, spacing=14, margins=(18, 16, 18, 14)))
    dialog.setMinimumWidth(420)
    next(iter(fields.values())).setFocus()
    accepted = bool(dialog.exec())
    dialog.deleteLater()
    return accepted
