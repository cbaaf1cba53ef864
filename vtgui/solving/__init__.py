"""Runs the solver in the background, and the steps that lead to a solve: re-planning and the return."""
