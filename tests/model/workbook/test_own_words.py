"""Headers, labels and marks that are in no list of synonyms, but whose words or cells tell what they are."""

import pytest

from tests.model.workbook.books import change, head, rename, said, save, scenario_of, week
from vtmodel.document.document import fingerprint

CLEAN_HEADERS = week()["Leaders"][0]


@pytest.fixture(scope="module")
def reads_clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("words")
    clean = fingerprint(scenario_of(save(folder, week())))
    return lambda book: fingerprint(scenario_of(save(folder, book))) == clean


@pytest.mark.parametrize(
    "headers",
    [
        "Craft|Going to|Earliest dep.|Req. arrival|USD/h|Cost per hour late|Max tow",
        "Call sign|Outport|Not before|Latest arrival|T/C rate ($/h)|LDs|Followers allowed",
        "船舶代号|挂靠港|计划开航时间|最晚到达时间|单位时间航行成本|违约金|可带船数",
        "船名|目的港|最早離港時間|預計到達時間|每小時成本|每小時罰金|最大跟隨船數",
    ],
)
def test_headers(headers, reads_clean):
    book = week()
    book["Leaders"][0], book["Followers"][0] = headers.split("|"), headers.split("|")[:6]
    assert reads_clean(book)


@pytest.mark.parametrize(("column", "header"), [(0, "Craft"), (1, "Outport"), (3, "Latest arrival"), (5, "LDs")])
def test_a_guess_is_said(column, header, tmp_path):
    book = week()
    head(book, column, header)
    assert f"“{header}” is taken to mean {CLEAN_HEADERS[column]}" in said(save(tmp_path, book))


def test_a_hard_deadline_is_never_taken_for_due(tmp_path):
    book = week()
    head(book, 3, "Hard deadline")
    first = scenario_of(save(tmp_path, book)).followers[0]
    assert (first.due_h, first.latest_h) == (None, 37.25)


@pytest.mark.parametrize(
    ("header", "leader", "follower"),
    [
        ("Function", "Leading", "Following"),
        ("Is leader?", "x", None),
        ("Autonomous", "no", "yes"),
        (None, "主船", "从船"),
    ],
)
def test_one_sheet_of_vessels(header, leader, follower, reads_clean):
    book = week()
    (headers, *leaders), followers = book.pop("Leaders"), book.pop("Followers")[1:]
    book["Plan"] = [[header, *headers], *([leader, *r] for r in leaders), *([follower, *r] for r in followers)]
    assert reads_clean(book)


def test_the_one_sheet_of_vessels_that_is_left(reads_clean):
    book = week()
    rename(book, Leaders="Mother ships", Followers="Ports and leaders - Followers")
    assert reads_clean(book)


@pytest.mark.parametrize(
    ("header", "yes", "no"), [("Hub", "●", None), ("Main hub", "☑", "☐"), ("Remarks", "Hub", None)]
)
def test_marks_for_the_hub(header, yes, no, reads_clean):
    book = week()
    book["Ports"] = [["City", header], ["Dalian", no], ["Yingkou", no], ["Yantai", no], ["Tianjin", yes]]
    assert reads_clean(book)


@pytest.mark.parametrize("spelling", ["%y-%m-%d %H:%M", "%H%M hrs %d %b %Y", "%Y-%m-%d %H:%M CET"])
def test_dates(spelling, reads_clean):
    book = week()
    change(book, (2, 3), lambda moment: moment.strftime(spelling))
    assert reads_clean(book)


@pytest.mark.parametrize("spelling", ["{}日元", "HK${:,.2f}"])
def test_currencies(spelling, reads_clean):
    book = week()
    change(book, (4, 5), spelling.format)
    assert reads_clean(book)


@pytest.mark.parametrize("direction", [["Problem", "Backhaul"], ["Backhaul", "yes"], ["Direction", "Return trip"]])
def test_settings(direction, tmp_path):
    book = week()
    book["Settings"][1:] = [direction, ["Convoy speed", 12]]
    scenario = scenario_of(save(tmp_path, book))
    assert (scenario.backhaul, scenario.settings.speed_kn) == (True, 12)


def test_notes_that_ports_and_vessels_share_are_no_port(reads_clean):
    book = week()
    head(book, 1, "Going to")
    for name in ("Ports", "Leaders", "Followers"):
        book[name] = [["see agent" if i else "Remarks", *row] for i, row in enumerate(book[name])]
    assert reads_clean(book)
