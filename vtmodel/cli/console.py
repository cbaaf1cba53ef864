"""The two output streams and the exit statuses: results go to standard output, all else to standard error."""

import io
import json
import sys
from enum import IntEnum


class Exit(IntEnum):
    OK = 0
    FAULT = 1
    """An error in the program itself."""
    BAD_INPUT = 2
    NO_PLAN = 3
    UNDECIDED = 4
    """Stopped with neither a plan for every vessel nor a proof that none exists."""
    INTERRUPTED = 130


class UsageError(ValueError):
    """The command cannot be carried out as given. Its text is fit to show."""


def prepare_streams() -> None:
    """Let any name be printed. Redirected output on Windows would else be in a code page that lacks most letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def tell(*lines: object) -> None:
    """Findings, progress and notes."""
    if sys.stderr is not None:  # a windowed program has no streams
        for line in lines:
            print(line, file=sys.stderr, flush=True)


def print_json(record: object) -> None:
    """In ASCII, which reads the same in every code page."""
    print(json.dumps(record, indent=2, allow_nan=False), flush=True)
