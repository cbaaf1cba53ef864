"""Compares a plan with the orders that went out: what has sailed, and what has changed."""
