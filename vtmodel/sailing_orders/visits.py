"""The stops of a schedule, each with who joins and who leaves. Port lists, orders and sheets are made of these."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from vtmodel.document.assumptions import estimates_between
from vtmodel.i18n import tr
from vtmodel.inputs.tables import Inputs
from vtmodel.itinerary import Stop
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule, TimedVoyage
from vtmodel.voyages import Direction


@dataclass(frozen=True)
class Visit:
    """One stop of a train, or of a follower with a crew."""

    lead: TimedVoyage
    """The leader, or the follower with a crew."""
    number: int
    """Its place among the itinerary's stops."""
    joining: tuple[str, ...]
    leaving: tuple[str, ...]

    @property
    def stop(self) -> Stop:
        return self.lead.itinerary.stops[self.number]

    @property
    def before(self) -> Stop | None:
        return self.lead.itinerary.stops[self.number - 1] if self.number else None

    @property
    def after(self) -> Stop | None:
        return next(iter(self.lead.itinerary.stops[self.number + 1 :]), None)

    @property
    def time_h(self) -> float:
        """When the port first sees the train."""
        return self.lead.departure_h if self.stop.arrival_h is None else self.stop.arrival_h

    @property
    def end_h(self) -> float:
        return self.lead.arrival_h if self.stop.departure_h is None else self.stop.departure_h


def stays_in(voyage: TimedVoyage) -> bool:
    """Whether this is a trip that a pure escort does not make."""
    return len(voyage.itinerary.stops) < 2


def leads_of(schedule: Schedule) -> list[TimedVoyage]:
    """The leader of each train that sails, and each follower with a crew."""
    return [lead for lead in (*(train.voyages[0] for train in schedule.trains), *schedule.crewed) if not stays_in(lead)]


def visits_of(lead: TimedVoyage) -> Iterator[Visit]:
    stops = lead.itinerary.stops
    everyone = tuple(key for stop in stops for key in stop.followers)
    for number, stop in enumerate(stops):
        if lead.direction == Direction.BACKHAUL:
            yield Visit(lead, number, stop.followers, everyone if stop is stops[-1] else ())
        else:
            yield Visit(lead, number, () if number else everyone, stop.followers)


def distance_text(inputs: Inputs, scenario: Scenario, stops: Sequence[Stop]) -> str:
    """From the first of these stops to the last. ≈ marks a distance that rests on an estimate."""
    text = tr("{miles:,.0f} n mile", miles=sum(stop.distance_nm or 0.0 for stop in stops[1:]))
    estimated = any(estimates_between(inputs, scenario, a.port, b.port) for a, b in pairwise(stops))
    return f"≈{text}" if estimated else text
