"""Tries each verb and the window of an installed or bundled copy, from a folder outside the checkout.

    python .ci/check_installed.py PATH/TO/vesseltrain [--window PROGRAM] [--screenshot FILE.png]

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
from pathlib import Path

PATIENCE_S = 240
"""Enough for a first solve, which compiles the kernels."""


def need(holds: object, otherwise: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {otherwise}")


def run(program: Path, *words: str) -> subprocess.CompletedProcess[str]:
    began = time.perf_counter()
    done = subprocess.run([program, *words], capture_output=True, encoding="utf-8", timeout=PATIENCE_S)
    need(done.returncode == 0 and "Traceback" not in done.stderr, f"{words} gave {done.returncode}:\n{done.stderr}")
    print(f"ok {time.perf_counter() - began:5.1f} s  {' '.join(words)}", flush=True)
    return done


def need_file(name: str, begins: bytes) -> None:
    need(Path(name).read_bytes().startswith(begins), f"{name} is not of its kind")


def try_verbs(program: Path) -> float:
    """Leaves fleet.xlsx unsolved, and returns its optimum."""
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

    run(
        program, "generate", "fleet.xlsx", "--leaders", "4", "--followers", "12", "--seed", "1", "--start", "2027-03-01"
    )
    solved = json.loads(run(program, "solve", "fleet.xlsx", "--json", "--output", "计划 1.xlsx").stdout)
    need(abs(saved_cost(program, "计划 1.xlsx") - solved["total_cost"]) < 0.1, "the saved plan costs something else")
    run(program, "report", "计划 1.xlsx", "--output", "orders.pdf", "--chart", "chart.png")
    need_file("orders.pdf", b"%PDF")
    need_file("chart.png", b"\x89PNG")

    run(program, "study", "cost-ratio", "tiny.xlsx", "--workers", "2", "--output", "s.xlsx", "--output", "s.png")
    need_file("s.xlsx", b"PK")
    need_file("s.png", b"\x89PNG")
    return solved["total_cost"]


def saved_cost(program: Path, name: str) -> float:
    return json.loads(run(program, "check", name, "--json").stdout)["total_cost"]


def xdotool(*words: str) -> str:
    return subprocess.run(["xdotool", *words], capture_output=True, encoding="utf-8").stdout.strip()


def try_window(program: Path, screenshot: Path | None) -> None:
    """Open fleet.xlsx, solve, save and quit."""
    with Path("stderr.txt").open("wb") as stderr:
        process = subprocess.Popen([program, "fleet.xlsx"], stderr=stderr)

    def wait_for(what: str, found: Callable[[], object]) -> None:
        deadline = time.monotonic() + 60
        while not found():
            need(process.poll() is None and time.monotonic() < deadline, f"the window never {what}")
            time.sleep(0.5)

    def window() -> str:
        return xdotool("search", "--onlyvisible", "--all", "--pid", str(process.pid), "--name", "fleet")

    def unsaved_after(key: str) -> bool:
        """A key can come before the window is ready for it, so it is pressed again while nothing has happened."""
        xdotool("windowfocus", window(), "key", key)
        time.sleep(1)
        return "*" in xdotool("getwindowname", window())

    try:
        wait_for("opened the workbook", window)
        wait_for("showed a plan", lambda: unsaved_after("F5"))
        if screenshot:
            subprocess.run(["import", "-window", "root", screenshot], check=True)
        wait_for("saved", lambda: not unsaved_after("ctrl+s"))
        xdotool("key", "ctrl+q")
        need(process.wait(30) == 0, "the window did not end cleanly")
    finally:
        process.kill()
        process.wait()
        logs = (Path("stderr.txt"), Path(os.environ["VESSELTRAIN_HOME"], "errors.log"))
        said = "".join(log.read_text("utf-8", "replace") for log in logs if log.exists())
        print(said, end="", file=sys.stderr)
    need("Traceback" not in said, "the window met an error")
    print("ok          the window: open, solve, save, quit")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", type=os.path.abspath)
    parser.add_argument("--window", type=os.path.abspath, help="the program that opens the window, if another")
    parser.add_argument("--screenshot", type=os.path.abspath, help="needs ImageMagick")
    args, began_in = parser.parse_args(), Path.cwd()
    for name in ("PYTHONPATH", "QT_QPA_PLATFORM"):
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory(prefix="本周 plans ") as folder:
        os.environ.update(VESSELTRAIN_HOME=str(Path(folder, "home")), TMPDIR=folder)
        os.chdir(folder)
        try:
            optimum = try_verbs(args.program)
            if os.environ.get("DISPLAY") and shutil.which("xdotool"):
                try_window(args.window or args.program, args.screenshot)
                need(abs(saved_cost(args.program, "fleet.xlsx") - optimum) < 0.1, "the window saved another plan")
            else:
                print("The window was NOT tried: that needs an X display and xdotool.")
        finally:
            os.chdir(began_in)


if __name__ == "__main__":
    main()
