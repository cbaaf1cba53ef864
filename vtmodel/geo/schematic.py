"""Places ports that have no coordinates so that the picture keeps their distances as well as it can."""

import numpy as np

_ROUNDS = 80


def along_a_line(distances_nm: np.ndarray, tolerance: float = 0.03) -> np.ndarray | None:
    """Each port's n mile from one end, if they all lie on one line, as on a river. The first is nearer that end."""
    table = _both_ways(distances_nm)
    place = table[table[0].argmax()]
    place = place.max() - place
    off_line = np.abs(np.abs(place[:, None] - place) - table)
    return place if off_line.max() <= tolerance * place.max() else None


def spread_out(distances_nm: np.ndarray) -> np.ndarray:
    """Points in n mile, wider than tall and with the first on the left: classical scaling, then stress majorisation."""
    table = _both_ways(distances_nm)
    squares = table**2
    values, vectors = np.linalg.eigh((squares.mean(0) + squares.mean(1)[:, None] - squares - squares.mean()) / 2)
    points = vectors[:, :-3:-1] * np.sqrt(np.maximum(values[:-3:-1], 1e-4 * values[-1]))
    for _ in range(_ROUNDS):
        apart = np.linalg.norm(points[:, None] - points, axis=2)
        ratio = np.divide(table, apart, out=np.zeros_like(table), where=apart > 1e-9)
        points = (ratio.sum(axis=1)[:, None] * points - ratio @ points) / len(table)
    return points * np.where(points[0] > 0, -1, 1)


def _both_ways(distances_nm: np.ndarray) -> np.ndarray:
    """A current makes the two directions differ; a picture has room for one distance."""
    return (distances_nm + distances_nm.T) / 2
