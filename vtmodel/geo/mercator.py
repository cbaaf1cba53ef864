"""The chart's plane: x is longitude, y is Mercator latitude, both in degrees, so that shapes are true."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

EARTH_RADIUS_NM = 3440.065
NM_PER_DEGREE = EARTH_RADIUS_NM * np.pi / 180
TOP_LATITUDE = 85.0


@dataclass(frozen=True)
class Box:
    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, points: np.ndarray) -> "Box":
        return cls(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())

    @property
    def width(self) -> float:
        return self.east - self.west

    @property
    def height(self) -> float:
        return self.north - self.south

    @property
    def span(self) -> float:
        return max(self.width, self.height)

    def grown(self, margin: float) -> "Box":
        return Box(self.west - margin, self.south - margin, self.east + margin, self.north + margin)


def mercator_y(latitude: ArrayLike) -> np.ndarray:
    return np.degrees(np.arcsinh(np.tan(np.radians(np.clip(latitude, -TOP_LATITUDE, TOP_LATITUDE)))))


def latitude_at(y: ArrayLike) -> np.ndarray:
    return np.degrees(np.arctan(np.sinh(np.radians(y))))


def nm_per_unit(y: ArrayLike) -> np.ndarray:
    """The length on the earth of one unit of the plane, which shrinks towards the poles."""
    return NM_PER_DEGREE / np.cosh(np.radians(y))


def project(latitudes: ArrayLike, longitudes: ArrayLike) -> np.ndarray:
    """Points in the plane, cut where they leave the widest gap: ports across the date line stay together."""
    x = (np.asarray(longitudes, dtype=float) + 180) % 360 - 180
    ordered = np.sort(x)
    west = ordered[np.argmax(np.diff(ordered, prepend=ordered[-1] - 360))]
    return np.column_stack([np.where(x < west, x + 360, x), mercator_y(latitudes)])


def length_nm(points: np.ndarray) -> float:
    """The length of a line in the plane, each piece taken as a great circle."""
    longitude, latitude = np.radians(points[:, 0]), np.radians(latitude_at(points[:, 1]))
    across = np.cos(latitude[:-1]) * np.cos(latitude[1:]) * np.sin(np.diff(longitude) / 2) ** 2
    haversine = np.minimum(np.sin(np.diff(latitude) / 2) ** 2 + across, 1.0)
    return float(2 * EARTH_RADIUS_NM * np.arcsin(np.sqrt(haversine)).sum())
