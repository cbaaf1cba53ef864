"""Checks the input tables, lists the findings and makes the Scenario."""
