"""Random fleets, the paper's experiments, and the same questions asked of the user's own fleet."""
