"""The people of France's 22 regions, and how far apart they live."""

from functools import cache

import pandas as pd

from spatialteach._types import Array
from spatialteach.datasets import bundled, impute
from spatialteach.datasets.standins._builder import tables


@cache
def people() -> pd.DataFrame:
    """Each region's ``population``, and the parts of it that are ``rural`` and ``urban``."""
    departments = bundled.read("french_departments")
    return departments.groupby("region")[["population", "rural", "urban"]].sum()


@cache
def distances() -> Array:
    """The mean distance in kilometres between the people of two regions, or of one."""
    apart = impute.distances(bundled.read("french_departments"), shortest=30)
    names = list(people().index)
    return tables.array(apart, "distance", destination=names, origin=names)
