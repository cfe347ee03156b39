"""Census population and outlines of China's prefectures."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from spatialteach.datasets.converters.converted import Converted
from spatialteach.model import Source

# By the first two digits of a city's code.
# fmt: off
_PROVINCES = {
    "11": "Beijing", "12": "Tianjin", "13": "Hebei", "14": "Shanxi", "15": "Inner Mongolia",
    "21": "Liaoning", "22": "Jilin", "23": "Heilongjiang", "31": "Shanghai", "32": "Jiangsu",
    "33": "Zhejiang", "34": "Anhui", "35": "Fujian", "36": "Jiangxi", "37": "Shandong",
    "41": "Henan", "42": "Hubei", "43": "Hunan", "44": "Guangdong", "45": "Guangxi",
    "46": "Hainan", "50": "Chongqing", "51": "Sichuan", "52": "Guizhou", "53": "Yunnan",
    "54": "Tibet", "61": "Shaanxi", "62": "Gansu", "63": "Qinghai", "64": "Ningxia",
    "65": "Xinjiang", "81": "Hong Kong", "82": "Macao",
}
# fmt: on
_COUNTS = {"population": "popu", "urban": "popu_urban", "rural": "popu_rural"}

_POPULATION = Source(
    "observed", "National Bureau of Statistics of China, censuses of 2010 and 2020, leiii/census"
)
_OUTLINES = Source("observed", "prefectures' boundaries in leiii/census; centroids computed")


def sources() -> dict[str, Source]:
    """Where each table and shock comes from."""
    return {"table population": _POPULATION, "table outlines": _OUTLINES}


def convert(originals: Path) -> Converted:
    """A table of population by city and census, and one of outlines. Gaps stay missing."""
    file = originals / "china-cities" / "census_city_2010-2020_v1.csv"
    wide = pd.read_csv(file, encoding="utf-8-sig", dtype={"city_code": str})
    cities = pd.DataFrame(
        {
            "code": wide["city_code"],
            "city": wide["city"],
            "province": wide["city_code"].str[:2].map(_PROVINCES),
        }
    )
    censuses = [
        cities.assign(year=year, **{ours: wide[f"{stem}_{year}"] for ours, stem in _COUNTS.items()})
        for year in (2010, 2020)
    ]
    population = pd.concat(censuses).sort_values(["code", "year"], ignore_index=True)
    longitude, latitude = np.array([centroid(outline) for outline in wide["coord"]]).T
    outlines = cities.assign(longitude=longitude, latitude=latitude, outline=wide["coord"])
    return Converted(
        tables={"population": (population, _POPULATION), "outlines": (outlines, _OUTLINES)}
    )


def centroid(outline: str) -> tuple[float, float]:
    """The centre of area of a polygon or multipolygon in well-known text, by the shoelace formula.

    A ring that opens a polygon adds its area; the rings after it are holes.
    """
    area, moment = 0.0, np.zeros(2)
    for opening, ring in re.findall(r"(\(+)([^()]+)\)", outline):
        points = np.array(ring.replace(",", " ").split(), dtype=float).reshape(-1, 2)
        start, end = points[:-1], points[1:]
        cross = start[:, 0] * end[:, 1] - end[:, 0] * start[:, 1]
        sign = np.sign(cross.sum()) * (1 if len(opening) > 1 else -1)
        area += sign * cross.sum() / 2
        moment += sign * cross @ (start + end) / 6
    return float(moment[0] / area), float(moment[1] / area)
