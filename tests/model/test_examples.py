import pytest

from vtmodel.document.solving import solve_snapshot
from vtmodel.examples import EXAMPLES
from vtmodel.inputs.findings import Severity
from vtmodel.solution import Status
from vtmodel.studies.waterways import BOHAI
from vtmodel.workbook.read.reading import read_document


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.key)
def test_an_example_opens_clean_and_is_proven_to_save_money(example):
    reading = read_document(example.path)
    assert reading.clean
    assert [finding for finding in reading.findings if finding.severity != Severity.NOTICE] == []
    scenario = reading.document.main.scenario
    assert scenario.clock.dated
    assert example.description.startswith(f"{len(scenario.leaders)} leaders")
    assert f" {len(scenario.followers)} " in example.description

    solution = solve_snapshot(example.document().main).solution
    assert solution.status == Status.OPTIMAL
    assert solution.schedule.saving > 0.05


def test_the_examples_are_the_papers_bay_both_ways_and_a_river():
    bohai, backhaul, river = (example.document().main for example in EXAMPLES)
    assert (bohai.scenario.ports, bohai.scenario.distances_nm) == (BOHAI.ports, BOHAI.distances_nm)
    assert backhaul.scenario.backhaul
    assert all(port.river_km is not None for port in river.scenario.ports)
