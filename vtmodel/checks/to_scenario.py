"""Checks the input tables and makes the Scenario."""

import threading
from dataclasses import dataclass
from typing import Any

from vtmodel.checks.checker import Checker
from vtmodel.checks.fleet import check_fleet
from vtmodel.checks.network import check_distances, check_ports
from vtmodel.i18n import language
from vtmodel.inputs import limits
from vtmodel.inputs.fields import SETTING_FIELDS, TableName
from vtmodel.inputs.findings import Finding, WorkbookError, worst_first
from vtmodel.inputs.tables import Inputs
from vtmodel.plan import Plan
from vtmodel.scenario import Scenario, Settings
from vtmodel.voyages import Direction


@dataclass(frozen=True)
class Built:
    scenario: Scenario | None
    """None if any finding is an error."""
    findings: tuple[Finding, ...]


# Kept by identity, since hashing the tables would cost as much as checking them.
_recent: list[tuple[Inputs, Plan | None, str, Built]] = []
_recent_lock = threading.Lock()


def build_scenario(inputs: Inputs, orders: Plan | None = None) -> Built:
    """All findings at once, the worst first. Asking again about the same Inputs object costs nothing."""
    with _recent_lock:
        for i, (known, known_orders, known_language, built) in enumerate(_recent):
            if known is inputs and known_orders == orders and known_language == language():
                _recent.insert(0, _recent.pop(i))
                return built
    built = _build(inputs, orders)
    with _recent_lock:
        _recent[:] = [(inputs, orders, language(), built), *_recent[:15]]
    return built


def _build(inputs: Inputs, orders: Plan | None) -> Built:
    checker = Checker(inputs)
    try:
        limits.check_ports(len(checker.filled_rows(TableName.PORTS)))
        limits.check_vessels(sum(len(checker.filled_rows(table)) for table in (TableName.LEADERS, TableName.FOLLOWERS)))
    except WorkbookError as error:
        return Built(None, error.findings)
    given = checker.settings()
    rules: dict[str, Any] = {f.key: f.default if given[f.key] is None else given[f.key] for f in SETTING_FIELDS}
    ports, hub = check_ports(checker)
    fleet = check_fleet(checker, rules, hub, replanning=orders is not None or rules["now"] is not None)
    distances_nm = check_distances(checker, ports, hub, fleet.ports_used)
    if checker.failed:
        return Built(None, worst_first(checker.findings))
    settings = Settings(
        direction=Direction(rules["direction"].lower()),
        speed_kn=float(rules["speed"]),
        conventional_cost_per_h=rules["conventional_cost"],
        currency=rules["currency"] or "",
        start=fleet.clock.start,
        time_zone=fleet.clock.time_zone,
        other_speeds_kn=rules["other_speeds"] or (),
        fuel_share=float(rules["fuel_share"]),
        price_per_change=float(rules["price_per_change"]),
        now_h=fleet.now_h,
    )
    scenario = Scenario(
        ports=tuple(ports.values()),
        hub=hub,
        distances_nm=distances_nm,
        leaders=fleet.leaders,
        followers=fleet.followers,
        settings=settings,
        orders=orders,
    )
    return Built(scenario, worst_first(checker.findings))
