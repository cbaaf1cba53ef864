"""Builds dist/vesseltrain, a folder that runs without Python, for the system that this is run on.

    python .ci/bundle/build.py

It builds in an environment of its own, build/venv, so that the folder carries the tested versions and nothing more.
"""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
VENV = ROOT / "build" / "venv"
PYTHON = VENV / "Scripts" / "python.exe" if os.name == "nt" else VENV / "bin" / "python"


def main() -> int:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    libraries = [*project["dependencies"], *project["optional-dependencies"]["bundle"]]
    commands: list[list[str | Path]] = [
        [sys.executable, "-m", "venv", VENV],
        [PYTHON, "-m", "pip", "install", "--no-compile", "--constraint", ROOT / ".ci" / "constraints.txt", *libraries],
        [PYTHON, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", HERE / "vesseltrain.spec"],
    ]
    for command in commands:
        if status := subprocess.call(command, cwd=ROOT):
            return status
    print(f"Built {ROOT / 'dist' / 'vesseltrain'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
