"""The position list: where and when every ship is next free."""

from dataclasses import dataclass
from datetime import datetime

from vtmodel.document.document import Snapshot
from vtmodel.inputs.fields import TableName
from vtmodel.inputs.history import cancelled_rows
from vtmodel.inputs.tables import Cell, voyage_keys
from vtmodel.scenario import Scenario
from vtmodel.voyages import Leader


@dataclass(frozen=True)
class Position:
    ship: str
    leads: bool
    port: str
    free_h: float | None
    """Its last arrival plus the turnaround. None while the plan leaves out one of its voyages."""
    last_voyage: str
    """The key of the voyage that brings it there. It may be one in the History."""


def positions(snapshot: Snapshot) -> tuple[Position, ...]:
    """Every ship after all its voyages, the first to be free first. It includes ships that are only in the History."""
    scenario = snapshot.scenario
    if scenario is None:
        return ()
    timed = snapshot.schedule.voyage_of if snapshot.schedule else {}
    found = _from_history(snapshot, scenario)
    for ship in scenario.ships:
        last, free_h = ship.voyages[-1], None
        if all(voyage.key in timed for voyage in ship.voyages):
            made = [timed[voyage.key] for voyage in ship.voyages if timed[voyage.key].itinerary.stretches]
            free_h = made[-1].arrival_h + scenario.turnaround_h(last) if made else scenario.earliest_h(ship.voyages[0])
        found[ship.name] = Position(ship.name, isinstance(last, Leader), scenario.ends(last)[1], free_h, last.key)
    return tuple(sorted(found.values(), key=lambda one: (one.free_h is None, one.free_h or 0.0, one.ship)))


def _from_history(snapshot: Snapshot, scenario: Scenario) -> dict[str, Position]:
    inputs, table = snapshot.inputs, TableName.HISTORY
    columns = (inputs.column(table, key) for key in ("role", "destination", "arrived"))
    rows = zip(inputs.names(table), voyage_keys(inputs, table), *columns, strict=True)
    cancelled = cancelled_rows(inputs)
    arrivals = [
        (arrived_h + scenario.settings.turnaround_h, name, key, str(role), str(port))
        for row, (name, key, role, port, arrived) in enumerate(rows)
        if row not in cancelled and name and port and (arrived_h := _hours(scenario, arrived)) is not None
    ]
    return {
        name: Position(name, role.casefold() == "leader", port, free_h, key)
        for free_h, name, key, role, port in sorted(arrivals)
    }


def _hours(scenario: Scenario, cell: Cell) -> float | None:
    if scenario.clock.dated:
        return scenario.clock.hours(cell) if isinstance(cell, datetime) else None
    return float(cell) if isinstance(cell, int | float) else None
