"""The commands of the scheduler's week, on the selected rows of a sheet."""

from collections.abc import Callable

from vtgui.session import Session
from vtgui.tables.page import Page
from vtmodel.i18n import tr, tr_n
from vtmodel.inputs.next_voyages import Added, add_next_voyages, repeat_voyages
from vtmodel.inputs.tables import Inputs


def add_next(page: Page, session: Session) -> tuple[Added, str]:
    """Returns what was added, and a note for the user."""
    added = _add(page, session, add_next_voyages, lambda count: tr_n("Add {n} voyage", "Add {n} voyages", count))
    return added, tr("With Ready blank, a ship may leave as soon as it has turned round.")


def repeat(page: Page, session: Session) -> tuple[Added, str]:
    added = _add(
        page,
        session,
        repeat_voyages,
        lambda count: tr_n("Repeat {n} voyage a week later", "Repeat {n} voyages a week later", count),
    )
    notes = [tr_n("{n} voyage was repeated a week later.", "{n} voyages were repeated a week later.", len(added.keys))]
    if added.connecting:
        notes.append(
            tr_n(
                "{n} more, without times, brings a ship to where it starts.",
                "{n} more, without times, bring the ships to where they start.",
                len(added.connecting),
            )
        )
    return added, " ".join(notes)


def _add(
    page: Page, session: Session, edit: Callable[[Inputs, list[str]], Added], label: Callable[[int], str]
) -> Added:
    added = edit(session.inputs, page.commands.selected_keys())
    session.edit_inputs(label(len(set(added.keys.values()))), added.inputs)
    return added
