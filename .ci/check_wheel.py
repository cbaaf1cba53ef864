"""Checks that a wheel holds both packages and every resource, and adds no other top-level name."""

import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def faults(wheel: Path) -> list[str]:
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    wanted = {
        path.relative_to(ROOT).as_posix().replace("resources/", "vtmodel/_resources/", 1)
        for pattern in ("vtmodel/**/*.py", "vtgui/**/*.py", "resources/**/*")
        for path in ROOT.glob(pattern)
        if path.is_file() and "__pycache__" not in path.parts
    }
    strays = (name for name in held if not name.startswith(("vtmodel/", "vtgui/")))
    return [*(f"missing: {name}" for name in sorted(wanted - held)), *(f"stray: {name}" for name in sorted(strays))]


if __name__ == "__main__":
    found = faults(Path(sys.argv[1]))
    print("\n".join(found) or "The wheel holds vtmodel, vtgui and every resource, and nothing else.")
    sys.exit(bool(found))
