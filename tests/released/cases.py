"""What a program written for release 1.0.0 does. It uses only the public API and the command line.

Each case runs in a folder that holds a copy of the samples. What it returns is recorded, and later compared.
"""

import contextlib
import io
import json
import re
from dataclasses import replace
from datetime import datetime
from functools import partial

import openpyxl

import vtmodel
from vtmodel import Call, Crewed, Direction, Follower, Leader, Plan, Port, Scenario, Settings, Train
from vtmodel.cli import main
from vtmodel.studies import run_study

NOW = datetime(2027, 3, 1, 9, 0)
"""One train has left by then."""


def fleet(**settings):
    """It uses every rule. Its figures are uneven so that no two plans cost the same, which `record.py` checks."""
    return Scenario(
        ports=(
            Port("Tianjin", code="CNTSN", latitude=38.97, longitude=117.8),
            Port("Dalian", call_time_h=1.5),
            Port("Yingkou", call_time_h=0.75),
            Port("Yantai", call_time_h=2.0),
        ),
        hub="Tianjin",
        distances_nm=((0, 220, 266, 203), (220, 0, 223, 90), (266, 223, 0, 227), (203, 90, 227, 0)),
        leaders=(
            Leader("Anna", "Dalian", ready_h=2, cost_per_h=510, due_h=21, penalty_per_h=430, max_followers=3),
            Leader("Berta", "Yingkou", ready_h=14, cost_per_h=545, due_h=36, penalty_per_h=170, max_followers=2),
            Leader("Clara", "Tianjin", ready_h=11, cost_per_h=395),
        ),
        followers=(
            Follower("F1", "Yantai", ready_h=4, cost_per_h=311, due_h=16, penalty_per_h=260),
            Follower("F2", "Dalian", ready_h=1, cost_per_h=337, due_h=30, penalty_per_h=90, latest_h=60),
            Follower("F3", "Yingkou", ready_h=16.5, cost_per_h=293, pinned_to="Berta", max_speed_kn=16),
            Follower("F4", "Yantai", ready_h=27, cost_per_h=359, due_h=44, penalty_per_h=120, crewed_cost_per_h=620),
            Follower("海鸥 5", "Yingkou", ready_h=12, cost_per_h=323, due_h=33, penalty_per_h=140),
        ),
        settings=Settings(**settings),
    )


def dated(**settings):
    return fleet(start=datetime(2027, 3, 1), time_zone="Asia/Shanghai", currency="USD", **settings)


def changed(scenario, name, **fields):
    followers = tuple(replace(one, **fields) if one.name == name else one for one in scenario.followers)
    return replace(scenario, followers=followers)


def impossible():
    return changed(fleet(), "F2", latest_h=9)


def plain():
    """Only the paper's rules, which every method honours."""
    whole = fleet()
    return replace(
        whole,
        ports=tuple(Port(port.name) for port in whole.ports),
        leaders=whole.leaders[:1],
        followers=(whole.followers[0], whole.followers[-1]),
    )


BY_HAND = Plan(
    (
        Train("Anna", (Call("Yantai", ("F1",)), Call("Dalian", ("F2",))), speed_kn=15.0, locked=True),
        Train("Berta", (Call("Yingkou", ("F3",)),)),
        Train("Clara", (Call("Yingkou", ("海鸥 5",)),)),
    ),
    (Crewed("F4"),),
)


def raised(function, *arguments, **options):
    try:
        function(*arguments, **options)
    except (ValueError, OSError) as error:
        kinds = (ValueError, OSError, vtmodel.WorkbookError, vtmodel.SaveError, vtmodel.UnsupportedRuleError)
        return {"is": {kind.__name__: True for kind in kinds if isinstance(error, kind)}, "error": error}
    return "nothing was raised"


def api_read():
    scenario = vtmodel.read("inputs.xlsx", date_order="dmy")
    clock, anna = scenario.clock, scenario.leaders[0]
    return {
        "scenario": scenario,
        "methods": [clock.hours(NOW), clock.moment(9.5), clock.text(9.5), scenario.earliest_h(anna)],
        "ends": " to ".join(scenario.ends(anna)),
        "distance": scenario.network.distance_nm("Dalian", "Yantai"),
        "no plan": vtmodel.read_plan("inputs.xlsx"),
        "refused": raised(vtmodel.read, "misspelt.xlsx"),
    }


def api_read_plan():
    plans = {name: vtmodel.read_plan(f"{name}.xlsx") for name in ("locked", "orders", "return", "return-orders")}
    return plans | {"escorts": plans["locked"].escorts(), "issued": vtmodel.read("orders.xlsx").orders}


def api_read_with_a_return():
    """The way out alone, which a program may solve again."""
    scenario = vtmodel.read("return.xlsx")
    return {"names": [one.name for one in scenario.vessels], "cost": vtmodel.solve(scenario).schedule.total_cost}


def api_evaluate():
    wrong = Plan((Train("Anna", (Call("Yingkou", ("F3",)), Call("Dalian", ("F1", "F2", "F4")))), Train("Berta")))
    broken = vtmodel.evaluate(fleet(), wrong)
    return {
        "outbound": vtmodel.evaluate(fleet(other_speeds_kn=(12.0, 17.0), conventional_cost_per_h=560.0), BY_HAND),
        "backhaul": vtmodel.evaluate(fleet(direction=Direction.BACKHAUL), BY_HAND),
        "broken": {"sailable": broken.sailable, "unserved": broken.unserved, "broken_rules": broken.broken_rules},
    }


def api_solve():
    reports = []
    solution = vtmodel.solve(dated(other_speeds_kn=(12.0, 17.0)), seed=3, threads=1, on_progress=reports.append)
    last = [report for report in reports if report.plan][-1]
    return {
        "solution": solution,
        "progress": {name: hasattr(last, name) for name in ("seconds", "lower_bound", "objective", "gap", "compiling")},
        "locked": vtmodel.solve(fleet(), start=BY_HAND).plan,
    }


def api_other_methods():
    return {
        "compact": vtmodel.solve(plain(), method="compact"),
        "printed": vtmodel.solve(plain(), method="printed"),
        "refused": raised(vtmodel.solve, fleet(other_speeds_kn=(12.0,)), method="printed"),
    }


def api_infeasible():
    solution = vtmodel.solve(impossible())
    return {"status": solution.status, "gap": solution.gap, "plan": solution.plan, "conflicts": solution.conflicts}


def api_replan():
    today = changed(dated(price_per_change=250.0), "海鸥 5", ready_h=23)
    return vtmodel.replan(today, dated(), vtmodel.solve(dated()).plan, now=NOW, time_limit_s=20)


def api_plan_return():
    return vtmodel.plan_return(dated(), BY_HAND, turnaround_h=12, time_limit_s=20)


def api_write():
    solution = vtmodel.solve(dated())
    vtmodel.write("a.xlsx", dated(), solution)
    vtmodel.write("b.xlsx", fleet(), BY_HAND)
    vtmodel.write("c.xlsx", dated(), solution, back=vtmodel.plan_return(dated(), solution.plan, turnaround_h=12))
    return {
        "same scenario": vtmodel.read("a.xlsx") == dated(),
        "status": command("check a.xlsx --json")["json"]["status"],
        "plan": vtmodel.read_plan("b.xlsx"),
        "round trip": command("check c.xlsx --json")["json"]["round_trip"],
        "would lose what-ifs": raised(vtmodel.write, "locked.xlsx", fleet()),
    }


def api_run_study():
    result = run_study("cost-ratio", plain(), workers=1)
    return {
        "result": {"key": result.key, "complete": result.complete, "findings": [bool(result.findings)]},
        "summary": {name: list(result.summary[name]) for name in ("cost_ratio", "saving")},
        "columns": {name: dict.fromkeys(getattr(result, name), True) for name in ("summary", "solves")},
        "refused": raised(run_study, "no such study"),
    }


def command(line):
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        status = main(line.split())
    return {"exit": status, "json": json.loads(out.getvalue())} if "--json" in line else (status, out.getvalue())


def verbs_and_flags():
    def words(verb):
        status, text = command(f"{verb} --help")
        choices = ",".join(re.findall(r"\{(\S+)\}", text)).split(",")
        studies = re.findall(r"^  ([a-z-]+)  ", text.partition("studies:")[2], re.MULTILINE)
        return {"exit": status} | dict.fromkeys(filter(None, (*re.findall(r"--[a-z-]+", text), *choices, *studies)), 1)

    return {verb: words(verb) for verb in ("", "solve", "check", "template", "report", "generate", "study", "warm-up")}


def generate():
    command("generate drawn.xlsx --leaders 2 --followers 3 --seed 7 --direction backhaul --start 2027-03-01")
    drawn = vtmodel.read("drawn.xlsx")
    return {"leaders": drawn.leaders, "followers": drawn.followers, "settings": drawn.settings}


def issue_then_replan():
    command("solve inputs.xlsx --output week.xlsx --issue")
    book = openpyxl.load_workbook("week.xlsx")
    header = [cell.value for cell in book["Followers"][1]]
    book["Followers"].cell(6, header.index("Ready") + 1, datetime(2027, 3, 1, 23))
    book["Followers"].delete_rows(5)
    book.save("week.xlsx")
    return command("solve week.xlsx --now 2027-03-01T09:00 --price-per-change 250 --json")


def rows(path, sheet=None):
    return [row for one in openpyxl.load_workbook(path) if sheet in (None, one.title) for row in one.values]


def saved_again():
    """Locks, what-ifs, the user's own columns and settings, and the mark on an estimate all outlive a save."""
    command("solve locked.xlsx --output again.xlsx")
    header, *followers = rows("again.xlsx", "Followers")
    figures = {row[0]: [x for x in row if isinstance(x, int | float)] for row in rows("again.xlsx", "What-ifs")}
    return {
        "plan": vtmodel.read_plan("again.xlsx"),
        "own column": {row[0]: row[header.index("Booking")] for row in followers},
        "own setting": [row[1] for row in rows("again.xlsx", "Settings") if row[0] == "Planner"],
        "what-ifs": {name: {f"{x:.0f}": True for x in figures[name] if x > 1000} for name in ("Slower", "Without F4")},
        "estimate": openpyxl.load_workbook("again.xlsx")["Distances"]["E3"].font.italic,
    }


def orders_saved_again():
    command("solve orders.xlsx --output again.xlsx")
    return command("solve again.xlsx --json")["json"]["changes"]


def return_saved_again():
    """The return's own Due and orders outlive a save."""
    command("solve return-orders.xlsx --round-trip --output again.xlsx")
    back = command("solve again.xlsx --round-trip --json")["json"]["return"]
    return {"due": {one["name"]: one["due"] for one in back["vessels"]}, "changes": back["changes"]}


def return_with_orders(line):
    """Each leg was proven alone, and the conventional ships were ready when the planned ones were.

    With a Due on the way back neither need hold for the whole, so these figures must only be there.
    """
    result = command(line)
    for part in (result["json"], result["json"]["return"], result["json"]["round_trip"]):
        part |= {key: "given" for key in ("status", "lower_bound", "gap", "conventional_cost", "saving") if key in part}
    return result


COMMANDS = {
    "solve": "solve inputs.xlsx --json --time-limit 20 --seed 2",
    "solve_backhaul": "solve inputs.xlsx --json --direction backhaul",
    "solve_printed": "solve plain.xlsx --json --method printed",
    "solve_infeasible": "solve impossible.xlsx --json",
    "solve_invalid": "solve misspelt.xlsx --json",
    "solve_locked": "solve locked.xlsx --json",
    "solve_orders": "solve orders.xlsx --json",
    "solve_round_trip": "solve inputs.xlsx --json --round-trip --turnaround 12",
    "check_inputs": "check inputs.xlsx --json",
    "check_locked": "check locked.xlsx --json",
    "check_orders": "check orders.xlsx --json",
    "check_broken": "check broken.xlsx --json",
    "check_return": "check return.xlsx --json",
}
CASES = {
    **{
        case.__name__: case
        for case in (
            *(api_read, api_read_plan, api_read_with_a_return, api_evaluate, api_solve, api_other_methods),
            *(api_infeasible, api_replan, api_plan_return, api_write, api_run_study),
            *(verbs_and_flags, generate, issue_then_replan, saved_again, orders_saved_again, return_saved_again),
        )
    },
    **{name: partial(command, line) for name, line in COMMANDS.items()},
    "check_return_orders": partial(return_with_orders, "check return-orders.xlsx --json"),
    "solve_return_orders": partial(return_with_orders, "solve return-orders.xlsx --json --round-trip"),
}
