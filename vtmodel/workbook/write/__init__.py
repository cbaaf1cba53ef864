"""Lays out the sheets of a saved workbook."""
