"""The left side of the window: the input tables, the settings and the findings."""

from vtgui.tables.panel import InputPanel

__all__ = ["InputPanel"]
