"""What every method shares: the problem as arrays, the run's clock, and the best result so far."""
