"""The parts of a saved workbook that only the program reads."""
