"""The pages of the window, and the tabs that turn them."""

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
    from vtgui.studies.view import Kept

PLAN, COMPARE, STUDIES = range(3)


class Pages(QStackedWidget):
    def __init__(
        self, session: Session, welcome: QWidget, desk: QWidget, compare: QWidget, studied: "Kept | None"
    ) -> None:
        super().__init__()
        self._session, self._welcome, self._desk, self._compare = session, welcome, desk, compare
        self._open = False
        self.studied = studied
        """The finished studies, which pass to the next window when the language changes."""
        self.studies: StudiesView | None = None
        for page in (welcome, desk, compare):
            self.addWidget(page)
        self.tabs = QTabBar(expanding=False, usesScrollButtons=False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.group = QActionGroup(self)
        for index, title in enumerate((tr("Plan"), tr("Compare"), tr("Studies"))):
            self.tabs.addTab(title)
            command(self.group, title, partial(self.turn_to, index), f"Ctrl+{index + 1}").setCheckable(True)
        self.tabs.currentChanged.connect(self._turn)
        session.loaded.connect(self.show_desk)
        self._show()

    def set_open(self, is_open: bool) -> None:
        """Whether there is a workbook. Without one, the welcome page stands in for the desk."""
        self._open = is_open
        self._show()

    def turn_to(self, index: int) -> None:
        self.tabs.setCurrentIndex(index)

    def show_desk(self) -> None:
        self.turn_to(PLAN)

    def shutdown(self) -> None:
        if self.studies:
            self.studies.shutdown()

    def _turn(self) -> None:
        self._session.settling.emit()
        self._show()

    def _show(self) -> None:
        if self.tabs.currentIndex() == COMPARE and not self._open:
            self.show_desk()
        self.tabs.setTabVisible(COMPARE, self._open)
        index, actions = self.tabs.currentIndex(), self.group.actions()
        actions[COMPARE].setEnabled(self._open)
        actions[index].setChecked(True)
        if index == STUDIES:
            self.setCurrentWidget(self._studies())
        else:
            self.setCurrentWidget(self._compare if index == COMPARE else self._desk if self._open else self._welcome)

    def _studies(self) -> QWidget:
        if self.studies is None:
            with waiting():
                from vtgui.studies import StudiesView  # it brings in pandas, which would slow down every start

                self.studies = StudiesView(self._session, self.studied)
                self.studied = self.studies.kept
                self.addWidget(self.studies)
        return self.studies
