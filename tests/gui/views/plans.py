"""Plans for the views to show, made without the solver."""

import random
from dataclasses import replace
from datetime import datetime

from tests.fleets import follower, leader, scenario
from vtmodel.plan import Call, Plan, Train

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


def dealt(fleet, seed=0):
    """Followers dealt round the leaders at random: more calls, and so more to draw, than a good plan has."""
    followers = random.Random(seed).sample(fleet.followers, len(fleet.followers))
    trains = []
    for i, lead in enumerate(fleet.leaders):
        own = followers[i :: len(fleet.leaders)]
        ports = sorted({one.port for one in own}, key=lambda port: fleet.network.distance_nm(fleet.hub, port))
        calls = [(port, *(one.name for one in own if one.port == port)) for port in ports]
        trains.append(train(lead.name, *(calls[::-1] if fleet.backhaul else calls)))
    return Plan(tuple(trains))
