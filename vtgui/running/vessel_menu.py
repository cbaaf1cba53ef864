"""The one menu of a vessel. The tables, the chart, the timeline, the plan's lists and the menu bar all show it."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QPoint
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from vtgui.plan.editor import PlanEditor
from vtgui.running.events import VoyageEvents
from vtgui.selection import Selection
from vtgui.session import Session
from vtgui.widgets.parts import command
from vtmodel.i18n import tr


class VesselMenu(QObject):
    def __init__(
        self,
        session: Session,
        selection: Selection,
        editor: PlanEditor,
        events: VoyageEvents,
        send: Callable[[str], None],
        window: QWidget,
    ) -> None:
        super().__init__(window)
        self._session, self._selection, self._editor, self._window = session, selection, editor, window
        self._send_action = command(self, tr("&Send this ship's orders…"), lambda: send(selection.key), icon="orders")
        self.groups: list[list[QAction]] = [
            [events.delay_action, events.departure_action, events.arrival_action],
            [events.next_action, events.cancel_action],
            [editor.move_action, editor.why_action, editor.earlier_action, editor.later_action],
            [editor.pin_action, editor.lock_action],
            [self._send_action],
        ]
        for signal in (session.changed, selection.changed):
            signal.connect(self._enable)
        self._enable()

    def show(self, key: str, position: QPoint) -> None:
        menu = QMenu(self._window)
        self.add_to(key, menu)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(position)

    def add_to(self, key: str, menu: QMenu) -> None:
        """Select a voyage, and put what can be done with it at the top of a menu."""
        self._selection.select_vessel(key, self._session.schedule)
        own = menu.actions()
        for action in own:
            menu.removeAction(action)
        for group in self.groups:
            # At the mouse, the trains to move to open beside the menu.
            offered = (action for action in group if action.isEnabled())
            menu.addActions(
                [self._editor.move_menu.menuAction() if one is self._editor.move_action else one for one in offered]
            )
            menu.addSeparator()
        menu.addActions(own)

    def _enable(self) -> None:
        schedule = self._session.schedule
        self._send_action.setEnabled(schedule is not None and self._selection.key in schedule.voyage_of)
