"""An ordinary file gives the same scenario as a clean one."""

from datetime import datetime, timedelta

import pytest

from tests.model.workbook import messy_layouts, messy_values
from tests.model.workbook.books import change, head, said, save, save_csv, scenario_of, week
from vtmodel.document.document import fingerprint


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return fingerprint(scenario_of(save(tmp_path_factory.mktemp("clean"), week())))


@pytest.mark.parametrize("make", [*messy_layouts.MESSES, *messy_values.MESSES], ids=lambda make: make.__name__)
def test_mess_reads_as_the_clean_week(make, clean, tmp_path):
    book = week()
    finish = make(book)
    assert fingerprint(scenario_of(save(tmp_path, book, finish))) == clean


@pytest.mark.parametrize(
    ("encoding", "separator", "decimal", "before"),
    [
        ("utf-8-sig", ",", ".", ""),
        ("utf-16", "\t", ",", ""),
        ("utf-16-be", "|", ".", ""),
        ("cp1252", ";", ",", "Programme, week 10\r\n"),
        ("gbk", ",", ",", ""),
        ("utf-8", ";", ".", "sep=;\r\n"),
    ],
)
def test_folder_of_text_files(encoding, separator, decimal, before, tmp_path):
    book = week()
    book["Followers"][1][0] = "渤海一号" if encoding == "gbk" else "Göta Älv"
    assert scenario_of(save_csv(tmp_path, book, encoding, separator, decimal, before)) == scenario_of(
        save(tmp_path, book)
    )


def test_river_kilometres_stand_in_for_distances(tmp_path):
    book = week()
    del book["Distances"]
    book["Ports"] = [["Port", "Rhine km"], ["Tianjin", 1000], ["Dalian", 814.8], ["Yingkou", 600], ["Yantai", 0]]
    assert scenario_of(save(tmp_path, book)).network.distance_nm("Dalian", "Tianjin") == pytest.approx(100)


def test_clock_times_alone_run_over_midnight(tmp_path):
    book = week()
    change(book, (2, 3), lambda moment: moment.time())
    first = scenario_of(save(tmp_path, book)).followers[0]
    assert (first.ready_h, first.due_h) == (14.75, 37.25)


def test_a_clock_change_counts_only_with_a_time_zone(tmp_path):
    book = week()
    change(book, (2, 3), lambda moment: moment + timedelta(days=14))
    assert scenario_of(save(tmp_path, book)).followers[2].due_h == 57
    book["Settings"].append(["Time zone", "europe/berlin"])
    assert scenario_of(save(tmp_path, book)).followers[2].due_h == 56


def test_offsets_in_the_times_count(tmp_path):
    book = week()
    change(book, (2, 3), lambda moment: f"{moment.isoformat()}+08:00")
    book["Followers"][1][3] = "2027-03-13T05:15Z"
    first = scenario_of(save(tmp_path, book)).followers[0]
    assert first.due_h - first.ready_h == 22.5


@pytest.mark.parametrize("never", [datetime(9999, 12, 31), datetime(2099, 1, 1), "31/12/9999", "–", "n/a", "无"])
def test_ways_to_write_no_deadline(never, tmp_path):
    book = week()
    book["Followers"][1][3] = never
    assert scenario_of(save(tmp_path, book)).followers[0].due_h is None


def test_origins_alone_mean_a_backhaul(tmp_path):
    book = week()
    head(book, 1, "Origin")
    del book["Settings"][1]
    assert scenario_of(save(tmp_path, book)).backhaul
    assert "this is a backhaul" in said(tmp_path / "week.xlsx")


def test_a_vessel_called_total_is_no_total(tmp_path):
    book = week()
    book["Followers"][3][0] = "Total Spirit"
    assert scenario_of(save(tmp_path, book)).followers[2].name == "Total Spirit"


def test_ports_that_go_by_numbers(tmp_path):
    book, numbers = week(), {"Tianjin": 0, "Dalian": 1, "Yingkou": 2, "Yantai": 3}
    book = {name: [[numbers.get(cell, cell) for cell in row] for row in rows] for name, rows in book.items()}
    scenario = scenario_of(save(tmp_path, book))
    assert (scenario.hub, scenario.followers[0].port, scenario.network.distance_nm("1", "3")) == ("0", "2", 90)


def test_a_column_headed_utc(tmp_path):
    book = week()
    head(book, 3, "Due (UTC)")
    book["Settings"].append(["Time zone", "Asia/Shanghai"])
    assert scenario_of(save(tmp_path, book)).followers[0].due_h == 37.25 + 8
