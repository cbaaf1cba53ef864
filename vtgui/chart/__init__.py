"""The route chart.

scenario, schedule → Chart (layout, routes, ways) → tracks at one scale → Picture → screen, PNG or PDF
"""

from vtgui.chart.view import ChartView

__all__ = ["ChartView"]
