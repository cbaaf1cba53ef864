"""What the chart draws of a schedule: a route for each train that sails, and for each follower with a crew."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from vtgui.chart.layout import Pair
from vtgui.theme import Colours, colour_numbers, train_colour
from vtmodel.schedule import Schedule, TimedTrain, TimedVoyage
from vtmodel.voyages import Direction


class RouteLeg(NamedTuple):
    origin: str
    destination: str
    stop: int
    """The number, in the itinerary, of the stop where it ends."""
    alone: bool


@dataclass(frozen=True, eq=False)
class Route:
    lead: TimedVoyage
    """The leader, or the follower with a crew."""
    train: TimedTrain | None = None
    colour_number: int = 0

    @property
    def key(self) -> str:
        return self.lead.vessel

    @property
    def backhaul(self) -> bool:
        return self.lead.direction == Direction.BACKHAUL

    @cached_property
    def legs(self) -> tuple[RouteLeg, ...]:
        itinerary = self.lead.itinerary
        escorting = {stretch.stop for stretch in itinerary.stretches if stretch.distance_nm and stretch.followers}
        return tuple(
            RouteLeg(origin.port, destination.port, stop, stop not in escorting)
            for stop, (origin, destination) in enumerate(pairwise(itinerary.stops), 1)
            if origin.port != destination.port
        )

    def colour(self, scheme: Colours) -> str:
        return train_colour(self.colour_number, scheme) if self.train else scheme.muted

    def visits(self, port: str) -> bool:
        return any(port in (leg.origin, leg.destination) for leg in self.legs)


def routes_of(schedule: Schedule | None) -> list[Route]:
    if schedule is None:
        return []
    numbers = colour_numbers(schedule)
    routes = [Route(train.voyages[0], train, numbers[train.key]) for train in schedule.trains if train.legs]
    return [*routes, *map(Route, schedule.crewed)]


def round_at(routes: list[Route], time_h: float) -> list[Route]:
    """Of each ship's routes, the one that is under way at this time or comes next. That is as many as one sailing has.

    A follower seldom takes a crew, so its route is left out until the trains of the round reach that time.
    """
    coming: dict[str, Route] = {}
    for route in sorted(routes, key=lambda route: route.lead.departure_h):
        if route.lead.arrival_h >= time_h:
            coming.setdefault(route.lead.name, route)
    end_h = max((route.lead.arrival_h for route in coming.values() if route.train), default=math.inf)
    kept = {route for route in coming.values() if route.lead.departure_h <= end_h}
    return [route for route in routes if route in kept]


def pairs_of(routes: list[Route]) -> set[Pair]:
    return {(leg.origin, leg.destination) for route in routes for leg in route.legs}
