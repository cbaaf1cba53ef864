"""What one revision of the orders says: a section for each voyage, and a line for each call at a port."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime

from vtmodel.i18n import tr
from vtmodel.inputs.tables import Inputs
from vtmodel.sailing_orders.notice import Item, Line, Section
from vtmodel.sailing_orders.visits import Visit, distance_text, leads_of, visits_of
from vtmodel.scenario import Scenario
from vtmodel.schedule import Role, Schedule, TimedVoyage
from vtmodel.voyages import Direction
from vtmodel.waits import WaitKind, is_a_time, waits_of


def moment_text(moment: datetime) -> str:
    """With its offset, if it has one: "2027-03-08 13:32 UTC+8"."""
    if (offset := moment.utcoffset()) is None:
        return f"{moment:%Y-%m-%d %H:%M}"
    hours, minutes = divmod(round(abs(offset.total_seconds()) / 60), 60)
    ahead = f"{'-' if offset.days < 0 else '+'}{hours}" if offset else ""
    return f"{moment:%Y-%m-%d %H:%M} UTC{ahead}" + (f":{minutes:02}" if minutes else "")


class Contents:
    def __init__(self, inputs: Inputs, scenario: Scenario, schedule: Schedule) -> None:
        self._inputs, self.scenario, self.schedule = inputs, scenario, schedule

    def voyage(self, timed: TimedVoyage) -> Section:
        """A follower is told nothing of the others in its train, so that their changes are none of its own."""
        voyage, lead = self.scenario.voyage_named[timed.vessel], self.schedule.voyage_of[timed.leader or timed.vessel]
        visits = list(visits_of(lead))
        first = next((visit.number for visit in visits if timed.vessel in visit.joining), 0)
        last = next((visit.number for visit in visits if timed.vessel in visit.leaving), len(visits) - 1)
        followers = [key for visit in visits for key in visit.joining] if timed is lead else []
        ends = {"origin": timed.origin, "destination": timed.destination, "voyage": timed.label}
        title = tr("Voyage {voyage}: {origin} to {destination}") if timed.label else tr("{origin} to {destination}")
        facts = (
            Item(tr("Train"), _role_text(timed, lead.name, self._ships(followers))),
            Item(tr("Speed"), tr("{speed:g} kn", speed=timed.speed_kn)),
            Item(tr("Due"), self._time(timed.destination, voyage.due_h)),
            Item(tr("Latest"), self._time(timed.destination, voyage.latest_h)),
        )
        tables = (tuple(self._route(timed, visits[first : last + 1])), tuple(self._deadlines(followers)))
        return Section((timed.vessel,), title.format(**ends), facts, tables)

    def calls(self) -> dict[str, list[tuple[Visit, Line]]]:
        """For each port, in the order of time."""
        found = defaultdict(list)
        for lead in leads_of(self.schedule):
            waits = [wait for wait in waits_of(self.scenario, lead, local=True) if wait.kind != WaitKind.MEMBER]
            seen = Counter[str]()
            for visit in visits_of(lead):
                stop = visit.stop
                seen[stop.port] += 1
                items = (
                    Item(tr("Vessel"), lead.vessel),
                    Item(tr("From"), visit.before.port if visit.before else ""),
                    Item(tr("Arrives"), self._time(stop.port, stop.arrival_h)),
                    Item(tr("Leaves"), self._time(stop.port, stop.departure_h)),
                    Item(tr("To"), visit.after.port if visit.after else ""),
                    _names(tr("Followers arriving"), visit.leaving),
                    _names(tr("Followers departing"), visit.joining),
                )
                here = (wait.text for wait in waits if (wait.stop, wait.place) == (visit.number, stop.port))
                found[stop.port].append((visit, Line((lead.vessel, seen[stop.port]), items, tuple(here))))
        return {port: sorted(calls, key=lambda call: call[0].time_h) for port, calls in found.items()}

    def _route(self, timed: TimedVoyage, visits: Sequence[Visit]) -> Iterator[Line]:
        waits, seen = waits_of(self.scenario, timed, local=True), Counter[str]()
        for visit in visits:
            stop, before = visit.stop, None if visit is visits[0] else visit.before
            seen[stop.port] += 1
            via = self.scenario.network.via(before.port, stop.port) if before else ()
            port = tr("{port} (by way of {ports})", port=stop.port, ports=", ".join(via)) if via else stop.port
            items = (
                Item(tr("Port"), port),
                Item(tr("Distance"), distance_text(self._inputs, self.scenario, [before, stop]) if before else ""),
                Item(tr("Arrive"), self._time(stop.port, stop.arrival_h if before else None)),
                Item(tr("Leave"), self._time(stop.port, None if visit is visits[-1] else stop.departure_h)),
                _names(
                    tr("Collect") if timed.direction == Direction.BACKHAUL else tr("Drop"),
                    self._ships(stop.followers if timed.role == Role.LEADER else ()),
                ),
            )
            remarks = tuple(
                tr("on the way here: {wait}", wait=wait.text) if before and wait.start_h < visit.time_h else wait.text
                for wait in waits
                if wait.stop == visit.number
            )
            yield Line((stop.port, seen[stop.port]), items, remarks)

    def _deadlines(self, followers: Sequence[str]) -> Iterator[Line]:
        for key in followers:
            voyage, port = self.scenario.voyage_named[key], self.schedule.voyage_of[key].destination
            items = (
                Item(tr("Follower"), voyage.name),
                Item(tr("From") if self.scenario.is_backhaul(voyage) else tr("To"), voyage.port),
                Item(tr("Due"), self._time(port, voyage.due_h)),
                Item(tr("Latest"), self._time(port, voyage.latest_h)),
            )
            yield Line((key,), items)

    def _ships(self, keys: Sequence[str]) -> list[str]:
        """A master knows the other ships by their names, not by their voyages."""
        return [self.scenario.voyage_named[key].name for key in keys]

    def _time(self, port: str, time_h: float | None) -> str:
        """On the port's own clock."""
        clock = self.scenario.clock
        if not is_a_time(time_h):
            return ""
        if not clock.dated:
            return clock.text(time_h)
        return moment_text(clock.local_moment(round(time_h * 60) / 60, self.scenario.port_named[port].time_zone))


def _names(label: str, keys: Sequence[str]) -> Item:
    """In a fixed order, so that the same followers are never a change."""
    return Item(label, ", ".join(sorted(keys)), is_list=True)


def _role_text(timed: TimedVoyage, leader: str, followers: Sequence[str]) -> str:
    if timed.role == Role.FOLLOWER:
        return tr("Follows {leader}", leader=leader)
    if timed.role == Role.CREWED:
        return tr("Sails alone, with a crew")
    return tr("Leads {vessels}", vessels=", ".join(sorted(followers))) if followers else tr("Sails alone")
