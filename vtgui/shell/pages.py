"""The pages of the window, and the tabs that turn them. A return leg is a second tab for the same desk."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from vtgui.session import Session
from vtgui.widgets.parts import command, waiting
from vtmodel.i18n import tr

if TYPE_CHECKING:
    from vtgui.studies import StudiesView

PLAN, RETURN, COMPARE, STUDIES = range(4)


class Pages(QStackedWidget):
    def __init__(self, session: Session, welcome: QWidget, desk: QWidget, compare: QWidget) -> None:
        super().__init__()
        self._session, self._welcome, self._desk, self._compare = session, welcome, desk, compare
        self._open = False
        self.studies: StudiesView | None = None
        for page in (welcome, desk, compare):
            self.addWidget(page)
        self.tabs = QTabBar(expanding=False, usesScrollButtons=False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.group = QActionGroup(self)
        for index, title in enumerate((tr("Plan"), tr("Return"), tr("Compare"), tr("Studies"))):
            self.tabs.addTab(title)
            command(self.group, title, partial(self.turn_to, index), f"Ctrl+{index + 1}").setCheckable(True)
        self.tabs.currentChanged.connect(self._turn)
        session.changed.connect(self._show)
        session.loaded.connect(self.show_desk)
        self._show()

    def set_open(self, is_open: bool) -> None:
        """Whether there is a workbook. Without one, the welcome page stands in for the desk."""
        self._open = is_open
        self._show()

    def turn_to(self, index: int) -> None:
        self.tabs.setCurrentIndex(index)

    def show_desk(self) -> None:
        self.turn_to(RETURN if self._session.returning else PLAN)

    def shutdown(self) -> None:
        if self.studies:
            self.studies.shutdown()

    def _turn(self, index: int) -> None:
        self._session.settling.emit()
        if index in (PLAN, RETURN):
            self._session.view_leg(returning=index == RETURN)
            self.tabs.setCurrentIndex(index)
        self._show()

    def _show(self) -> None:
        index, two_legs = self.tabs.currentIndex(), self._session.document.return_leg is not None
        if index in (PLAN, RETURN):
            index = RETURN if self._session.returning else PLAN
        elif index == COMPARE and not self._open:
            index = PLAN
        actions = self.group.actions()
        self.tabs.blockSignals(True)
        for tab, offered in ((RETURN, two_legs), (COMPARE, self._open)):
            self.tabs.setTabVisible(tab, offered)
            actions[tab].setEnabled(offered)
        self.tabs.setTabText(PLAN, tr("Outbound") if two_legs else tr("Plan"))
        self.tabs.setCurrentIndex(index)
        self.tabs.blockSignals(False)
        actions[PLAN].setText(self.tabs.tabText(PLAN))
        actions[index].setChecked(True)
        if index == STUDIES:
            self.setCurrentWidget(self._studies())
        else:
            self.setCurrentWidget(self._compare if index == COMPARE else self._desk if self._open else self._welcome)

    def _studies(self) -> QWidget:
        if self.studies is None:
            with waiting():
                from vtgui.studies import StudiesView  # it brings in pandas, which would slow down every start

                self.studies = StudiesView(lambda: self._session.scenario)
                self.addWidget(self.studies)
        return self.studies
