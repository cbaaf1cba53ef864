"""Gathers the licences of what a bundle carries. A library without a licence text stops the build."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

HERE = Path(__file__).resolve().parent
RESOURCES = HERE.parent.parent / "resources"
_LICENCE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_QT = ("pyside6_essentials", "shiboken6")
"""Their wheels hold no licence text."""

_PREFACE = """\
Vessel Train Planner carries the parts below. Each has a folder here with its licence.

Qt and Qt for Python (PySide6, Shiboken) are used under the LGPL, version 3. They are unchanged, and are separate
files in _internal that you may replace. Their source, with the notices of the libraries inside Qt, is published by
The Qt Company at https://code.qt.io. The source of CBC is published by COIN-OR at https://github.com/coin-or/Cbc.

"""


def write_notices(folder: Path, carried: list[Path], cbc: Path) -> None:
    """`carried` holds the source of every module and shared library in the bundle."""
    parts = dict(_python_packages({path.resolve() for path in carried})) | dict(_debian_packages(carried))
    homes = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    parts[f"Python {sys.version.split()[0]}"] = [path for home in homes for path in home.glob("LICENSE*")]
    parts["Coastline and ports"] = [*(RESOURCES / "geo").glob("LICENSE*"), RESOURCES / "geo" / "README.md"]
    if cbc.exists():
        parts["CBC"] = [cbc.with_name("coin-license.txt")]
    for name, texts in parts.items():
        if not texts:
            raise SystemExit(f"No licence text was found for {name}.")
        (folder / name).mkdir(parents=True, exist_ok=True)
        for number, text in enumerate(texts, 1):  # a package may hold many files called LICENSE
            shutil.copyfile(text, folder / name / f"{number}-{text.name}")
    (folder / "README.txt").write_text(_PREFACE + "\n".join(sorted(parts, key=str.lower)) + "\n", "utf-8")


def _python_packages(carried: set[Path]) -> Iterator[tuple[str, list[Path]]]:
    for package in metadata.distributions():
        files = {file: Path(file.locate()).resolve() for file in package.files or ()}
        name = package.name.lower().replace("-", "_")
        if name == "pyinstaller" or not carried.isdisjoint(files.values()):
            texts = [
                path
                for file, path in files.items()
                if _LICENCE.search(str(file)) and file.suffix not in (".py", ".pyc", ".pyi") and "cbc" not in file.parts
            ]
            yield f"{package.name} {package.version}", list((HERE / "licences").iterdir()) if name in _QT else texts


def _debian_packages(carried: list[Path]) -> Iterator[tuple[str, list[Path]]]:
    """On Linux PyInstaller also takes shared libraries from the build machine."""
    system = {path.name for path in carried if str(path).startswith(("/lib", "/usr/lib")) and ".so" in path.name}
    if not system:
        return
    if not shutil.which("dpkg-query"):
        print("Add the licences of these system libraries by hand:", *sorted(system), file=sys.stderr)
        return
    owners = subprocess.run(["dpkg-query", "-S", *(f"*/{name}" for name in system)], capture_output=True, text=True)
    for package in {line.partition(":")[0] for line in owners.stdout.splitlines() if not line.startswith("diversion")}:
        yield package, list(Path("/usr/share/doc", package).glob("copyright"))
