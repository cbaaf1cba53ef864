"""Ways to lay out and label the week. Each changes the rows, and may return a last touch for `save`."""

from tests.model.workbook.books import change, collecting, head, march, rename, week

MESSES = []
mess = collecting(MESSES)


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
def other_sheets_with_likely_names(book):
    rename(book, Ports="Port list", Distances="Distance table", Leaders="Lead ships")
    book["Port dues"] = [["Tariff", "Amount"], ["Pilot", 300]]
    book["Distance notes"] = [["Checked by", "On", "Result"], ["Wu", "Monday", "ok"]]
    book["Vessel particulars"] = [["Name", "LOA", "Beam"], ["L1", 110, 11.4]]


@mess
def a_stray_cell_far_away(book):
    return lambda workbook: workbook["Followers"].cell(1_048_576, 16_384, "x")


@mess
def longer_headers_and_a_count_at_the_end(book):
    for c, header in enumerate(["Vessel/Voyage", "Discharge port", "ETD Tianjin", "Required ETA", "Cost p/h"]):
        head(book, c, header)
    book["Followers"] += [["3 vessels", None, None, None, 3151.5], ["END"]]


@mess
def leftovers_below_the_tables(book):
    book["Leaders"] += [["Fleet total", None, None, None, 3000], ["Checked by", "ops"], *[[]] * 20, [None, "x"]]
    book["Followers"] += [[None, None, None, None, 1050.5, 200]] * 2 + [[0] * 6]
