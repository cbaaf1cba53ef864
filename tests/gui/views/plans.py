"""Plans for the views to show, made without the solver."""

import random
from dataclasses import replace
from datetime import datetime

from tests.fleets import follower, leader, scenario
from vtmodel.closures import Closure
from vtmodel.plan import Call, Plan, Train
from vtmodel.rivers import RiverLock
from vtmodel.scenario import Port, Scenario
from vtmodel.voyages import Direction

POSITIONS = {
    "Tianjin": (38.9667, 117.8333),
    "Dalian": (38.9167, 121.6667),
    "Yingkou": (40.6833, 122.2333),
    "Yantai": (37.55, 121.45),
}
MONDAY = datetime(2027, 3, 8)


def train(name, *calls, **more):
    return Train(name, tuple(Call(port, tuple(names)) for port, *names in calls), **more)


def located(fleet):
    ports = (replace(port, latitude=POSITIONS[port.name][0], longitude=POSITIONS[port.name][1]) for port in fleet.ports)
    return replace(fleet, ports=tuple(ports))


def three_trains(**more):
    """L1 drops F1 at Yantai (13.5 h out, 3.5 h late) and F2 at Dalian. L2 has F3 and is full. L3 sails alone."""
    fleet = scenario(
        [leader("L1", "Dalian"), leader("L2", "Yingkou", 4.0, max_followers=1), leader("L3", "Yantai", 2.0)],
        [
            follower("F1", "Yantai", due_h=10.0, penalty_per_h=100.0, latest_h=30.0),
            follower("F2", "Dalian", due_h=25.0),
            follower("F3", "Yingkou", 1.0),
        ],
        **{"start": MONDAY} | more,
    )
    trains = train("L1", ("Yantai", "F1"), ("Dalian", "F2")), train("L2", ("Yingkou", "F3")), train("L3")
    return located(fleet), Plan(trains)


def out_and_back(**more):
    """Ann leads Fay to Dalian, back and out again; Bea leads Gus to Yantai and back. Each turns round in 6 h.

    Ann and Fay are not ready for their third voyage until hour 60, so they lie idle in Tianjin.
    """

    def chain(make, name, port, count):
        ways, ready_h = (Direction.OUTBOUND, Direction.BACKHAUL), (0.0, None, 60.0)
        return [make(name, port, ready_h[i], label=str(i + 1), direction=ways[i % 2]) for i in range(count)]

    leaders = [*chain(leader, "Ann", "Dalian", 3), *chain(leader, "Bea", "Yantai", 2)]
    followers = [*chain(follower, "Fay", "Dalian", 3), *chain(follower, "Gus", "Yantai", 2)]
    trains = (train(one.key, (other.port, other.key)) for one, other in zip(leaders, followers, strict=True))
    return located(scenario(leaders, followers, **{"start": MONDAY, "turnaround_h": 6.0} | more)), Plan(tuple(trains))


def tidal():
    """As `three_trains`, but Yantai's tide holds L3 in Tianjin, and L1 has sailed and waits for it outside."""
    fleet, plan = three_trains()
    l1, *others = plan.trains
    tide = Closure("Yantai", 12.0, 203 / 15 + 3, reason="Tide")
    return replace(fleet, closures=(tide,)), Plan((replace(l1, sailed_h=0.0), *others))


def with_a_lock():
    """L1 takes F1 300 km up a river. The lock lies a third of the way, and takes one ship at a time, in 1 h."""
    kms = {"Mouth": 0, "Town": 300}
    fleet = Scenario(
        ports=tuple(Port(name, river_km=km) for name, km in kms.items()),
        hub="Mouth",
        distances_nm=((0, 135), (135, 0)),
        leaders=(leader("L1", "Town"),),
        followers=(follower("F1", "Town"),),
        river_locks=(RiverLock("Weir", 100, 1.0, vessels_per_lockage=1),),
    )
    return fleet, Plan((train("L1", ("Town", "F1")),))


def dealt(fleet, seed=0):
    """Followers dealt round the leaders at random: more calls, and so more to draw, than a good plan has.

    Voyages with the same label sail together.
    """
    followers = random.Random(seed).sample(fleet.followers, len(fleet.followers))
    trains = []
    for lead in fleet.leaders:
        rivals = [one for one in fleet.leaders if one.label == lead.label]
        own = [one for one in followers if one.label == lead.label][rivals.index(lead) :: len(rivals)]
        ports = sorted({one.port for one in own}, key=lambda port: (fleet.network.distance_nm(fleet.hub, port), port))
        calls = [(port, *(one.key for one in own if one.port == port)) for port in ports]
        trains.append(train(lead.key, *(calls[::-1] if fleet.is_backhaul(lead) else calls)))
    return Plan(tuple(trains))
