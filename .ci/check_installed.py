"""Tries each verb and the window of an installed or bundled copy, from a folder outside the checkout.

    python .ci/check_installed.py PATH/TO/vesseltrain [--window PROGRAM] [--screenshot FILE.png] [--wine]

The window is driven with xdotool, so it is tried only on an X display.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path

PATIENCE_S = 240
"""Enough for a first solve, which compiles the kernels."""


Command = list[str]
FLEET = "fleet 本周.xlsx"


def need(holds: object, otherwise: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {otherwise}")


def run(program: Command, *words: str) -> subprocess.CompletedProcess[str]:
    began = time.perf_counter()
    done = subprocess.run([*program, *words], input="", capture_output=True, encoding="utf-8", timeout=PATIENCE_S)
    need(done.returncode == 0 and "Traceback" not in done.stderr, f"{words} gave {done.returncode}:\n{done.stderr}")
    print(f"ok {time.perf_counter() - began:5.1f} s  {' '.join(words)}", flush=True)
    return done


def need_file(name: str, begins: bytes) -> None:
    need(Path(name).read_bytes().startswith(begins), f"{name} is not of its kind")


def try_verbs(program: Command) -> float:
    """Returns the optimum of the fleet that the window is given."""
    run(program, "warm-up")
    need(
        any("\u4e00" <= c <= "\u9fff" for c in run(program, "solve", "--language", "zh_CN", "--help").stdout), "no 中文"
    )
    run(program, "template", "blank.xlsx")
    need_file("blank.xlsx", b"PK")

    run(program, "generate", "tiny.xlsx", "--leaders", "2", "--followers", "4", "--seed", "1")
    auto, compact, printed = (
        json.loads(run(program, "solve", "tiny.xlsx", "--json", "--method", method).stdout)
        for method in ("auto", "compact", "printed")
    )
    need(auto["status"] == compact["status"] == "optimal", "the tiny fleet was not proven")
    need(abs(auto["total_cost"] - compact["total_cost"]) < 0.1, "auto and compact disagree")
    need(0 < printed["lower_bound"] < auto["total_cost"] + 0.1, "the printed model gave no bound")

    solved = json.loads(run(program, "solve", "unsolved.xlsx", "--json", "--output", "计划 1.xlsx").stdout)
    need(abs(saved_cost(program, "计划 1.xlsx") - solved["total_cost"]) < 0.1, "the saved plan costs something else")
    run(program, "report", "计划 1.xlsx", "--output", "orders.pdf", "--chart", "chart.png")
    need_file("orders.pdf", b"%PDF")
    need_file("chart.png", b"\x89PNG")

    run(program, "study", "cost-ratio", "tiny.xlsx", "--workers", "2", "--output", "s.xlsx", "--output", "s.png")
    need_file("s.xlsx", b"PK")
    need_file("s.png", b"\x89PNG")
    try_running_schedule(program)
    return solved["total_cost"]


def try_running_schedule(program: Command) -> None:
    """Repeated voyages and closed ports have a solver of their own."""
    fleet = ("--leaders", "2", "--followers", "3", "--voyages", "2", "--closed-share", "0.5")
    run(program, "generate", "weeks.xlsx", *fleet)
    solved = json.loads(run(program, "solve", "weeks.xlsx", "--json", "--output", "weeks.xlsx", "--issue").stdout)
    need(solved["status"] == "optimal", "the running schedule was not proven")
    risk = json.loads(run(program, "risk", "weeks.xlsx", "--json", "--draws", "20").stdout)
    need(abs(risk["expected_cost"] - solved["total_cost"]) < 0.1, "without delays the plan costs something else")
    moved = json.loads(run(program, "move-on", "weeks.xlsx", "--to", "900", "--output", "next.xlsx", "--json").stdout)
    need(moved["filed"], "no voyage was filed")


def saved_cost(program: Command, name: str) -> float:
    return json.loads(run(program, "check", name, "--json").stdout)["total_cost"]


def xdotool(*words: str) -> str:
    return subprocess.run(["xdotool", *words], capture_output=True, encoding="utf-8").stdout.strip()


def try_window(program: Command, screenshot: Path | None) -> None:
    """Open the fleet, solve, save and quit."""
    began = time.perf_counter()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    process = subprocess.Popen([*program, FLEET], encoding="utf-8", errors="replace", **pipes)

    def wait_for(what: str, found: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE_S
        while not found():
            need(process.poll() is None and time.monotonic() < deadline, f"the window never {what}")
            time.sleep(0.1)

    def window() -> str:
        return xdotool("search", "--onlyvisible", "--all", "--pid", str(process.pid), "--name", "fleet")

    def press(key: str, *, unsaved: bool) -> bool:
        """A key can come before the window is ready for it, so it is pressed again while nothing has happened."""
        xdotool("windowfocus", window(), "key", key)
        for _ in range(10):
            time.sleep(0.1)
            if ("*" in xdotool("getwindowname", window())) == unsaved:
                return True
        return False

    try:
        wait_for("opened the workbook", window)
        wait_for("showed a plan", lambda: press("F5", unsaved=True))
        print(f"ok {time.perf_counter() - began:5.1f} s  the window, from its start to the first plan", flush=True)
        if screenshot:
            time.sleep(2)
            subprocess.run(["import", "-window", "root", screenshot], check=True)
        wait_for("saved", lambda: press("ctrl+s", unsaved=False))
        xdotool("key", "ctrl+q")
        need(process.wait(30) == 0, "the window did not end cleanly")
    finally:
        process.kill()
        log = Path(os.environ["VESSELTRAIN_HOME"], "errors.log")
        said = process.communicate()[0] + (log.read_text("utf-8", "replace") if log.exists() else "")
        print(said, end="", file=sys.stderr)
    need("Traceback" not in said, "the window met an error")
    print("ok          the window: open, solve, save, quit")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", type=os.path.abspath)
    parser.add_argument("--window", type=os.path.abspath, help="the program that opens the window, if another")
    parser.add_argument("--screenshot", type=os.path.abspath, help="needs ImageMagick")
    parser.add_argument("--wine", action="store_true", help="the programs are for Windows, and Wine is to run them")
    args, began_in = parser.parse_args(), Path.cwd()
    program, window = (["wine", path] if args.wine else [path] for path in (args.program, args.window or args.program))
    for name in ("PYTHONPATH", "QT_QPA_PLATFORM"):
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory(prefix="本周 plans ") as folder:
        os.environ.update(VESSELTRAIN_HOME=str(Path(folder, "home")), TMPDIR=folder)
        os.environ.update(dict.fromkeys(("WINETEMP", "WINETMP"), f"Z:{folder}") if args.wine else {})
        os.chdir(folder)
        try:
            run(program, "generate", FLEET, "--leaders", "4", "--followers", "12", "--start", f"{date.today()}")
            shutil.copyfile(FLEET, "unsolved.xlsx")
            # The window comes first, as it does for a user, so it must compile the solver if nothing else has.
            if on_screen := os.environ.get("DISPLAY") and shutil.which("xdotool"):
                try_window(window, args.screenshot)
            optimum = try_verbs(program)
            if on_screen:
                need(abs(saved_cost(program, FLEET) - optimum) < 0.1, "the window saved another plan")
            else:
                print("The window was NOT tried: that needs an X display and xdotool.")
        finally:
            os.chdir(began_in)


if __name__ == "__main__":
    main()
