"""How long it takes to price every train for one dragged follower, at 120 leaders and 640 followers.

python tests/benchmarks/move_prices.py

The baseline makes each move and evaluates the whole plan. Times are processor time.
"""

import random
import time
from dataclasses import replace
from statistics import median

from vtmodel.evaluator import evaluate
from vtmodel.operations.editing import move_follower, price_moves
from vtmodel.plan import Call, Plan, Train
from vtmodel.studies.generator import Recipe, generate


def dealt(scenario, by_port):
    """Followers dealt out evenly: by port, as in a good plan, or at random, which makes the most calls."""
    followers = sorted(scenario.followers, key=lambda f: f.port if by_port else random.Random(f.name).random())
    count, trains = len(scenario.leaders), []
    for i, leader in enumerate(scenario.leaders):
        members = followers[i * len(followers) // count : (i + 1) * len(followers) // count]
        ports = dict.fromkeys(f.port for f in members)
        calls = (Call(port, tuple(f.name for f in members if f.port == port)) for port in ports)
        trains.append(Train(leader.name, tuple(calls)))
    return Plan(tuple(trains))


def milliseconds(work, *args):
    began = time.process_time()
    work(*args)
    return 1000 * (time.process_time() - began)


def evaluate_each_move(scenario, plan, follower):
    return [evaluate(scenario, move_follower(scenario, plan, follower, leader.name)) for leader in scenario.leaders]


def main():
    plain = generate(Recipe(leaders=120, followers=640), seed=1)
    three_speeds = replace(plain, settings=replace(plain.settings, other_speeds_kn=(12, 18)))
    for title, scenario in (("one speed", plain), ("three speeds", three_speeds)):
        for layout, by_port in (("trains by port", True), ("trains at random", False)):
            plan = dealt(scenario, by_port)
            schedule = evaluate(scenario, plan)
            times = [milliseconds(price_moves, scenario, plan, f.name, schedule) for f in scenario.followers[:20]]
            print(f"{title}, {layout}: median {median(times):.0f} ms, worst {max(times):.0f} ms")
    baseline = milliseconds(evaluate_each_move, plain, dealt(plain, True), "F1")
    print(f"baseline, one speed, trains by port: {baseline:.0f} ms")


if __name__ == "__main__":
    main()
