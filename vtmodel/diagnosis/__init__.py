"""Says why no plan serves every vessel, and what would cure it."""
