"""Writes a file so that any failure leaves the old one whole, and notices when another program changed it."""

import contextlib
import errno
import os
import shutil
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from vtmodel.i18n import tr
from vtmodel.inputs.findings import SaveError

_PAUSES_S = (0.05, 0.1, 0.2, 0.4, 0.8)
"""The waits before each further try of the swap."""


def write_atomically(path: Path | str, write: Callable[[BinaryIO], object]) -> None:
    """Call `write` on a new file beside `path`, and then swap it in. Raises SaveError."""
    target = Path(os.path.realpath(path))  # a link stays a link
    draft = target.with_name(f".{uuid.uuid4().hex[:12]}.tmp")
    try:
        if target.exists() and not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
            raise PermissionError(errno.EACCES, "read-only")
        if _is_open_elsewhere(target):
            raise PermissionError(errno.EBUSY, "in use")
        with draft.open("xb") as stream:
            write(stream)
            stream.flush()
            os.fsync(stream.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        _swap_in(draft, target)
    except OSError as error:
        raise SaveError(_explained(error, target)) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def file_stamp(path: Path | str) -> tuple[int, int] | None:
    """Take it after opening or saving: if it differs later, another program has changed or removed the file."""
    try:
        files = [one for one in Path(path).iterdir() if one.is_file()] if Path(path).is_dir() else [Path(path)]
        return sum(one.stat().st_mtime_ns for one in files), sum(one.stat().st_size for one in files)
    except OSError:
        return None


def _swap_in(draft: Path, target: Path) -> None:
    """On Windows a virus scanner, the indexer or OneDrive holds a new file for a moment, so a refusal is not final."""
    for pause_s in _PAUSES_S:
        try:
            draft.replace(target)
        except PermissionError:
            time.sleep(pause_s)
        else:
            return
    draft.replace(target)


def _is_open_elsewhere(target: Path) -> bool:
    """Windows refuses the swap by itself. Elsewhere only Excel's or LibreOffice's owner file tells."""
    owners = (f"~${target.name}", f".~lock.{target.name}#")
    return os.name != "nt" and target.exists() and any(target.with_name(owner).exists() for owner in owners)


def _explained(error: OSError, target: Path) -> str:
    name = target.name
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return tr("{file} was not saved: the disk is full. Free some space, or save it elsewhere.", file=name)
    if isinstance(error, PermissionError):
        return tr(
            "{file} was not saved: it is open in Excel or read-only. Close it there, or save under another name.",
            file=name,
        )
    if isinstance(error, FileNotFoundError):
        return tr("{file} was not saved: the folder {folder} does not exist.", file=name, folder=target.parent)
    return tr("{file} was not saved: {reason}. Save it elsewhere.", file=name, reason=error.strerror or error)
