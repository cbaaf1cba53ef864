"""Ties the tables of voyages to the plan: their cursor and the shared selection follow each other."""

from collections.abc import Mapping

from PySide6.QtCore import QObject

from vtgui import theme
from vtgui.selection import Selection
from vtgui.session import Session
from vtgui.tables.page import Page
from vtgui.tables.tabs import Tabs
from vtmodel.inputs.fields import VOYAGE_TABLES, TableName
from vtmodel.inputs.tables import find_voyage


class SelectionLink(QObject):
    def __init__(
        self, session: Session, selection: Selection, tabs: Tabs, pages: Mapping[TableName, Page], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._session, self._selection, self._tabs, self._pages = session, selection, tabs, pages
        self.colour_of: dict[str, int] = {}
        """For each voyage's key, the number of its train's colour."""
        self._followed = selection.vessel
        for table in VOYAGE_TABLES:
            pages[table].sheet.steered.connect(self._select)
        selection.changed.connect(self._follow)

    def refresh(self) -> None:
        schedule = self._session.schedule
        if schedule or self._session.plan is None:  # the colours stay while a bad cell is being mended
            numbers, trains = (theme.colour_numbers(schedule), schedule.trains) if schedule else ({}, ())
            self.colour_of = {voyage.vessel: numbers[train.key] for train in trains for voyage in train.voyages}
            self._show_members()

    def _select(self) -> None:
        page = self._pages[self._tabs.table]
        if (cell := page.sheet.cursor_cell) and (key := page.grid.key(cell[0])):
            self._selection.select_vessel(key, self._session.schedule)

    def _show_members(self) -> None:
        schedule = self._session.schedule
        trains = (train for train in (schedule.trains if schedule else ()) if train.key == self._selection.train)
        members = frozenset(voyage.vessel for train in trains for voyage in train.voyages)
        for table in VOYAGE_TABLES:
            self._pages[table].sheet.delegate.members = members
            self._pages[table].sheet.viewport().update()

    def _follow(self) -> None:
        """Another view has chosen a voyage. The tab turns only between the two tables of voyages."""
        self._show_members()
        key, vessel, before = self._selection.key, self._selection.vessel, self._followed
        self._followed = vessel
        if vessel and vessel == before:  # only her train has changed, as in a solve, and the user may be elsewhere
            return
        if not (at := find_voyage(self._session.inputs, key)):
            return
        page = self._pages[at[0]]
        row, cursor = page.grid.shown_row(at[1]), page.sheet.cursor_cell or (0, 0)
        if row is None or page.keyboard.editor or (at[0] == self._tabs.table and page.grid.key(cursor[0]) == key):
            return
        page.sheet.go_to(row, cursor[1])
        if vessel and self._tabs.table in VOYAGE_TABLES:
            self._tabs.turn_to(at[0])
