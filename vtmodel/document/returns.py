"""Adds each ship's voyage back to the open plan."""

from dataclasses import replace

from vtmodel.document.document import Snapshot
from vtmodel.i18n import tr
from vtmodel.inputs.edits import set_setting
from vtmodel.inputs.next_voyages import add_next_voyages


def add_returns(snapshot: Snapshot, turnaround_h: float | None = None) -> Snapshot:
    """A backhaul for each ship whose last voyage is outbound, ready to be solved with the rest. Raises ValueError."""
    scenario, inputs = snapshot.scenario, snapshot.inputs
    if scenario is None:
        raise ValueError(tr("Mend the errors in the tables first."))
    away = [ship.voyages[-1].key for ship in scenario.ships if not scenario.is_backhaul(ship.voyages[-1])]
    if not away:
        raise ValueError(tr("Every ship's last voyage is a backhaul already."))
    if turnaround_h is not None:
        inputs = set_setting(inputs, "turnaround", turnaround_h)
    return replace(snapshot, inputs=add_next_voyages(inputs, away).inputs, halves=None)
