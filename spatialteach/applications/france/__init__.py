"""Egger, Erhardt and Suverato: what aggregate risk does to French jobs, young and old."""

from spatialteach.applications.france.experiment import Regimes, spread
from spatialteach.applications.france.model import France, load
from spatialteach.applications.france.moments import moments
from spatialteach.applications.france.study import run

__all__ = ["France", "Regimes", "load", "moments", "run", "spread"]
