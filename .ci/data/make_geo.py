"""Makes resources/geo/shores.npz. Run by hand, on Debian, after `pip install pyshp shapely`."""

import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import shapefile
import shapely

TARGET = Path(__file__).parents[2] / "resources" / "geo"
STEPS_PER_DEGREE = 1000
FINE_DEG, COARSE_DEG = 0.003, 0.04


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["apt-get", "download", "libmagics++-data"], cwd=folder, check=True)
        subprocess.run(["dpkg-deb", "-x", next(folder.glob("*.deb")), folder], check=True)
        write_shores(folder / "usr/share/magics/10m")


def write_shores(natural_earth: Path) -> None:
    def shapes(name: str) -> list[shapely.Geometry]:
        reader = shapefile.Reader(natural_earth / name, encodingErrors="replace")
        return [shapely.geometry.shape(shape) for shape in reader.shapes() if shape.points]

    # Mercator cannot show the poles, and the source's polygons touch along seams.
    land = shapely.union_all(shapely.make_valid(shapes("ne_10m_land"))).intersection(shapely.box(-180, -85, 180, 85))
    polygons = [part for part in shapely.get_parts(land) if part.geom_type == "Polygon"]
    rivers = shapely.get_parts(shapes("ne_10m_rivers_lake_centerlines"))
    layers = {}
    for detail, tolerance in (("fine", FINE_DEG), ("coarse", COARSE_DEG)):
        rings = shapely.simplify(shapely.get_rings(polygons), tolerance, preserve_topology=False)
        layers |= packed(f"land_{detail}", rings[shapely.get_num_coordinates(rings) > 3])
        layers |= packed(f"rivers_{detail}", shapely.simplify(rivers, tolerance))
    np.savez_compressed(TARGET / "shores.npz", **layers)


def packed(name: str, lines: Iterable[shapely.Geometry]) -> dict[str, np.ndarray]:
    """Differences between neighbouring points are small numbers, which compress well."""
    parts = [np.round(shapely.get_coordinates(line) * STEPS_PER_DEGREE) for line in lines]
    steps = np.diff(np.concatenate(parts), axis=0, prepend=0).astype(np.int32)
    return {f"{name}_steps": steps.T.copy(), f"{name}_sizes": np.array([len(part) for part in parts], np.int32)}


if __name__ == "__main__":
    main()
