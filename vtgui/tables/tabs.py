"""The panel's tabs, with a dot on each table that has an error or a warning."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QTabBar

from vtgui.tables.delegate import severity_colours
from vtmodel.i18n import tr
from vtmodel.inputs.fields import TITLES, TableName
from vtmodel.inputs.findings import Finding, Severity

ORDER = (TableName.FOLLOWERS, TableName.LEADERS, TableName.PORTS, TableName.DISTANCES, TableName.SETTINGS)


class Tabs(QTabBar):
    def __init__(self) -> None:
        super().__init__()
        self.worst: dict[TableName | None, Severity] = {}
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keys belong to the table; Ctrl+PgDown turns the tab
        self.setUsesScrollButtons(False)
        self.setElideMode(Qt.TextElideMode.ElideRight)
        for table in ORDER:
            self.addTab(tr(TITLES[table]))

    def mark(self, worst_first: Sequence[Finding]) -> None:
        self.worst = {one.table: one.severity for one in reversed(worst_first) if one.severity != Severity.NOTICE}
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            for i, table in enumerate(ORDER):
                if table in self.worst:
                    rect = self.tabRect(i)
                    x = min(
                        rect.center().x() + self.fontMetrics().horizontalAdvance(self.tabText(i)) / 2 + 6,
                        rect.right() - 3,
                    )
                    painter.setBrush(QColor(severity_colours(self.worst[table])[0]))
                    painter.drawEllipse(QPointF(x, rect.top() + 9), 3, 3)
