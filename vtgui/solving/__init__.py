"""Runs the solver in the background."""
