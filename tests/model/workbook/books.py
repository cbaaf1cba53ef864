"""One small week as plain rows, and ways to save it after making a mess of it."""

import csv
from datetime import datetime

import openpyxl

from vtmodel.inputs.findings import errors
from vtmodel.workbook.read.reading import read_document


def march(day, hour, minute=0):
    return datetime(2027, 3, day, hour, minute)


def week():
    return {
        "Ports": [
            ["Port", "Hub", "Code", "Latitude", "Longitude"],
            ["Tianjin", "yes", "CNTXG", 38.9667, 117.8333],
            ["Dalian", None, "CNDAL", 38.9167, 121.6667],
            ["Yingkou", None, "CNYIK", 40.6833, 122.2333],
            ["Yantai", None, "CNYTG", 37.55, 121.45],
        ],
        "Distances": [
            ["n mile", "Tianjin", "Dalian", "Yingkou", "Yantai"],
            ["Tianjin", 0, 220, 266, 203],
            ["Dalian", 220, 0, 223, 90],
            ["Yingkou", 266, 223, 0, 227],
            ["Yantai", 203, 90, 227, 0],
        ],
        "Leaders": [
            ["Name", "Port", "Ready", "Due", "Cost per hour", "Penalty per hour", "Max followers"],
            ["L1", "Dalian", march(12, 5, 45), march(12, 23, 45), 1500, 200, 3],
            ["L2", "Yantai", march(13, 21, 30), march(14, 18, 15), 1500, 200, 2],
        ],
        "Followers": [
            ["Name", "Port", "Ready", "Due", "Cost per hour", "Penalty per hour"],
            ["F1", "Yingkou", march(12, 14, 45), march(13, 13, 15), 1050.5, 200],
            ["F2", "Yingkou", march(12, 0, 15), march(12, 22, 30), 1050.5, 200],
            ["F3", "Yantai", march(13, 12), march(14, 9), 1050.5, 200],
        ],
        "Settings": [["Setting", "Value"], ["Direction", "Outbound"], ["Speed (kn)", 14]],
    }


def save(folder, book, finish=None, name="week.xlsx"):
    """`finish` gets the openpyxl workbook, for merging, hiding and formatting."""
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in book.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if finish:
        finish(workbook)
    workbook.save(folder / name)
    return folder / name


def save_csv(folder, book, encoding="utf-8", separator=",", decimal=".", before=""):
    for title, rows in book.items():
        with (folder / f"{title}.csv").open("w", encoding=encoding, newline="") as stream:
            stream.write(before)
            lines = [[str(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in r] for r in rows]
            csv.writer(stream, delimiter=separator).writerows(lines)
    return folder


def scenario_of(path, **options):
    reading = read_document(path, **options)
    assert not errors(reading.findings), "\n".join(map(str, reading.findings))
    return reading.document.main.scenario


def said(path, **options):
    return "\n".join(map(str, read_document(path, **options).findings))


def fleet(book):
    return [*book["Leaders"][1:], *book["Followers"][1:]]


def change(book, columns, how):
    for row in fleet(book):
        for column in columns:
            row[column] = how(row[column])


def head(book, column, header):
    book["Leaders"][0][column] = book["Followers"][0][column] = header


def rename(book, **names):
    for old, new in names.items():
        book[new] = book.pop(old)


def collecting(functions):
    """A decorator that lists what it decorates."""
    return lambda function: functions.append(function) or function
