"""The decorator for compiled functions, and the place where their machine code is kept.

Numba's own cache goes stale when a function in another file changes, needs a writable install, and starts afresh
for each folder that a bundle is run from. So the cache is in the user's cache folder, named after what was compiled.
"""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, Self, TypeVar, cast

import numba
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can do without reference counts (_nrt), which would dominate their inner loops.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached wherever that is possible."""
    compiled = numba.njit(**_OPTIONS)(function)
    if cache_folder() and not numba.config.DISABLE_JIT:
        compiled._cache = _Cache(function)
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


@cache
def _stamp() -> str:
    digest = hashlib.sha256(f"{numba.__version__} {sys.version} {_OPTIONS}".encode())
    sources = sorted(Path(__file__).parent.glob("*.py"))
    for source in sources:
        digest.update(source.read_bytes())
    if not sources:  # a bundle keeps its code in the program file
        digest.update(Path(sys.executable).read_bytes())
    return digest.hexdigest()[:16]


@cache
def cache_folder() -> Path | None:
    """The first folder that can be written to: NUMBA_CACHE_DIR, the user's cache, or the system's temporary one."""
    homes = [os.environ.get("NUMBA_CACHE_DIR"), platformdirs.user_cache_dir("vesseltrain", appauthor=False)]
    if sys.platform == "win32":  # elsewhere it is shared between users, and a cache holds code
        homes.append(str(Path(tempfile.gettempdir(), "vesseltrain")))
    for home in filter(None, homes):
        folder = Path(home, f"kernels-{_stamp()}")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


class _Cache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        others = numba.config.CACHE_LOCATOR_CLASSES
        numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.Locator"
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_LOCATOR_CLASSES = others

    def load_overload(self, signature: Any, context: Any) -> Any:
        """As numba's, but without first importing the whole compiler, which takes longer than the loading."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)
        return None


class Locator:
    """Numba's cache locator interface."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._line = function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, function: Callable[..., Any], _source: str) -> Self:
        return cls(function)

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> str:
        return _stamp()

    def get_disambiguator(self) -> str:
        return str(self._line)
