"""The panel's tabs, with a dot on each table that has an error or a warning."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QTabBar

from vtgui.tables.delegate import severity_colours
from vtgui.widgets.finding_list import severity_icon
from vtmodel.i18n import tr
from vtmodel.inputs.fields import OPTIONAL_TABLES, SHOWN_TITLES, TableName
from vtmodel.inputs.findings import Finding, Severity
from vtmodel.inputs.tables import Inputs

_OWN_TAB = (TableName.FOLLOWERS, TableName.LEADERS, TableName.PORTS, TableName.DISTANCES, TableName.SETTINGS)
ORDER = (*_OWN_TAB, *OPTIONAL_TABLES)
_SHARED_TAB = len(_OWN_TAB)


class Tabs(QTabBar):
    """The optional tables share the last tab, so that the bar fits on a laptop."""

    turned = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.table = ORDER[0]
        self.worst: dict[TableName | None, Severity] = {}
        self.more = QMenu(self)
        self._entries = {table: self.more.addAction("", partial(self.turn_to, table)) for table in OPTIONAL_TABLES}
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keys belong to the table; Ctrl+PgDown turns the tab
        self.setUsesScrollButtons(False)
        self.setElideMode(Qt.TextElideMode.ElideRight)
        self.setStyleSheet("QTabBar::tab { padding-left: 5px; padding-right: 5px; }")
        for table in _OWN_TAB:
            self.addTab(tr(SHOWN_TITLES[table]))
        self.addTab(f"{tr('More')} ▾")
        self.setTabToolTip(_SHARED_TAB, ", ".join(tr(SHOWN_TITLES[table]) for table in OPTIONAL_TABLES))
        self.currentChanged.connect(self._follow_tab)

    def turn_to(self, table: TableName) -> None:
        if table != self.table:
            self.table = table
            self.setTabText(_SHARED_TAB, f"{tr('More') if table in _OWN_TAB else tr(SHOWN_TITLES[table])} ▾")
            self.setCurrentIndex(_tab_of(table))
            self.turned.emit()

    def _follow_tab(self, index: int) -> None:
        if index != _tab_of(self.table):
            self.turn_to(ORDER[index])

    def mark(self, inputs: Inputs, worst_first: Sequence[Finding]) -> None:
        self.worst = {one.table: one.severity for one in reversed(worst_first) if one.severity != Severity.NOTICE}
        for table, entry in self._entries.items():
            entry.setText(f"{tr(SHOWN_TITLES[table])}\t{len(inputs.table(table).rows) or ''}")
            entry.setIconVisibleInMenu(table in self.worst)
            entry.setIcon(severity_icon(self.worst.get(table, Severity.NOTICE)))
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.tabAt(event.position().toPoint()) == _SHARED_TAB:
            self.more.popup(self.mapToGlobal(self.tabRect(_SHARED_TAB).bottomLeft()))
        else:
            super().mousePressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            # The worst comes last, and so covers the others on the shared tab.
            for table, severity in self.worst.items():
                if table:
                    rect, text = self.tabRect(_tab_of(table)), self.tabText(_tab_of(table))
                    x = min(rect.center().x() + self.fontMetrics().horizontalAdvance(text) / 2 + 6, rect.right() - 3)
                    painter.setBrush(QColor(severity_colours(severity)[0]))
                    painter.drawEllipse(QPointF(x, rect.top() + 9), 3, 3)


def _tab_of(table: TableName) -> int:
    return min(ORDER.index(table), _SHARED_TAB)
