from dataclasses import replace

from tests.fleets import follower, leader, scenario
from vtgui.risk.watch import RiskWatch
from vtgui.session import Session
from vtmodel import Call, Plan, Train
from vtmodel.document.document import Document, Snapshot
from vtmodel.inputs.edits import set_setting
from vtmodel.inputs.from_scenario import inputs_from
from vtmodel.risk.assessment import assess


def test_the_figures_follow_the_plan_and_are_never_stale(qtbot):
    case = scenario([leader("L", "Dalian", due_h=20, penalty_per_h=100)], [follower("F", "Dalian")], mean_delay_h=6)
    plan = Plan((Train("L", (Call("Dalian", ("F",)),)),))
    session = Session(Document(Snapshot(inputs_from(case))))
    watch = RiskWatch(session)
    assert not watch.pending

    def settled():
        assert (watch.margins, watch.risk) == (None, None)
        with qtbot.waitSignal(watch.changed, check_params_cb=lambda: not watch.pending, timeout=20_000):
            pass
        return watch.margins, watch.risk

    session.edit_plan("plan", plan)
    margins, risk = settled()
    assert (margins.trains["L"].about, risk) == ("L", None)
    session.edit_inputs("delays", set_setting(session.inputs, "delay_chance", 0.5))
    assert settled()[1] == assess(session.scenario, plan)
    session.edit_snapshot("same plan", replace(session.snapshot, planned_for="other"))
    assert watch.risk is not None and not watch.pending
    session.edit_plan("broken", plan.without({"F"}))
    assert settled()[1] is None
    session.edit_plan("again", plan)
    session.load(Document())
    assert (watch.margins, watch.pending) == (None, False)
    watch.shutdown()
