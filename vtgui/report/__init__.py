"""What is handed over: a printable PDF, and the chart and timeline as pictures. Always in the light scheme.

Each needs a QGuiApplication but no window, and raises SaveError, leaving any old file whole, if it cannot write.
"""

from vtgui.report.pdf import write_pdf
from vtgui.report.pictures import write_chart_png, write_timeline_png

__all__ = ["write_chart_png", "write_pdf", "write_timeline_png"]
