"""Builds dist/vesseltrain, a folder that runs without Python, for the system that this is run on.

    python .ci/bundle/build.py

It builds in an environment of its own, build/venv, so that the folder carries the tested versions and nothing more.
On Windows it also builds the installer, if NSIS is installed.
"""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import installer

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
VENV = ROOT / "build" / "venv"
PYTHON = VENV / "Scripts" / "python.exe" if os.name == "nt" else VENV / "bin" / "python"


def main() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    libraries = [*project["dependencies"], *project["optional-dependencies"]["bundle"]]
    run(sys.executable, "-m", "venv", VENV)
    run(PYTHON, "-m", "pip", "install", "--no-compile", "--constraint", ROOT / ".ci" / "constraints.txt", *libraries)
    for plugin in VENV.rglob("libqgtk3.so"):  # it would bring all of GTK along, and the window has its own style
        plugin.unlink()
    run(PYTHON, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", HERE / "vesseltrain.spec")
    print(f"Built {installer.BUNDLE}")
    if os.name == "nt":
        installer.pack(installer.find_nsis() or sys.exit("The installer was not built: that needs NSIS 3."))


def run(*command: str | Path) -> None:
    if status := subprocess.call(command, cwd=ROOT):
        sys.exit(status)


if __name__ == "__main__":
    main()
