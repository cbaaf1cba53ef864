"""Numba's Windows wheel needs Microsoft's C++ runtime, which neither it, nor Python, nor a clean Windows carries."""

import contextlib
import ctypes
import importlib.util
import os
import sys
from pathlib import Path


def cpp_runtime() -> contextlib.AbstractContextManager[object]:
    """Inside it, Windows also finds the copy that comes with Qt's bindings. Qt itself is not loaded."""
    if sys.platform == "win32":
        try:
            ctypes.WinDLL("msvcp140.dll")
        except OSError:
            if (bindings := importlib.util.find_spec("shiboken6")) and bindings.origin:
                return os.add_dll_directory(str(Path(bindings.origin).parent))
    return contextlib.nullcontext()
