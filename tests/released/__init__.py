"""Holds today's code to what release 1.0.0 returned and saved. `record.py` made `samples` and `recorded`."""
