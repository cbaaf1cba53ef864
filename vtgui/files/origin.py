"""Where the open work came from, and whether it may be saved back there."""

from dataclasses import dataclass
from pathlib import Path

from vtmodel.workbook.atomic import file_stamp


@dataclass(frozen=True)
class Origin:
    title: str
    """The file's name, or that of an example or a new workbook."""
    path: Path | None = None
    stamp: tuple[int, int] | None = None
    """The file as it was when it was last read or written."""
    keep_reasons: tuple[str, ...] = ()
    """What saving over the file would lose."""

    @property
    def stem(self) -> str:
        return self.path.stem if self.path else self.title

    def changed_outside(self) -> bool:
        """A file that has been removed does not count: saving loses nothing then."""
        return self.path is not None and file_stamp(self.path) not in (None, self.stamp)

    def is_at(self, path: Path) -> bool:
        try:
            return self.path is not None and self.path.samefile(path)
        except OSError:
            return False
