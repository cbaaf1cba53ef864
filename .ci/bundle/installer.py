"""Packs a Windows bundle into an installer with NSIS, which runs on Windows and on Linux."""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
BUNDLE = ROOT / "dist" / "vesseltrain"
ICON = ROOT / "build" / "vesseltrain" / "icon.ico"
"""vesseltrain.spec draws it."""
VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
INSTALLER = ROOT / "dist" / f"vesseltrain-{VERSION}-setup.exe"


def find_nsis() -> str | None:
    return shutil.which("makensis") or shutil.which("makensis", path=Path(os.getenv("PROGRAMFILES(X86)", ""), "NSIS"))


def pack(nsis: str, *options: str) -> None:
    size = sum(path.stat().st_size for path in BUNDLE.rglob("*") if path.is_file())
    with tempfile.TemporaryDirectory() as folder:
        removals = Path(folder, "removals.nsh")
        removals.write_text("\n".join(_removals()) + "\n", "utf-8")
        values = {"VERSION": VERSION, "BUNDLE": BUNDLE, "ICON": ICON, "OUTPUT": INSTALLER, "SIZE_KB": size // 1024}
        defines = [f"-D{name}={value}" for name, value in (values | {"REMOVALS": removals}).items()]
        if status := subprocess.call(
            [nsis, "-V2", "-INPUTCHARSET", "UTF8", *options, *defines, HERE / "installer.nsi"]
        ):
            sys.exit(status)
    print(f"Built {INSTALLER}: {INSTALLER.stat().st_size / 1e6:.0f} MB, and {size / 1e6:.0f} MB when installed.")


def _removals() -> Iterator[str]:
    """Each file by name and each folder only if empty, so that a workbook saved among them is left alone."""
    for path in sorted(BUNDLE.rglob("*"), reverse=True):
        inside = "\\".join(path.relative_to(BUNDLE).parts).replace("$", "$$")
        yield f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{inside}"'
