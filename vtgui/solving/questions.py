"""Asks for the figures that re-planning and the return need."""

from datetime import UTC, datetime

from PySide6.QtWidgets import QDoubleSpinBox, QLineEdit, QWidget

from vtgui import theme
from vtgui.drawing.wording import is_a_time, time_text
from vtgui.widgets.form import Form
from vtgui.widgets.parts import label
from vtmodel.document.document import Snapshot
from vtmodel.document.orders import start_for, start_replan
from vtmodel.i18n import tr, tr_n
from vtmodel.inputs.cells import format_cell, typed_cell
from vtmodel.inputs.fields import TableName, field_at, position
from vtmodel.inputs.from_scenario import time_cell
from vtmodel.inputs.tables import Cell
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule

_NOW = field_at(TableName.SETTINGS, position(TableName.SETTINGS, "now"), 0)


def ask_now(parent: QWidget, snapshot: Snapshot) -> tuple[Cell, float] | None:
    """Now, and the price per change. Now is read as a cell is, and what it means is shown while it is typed."""
    scenario, schedule = snapshot.scenario, snapshot.schedule
    if scenario is None or schedule is None:
        return None
    offered = time_cell(scenario.clock, _likely_now_h(scenario, schedule))
    now, meaning = QLineEdit(format_cell(_NOW, offered)), label(wrap=True)
    price = _number(scenario.settings.price_per_change)
    words = tr(
        "Trains that left before Now stay as they are, and nothing else leaves earlier. The price is added for each "
        "follower that changes leader: the higher it is, the steadier the plan."
    )
    fields = {tr("Now") if scenario.clock.dated else tr("Now (h)"): now, "": meaning, tr("Price per change"): price}
    form = Form(parent, tr("Re-plan"), words, fields)

    def read() -> None:
        said = _meaning(start_replan(snapshot, typed_cell(_NOW, now.text(), offered)))
        meaning.setText(said or tr("Write it like {example}.", example=format_cell(_NOW, offered)))
        theme.set_role(meaning, "muted" if said else "error")
        form.go.setEnabled(bool(said))

    now.textChanged.connect(read)
    now.selectAll()
    read()
    return (typed_cell(_NOW, now.text(), offered), price.value()) if form.ask() else None


def _likely_now_h(scenario: Scenario, schedule: Schedule) -> float:
    """The time on the wall while the plan is being sailed; otherwise the last Now, or the first departure."""
    first_h, clock = scenario.settings.now_h, scenario.clock
    if first_h is None:
        first_h = min((voyage.departure_h for voyage in schedule.voyages), default=0.0)
    if clock.dated:
        wall_h = clock.hours(datetime.now(UTC if clock.time_zone else None).replace(second=0, microsecond=0))
        if first_h - 24 <= wall_h <= max((voyage.arrival_h for voyage in schedule.voyages), default=first_h):
            return wall_h
    return first_h


def _meaning(snapshot: Snapshot) -> str:
    """Empty if its Now cannot be used."""
    if snapshot.scenario is None or not is_a_time(now_h := snapshot.scenario.settings.now_h):
        return ""
    start = start_for(snapshot).plan
    sailed = sum(train.sailed_h is not None for train in start.trains) if start else 0
    time = time_text(snapshot.scenario.clock, now_h)
    return tr_n("By {time}, {n} train has sailed.", "By {time}, {n} trains have sailed.", sailed, time=time)


def _number(value: float) -> QDoubleSpinBox:
    box = QDoubleSpinBox(decimals=2, maximum=1e12)
    box.setValue(value)
    box.selectAll()
    return box
