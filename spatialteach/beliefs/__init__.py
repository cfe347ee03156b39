"""What workers expected, recovered from a history in which they did not foresee the future.

The method is that of Fan, Hong and Parro, "Learning and Expectations in Dynamic Spatial
Economies", section 2.5. To read the code, start with `revisions`, then `methods` and `solving`.
"""

from spatialteach.beliefs.fitting import Fit, fit
from spatialteach.beliefs.productivity import CatchUp, log_frechet_scale
from spatialteach.beliefs.recovery import Recovery
from spatialteach.beliefs.simulation import SimulatedHistory, simulate
from spatialteach.beliefs.solving import Solver, recover

__all__ = [
    "CatchUp",
    "Fit",
    "Recovery",
    "SimulatedHistory",
    "Solver",
    "fit",
    "log_frechet_scale",
    "recover",
    "simulate",
]
