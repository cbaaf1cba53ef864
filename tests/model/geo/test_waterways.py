from itertools import pairwise

import numpy as np
import pytest

from vtmodel.geo import shores
from vtmodel.geo.estimates import each_estimate_nm
from vtmodel.geo.mercator import Box, latitude_at, length_nm, project
from vtmodel.geo.schematic import along_a_line, spread_out
from vtmodel.geo.waterways import waterways
from vtmodel.scenario import Port

TIANJIN, QINGDAO = (38.9667, 117.8333), (36.0333, 120.2667)


def way_between(*places):
    points = project(*zip(*places, strict=True))
    return waterways(tuple(map(tuple, points.tolist()))).way(0, 1)


def on_land(points):
    """By counting crossings on the coastline itself, not on the grid that the search uses."""
    start, end = shores.land(Box.around(points).grown(1), 0.001).edges()
    dry = []
    for x, y in points:
        level = (start[:, 1] > y) != (end[:, 1] > y)
        a, b = start[level], end[level]
        dry.append((a[:, 0] + (y - a[:, 1]) * (b[:, 0] - a[:, 0]) / (b[:, 1] - a[:, 1]) > x).sum() % 2 == 1)
    return np.array(dry)


def samples(way):
    return np.vstack([np.linspace(a, b, int(np.hypot(*(b - a)) / 0.02) + 2) for a, b in pairwise(way)])


def test_tianjin_to_qingdao_goes_round_shandong():
    way = way_between(TIANJIN, QINGDAO)
    assert on_land(samples(way[[0, -1]])).mean() > 0.4
    assert way[:, 0].max() > 122.7
    assert not on_land(samples(way)[10:-10]).any()


def test_the_search_widens_to_go_round_a_peninsula():
    """From one coast of the Malay peninsula to the other, the only way is by Singapore."""
    way = way_between((7.23, 100.57), (5.42, 100.35))
    assert latitude_at(way[:, 1]).min() < 1.6


def test_seaports_are_not_joined_by_rivers_that_nearly_meet():
    """Rotterdam to Marseille goes by Gibraltar, not by the Rhine and the Rhône."""
    assert latitude_at(way_between((51.95, 4.05), (43.33, 5.33))[:, 1]).min() < 36.3


def test_a_way_across_the_date_line_is_the_short_one():
    way = way_between((-18.13, 178.42), (-13.83, -171.76))
    assert 178 < way[:, 0].min() < way[:, 0].max() < 189
    assert length_nm(way) == pytest.approx(640, rel=0.06)


def test_land_is_whole_across_the_date_line():
    """Wrangel Island lies on both sides."""
    assert on_land(project([71.25, 71.25], [179.7, -179.7])).all()
    start, end = shores.land(Box(179, 100, 181, 106), 0.001).without_seams().edges()
    assert not ((abs(start[:, 0] - 180) < 0.002) & (abs(end[:, 0] - 180) < 0.002)).any()


def test_river_ports_follow_the_river():
    """Cologne to Mannheim goes round the bend at Mainz, at 142 n mile by the river's kilometres."""
    way = way_between((50.9369, 6.9633), (49.4848, 8.4541))
    assert np.hypot(*(samples(way) - project([50.004], [8.2753])).T).min() < 0.08
    assert length_nm(way) == pytest.approx(142, rel=0.15)


def test_estimates_take_river_kilometres_then_the_chart_and_leave_out_the_rest():
    ports = [
        Port("Tianjin", latitude=TIANJIN[0], longitude=TIANJIN[1], river_km=0.0),
        Port("Qingdao", latitude=QINGDAO[0], longitude=QINGDAO[1]),
        Port("Lock", river_km=18.52),
    ]
    found = dict(each_estimate_nm(ports, [("Tianjin", "Qingdao"), ("Lock", "Tianjin"), ("Lock", "Qingdao")]))
    assert found == {("Tianjin", "Qingdao"): pytest.approx(430, rel=0.08), ("Lock", "Tianjin"): 10.0}


def test_two_terminals_at_one_place_are_no_distance_apart():
    ports = [Port(name, latitude=51.95, longitude=4.05) for name in "AB"]
    assert dict(each_estimate_nm(ports, [("A", "B")])) == {("A", "B"): 0.0}


def test_a_river_with_a_current_is_a_line():
    miles = np.array([0.0, 80.0, 30.0, 120.0])
    apart = miles - miles[:, None]
    place = along_a_line(np.where(apart > 0, 1.25, 0.75) * abs(apart))
    assert place == pytest.approx(miles)


def test_a_schematic_keeps_the_distances_of_a_plane():
    points = np.random.default_rng(1).uniform(0, 300, (8, 2))
    table = np.linalg.norm(points[:, None] - points, axis=2)
    assert along_a_line(table) is None
    drawn = spread_out(table)
    assert np.linalg.norm(drawn[:, None] - drawn, axis=2) == pytest.approx(table, abs=0.5)
