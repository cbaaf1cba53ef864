import math
from dataclasses import replace

import pytest

from tests import fleets
from tests.oracle import Oracle
from tests.random_cases import SHAPES, random_case, random_mix, seeds
from vtmodel.evaluation.evaluator import evaluate
from vtmodel.plan import Call, Plan, Train
from vtmodel.scenario import Direction
from vtmodel.solution import UnsupportedRuleError
from vtmodel.solver.base.run import Run
from vtmodel.solver.mip import highs
from vtmodel.solver.paper.compact import solve_compact
from vtmodel.solver.paper.printed import printed_optimum, solve_as_published, solve_printed
from vtmodel.solver.paper.printed_unlinked import solve_unlinked


def with_follower(**fields):
    case = fleets.four_vessels()
    return replace(case, followers=(replace(case.followers[0], **fields), *case.followers[1:]))


@pytest.mark.parametrize("direction", Direction)
def test_the_repair_gives_the_sailable_optimum(direction):
    case = fleets.four_vessels(direction=direction)
    for outcome in (solve_compact(case, Run(60)), solve_compact(case, Run(60), highs.minimise)):
        assert evaluate(case, outcome.plan).total_cost == pytest.approx(43_350)
        assert outcome.lower_bound == pytest.approx(43_350)


def test_backhaul_with_ready_times_far_apart():
    """The M of the paper's eq. 20 would make the late train hold up the early one."""
    case = fleets.scenario(
        [fleets.leader("L1", "Dalian", due_h=20, penalty_per_h=900), fleets.leader("L2", "Yantai", 500)],
        [fleets.follower("F1", "Dalian", due_h=20, penalty_per_h=900), fleets.follower("F2", "Yantai", 500)],
        direction=Direction.BACKHAUL,
    )
    direct = 850 * (220 + 203) / 15
    assert solve_compact(case, Run(60)).lower_bound == pytest.approx(direct)
    assert solve_as_published(case, Run(60)).lower_bound == pytest.approx(direct)


@pytest.mark.parametrize(
    ("direction", "leg"), [(Direction.OUTBOUND, ("Yantai", "Yingkou")), (Direction.BACKHAUL, ("Yingkou", "Yantai"))]
)
def test_the_printed_model_names_the_leg_that_cannot_be_sailed(direction, leg):
    case = fleets.four_vessels(direction=direction)
    outcome = solve_printed(case, Run(60))
    assert outcome.plan is None
    assert outcome.lower_bound == pytest.approx(33_450)
    assert solve_as_published(case, Run(60)).lower_bound == pytest.approx(33_450)
    [found] = outcome.unsailable_legs
    assert (found.origin, found.destination) == leg
    assert (found.allowed_h, found.needed_h) == pytest.approx(((266 - 203) / 15, 227 / 15))


def test_the_sequence_rows_count_where_no_succession_is_free():
    case = fleets.scenario(
        [fleets.leader("L1", "Dalian")], [fleets.follower("F1", "Yingkou"), fleets.follower("F2", "Yantai")]
    )
    outcome = solve_printed(case, Run(60))
    assert outcome.lower_bound == pytest.approx(Oracle(case).optimum())
    assert outcome.lower_bound > solve_unlinked(case, Run(60)).lower_bound + 1
    assert not outcome.unsailable_legs


@pytest.mark.parametrize("direction", Direction)
def test_the_quick_form_equals_the_published_one_and_both_are_bounds(direction):
    for seed in seeds(16):
        case = random_case(seed, direction, random_mix(seed, [*SHAPES, "now"])[:3])
        quick, published = printed_optimum(case, Run(60)), solve_as_published(case, Run(60))
        optimum = Oracle(case).optimum()
        assert quick.infeasible == published.infeasible == (optimum == math.inf), seed
        if not quick.infeasible:
            assert quick.proven, seed
            assert quick.lower_bound == pytest.approx(published.lower_bound, rel=1e-6), seed
            assert quick.lower_bound <= optimum * (1 + 1e-7), seed


@pytest.mark.parametrize("method", [solve_compact, solve_printed])
def test_without_time_there_is_no_claim(method):
    outcome = method(fleets.four_vessels(), Run(0))
    assert (outcome.plan, outcome.lower_bound, outcome.infeasible) == (None, 0, False)


@pytest.mark.parametrize("method", [solve_compact, solve_printed])
def test_empty_fleets(method):
    assert method(fleets.scenario([], [fleets.follower("F1", "Yantai")]), Run(60)).infeasible
    nobody = method(fleets.scenario([], []), Run(60))
    assert (nobody.lower_bound, nobody.infeasible) == (0, False)


@pytest.mark.parametrize("method", [solve_compact, solve_printed])
@pytest.mark.parametrize(
    ("case", "named"),
    [
        (fleets.four_vessels(other_speeds_kn=(12.0,)), "Other speeds"),
        (with_follower(max_speed_kn=12.0), "Max speed"),
        (
            fleets.scenario([fleets.leader("L1", "Dalian")], [fleets.follower(f"F{i}", "Yantai") for i in range(400)]),
            "too large",
        ),
    ],
)
def test_both_methods_say_what_they_cannot_do(method, case, named):
    with pytest.raises(UnsupportedRuleError, match=named):
        method(case, Run(60))


@pytest.mark.parametrize(
    ("case", "named"),
    [
        (fleets.four_vessels(call_time_h=2.0), "call times"),
        (with_follower(latest_h=90.0), "Latest"),
        (with_follower(crewed_cost_per_h=600.0), "crewed followers"),
        (with_follower(pinned_to="L1"), "pins"),
        (fleets.scenario([fleets.leader("L1", "Tianjin")], []), "pure escorts"),
        (
            fleets.four_vessels(price_per_change=9.0, orders=Plan((Train("L1", (Call("Yantai", ("F3",)),)),))),
            "Price per change",
        ),
    ],
)
def test_the_printed_model_has_no_operating_rules(case, named):
    with pytest.raises(UnsupportedRuleError, match=named):
        solve_printed(case, Run(60))
