"""Keeps the return leg of a workbook: makes its inputs from the outbound plan, and says when it has fallen behind."""

from dataclasses import replace

from vtmodel.diagnosis.wording import listed
from vtmodel.document.document import Document, Snapshot
from vtmodel.i18n import tr
from vtmodel.inputs.edits import set_cells, set_setting
from vtmodel.inputs.fields import TableName, position
from vtmodel.inputs.from_scenario import time_cell
from vtmodel.inputs.tables import Cell, Inputs
from vtmodel.replanning.round_trip import RoundTrip, ready_to_return_h, too_early

_OF_ONE_LEG = {TableName.LEADERS: ("due", "latest"), TableName.FOLLOWERS: ("due", "latest", "leader")}
"""The fields whose outbound values mean nothing on the way back."""


def with_return_leg(document: Document, turnaround_h: float | None = None) -> Document:
    """The document with the inputs of its return leg made afresh, ready for `solve_leg`. Raises ValueError.

    Without `turnaround_h` the setting is used. Deadlines, pins and Now start blank, or as they were in the last return
    leg, whose plan and orders are kept too.
    """
    main, old = document.main, document.return_leg or Snapshot()
    if main.scenario is None or main.schedule is None or main.out_of_date:
        raise ValueError(tr("Solve first: the return is planned from an outbound plan that is up to date."))
    inputs, clock = main.inputs, main.scenario.clock
    if turnaround_h is None:
        setting = inputs.setting("turnaround")
        ready_h = ready_to_return_h(main.scenario, main.schedule, setting if isinstance(setting, int | float) else 0.0)
    else:
        ready_h = ready_to_return_h(main.scenario, main.schedule, turnaround_h)
        inputs = set_setting(inputs, "turnaround", turnaround_h)
        main = replace(main, inputs=inputs)

    if clock.dated:
        inputs = set_setting(inputs, "start", time_cell(clock, 0.0))  # one hour zero for both legs
    inputs = set_setting(set_setting(inputs, "direction", "Backhaul"), "now", old.inputs.setting("now"))
    for table in _OF_ONE_LEG:
        inputs = _turned_round(inputs, table, {name: time_cell(clock, h) for name, h in ready_h.items()}, old.inputs)
    return replace(document, main=main, return_leg=replace(old, inputs=inputs))


def round_trip(document: Document) -> RoundTrip | None:
    """Both legs' figures together. None unless both have a plan."""
    outbound, back = document.main.schedule, document.return_leg.schedule if document.return_leg else None
    return RoundTrip(outbound, back) if outbound and back else None


def return_warning(document: Document) -> str:
    """Why the return leg no longer follows on from the outbound plan; empty if it does."""
    main, back = document.main, document.return_leg.scenario if document.return_leg else None
    if main.scenario is None or main.schedule is None or back is None:
        return ""
    if early := too_early(main.scenario, main.schedule, back):
        return tr("The return has {vessels} ready before arriving. Plan the return again.", vessels=listed(early))
    out_ports, back_ports = ({(vessel.name, vessel.port) for vessel in leg.vessels} for leg in (main.scenario, back))
    if differ := sorted({name for name, _ in out_ports ^ back_ports}):
        return tr("The two legs disagree about {vessels}. Plan the return again.", vessels=listed(differ))
    return ""


def _turned_round(inputs: Inputs, table: TableName, ready: dict[str, Cell], old: Inputs) -> Inputs:
    old_rows = dict(zip(old.names(table), old.table(table).rows, strict=True))
    cells: dict[tuple[int, int], Cell] = {}
    for row, name in enumerate(inputs.names(table)):
        if name in ready:
            cells[row, position(table, "ready")] = ready[name]
            for column in (position(table, key) for key in _OF_ONE_LEG[table]):
                cells[row, column] = old_rows[name][column] if name in old_rows else None
    return set_cells(inputs, table, cells)
