"""The right side of the Studies view: one study's findings, charts and tables."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSplitter,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from vtgui import theme
from vtgui.formatting import tooltip
from vtgui.studies.legend import Legend
from vtgui.studies.plot import StudyPlot
from vtgui.studies.table import ResultTable
from vtmodel.i18n import tr, tr_n
from vtmodel.studies.catalogue import Entry
from vtmodel.studies.results import Result, legend

if TYPE_CHECKING:
    from vtmodel.studies.roles import Mix


class ResultPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.result: Result | None = None
        self.title, self.question = _label("figure"), _label("muted")
        self.headline, self.findings = _label("heading"), _label()
        for label in (self.headline, self.findings):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.export_button = QPushButton(theme.icon("export"), tr("Export"))
        self.apply_button = QPushButton()
        self.apply_button.setToolTip(
            tooltip(tr("Give the ships these roles. Select a row for another number of leaders."))
        )
        self.note, self._note_frame = _label(), QFrame()
        QVBoxLayout(self._note_frame).addWidget(self.note)
        self.hint, self._setup = _label("muted"), _label("muted")
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._setup.setWordWrap(False)
        self.plots: list[StudyPlot] = []
        self.legend = Legend()
        self.points, self.solves = ResultTable(), ResultTable()

        empty = _surface()
        self.start_button = QPushButton(theme.icon("play"), tr("Run study"))
        middle = QVBoxLayout(empty)
        middle.setSpacing(12)
        middle.addStretch(2)
        middle.addWidget(self.hint)
        middle.addWidget(self.start_button, alignment=Qt.AlignmentFlag.AlignHCenter)
        middle.addStretch(3)
        self._pages = QStackedWidget()
        self._pages.addWidget(empty)
        self._pages.addWidget(self._result_page())
        head = QHBoxLayout()
        head.addWidget(self.title, 1)
        head.addWidget(self.apply_button)
        head.addWidget(self.export_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 10, 16, 12)
        layout.addLayout(head)
        for widget in (self.question, self._note_frame):
            layout.addWidget(widget)
        layout.addWidget(self._pages, 1)
        theme.changed.connect(self._draw)
        self.points.selectionModel().selectionChanged.connect(self._label_apply)

    @property
    def mix(self) -> "Mix | None":
        """That of the selected row of the fleet mix, or else the best."""
        if self.result is None or not self.result.mixes:
            return None
        counts = [
            int(self.result.summary.leaders[index.row()]) for index in self.points.selectionModel().selectedRows()
        ]
        return self.result.mixes.get(counts[0] if len(counts) == 1 else next(iter(self.result.mixes)))

    def show_result(self, entry: Entry, result: Result | None, hint: str) -> None:
        """The hint stands in for a result that is not there yet."""
        self.title.setText(tr(entry.title))
        self.question.setText(tr(entry.question))
        self.hint.setText(hint)
        self.export_button.setEnabled(result is not None and not result.solves.empty)
        self._pages.setCurrentIndex(0 if result is None else 1)
        if result is not self.result:
            self.result = result
            self._draw()
        self._label_apply()

    def show_note(self, text: str, severity: str = "info") -> None:
        """Severity is info, good, warning or error. An empty text hides the note."""
        self.note.setText(text)
        theme.set_role(self._note_frame, f"{severity}-note")
        self._note_frame.setVisible(bool(text))

    def _label_apply(self) -> None:
        self.apply_button.setVisible((mix := self.mix) is not None)
        if mix:
            self.apply_button.setText(
                tr_n("Apply the mix with {n} leader", "Apply the mix with {n} leaders", len(mix.names))
            )

    def _result_page(self) -> QSplitter:
        charts = _surface()
        self._plot_row = QHBoxLayout()
        column = QVBoxLayout(charts)
        column.setContentsMargins(12, 10, 12, 6)
        column.addWidget(self.headline)
        column.addWidget(self.findings)
        column.addLayout(self._plot_row, 1)
        column.addWidget(self.legend)
        tabs = QTabWidget()
        tabs.addTab(self.points, tr("Points"))
        tabs.addTab(self.solves, tr("Solves"))
        tabs.setCornerWidget(self._setup)
        self._setup.setContentsMargins(0, 0, 0, 6)
        page = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        page.addWidget(charts)
        page.addWidget(tabs)
        page.setSizes([2000, 1000])
        return page

    def _draw(self) -> None:
        if (result := self.result) is None:
            return
        self.headline.setText(" ".join(result.findings[:1]))
        self.findings.setText(" ".join(result.findings[1:]))
        self._setup.setText(result.setup)
        self._setup.adjustSize()
        while len(self.plots) < len(result.charts):
            self.plots.append(StudyPlot())
            self._plot_row.addWidget(self.plots[-1], 1)
        for i, plot in enumerate(self.plots):
            plot.setVisible(i < len(result.charts))
        for plot, chart in zip(self.plots, result.charts, strict=False):
            plot.show_chart(chart)
        self.legend.show_samples(legend(result.charts))
        self.points.show_frame(result.summary)
        self.solves.show_frame(result.solves)


def _label(role: str = "") -> QLabel:
    label = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
    theme.set_role(label, role)
    return label


def _surface() -> QFrame:
    frame = QFrame()
    theme.set_role(frame, "surface")
    return frame
