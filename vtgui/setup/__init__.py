"""The dialog behind New, which sets up a company's ports, figures and ships."""

from vtgui.setup.dialog import ask_new

__all__ = ["ask_new"]
