"""The timeline.

itineraries → strips → rows (by ship, train or port) → painting, under a date axis → screen, PNG or PDF
"""

from vtgui.timeline.view import TimelineView

__all__ = ["TimelineView"]
