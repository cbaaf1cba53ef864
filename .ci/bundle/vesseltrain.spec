# PyInstaller's recipe; build.py runs it. One folder holds two programs, because on Windows a program either has a
# console, which the verbs need, or opens none, which the window needs.
import runpy
import sys
from pathlib import Path

HERE = Path(SPECPATH)
ROOT = HERE.parent.parent
sys.path.insert(0, str(ROOT))

from PySide6.QtGui import QImageReader

from vtmodel.solver.cbc import cbc_program

WINDOW = "Vessel Train Planner"

# The verbs, the window and the public API are imported by name, where PyInstaller cannot see them.
modules = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("vtmodel", "vtgui")
    for path in (ROOT / package).rglob("*.py")
]
cbc = cbc_program()
analysis = Analysis(
    [str(HERE / "entry.py")],
    pathex=[str(ROOT)],
    hiddenimports=[*modules, "tzdata"],
    # Where PuLP has no CBC for this processor, the solver uses HiGHS.
    binaries=[(str(cbc), str(Path("pulp", *cbc.parts[-5:-1])))] if cbc.exists() else [],
    datas=[
        (str(ROOT / "resources"), "vtmodel/_resources"),
        # The kernels' cache is named after their source, so with it both programs share one, from any folder.
        (str(ROOT / "vtmodel/solver/kernels/*.py"), "vtmodel/solver/kernels"),
    ],
    excludes=["tkinter", "readline", "pyqtgraph.examples", "pyqtgraph.opengl", "PySide6.QtNetwork"],
    hooksconfig={"matplotlib": {"backends": ["Agg"]}},
)

icon = Path(workpath, "icon.png")
drawing = QImageReader(str(ROOT / "resources/icons/app.svg"))
drawing.setScaledSize(drawing.size() * (256 / drawing.size().width()))
if not drawing.read().save(str(icon)):
    raise SystemExit(f"The icon could not be drawn: {drawing.errorString()}")

code = PYZ(analysis.pure)
programs = [
    EXE(
        code,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=name != WINDOW,
        icon=None if sys.platform == "linux" else str(icon),
        upx=False,
    )
    for name in (WINDOW, "vesseltrain")
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="vesseltrain", upx=False)

carried = [Path(source) for _, source, _ in (*analysis.pure, *analysis.binaries) if source]
runpy.run_path(str(HERE / "notices.py"))["write_notices"](Path(DISTPATH, "vesseltrain", "licences"), carried, cbc)
