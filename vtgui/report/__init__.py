"""What is handed over: the report and the orders as PDFs, and the chart and timeline as pictures. All are light.

Each needs a QGuiApplication but no window, and raises SaveError, leaving any old file whole, if it cannot write.
"""

from vtgui.report.orders import NoticePrinter
from vtgui.report.pdf import write_pdf
from vtgui.report.pictures import write_chart_png, write_timeline_png

__all__ = ["NoticePrinter", "write_chart_png", "write_pdf", "write_timeline_png"]
