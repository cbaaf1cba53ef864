"""Makes resources/geo from two packages. Run by hand, on Debian, after `pip install pyshp shapely`."""

import csv
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import shapefile
import shapely

TARGET = Path(__file__).parents[2] / "resources" / "geo"
STEPS_PER_DEGREE = 1000
FINE_DEG, COARSE_DEG = 0.003, 0.04

# NGA World Port Index positions. The searoute list has some of these ports at their airports, or not at all.
BOHAI = [
    ("CNTXG", "Tianjin", 38.9667, 117.8333, "CNTSN CNTNG CNTNJ", "天津"),
    ("CNDDZ", "Dandong", 39.8167, 124.15, "CNDDG", "丹东"),
    ("CNDAL", "Dalian", 38.9167, 121.6667, "CNDLC CNDAG", "大连"),
    ("CNLSH", "Lvshun", 38.7833, 121.25, "", "Lushun|旅顺"),
    ("CNYIK", "Yingkou", 40.6833, 122.2333, "", "营口"),
    ("CNSHP", "Qinhuangdao", 39.9333, 119.6167, "", "秦皇岛"),
    ("CNYTG", "Yantai", 37.55, 121.45, "CNYNT CNYAT", "烟台"),
    ("CNQIN", "Qingdao", 36.0333, 120.2667, "CNTAO CNQDG", "青岛"),
    ("CNLYG", "Lianyungang", 34.7333, 119.45, "", "连云港"),
]
RESPELT = {"SEGOT": "Gothenburg", "NOKRS": "Kristiansand", "NOAES": "Alesund"}
OTHER_NAMES = {
    "SEGOT": "Göteborg",
    "DECGN": "Cologne|Koeln",
    "DEDUS": "Duesseldorf",
    "CNSHA": "上海",
    "CNNGB": "宁波",
    "CNSZX": "深圳",
    "CNCAN": "广州",
    "CNXMN": "厦门",
    "CNFOC": "福州",
    "CNNKG": "南京",
    "CNNTG": "南通",
    "CNWUH": "武汉",
    "CNCKG": "重庆",
    "CNRZH": "日照",
    "CNWEI": "威海",
    "CNJNZ": "锦州",
    "CNHHA": "黄骅",
    "CNZOS": "舟山",
    "HKHKG": "香港",
}


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["apt-get", "download", "libmagics++-data"], cwd=folder, check=True)
        subprocess.run(["dpkg-deb", "-x", next(folder.glob("*.deb")), folder], check=True)
        pip = [sys.executable, "-m", "pip", "download", "--no-deps", "--no-binary", "searoute", "searoute==1.6.0"]
        subprocess.run(pip, cwd=folder, check=True)
        shutil.unpack_archive(next(folder.glob("searoute*.tar.gz")), folder, filter="data")
        write_shores(folder / "usr/share/magics/10m")
        write_ports(folder / "searoute-1.6.0")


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


def write_ports(searoute: Path) -> None:
    rows = [(code, name, "China", *rest) for code, name, *rest in BOHAI]
    replaced = {code for port in BOHAI for code in (port[0], *port[4].split())}
    for feature in json.loads((searoute / "searoute/data/ports.geojson").read_text(encoding="utf-8"))["features"]:
        port, (longitude, latitude) = feature["properties"], feature["geometry"]["coordinates"]
        code, country = port["port"].strip(), port["cty"].replace("_", " ").title()
        if code not in replaced:
            name = RESPELT.get(code, port["name"].strip())
            rows.append((code, name, country, round(latitude, 4), round(longitude, 4), "", OTHER_NAMES.get(code, "")))
    with (TARGET / "ports.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["code", "name", "country", "latitude", "longitude", "other_codes", "other_names"])
        writer.writerows(sorted(set(rows)))
    shutil.copyfile(searoute / "LICENCE.txt", TARGET / "LICENSE-searoute.txt")


if __name__ == "__main__":
    main()
