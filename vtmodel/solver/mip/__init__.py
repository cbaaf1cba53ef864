"""Runs PuLP models on CBC, or on HiGHS where CBC cannot run."""
