"""The timeline.

legs → rows (by train or by port) → painting, under a date axis → screen, PNG or PDF
"""

from vtgui.timeline.view import TimelineView

__all__ = ["TimelineView"]
