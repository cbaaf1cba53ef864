"""The Studies view, and the dialog that draws a random scenario."""

from vtgui.studies.random_dialog import ask_random_scenario
from vtgui.studies.view import StudiesView

__all__ = ["StudiesView", "ask_random_scenario"]
