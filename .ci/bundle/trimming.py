"""What PyInstaller would put in a bundle although the product never uses it."""

import ast
import pkgutil
import subprocess
import sys
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path

import scipy

_MODULES = """
    _pytest pytest pygments setuptools pkg_resources tkinter readline sqlite3 ssl _ssl pydoc_data
    numba.cuda.tests numba.tests numba.np.ufunc.omppool numba.np.ufunc.tbbpool
    PIL._avif PIL._webp PIL._imagingcms PIL._imagingft PIL._imagingtk PIL.ImageQt
    pyqtgraph.examples pyqtgraph.opengl PySide6.QtNetwork PySide6.QtTest
"""
_FILES = """
    */opengl32sw.dll */translations/*.qm */plugins/generic/* */plugins/imageformats/* */qdirect2d.dll
    matplotlib/mpl-data/sample_data/* matplotlib/mpl-data/images/* matplotlib/mpl-data/fonts/*
    */Qt6Network.dll */plugins/styles/*
"""
_BUT = "*/qtbase_zh_CN.qm */imageformats/*qsvg.* */ttf/DejaVuSans.ttf */ttf/DejaVuSans-*Bold.ttf */ttf/Last* */LICENSE*"


def unused_modules(sources: list[Path]) -> list[str]:
    """The build stops if the product has begun to import one of them."""
    imported = {name for source in sources for name in _imports(source)}
    unused = [*_MODULES.split(), *_unused_scipy(imported)]
    if clashes := [name for name in imported if any(f"{name}.".startswith(f"{one}.") for one in unused)]:
        raise SystemExit(f"The product imports what {Path(__file__).name} leaves out: {', '.join(clashes)}")
    return unused


def is_unused_file(name: str) -> bool:
    def among(patterns: str) -> bool:
        return any(fnmatch(name.replace("\\", "/"), pattern) for pattern in patterns.split())

    return among(_FILES) and not among(_BUT)


def _imports(source: Path) -> Iterator[str]:
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def _unused_scipy(imported: set[str]) -> list[str]:
    """Pandas and SciPy itself name nearly all of its parts somewhere. Only those that our imports load are kept."""
    ours = [name for name in imported if name.startswith("scipy.")]
    code = f"import pkgutil, sys; [pkgutil.resolve_name(name) for name in {ours}]; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    parts = (f"scipy.{part.name}" for part in pkgutil.iter_modules(scipy.__path__) if part.ispkg)
    return [part for part in parts if part not in loaded]
