"""What CBC or HiGHS made of a PuLP model."""

import math
from dataclasses import KW_ONLY, dataclass

import pulp

INTEGER_TOLERANCE = 1e-9
"""The usual 1e-6, times a big M and a cost rate, is more than the gap that a proof allows."""


@dataclass(frozen=True)
class Answer:
    values: dict[str, float] | None = None
    """By variable name, zeros left out; None without an integer solution. Good for decisions, too rough for costs."""
    _: KW_ONLY
    lower_bound: float = -math.inf
    proven: bool = False
    infeasible: bool = False
    """Proven that no solution lies below the cutoff."""
    first_found_s: float | None = None
    """When the first solution was found, on the run's clock."""

    def is_set(self, binary: pulp.LpVariable) -> bool:
        return self.values is not None and self.values.get(binary.name, 0.0) > 0.5
