"""Checks the input tables and makes the Scenario."""

from dataclasses import dataclass

from vtmodel.plan import Plan
from vtmodel.scenario import Scenario
from vtmodel.workbook.findings import Finding
from vtmodel.workbook.inputs import Inputs


@dataclass(frozen=True)
class Built:
    scenario: Scenario | None
    """None if any finding is an error."""
    findings: tuple[Finding, ...]


def build_scenario(inputs: Inputs, orders: Plan | None = None) -> Built:
    """All findings at once, the worst first. Asking again about the same Inputs object costs nothing."""
    raise NotImplementedError
