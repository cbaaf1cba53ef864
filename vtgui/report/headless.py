"""Writes a document's reports where there is no window."""

import sys
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtGui import QFontDatabase, QGuiApplication

from vtgui.report.pdf import write_pdf
from vtgui.report.pictures import write_chart_png, write_timeline_png
from vtmodel.cli.console import UsageError
from vtmodel.document.document import Document
from vtmodel.i18n import tr


def write_reports(
    document: Document, title: str, output: Path | None = None, chart: Path | None = None, timeline: Path | None = None
) -> Iterator[Path]:
    """Yields each file once it is written. Every leg of the document must have a plan."""
    _start_qt()
    if output:
        write_pdf(output, [document.main], title)
        yield output
    if chart:
        write_chart_png(chart, [document.main])
        yield chart
    if timeline:
        write_timeline_png(timeline, [document.main])
        yield timeline


def _start_qt() -> None:
    if QGuiApplication.instance() is None:
        # On Windows the offscreen platform sees none of the installed fonts, and the native one needs no display.
        QGuiApplication(["vesseltrain", "-platform", "windows" if sys.platform == "win32" else "offscreen"])
    if not QFontDatabase.families():
        raise UsageError(tr("No font is installed, so a report would have no text. Install one, such as DejaVu Sans."))
