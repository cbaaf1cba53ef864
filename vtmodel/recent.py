"""Remembers the last few answers about frozen objects that are too large to hash."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

Answer = TypeVar("Answer")


class Recent(Generic[Answer]):
    """Any thread may ask."""

    def __init__(self, size: int) -> None:
        self._size, self._lock = size, threading.Lock()
        self._known: list[tuple[object, object, Answer]] = []

    def answer(self, subject: object, question: object, work_out: Callable[[], Answer]) -> Answer:
        """It is known if the subject is the very same object, and the question is equal."""
        with self._lock:
            for i, (known, asked, answer) in enumerate(self._known):
                if known is subject and asked == question:
                    self._known.insert(0, self._known.pop(i))
                    return answer
        answer = work_out()
        with self._lock:
            self._known = [(subject, question, answer), *self._known[: self._size - 1]]
        return answer
