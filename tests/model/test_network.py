import math

from vtmodel.network import Network


def test_a_leg_takes_the_shortest_way_and_names_the_ports_passed():
    network = Network("ABCD", [[0, 10, 90, 90], [10, 0, 10, 90], [90, 10, 0, 10], [90, 90, 10, 0]])
    assert network.distance_nm("A", "D") == 30
    assert network.via("A", "D") == ("B", "C")
    assert network.via("D", "A") == ("C", "B")
    assert network.via("A", "B") == network.via("A", "A") == ()


def test_row_is_from_and_column_is_to():
    network = Network("AB", [[0, 10], [14, 0]])
    assert (network.distance_nm("A", "B"), network.distance_nm("B", "A")) == (10, 14)


def test_a_blank_takes_the_opposite_direction_else_the_way_round():
    network = Network("ABC", [[None, 10, None], [None, None, 7], [None, None, None]])
    assert network.distance_nm("B", "A") == 10
    assert network.distance_nm("C", "A") == 17
    assert network.distance_nm("C", "C") == 0


def test_zero_is_a_distance_but_a_blank_is_not():
    network = Network("ABC", [[0, 0, None], [0, 0, None], [None, None, 0]])
    assert network.distance_nm("A", "B") == 0
    assert network.distance_nm("A", "C") == math.inf


def test_a_way_round_that_is_no_shorter_is_not_taken():
    assert Network("ABC", [[0, 10, 20], [10, 0, 10], [20, 10, 0]]).via("A", "C") == ()
