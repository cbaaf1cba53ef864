"""What the chart draws of a schedule: a route for each train that sails, and for each follower with a crew."""

from dataclasses import dataclass

from vtgui.chart.layout import Pair
from vtgui.theme import Colours, train_colour
from vtmodel.schedule import Leg, Schedule, TimedTrain


@dataclass(frozen=True)
class Route:
    name: str
    legs: tuple[Leg, ...]
    train: TimedTrain | None = None
    """None for a follower with a crew."""
    index: int = 0

    def colour(self, scheme: Colours) -> str:
        return train_colour(self.index, scheme) if self.train else scheme.muted

    def visits(self, port: str) -> bool:
        return any(port in (leg.origin, leg.destination) for leg in self.legs)


def routes_of(schedule: Schedule | None) -> list[Route]:
    if schedule is None:
        return []
    routes = [Route(train.leader, train.legs, train, i) for i, train in enumerate(schedule.trains) if train.legs]
    for voyage in schedule.crewed:
        leg = Leg(
            origin=voyage.origin,
            destination=voyage.destination,
            departure_h=voyage.departure_h,
            arrival_h=voyage.arrival_h,
            distance_nm=(voyage.arrival_h - voyage.departure_h) * voyage.speed_kn,
            followers=(),
        )
        routes.append(Route(voyage.vessel, (leg,)))
    return routes


def pairs_of(routes: list[Route]) -> set[Pair]:
    return {(leg.origin, leg.destination) for route in routes for leg in route.legs}
