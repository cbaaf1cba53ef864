"""Turns the model's hours into dates and back. The computer's own time zone is never used."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo

from vtmodel.i18n import tr


@dataclass(frozen=True)
class Clock:
    """Hours count from `start`, a clock time in `time_zone`. Without a start they are plain hours from zero."""

    start: datetime | None = None
    time_zone: str = ""

    @property
    def dated(self) -> bool:
        return self.start is not None

    def hours(self, moment: datetime) -> float:
        """The hours that really pass from the start to a clock time."""
        return (self._utc(moment) - self._zero()).total_seconds() / 3600

    def moment(self, hours: float) -> datetime:
        """The clock time, to the second. It carries a zone only if the clock has one."""
        moment = self._zero() + timedelta(seconds=round(hours * 3600))
        return moment.astimezone(self._zone()) if self.time_zone else moment.replace(tzinfo=None)

    def text(self, hours: float) -> str:
        """A time as people read it, to the minute."""
        if not self.dated:
            return tr("{hours:.1f} h", hours=hours)
        return f"{self.moment(round(hours * 60) / 60):%Y-%m-%d %H:%M}"

    def _zone(self) -> tzinfo:
        return ZoneInfo(self.time_zone) if self.time_zone else UTC

    def _utc(self, moment: datetime) -> datetime:
        return (moment if moment.tzinfo else moment.replace(tzinfo=self._zone())).astimezone(UTC)

    def _zero(self) -> datetime:
        if self.start is None:
            raise ValueError("this scenario counts hours from zero and has no dates")
        return self._utc(self.start)
