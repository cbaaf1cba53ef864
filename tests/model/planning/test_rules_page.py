"""Solves every worked example of docs/rules.md as the page gives it."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

from vtmodel.document.document import Snapshot
from vtmodel.document.orders import issue_orders
from vtmodel.document.solving import solve_snapshot
from vtmodel.inputs.edits import add_row, set_cells, set_field, set_setting
from vtmodel.inputs.fields import FIELDS, VOYAGE_TABLES, TableName
from vtmodel.inputs.tables import Inputs, voyage_keys
from vtmodel.solution import Status

PAGE = (Path(__file__).parents[3] / "docs" / "rules.md").read_text(encoding="utf-8")
SECTIONS = dict(section.split("\n", 1) for section in PAGE.split("\n## ")[1:])


def results(text):
    body = re.search(r"^\| Vessel \|.*\n.*\n((?:\|.*\n)+)", text, re.MULTILINE)[1]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in body.splitlines()]


def typed_in(inputs, text):
    for sheet, row, cells in re.findall(r"^- \*\*(\w+)\*\* ?([^:\n]*)(?:: (.*))?$", text, re.MULTILINE):
        name = TableName(sheet.lower())
        if name in VOYAGE_TABLES and row not in voyage_keys(inputs, name):
            inputs = add_row(inputs, name, name=row.partition("/")[0], voyage=row.partition("/")[2])
        elif name not in (TableName.SETTINGS, TableName.DISTANCES, *VOYAGE_TABLES) and row not in inputs.names(name):
            inputs = add_row(inputs, name, **{FIELDS[name][0].key: row})
        for header, value in (cell.split(" = ") for cell in cells.split(", ") if cell):
            if name == TableName.DISTANCES:
                ports = inputs.names(TableName.PORTS)
                inputs = set_cells(inputs, name, {(ports.index(row), ports.index(header)): value})
                continue
            (key,) = (field.key for field in FIELDS[name] if field.header == header)
            inputs = set_field(inputs, name, row, key, value) if row else set_setting(inputs, key, value)
    return inputs


@pytest.mark.parametrize("title", SECTIONS)
def test_the_worked_example(title):
    text, first = SECTIONS[title], Snapshot(typed_in(Inputs(), SECTIONS["The example"]))
    if "After the first plan has gone out" in text:
        first = issue_orders(solve_snapshot(first).snapshot)
    solved = solve_snapshot(replace(first, inputs=typed_in(first.inputs, text)))

    quoted, schedule = re.findall(r"^> (.*)", text, re.MULTILINE), solved.solution.schedule
    assert [conflict.message for conflict in solved.solution.conflicts] == quoted
    assert solved.solution.status == (Status.INFEASIBLE if quoted else Status.OPTIMAL)
    figures = {
        "Total": schedule.total_cost,
        "Conventional": schedule.conventional_cost,
        "Price of changes": schedule.change_cost,
        "Fuel (t)": schedule.fuel_t,
    }
    for name, leader, *cells in results(text):
        numbers = [float(cell.replace(",", "")) for cell in cells if cell]
        if name in figures:
            assert [figures[name]] == approx(numbers), name
        else:
            voyage = schedule.voyage_of[name]
            assert (voyage.leader or "a crew") == leader
            assert [voyage.speed_kn, voyage.departure_h, voyage.arrival_h, voyage.cost] == approx(numbers), name
