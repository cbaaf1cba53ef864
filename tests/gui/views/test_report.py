import os
import re
import subprocess
import sys
from dataclasses import replace

import pytest
from PySide6.QtGui import QImage

from tests.fleets import follower, leader, scenario
from tests.gui.views.driving import pixels_of
from tests.gui.views.plans import three_trains, train
from vtgui import theme
from vtgui.drawing.ink import Ink
from vtgui.report import write_chart_png, write_pdf, write_timeline_png
from vtgui.report.paper import Paper
from vtmodel.cli import main
from vtmodel.document.document import Document, Snapshot
from vtmodel.document.orders import issue_orders
from vtmodel.editing.moves import move_follower, without
from vtmodel.evaluation.evaluator import evaluate
from vtmodel.inputs.findings import SaveError
from vtmodel.inputs.from_scenario import inputs_from
from vtmodel.plan import Crewed, Plan
from vtmodel.voyages import Direction
from vtmodel.workbook.write.writing import write_document


@pytest.fixture
def printed(selection, tmp_path, monkeypatch):
    """Writes a PDF, and gives the texts that were put on each of its pages."""
    pages = []

    def spy(owner, name, note):
        real = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda self, *args, **more: (note(*args), real(self, *args, **more))[1])

    spy(Paper, "new_page", lambda *_: pages.append([]))
    spy(Paper, "_write", lambda cell, *_: pages[-1].append(cell.text))
    spy(Ink, "text", lambda _, text, *more: pages[-1].append(text))

    def write(*legs):
        write_pdf(tmp_path / "plan.pdf", [each if isinstance(each, Snapshot) else leg(*each) for each in legs])
        assert page_count(tmp_path / "plan.pdf") == len(pages)
        return pages

    return write


def page_count(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def headings(pages):
    return [page[2] for page in pages]


def leg(fleet, plan):
    return Snapshot(inputs_from(fleet)).with_plan(plan)


def saved(path, fleet, plan):
    write_document(path, Document(leg(fleet, plan)))
    return str(path)


def test_the_pdf_has_a_summary_chart_timeline_and_orders_for_each_train(printed):
    pages = printed(three_trains(call_time_h=2.0))
    assert headings(pages) == ["Outbound from Tianjin", "Chart", "Timeline", *(f"Sailing orders: L{n}" for n in "123")]
    assert {"Tianjin → Yantai → Dalian", "1 late · 3.5 h"} <= set(pages[0])
    assert "Yantai|203 n mile|2027-03-08 13:32|2027-03-08 15:32|F1" in "|".join(pages[3])


def test_the_summary_says_how_good_the_plan_is_and_lists_the_changes_since_the_orders(printed):
    fleet, plan = three_trains()
    ordered = issue_orders(leg(fleet, plan))
    summary, *others = printed(ordered.with_plan(move_follower(fleet, plan, "F1", "L3")))
    assert any(text.startswith("Can be sailed") for text in summary)
    assert any(text.startswith("The cost goes from") for text in summary)
    assert any("F1" in text and "L1" in text and "L3" in text for text in summary)
    assert all("Printed 20" in page[0] for page in others)


def test_a_plan_that_breaks_a_rule_gives_no_sailing_orders(printed):
    fleet, plan = three_trains()
    pages = printed((fleet, without(plan, {"F2"})))
    assert headings(pages) == ["Outbound from Tianjin", "Chart", "Timeline"]
    assert "F2 is not in the plan." in pages[0]


def test_a_long_train_goes_on_over_the_page_and_every_name_is_kept(printed):
    names = [f"<b>海洋 & 号</b> {'x' * 70}{n}" for n in range(45)]
    fleet = scenario([leader("L1", "Dalian")], [follower(name, "Dalian") for name in names])
    pages = printed((fleet, Plan((train("L1", ("Dalian", *names)),))))
    orders = [page for page in pages if page[2] == "Sailing orders: L1"]
    assert len(orders) > 1
    assert set(names) <= {text for page in orders for text in page}


def test_a_crewed_follower_gets_orders_and_an_escort_that_stays_in_gets_none(printed):
    fleet = scenario([leader("Escort", "Tianjin")], [follower("F1", "Dalian", crewed_cost_per_h=1.0)])
    assert headings(printed((fleet, Plan((train("Escort"),), (Crewed("F1"),)))))[3:] == ["Sailing orders: F1"]


@pytest.mark.parametrize("direction", list(Direction))
def test_stops_keep_two_calls_at_one_port_apart(direction):
    followers = [follower("F1", "Dalian"), follower("F2", "Yantai"), follower("F3", "Dalian")]
    fleet = scenario([leader("L1", "Dalian")], followers, call_time_h=1.0, direction=direction)
    plan = Plan((train("L1", ("Dalian", "F1"), ("Yantai", "F2"), ("Dalian", "F3")),))
    stops = [(stop.port, *stop.followers) for stop in evaluate(fleet, plan).trains[0].itinerary.stops]
    calls = [("Dalian", "F1"), ("Yantai", "F2"), ("Dalian", "F3")]
    assert stops == ([*calls, ("Tianjin",)] if fleet.backhaul else [("Tianjin",), *calls])


@pytest.mark.parametrize("write", [write_chart_png, write_timeline_png])
def test_pictures_are_light_whatever_the_window_is(selection, tmp_path, write):
    theme.apply(theme.DARK)
    write(tmp_path / "picture.png", [leg(*three_trains())])
    image = QImage(str(tmp_path / "picture.png"))
    assert all(pixels_of(image, colour) > 100 for colour in theme.LIGHT.trains[:3])
    assert pixels_of(image, theme.DARK.trains[0]) == 0


def test_a_file_that_cannot_be_written_is_explained(selection, tmp_path):
    with pytest.raises(SaveError, match="does not exist"):
        write_pdf(tmp_path / "gone" / "plan.pdf", [leg(*three_trains())])


def test_the_verb_needs_no_display(tmp_path):
    file = saved(tmp_path / "第 10 周.xlsx", *three_trains())
    bare = {key: value for key, value in os.environ.items() if key not in ("DISPLAY", "QT_QPA_PLATFORM")}
    command = [sys.executable, "-c", "import sys, vtmodel.cli; sys.exit(vtmodel.cli.main())", "report", file]
    done = subprocess.run(command, env=bare, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert page_count(tmp_path / "第 10 周.pdf") == 6


def test_the_verb_writes_only_what_is_asked_for(selection, tmp_path):
    file = saved(tmp_path / "week.xlsx", *three_trains())
    assert main(["report", file, "--chart", str(tmp_path / "c.png"), "--timeline", str(tmp_path / "t.png")]) == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["c.png", "t.png", "week.xlsx"]


def test_the_verb_never_overwrites_the_workbook(tmp_path, capsys):
    file = saved(tmp_path / "week.xlsx", *three_trains())
    assert main(["report", file, "--output", file]) == 2
    assert "must end in .pdf" in capsys.readouterr().err


def test_the_verb_says_which_rule_a_saved_plan_breaks(selection, tmp_path, capsys):
    fleet, plan = three_trains()
    tight = replace(fleet, followers=(replace(fleet.followers[0], latest_h=12.0), *fleet.followers[1:]))
    assert main(["report", saved(tmp_path / "week.xlsx", tight, plan)]) == 3
    assert "F1 would reach Yantai 1.5 h after its Latest." in capsys.readouterr().err
    assert page_count(tmp_path / "week.pdf") == 3
