"""PyVRP as a peer, on the scenarios that are plain vehicle routing."""

from itertools import groupby

import numpy as np

from vtmodel.features import Feature, features_of
from vtmodel.plan import Call, Plan, Train


def can_model(scenario):
    """Equal escorts are its vehicles, and each follower is a client with a demand of one. Only distance may cost."""
    escorts = {(leader.port, leader.cost_per_h, leader.max_followers) for leader in scenario.leaders}
    return (
        features_of(scenario) == {Feature.ESCORTS}
        and len(escorts) == 1
        and not scenario.backhaul
        and not any(follower.cost_per_h for follower in scenario.followers)
        and not any(voyage.penalty_per_h for voyage in scenario.voyages)
        and bool((scenario.network.shortest_nm % 1 == 0).all())
    )


def solve_pyvrp(scenario, limit_s):
    import pyvrp

    network, followers = scenario.network, scenario.followers
    nm = network.shortest_nm.astype(np.int64)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in network.ports],
        clients=[pyvrp.Client(network.index[follower.port], delivery=[1]) for follower in followers],
        depots=[pyvrp.Depot(network.index[scenario.hub])],
        vehicle_types=[pyvrp.VehicleType(len(scenario.leaders), [scenario.leaders[0].max_followers or len(followers)])],
        distance_matrices=[nm],
        duration_matrices=[np.zeros_like(nm)],
    )
    routes = pyvrp.solve(data, pyvrp.stop.MaxRuntime(limit_s), collect_stats=False).best.routes()
    trains = []
    for i, leader in enumerate(scenario.leaders):
        members = [followers[stop.idx] for stop in routes[i].schedule() if stop.is_client()] if i < len(routes) else []
        calls = (Call(port, tuple(v.key for v in group)) for port, group in groupby(members, lambda v: v.port))
        trains.append(Train(leader.key, tuple(calls)))
    return Plan(tuple(trains))
