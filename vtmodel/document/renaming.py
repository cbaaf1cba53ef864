"""Carries a port's or a vessel's new name into the plan, the orders and the other leg. What-ifs keep the old one."""

from collections.abc import Mapping
from dataclasses import replace

from vtmodel.document.document import Document, Snapshot, fingerprint
from vtmodel.inputs import edits
from vtmodel.inputs.fields import TableName
from vtmodel.inputs.tables import Inputs
from vtmodel.plan import Call, Plan, Train

Names = Mapping[str, str]


def new_names(before: Inputs, after: Inputs, table: TableName) -> dict[str, str]:
    """Empty unless the edit only changed names: a whole row pasted over a vessel is another vessel."""
    if table in (TableName.DISTANCES, TableName.SETTINGS):
        return {}
    if [row[1:] for row in before.table(table).rows] != [row[1:] for row in after.table(table).rows]:
        return {}
    old, new = before.names(table), after.names(table)
    taken, kept = _in_use(before, table), _in_use(after, table)
    names = {a: b for a, b in zip(old, new, strict=True) if a and b and a not in kept and b not in taken}
    return names if len(set(names.values())) == len(names) else {}


def renamed(document: Document, returning: bool, edited: Inputs, table: TableName, names: Names) -> Document:
    """`edited` is the leg in view with the new names already in it."""
    for is_return, leg in enumerate(document.legs):
        inputs = edited if is_return == returning else _inputs(leg.inputs, table, names)
        document = document.with_leg(_snapshot(leg, inputs, table, names), bool(is_return))
    return document


def _in_use(inputs: Inputs, table: TableName) -> set[str]:
    tables = (table,) if table == TableName.PORTS else (TableName.LEADERS, TableName.FOLLOWERS)
    return {name for one in tables for name in inputs.names(one)}


def _inputs(inputs: Inputs, table: TableName, names: Names) -> Inputs:
    cells = {(row, 0): names[name] for row, name in enumerate(inputs.names(table)) if name in names}
    return edits.set_cells(inputs, table, cells)


def _snapshot(leg: Snapshot, inputs: Inputs, table: TableName, names: Names) -> Snapshot:
    if not _in_use(leg.inputs, table).isdisjoint(names.values()):
        return leg  # here the new name is another's
    new = replace(
        leg,
        inputs=inputs,
        plan=leg.plan and _plan(leg.plan, table, names),
        proof=leg.proof and replace(leg.proof, kept=_plan(leg.proof.kept, table, names)),
        orders=leg.orders and _snapshot(leg.orders, _inputs(leg.orders.inputs, table, names), table, names),
    )
    # A name changes no cost, so a proof still holds. A port's name might have stood for another port's code.
    same = leg.scenario and new.scenario and _routes(leg, names if table == TableName.PORTS else {}) == _routes(new, {})
    if leg.plan and not leg.out_of_date and new.scenario and same:
        return replace(new, planned_for=fingerprint(new.scenario))
    return new


def _routes(leg: Snapshot, ports: Names) -> list[str]:
    return [ports.get(vessel.port, vessel.port) for vessel in leg.scenario.voyages] if leg.scenario else []


def _plan(plan: Plan, table: TableName, names: Names) -> Plan:
    ports, vessels = (names, {}) if table == TableName.PORTS else ({}, names)

    def call(old: Call) -> Call:
        return Call(ports.get(old.port, old.port), tuple(vessels.get(name, name) for name in old.followers))

    def train(old: Train) -> Train:
        return replace(old, leader=vessels.get(old.leader, old.leader), calls=tuple(map(call, old.calls)))

    crewed = (replace(alone, follower=vessels.get(alone.follower, alone.follower)) for alone in plan.crewed)
    return Plan(tuple(map(train, plan.trains)), tuple(crewed))
