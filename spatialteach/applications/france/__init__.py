"""Egger, Erhardt and Suverato: what aggregate risk does to French jobs, young and old."""

from spatialteach.applications.france.comparison import (
    spread,
    suspects,
    values_table,
    weights_table,
)
from spatialteach.applications.france.experiment import Regimes
from spatialteach.applications.france.model import France, load
from spatialteach.applications.france.study import findings, run
from spatialteach.applications.france.targets import moments

__all__ = [
    "France",
    "Regimes",
    "findings",
    "load",
    "moments",
    "run",
    "spread",
    "suspects",
    "values_table",
    "weights_table",
]
