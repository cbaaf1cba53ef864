"""Margins and risk for the window's views."""
