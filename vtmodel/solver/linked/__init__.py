"""Plans linked voyages, waiting costs, closures and rivers. docs/linked-solver.md describes the method."""
