"""Ways to write the week's distances, settings, times and amounts."""

from datetime import timedelta

from openpyxl.utils.datetime import CALENDAR_MAC_1904, to_excel

from tests.model.workbook.books import change, collecting, fleet, head, march, rename

MESSES = []
mess = collecting(MESSES)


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
def a_title_with_figures_that_are_no_unit(book):
    book["Distances"][0][0] = None
    book["Distances"].insert(0, ["Distances at 26 km/h, as of 1200 hrs"])


@mess
def just_date_and_time(book):
    for name in ("Leaders", "Followers"):
        book[name][0][2:3] = ["Date", "Time"]
        for row in book[name][1:]:
            row[2:4] = [row[2].date(), f"{row[2]:%H:%M}", f"+{(row[3] - row[2]) / timedelta(hours=1)} h"]


@mess
def names_along_the_diagonal(book):
    book["Distances"] = [[*row[1:i], row[0]] for i, row in enumerate(book["Distances"]) if i]


@mess
def list_in_groups_with_a_column_of_units(book):
    names, rows = book["Distances"][0], book["Distances"][1:]
    pairs = ((i, j, row) for i, row in enumerate(rows) for j in range(i + 2, 5))
    lines = ([row[0] if j == i + 2 else None, names[j], f"{row[j] * 1.852:.3f}", "km"] for i, j, row in pairs)
    book["Distances"] = [["From", "To", "Distance", "Unit"], *lines]


@mess
def list_under_unknown_headers(book):
    list_with_repeats(book)
    book["Distances"][0] = ["Von", "Nach", "Entfernung (km)"]


@mess
def a_title_that_speaks_of_hours(book):
    book["Distances"][0][0] = None
    book["Distances"].insert(0, ["Costs are in USD per hour"])
