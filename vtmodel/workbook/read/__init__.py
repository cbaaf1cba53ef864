"""Turns grids of cells into Inputs: recognises the tables, takes their rows, reads their cells and reports."""
