"""Fan, Hong and Parro: the China shock, if American workers did not see it coming."""

from spatialteach.applications.china.catch_up import Rise, measured_gap
from spatialteach.applications.china.costs import head_ries
from spatialteach.applications.china.experiment import Experiment, jobs, mean_gain
from spatialteach.applications.china.projections import factory_share, projected
from spatialteach.applications.china.study import findings, run

__all__ = [
    "Experiment",
    "Rise",
    "factory_share",
    "findings",
    "head_ries",
    "jobs",
    "mean_gain",
    "measured_gap",
    "projected",
    "run",
]
