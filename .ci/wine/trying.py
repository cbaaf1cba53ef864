"""The life of an installation under Wine: installed, used, upgraded and uninstalled."""

import getpass
import shutil
import subprocess
import sys
import time
from pathlib import Path

import machine
from check_installed import PATIENCE_S, need, xdotool

NAME = "Vessel Train Planner"
KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\vesseltrain"
USER = machine.DRIVE_C / "users" / getpass.getuser()
FOLDER = USER / "程序 and tools" / NAME
WINDOW = FOLDER / f"{NAME}.exe"
DATA = USER / "AppData" / "Local" / "vesseltrain"
SHORTCUT = USER / "AppData" / "Roaming" / "Microsoft" / "Windows" / "Start Menu" / "Programs" / f"{NAME}.lnk"


def try_installer(setup: Path, *words: str) -> None:
    for folder in (FOLDER, DATA):
        shutil.rmtree(folder, ignore_errors=True)
    _install(setup)
    with machine.gaps_filled(FOLDER):
        check = [machine.ROOT / ".ci" / "check_installed.py", "--wine", FOLDER / "vesseltrain.exe", "--window", WINDOW]
        need(subprocess.call([sys.executable, *check, *words], env=machine.environment()) == 0, "the installed copy")
        _refuses_while_running(setup)

    workbooks = [FOLDER / "week 12.xlsx", FOLDER / "_internal" / "vtmodel" / "_resources" / "examples" / "mine.xlsx"]
    kept = [*workbooks, DATA / "preferences.ini"]
    for path in kept:
        path.write_text("the user's own")
    need(_run(setup, "/S") == 0, "the upgrade failed")
    need(WINDOW.exists() and SHORTCUT.exists(), "the upgrade did not go where the first installation was")
    need(all(path.read_text() == "the user's own" for path in kept), "the upgrade changed a file of the user's")
    print("ok          an upgrade keeps preferences and workbooks")

    _run(FOLDER / "Uninstall.exe", "/S")
    _wait_for_wine()  # the uninstaller goes on in a copy of itself
    left = {path for folder in (FOLDER, DATA / "Cache") for path in folder.rglob("*") if path.is_file()}
    need(left == set(workbooks) and all(map(Path.exists, kept)), f"the uninstaller left {sorted(left)[:9]}")
    need(not SHORTCUT.exists() and _run("reg", "query", KEY) != 0, "Windows still lists the program")
    print("ok          the uninstaller leaves only workbooks and preferences")


def _install(setup: Path) -> None:
    # The installer takes its folder only unquoted, which a path with spaces cannot be here, or from the registry.
    _run("reg", "add", KEY, "/f", "/v", "InstallLocation", "/d", machine.windows_path(FOLDER))
    began = time.perf_counter()
    need(_run(setup, "/S") == 0 and WINDOW.exists(), "the installer failed")
    print(f"ok {time.perf_counter() - began:5.1f} s  the installation", flush=True)
    need(any(DATA.glob("Cache/kernels-*/complete")), "the installer did not compile the solver")


def _refuses_while_running(setup: Path) -> None:
    need(_run("start", machine.windows_path(SHORTCUT)) == 0, "there is no Start-menu entry")
    deadline = time.monotonic() + PATIENCE_S
    while not (window := xdotool("search", "--onlyvisible", "--name", NAME)):
        need(time.monotonic() < deadline, "the Start-menu entry opened no window")
        time.sleep(0.5)
    need(_run(setup, "/S") == 2 and WINDOW.exists(), "the installer did not stop for the open window")
    xdotool("windowfocus", window, "key", "ctrl+q")
    _wait_for_wine()
    print("ok          the Start-menu entry opens the window, and no upgrade begins while it is open", flush=True)


def _run(*command: str | Path) -> int:
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    return subprocess.call(["wine", *command], env=machine.environment(), **quiet)


def _wait_for_wine() -> None:
    subprocess.run(["wineserver", "--wait"], env=machine.environment(), timeout=PATIENCE_S, check=True)
