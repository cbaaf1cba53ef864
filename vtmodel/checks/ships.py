"""Checks that each ship's rows make one chain of voyages."""

from itertools import pairwise

from vtmodel.checks.checker import Checker
from vtmodel.i18n import tr
from vtmodel.inputs.fields import TableName, position
from vtmodel.inputs.findings import Severity, saved_place
from vtmodel.inputs.spelling import short
from vtmodel.voyages import Direction, Voyage, ships_of

At = tuple[TableName, int]


def check_ships(checker: Checker, voyages: dict[At, Voyage], hub: str, usual: Direction) -> None:
    muddled = _check_names(checker, voyages)
    chained = {at: one for at, one in voyages.items() if one.name and one.name.casefold() not in muddled}
    place_of = {voyage.key: at for at, voyage in chained.items()}
    faulty = {(one.table, one.row, one.column) for one in checker.findings if one.severity == Severity.ERROR}

    def has_ends(voyage: Voyage) -> bool:
        table, i = place_of[voyage.key]
        return bool(voyage.port) and (table, i, position(table, "direction")) not in faulty

    for ship in ships_of(chained.values(), hub, usual):
        table, i = place_of[ship.voyages[0].key]
        if checker.inputs.cell(table, i, position(table, "ready")) is None:
            message = tr("{field} is blank.", field=tr("Ready"))
            cure = tr("Fill it in. Only a ship's later voyages may leave it blank.")
            checker.note(Severity.ERROR, table, i, "ready", message, cure)
        for earlier, later in pairwise(ship.voyages):
            end, start = earlier.ends(hub, usual)[1], later.ends(hub, usual)[0]
            if has_ends(earlier) and has_ends(later) and end != start:
                other = (*place_of[earlier.key], position(table, "port"))
                message = tr(
                    "{later} starts at {start}, but {earlier} ends at {end} ({row}).",
                    later=short(later.key),
                    start=start,
                    earlier=short(earlier.key),
                    end=end,
                    row=saved_place(*other),
                )
                cure = tr("Add the voyage between them, or check Port and Direction.")
                checker.note(Severity.ERROR, *place_of[later.key], "port", message, cure, other=other)


def _check_names(checker: Checker, voyages: dict[At, Voyage]) -> set[str]:
    """Returns the names, without case, of the ships whose rows cannot be told apart."""
    first_of_ship: dict[str, At] = {}
    first_of_key: dict[str, At] = {}
    muddled = set()
    for at, voyage in voyages.items():
        if not voyage.name:
            continue
        first = first_of_ship.setdefault(voyage.name.casefold(), at)
        same_key = first_of_key.setdefault(voyage.key.casefold(), at)
        if first[0] != at[0] or voyages[first].name != voyage.name:
            cure = tr("Give each ship a name of its own, and spell it the same way on all its rows.")
        elif first != at and not voyage.label:  # only a ship's first row may go without
            cure = tr("If it is one ship, number its voyages under Voyage. If not, give each a name of its own.")
        elif same_key != at:
            first, cure = same_key, tr("Give each of a ship's voyages a number of its own.")
        else:
            continue
        name = voyage.key if same_key != at else voyage.name
        message = tr("The name {name} is used twice: here and in {row}.", name=short(name), row=saved_place(*first, 0))
        checker.note(Severity.ERROR, *at, "name", message, cure, other=(*first, 0))
        muddled.add(voyage.name.casefold())
    return muddled
