import random
from itertools import product

from tests.random_cases import seeds
from vtmodel.diagnosis.shortage import shortages


def test_the_groups_are_true_shortages_and_account_for_everyone_left_out():
    short = 0
    for seed in seeds(200):
        rng = random.Random(seed)
        places = {leader: rng.randint(0, 2) for leader in "ABCD"}
        open_to = {follower: rng.sample("ABCD", rng.randint(1, 2)) for follower in "uvwxyz"}
        groups = list(shortages(list(open_to), places, lambda f, leader, open_to=open_to: leader in open_to[f]))
        for crowd, leaders in groups:
            assert {leader for follower in crowd for leader in open_to[follower]} == set(leaders)
        seatings = product(*open_to.values())
        most = max(sum(min(seating.count(leader), room) for leader, room in places.items()) for seating in seatings)
        assert sum(len(crowd) - sum(map(places.get, leaders)) for crowd, leaders in groups) == len(open_to) - most
        short += bool(groups)
    assert short > 100
