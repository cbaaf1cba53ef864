"""An ordinary file gives the same scenario as a clean one."""

from datetime import datetime, timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, to_excel

from tests.model.workbook.books import change, fleet, head, march, rename, said, save, save_csv, scenario_of, week
from vtmodel.workbook.document import fingerprint

MESSES = []


def mess(function):
    MESSES.append(function)
    return function


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return fingerprint(scenario_of(save(tmp_path_factory.mktemp("clean"), week())))


@mess
def offsets_titles_and_blank_rows(book):
    for name, rows in book.items():
        book[name] = [[name], ["Week 10", None, "Printed", march(1, 8)], [], *([None, None, *row] for row in rows)]
        book[name].insert(5, [])


@mess
def columns_reversed_and_sheets_unnamed(book):
    for n, name in enumerate(list(book)):
        rows = book.pop(name)
        book[f"Sheet{n}"] = rows if name in ("Distances", "Settings") else [row[::-1] for row in rows]


@mess
def totals_and_footnotes(book):
    book["Leaders"] += [[None, None, None, None, 3000, 400, 5]]
    book["Followers"] += [["Total", 3, None, None, 3151.5, "=SUM(F2:F4)"], [], ["Prepared by operations"]]
    book["Followers"].insert(2, ["小计", None, None, None, 1050.5])
    book["Ports"] += [["Total: 4"], ["Source: port guide"]]
    book["Distances"] = [[*row, "Total" if i == 0 else 700] for i, row in enumerate(book["Distances"])]
    book["Distances"] += [["Total", 1, 2, 3, 4], [], ["Measured berth to berth"]]


@mess
def header_repeated_after_a_page_break(book):
    book["Followers"][2:2] = [["Page 2"], book["Followers"][0]]


@mess
def everything_on_one_sheet(book):
    book["Plan"] = [row for name in list(book) for row in ([name], *book.pop(name), [])]


@mess
def leaders_above_followers(book):
    book["Fleet"] = [["Leaders"], *book.pop("Leaders"), [], ["Followers"], *book.pop("Followers")]


@mess
def one_header_with_headings_between(book):
    header, *leaders = book.pop("Leaders")
    book["Fleet"] = [header, ["Leaders"], *leaders, ["Followers"], *book.pop("Followers")[1:]]


@mess
def type_column_in_letters(book):
    header, *leaders = book.pop("Leaders")
    book["Schedule"] = [
        ["Role", *header],
        *(["LV", *r] for r in leaders),
        *(["f", *r] for r in book.pop("Followers")[1:]),
    ]


@mess
def all_in_chinese(book):
    book["Ports"][0], book["Ports"][1][1] = ["港口名称", "是否枢纽", "代码", "纬度", "经度"], "是"
    for c, header in enumerate(["船名", "目的港", "最早出发时间", "期望到达时间", "航行成本（元/小时）", "每小时罚金"]):
        head(book, c, header)
    book["Leaders"][0][6], book["Distances"][0][0] = "最多跟随船数", "海里"
    book["Settings"] = [["参数", "值"], ["方向", "去程"], ["航速（节）", 14]]
    rename(book, Ports="港口表", Distances="距离矩阵", Leaders="领航船", Followers="跟随船", Settings="参数")


@mess
def bilingual_headers(book):
    for c, header in enumerate(["船名\nName", "Port / 港口", "Ready 就绪时间", "截止时间 Due", "成本 Cost (USD/h)"]):
        head(book, c, header)


@mess
def the_papers_symbols(book):
    book["Leaders"][0] = ["LV", "d_l", "T_l", "T'_l", "c_l", "p_l", "u_l"]
    book["Followers"][0] = ["FV", "Destination port", "Earliest departure time", "Expected arrival time"]
    book["Followers"][0] += ["Sailing cost rate", "Penalty cost rate"]


@mess
def programmers_headers(book):
    book["Leaders"][0] = [
        "vessel_name",
        "dest_port",
        "ready_time",
        "due_date",
        "cost_per_hr",
        "penalty_per_h",
        "max_followers",
    ]
    book["Followers"][0] = ["VesselName", "PortCode", "ReadyAt", "DueAt", "CostPerHour", "PENALTYPERHOUR"]


@mess
def slips_in_headers(book):
    book["Leaders"][0][5:] = ["Penalty per huor", "Max folowers"]


@mess
def rates_per_day(book):
    head(book, 4, "Hire (USD/day)")
    head(book, 5, "Daily penalty")
    change(book, (4, 5), lambda rate: rate * 24)


@mess
def rates_in_thousands(book):
    head(book, 4, "Cost (kUSD per day)")
    change(book, (4,), lambda rate: rate * 24 / 1000)


@mess
def units_in_the_cells(book):
    change(book, (4,), lambda rate: f"USD {rate * 24:,.2f}/day")
    book["Distances"][1][2], book["Settings"][2][1] = "407.44 km", "14 knots"


@mess
def units_on_a_second_row(book):
    for name in ("Leaders", "Followers"):
        book[name][0][4:6] = ["Cost", "Penalty"]
    change(book, (4,), lambda rate: rate * 24)
    for name in ("Leaders", "Followers"):
        book[name].insert(1, [None, None, "dd/mm/yyyy hh:mm", "dd/mm/yyyy hh:mm", "$/day", "$/h"])


@mess
def group_headers_above(book):
    book["Followers"][0:1] = [
        ["Name", "Port", "Window", None, "Rates", None],
        [None, None, *week()["Followers"][0][2:]],
    ]

    def finish(workbook):
        for cells in ("A1:A2", "B1:B2", "C1:D1", "E1:F1"):
            workbook["Followers"].merge_cells(cells)

    return finish


@mess
def merged_cells_and_ditto_marks(book):
    book["Followers"][2][1] = book["Followers"][2][4] = book["Followers"][3][4] = None
    book["Leaders"][2][4] = "〃"
    return lambda workbook: [workbook["Followers"].merge_cells(cells) for cells in ("B2:B3", "E2:E4")]


@mess
def last_weeks_sheets_hidden_or_marked(book):
    book["Followers old"], book["Leaders (2)"] = book["Followers"][:2], book["Leaders"][:2]
    book["Notes"] = [["Call the agent", "Monday"]]
    rename(book, Followers="Followers wk 10")

    def finish(workbook):
        workbook["Followers old"].sheet_state = workbook["Distances"].sheet_state = "hidden"

    return finish


@mess
def columns_of_the_users_own(book):
    extra = [["Type", "IMO", "Capacity", "Remarks"], *[["Container", 9_000_001, 800, "ok"]] * 3]
    for name in ("Leaders", "Followers"):
        book[name] = [[*more, *row] for more, row in zip(extra, book[name], strict=False)]


@mess
def origin_and_destination(book):
    head(book, 1, "To")
    book["Ports"] = [[row[0]] for row in (book["Ports"][0], *book["Ports"][:0:-1])]
    for name in ("Leaders", "Followers"):
        for i, row in enumerate(book[name]):
            row.insert(1, "Tianjin" if i else "From")


@mess
def ports_spelt_loosely(book):
    book["Leaders"][1][1], book["Leaders"][2][1] = " DALIAN\u00a0", "cn ytg"
    book["Followers"][1][1], book["Followers"][2][1] = "Yingkou (CNYIK)", "Ｙｉｎｇｋｏｕ\u200b"
    book["Distances"][0][1:] = ["CNTXG", "CNDAL", "CNYIK", "CNYTG"]


@mess
def hub_named_in_the_settings(book):
    book["Ports"] = [[row[0], row[2]] for row in (book["Ports"][0], *book["Ports"][:0:-1])]
    book["Settings"].append(["Hub", "Tianjin"])


@mess
def hub_as_a_type(book):
    for row, kind in zip(book["Ports"], ["Type", "Hub", "Feeder", "Feeder", "Feeder"], strict=True):
        row[1] = kind
    book["Ports"][1:] = book["Ports"][:0:-1]


@mess
def no_ports_sheet(book):
    del book["Ports"]


@mess
def lower_triangle_without_diagonal(book):
    book["Distances"] = [
        [None, "Tianjin", "Dalian", "Yingkou"],
        *(r[:i] for i, r in enumerate(book["Distances"]) if i > 1),
    ]


@mess
def triangle_of_zeros_and_crosses(book):
    for i, row in enumerate(book["Distances"][1:], 1):
        row[1 : i + 1] = [*[0] * (i - 1), "X"]


@mess
def rows_in_another_order_than_columns(book):
    book["Distances"][1:] = book["Distances"][:0:-1]
    book["Distances"][0][0] = "From \\ To"


def scaled(book, times, corner):
    book["Distances"] = [
        [corner, *book["Distances"][0][1:]],
        *([r[0], *(times(x) for x in r[1:])] for r in book["Distances"][1:]),
    ]


@mess
def kilometres_in_the_title(book):
    scaled(book, lambda nm: nm * 1.852, None)
    book["Distances"].insert(0, ["Sailing distances in kilometres"])


@mess
def kilometres_in_the_sheets_name(book):
    scaled(book, lambda nm: nm * 1.852, "Port")
    rename(book, Distances="Distances (km)")


@mess
def sailing_hours(book):
    scaled(book, lambda nm: nm / 14, "hours")


@mess
def list_with_repeats(book):
    names, rows = book["Distances"][0], book["Distances"][1:]
    pairs = [[row[0], names[j], row[j] * 1.852] for i, row in enumerate(rows) for j in range(i + 2, 5)]
    book["Distances"] = [["Origin", "Destination", "km"], ["Tianjin", "Dalian", 900], *pairs, ["Dalian", "Yantai", 400]]


@mess
def settings_across_in_other_units(book):
    book["Settings"] = [["Direction", "Speed (km/h)"], ["OUTBOUND", 14 * 1.852]]


@mess
def settings_without_a_header(book):
    book["Settings"] = [["Service speed:", 14 * 1.852, "km/h"], ["Planner", "A. N."]]


@mess
def settings_with_a_unit_column(book):
    book["Settings"] = [["Parameter", "Unit", "Value"], ["Speed", "km/h", 14 * 1.852]]


@mess
def date_and_time_in_two_columns(book):
    for name in ("Leaders", "Followers"):
        book[name][0][2:4] = ["Ready date", "Ready time", "ETA", "Time"]
        for row in book[name][1:]:
            row[2:4] = [row[2].date(), row[2].time(), f"{row[3]:%d/%m/%Y}", f"{row[3]:%H%M}"]


@mess
def one_date_with_clock_times_over_midnight(book):
    for name in ("Leaders", "Followers"):
        book[name][0][2:4] = ["Date", "ETD", "ETA"]
        for row in book[name][1:]:
            row[2:4] = [row[2].date(), row[2].time(), row[3].time()]


@mess
def window_in_one_cell(book):
    for name in ("Leaders", "Followers"):
        book[name][0][2:4] = ["Time window"]
        for row in book[name][1:]:
            row[2:4] = [f"{row[2]:%d.%m.%Y %H:%M}–{row[3]:%H:%M}"]


@mess
def due_as_time_allowed(book):
    head(book, 3, "Time allowed (h)")
    for row in fleet(book):
        row[3] = (row[3] - row[2]) / timedelta(hours=1)


@mess
def hours_from_a_start(book):
    change(book, (2, 3), lambda moment: moment - march(12, 0))
    book["Settings"].append(["Start", "12 March 2027"])

    def finish(workbook):
        workbook["Followers"]["D2"].number_format = "h:mm"

    return finish


@mess
def dates_that_lost_their_format(book):
    change(book, (2, 3), to_excel)


@mess
def chinese_built_in_date_format(book):
    change(book, (2, 3), lambda moment: to_excel(moment) - 3e-7)

    def finish(workbook):
        for name in ("Leaders", "Followers"):
            for row in workbook[name]["C2:D4"]:
                for cell in row:
                    cell.number_format = "0"
                    cell._style.numFmtId = 31

    return finish


@mess
def dates_from_1904(book):
    return lambda workbook: setattr(workbook, "epoch", CALENDAR_MAC_1904)


@mess
def one_typed_date_among_real_ones(book):
    book["Followers"][1][2], book["Followers"][2][2] = "03/12/2027 14:45", "12 Mar 00:15"


@mess
def thousands_mark_beside_plain_numbers(book):
    book["Leaders"][1][4] = "1,500"


@mess
def a_stray_cell_far_away(book):
    return lambda workbook: workbook["Followers"].cell(1_048_576, 16_384, "x")


@pytest.mark.parametrize("make", MESSES, ids=lambda make: make.__name__)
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
