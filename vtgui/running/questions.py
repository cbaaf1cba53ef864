"""Asks for the times and figures that the steps of a running schedule need."""

from collections.abc import Mapping
from dataclasses import dataclass

from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QSpinBox, QWidget

from vtgui.drawing.wording import time_text
from vtgui.likely_times import last_now_h, next_week_h, wall_clock_h, weeks_planned
from vtgui.running.time_field import TimeField
from vtgui.widgets.form import Form
from vtgui.widgets.notes import with_notes
from vtgui.widgets.parts import STRETCH, row
from vtmodel.document.document import Snapshot
from vtmodel.document.moving_on import move_on
from vtmodel.document.orders import start_for, start_replan
from vtmodel.document.trades import proposed_price
from vtmodel.i18n import tr, tr_n
from vtmodel.inputs.findings import errors
from vtmodel.inputs.tables import Cell
from vtmodel.risk.history import FEWEST_VOYAGES, estimate_delays
from vtmodel.scenario import Scenario


@dataclass(frozen=True)
class MovingOn:
    to: Cell
    repeat_h: float | None
    """How much later the finished voyages are to be sailed again, if at all."""
    price_per_change: float
    """For the solve that finds trains for those repeats."""


def ask_now(parent: QWidget, snapshot: Snapshot) -> tuple[Cell, float] | None:
    """Now, and the price per change."""
    scenario, schedule = snapshot.scenario, snapshot.schedule
    if scenario is None or schedule is None:
        return None

    def meaning(cell: Cell, now_h: float) -> str:
        then = start_replan(snapshot, cell)
        if then.scenario is None:
            raise ValueError(errors(then.findings)[0].advice)
        start = start_for(then)
        sailed = sum(train.sailed_h is not None for train in start.plan.trains) if start.plan else 0
        time = time_text(scenario.clock, now_h)
        said = tr_n("By {time}, {n} train has sailed.", "By {time}, {n} trains have sailed.", sailed, time=time)
        return with_notes(said, start.notes)

    wall_h = wall_clock_h(scenario, schedule)
    now = TimeField(snapshot.inputs, scenario, last_now_h(scenario, schedule) if wall_h is None else wall_h, meaning)
    price = _price_per_change(snapshot, scenario)
    words = tr(
        "Trains that left before Now stay as they are, and nothing else leaves earlier. "
        "A follower changes train only if that saves more than the price per change."
    )
    if snapshot.inputs.setting("price_per_change") is None:
        words += " " + tr("The price proposed is about two hours of a follower's cost.")
    fields = {tr("Now"): now, tr("Price per change"): price}
    return (now.cell, price.value()) if _asked(parent, tr("Re-plan"), words, fields, now) else None


def ask_move_on(parent: QWidget, snapshot: Snapshot) -> MovingOn | None:
    scenario, schedule = snapshot.scenario, snapshot.schedule
    if scenario is None or schedule is None:
        return None

    def meaning(cell: Cell, to_h: float) -> str:
        moved, time = move_on(snapshot, cell), time_text(scenario.clock, to_h)
        said = tr_n(
            "By {time}, {n} voyage has ended.", "By {time}, {n} voyages have ended.", len(moved.filed), time=time
        )
        if moved.snapshot.plan is None:
            said += " " + tr("None is left, unless they are sailed again.")
        return with_notes(said, moved.notes)

    wall_h = wall_clock_h(scenario, schedule)
    offered_h = next_week_h(scenario.clock, last_now_h(scenario, schedule)) if wall_h is None else wall_h
    to = TimeField(snapshot.inputs, scenario, offered_h, meaning)
    repeat, days = QCheckBox(tr("Sail them again after")), QSpinBox(minimum=1, maximum=366, suffix=tr(" days"))
    days.setValue(7 * weeks_planned(schedule))
    price = _price_per_change(snapshot, scenario)
    for field in (days, price):
        field.setEnabled(False)
        repeat.toggled.connect(field.setEnabled)
    again = QWidget()
    again.setLayout(row(repeat, days, STRETCH))
    words = tr(
        "Voyages that have ended go to the History, with their planned and actual times and cost. "
        "Every ship carries on from where it is. Undo brings everything back."
    )
    if not _asked(parent, tr("Move on"), words, {tr("Move on to"): to, "": again, tr("Price per change"): price}, to):
        return None
    return MovingOn(to.cell, 24.0 * days.value() if repeat.isChecked() else None, price.value())


def ask_time(parent: QWidget, title: str, words: str, time: TimeField) -> Cell:
    """None if the user would rather not."""
    return time.cell if _asked(parent, title, words, {tr("Time"): time}, time, tr("Record")) else None


def ask_delay(parent: QWidget, key: str, words: str) -> float | None:
    hours = _number(1.0, most=8760)
    form = Form(parent, tr("Delay {vessel}", vessel=key), words, {tr("Delay (h)"): hours}, tr("Delay"))
    return hours.value() if form.ask() and hours.value() else None


def ask_turnaround(parent: QWidget, turnaround_h: float) -> float | None:
    hours = _number(turnaround_h, most=8760)
    words = tr(
        "Each ship whose last voyage is outbound gets a voyage back. It may leave at its arrival plus the turnaround. "
        "Both ways are then solved together."
    )
    return hours.value() if Form(parent, tr("Plan the return"), words, {tr("Turnaround (h)"): hours}).ask() else None


def ask_usual_delays(parent: QWidget, snapshot: Snapshot, scenario: Scenario) -> tuple[float, float] | None:
    """The delay chance and the mean delay. They start as the History gives them, or else as they stand."""
    estimate, settings = estimate_delays(snapshot.inputs), scenario.settings
    chance = _number(100 * (estimate.chance if estimate else settings.delay_chance), most=100)
    mean = _number(estimate.mean_h if estimate else settings.mean_delay_h, most=8760)
    words = tr("Say how often a ship is ready late, and by how much. The plan then shows what it is expected to cost.")
    later = tr("Once the History holds {n} voyages, the figures are estimated from it.", n=FEWEST_VOYAGES)
    fields = {tr("Delay chance (%)"): chance, tr("Mean delay (h)"): mean}
    form = Form(parent, tr("Usual delays"), f"{words}\n\n{estimate.text if estimate else later}", fields, tr("Use"))
    return (round(chance.value() / 100, 4), mean.value()) if form.ask() else None


def _price_per_change(snapshot: Snapshot, scenario: Scenario) -> QDoubleSpinBox:
    given = snapshot.inputs.setting("price_per_change") is not None
    box = _number(scenario.settings.price_per_change if given else proposed_price(scenario))
    box.setToolTip(tr("A follower that has orders changes train only if that saves more than this."))
    return box


def _asked(
    parent: QWidget, title: str, words: str, fields: Mapping[str, QWidget], time: TimeField, go: str = ""
) -> bool:
    form = Form(parent, title, words, fields, go, check=time.check)
    time.checked.connect(form.go.setEnabled)
    form.finished.connect(time.shutdown)
    return form.ask()


class _Number(QDoubleSpinBox):
    def textFromValue(self, value: float) -> str:
        """Without the zeros that Qt would add: 6, not 6.00."""
        return super().textFromValue(value).rstrip("0").rstrip(self.locale().decimalPoint())


def _number(value: float, most: float = 1e12) -> QDoubleSpinBox:
    box = _Number(decimals=2, maximum=most)
    box.setValue(value)
    return box
