"""A train's stops in sailing order, its two ends included: the lines of the view by port and of sailing orders."""

from dataclasses import dataclass

from vtmodel.evaluation.costs import SLACK_H
from vtmodel.schedule import TimedTrain, Voyage


@dataclass(frozen=True)
class Stop:
    port: str
    arrival_h: float | None
    """None at the first stop."""
    departure_h: float | None
    """None at the last."""
    followers: tuple[str, ...]
    """Those dropped or collected here."""
    distance_nm: float | None
    """From the stop before."""


def stops_of(train: TimedTrain) -> list[Stop]:
    stops, calls = [], list(train.calls)
    for came, goes in zip((None, *train.legs), (*train.legs, None), strict=True):
        port = came.destination if came else goes.origin if goes else train.voyages[0].origin
        followers: tuple[str, ...] = ()
        while calls and calls[0].port == port and (goes is None or calls[0].departure_h <= goes.departure_h + SLACK_H):
            followers += calls.pop(0).followers
        arrival_h, distance_nm = (came.arrival_h, came.distance_nm) if came else (None, None)
        stops.append(Stop(port, arrival_h, goes.departure_h if goes else None, followers, distance_nm))
    return stops


def stops_alone(voyage: Voyage) -> list[Stop]:
    """Those of a follower with a crew."""
    distance_nm = (voyage.arrival_h - voyage.departure_h) * voyage.speed_kn
    return [
        Stop(voyage.origin, None, voyage.departure_h, (), None),
        Stop(voyage.destination, voyage.arrival_h, None, (), distance_nm),
    ]
