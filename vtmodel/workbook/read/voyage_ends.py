"""Turns Origin and Destination columns into each vessel's feeder port, and tells the direction from them."""

from vtmodel.i18n import tr
from vtmodel.inputs.findings import Severity
from vtmodel.inputs.names import NameIndex
from vtmodel.inputs.spelling import short
from vtmodel.workbook.read.entries import Notes, Record


def settle_ends(
    vessels: list[Record], ports: NameIndex, hub: int | None, direction: str, notes: Notes
) -> tuple[int | None, str]:
    """Returns the hub's row and the direction, each as given or else as these columns show it."""
    both = [record for record in vessels if {"origin", "destination"} <= record.entries.keys()]
    origins, destinations = ([ports.find(str(r.value(key))) for r in both] for key in ("origin", "destination"))
    only_origin = [r for r in vessels if "origin" in r.entries and "destination" not in r.entries]
    if not direction:
        if both and hub is not None:
            backhaul = destinations.count(hub) > origins.count(hub)
        else:
            backhaul = len(set(destinations)) < len(set(origins)) if both else bool(vessels) and only_origin == vessels
        if backhaul:
            direction = "Backhaul"
            message = tr("No Direction is set and the vessels are listed by their origins, so this is a backhaul.")
            notes.add(
                Severity.WARNING,
                (both or only_origin)[0].entries["origin"],
                message,
                tr("Set the Direction to be sure."),
            )
    feeder, hub_end = ("origin", "destination") if direction == "Backhaul" else ("destination", "origin")
    at_hub = destinations if direction == "Backhaul" else origins
    if hub is None and both:
        hub = max(at_hub, key=at_hub.count)
    for record, row in zip(both, at_hub, strict=True):
        entry = record.entries[hub_end]
        if entry.raw is not None and row != hub and hub is not None:
            names = {"port": short(entry.raw), "hub": ports.names[hub]}
            message = tr("The voyage starts at {port}, but outbound voyages start at the hub, {hub}.", **names)
            if direction == "Backhaul":
                message = tr("The voyage ends at {port}, but a backhaul ends at the hub, {hub}.", **names)
            notes.add(Severity.ERROR, entry, message, tr("Check the Direction. Each direction needs its own plan."))
    for record in vessels:
        if end := record.entries.get(feeder) or record.entries.get(hub_end):
            record.entries.setdefault("port", end)
    return hub, direction
