"""Small scenarios that can be checked by hand, on the paper's Table 2."""

from vtmodel.scenario import Port, Scenario, Settings
from vtmodel.voyages import Follower, Leader

PORTS = ("Tianjin", "Dalian", "Yingkou", "Yantai")
DISTANCES_NM = ((0, 220, 266, 203), (220, 0, 223, 90), (266, 223, 0, 227), (203, 90, 227, 0))


def leader(name, port, ready_h=0.0, cost_per_h=500.0, **more):
    return Leader(name, port, ready_h=ready_h, cost_per_h=cost_per_h, **more)


def follower(name, port, ready_h=0.0, cost_per_h=350.0, **more):
    return Follower(name, port, ready_h=ready_h, cost_per_h=cost_per_h, **more)


def scenario(leaders, followers, call_time_h=0.0, orders=None, **settings):
    return Scenario(
        ports=tuple(Port(name, call_time_h=call_time_h) for name in PORTS),
        hub="Tianjin",
        distances_nm=DISTANCES_NM,
        leaders=tuple(leaders),
        followers=tuple(followers),
        settings=Settings(**settings),
        orders=orders,
    )


def four_vessels(**more):
    """The optimum is 43,350, by Yingkou and then Yantai; the printed model says 33,450."""
    followers = [follower("F1", "Yingkou"), follower("F2", "Yingkou"), follower("F3", "Yantai")]
    return scenario([leader("L1", "Dalian")], followers, **more)
