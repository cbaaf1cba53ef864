"""The dialog that finds a port by its name or UN/LOCODE."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QHeaderView,
    QLabel,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from vtgui import theme
from vtgui.widgets.buttons import go_on_or_cancel
from vtmodel.geo.gazetteer import KnownPort, find_ports
from vtmodel.i18n import tr


class PortSearch(QDialog):
    def __init__(self, parent: QWidget, name: str = "") -> None:
        """With a name it locates that port. Without, it adds one."""
        super().__init__(parent)
        self.setWindowTitle(tr("Find the position of {port}", port=name) if name else tr("Add a port"))
        self._found: list[KnownPort] = []
        self.search = QLineEdit(placeholderText=tr("Name or UN/LOCODE, such as Qingdao or NLRTM"))
        self.results = QTreeWidget()
        self.results.setHeaderLabels([tr("Port"), tr("Country"), tr("Code"), tr("Latitude"), tr("Longitude")])
        self.results.setRootIsDecorated(False)
        self.results.setStyleSheet("QTreeView::item { padding: 3px 10px 3px 2px; }")
        self.results.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.results.header().setStretchLastSection(False)
        self.results.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.results.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self._hint = QLabel(wordWrap=True)
        theme.set_role(self._hint, "muted")
        buttons, self._take = go_on_or_cancel(self, tr("Use this position") if name else tr("Add port"))

        layout = QVBoxLayout(self)
        for widget in (self.search, self.results, self._hint, buttons):
            layout.addWidget(widget)
        self.resize(520, 360)
        self.results.itemDoubleClicked.connect(self.accept)
        self.search.setText(name)
        self.search.selectAll()
        self.search.textChanged.connect(self._find)
        self._find(name)
        self.search.setFocus()

    @property
    def port(self) -> KnownPort | None:
        row = self.results.currentIndex().row()
        return self._found[row] if row >= 0 else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.results.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _find(self, text: str) -> None:
        self._found = find_ports(text, 40)
        self.results.clear()
        for port in self._found:
            position = (f"{port.latitude:.2f}", f"{port.longitude:.2f}")
            QTreeWidgetItem(self.results, [port.name, port.country, port.code, *position])
        self.results.setCurrentIndex(self.results.model().index(0, 0))
        self._take.setEnabled(bool(self._found))
        unknown = tr("No known port fits. You can type any port, and its position, straight into the table.")
        self._hint.setText(unknown if text.strip() and not self._found else "")
