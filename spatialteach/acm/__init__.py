"""Why workers stay: the model of Artuç, Chaudhuri and McLaren (2010), and how to estimate it."""

from spatialteach.acm.costs import calibrate, moving_costs
from spatialteach.acm.estimate import Estimate, latex_table, table
from spatialteach.acm.euler import estimate_euler
from spatialteach.acm.experiments import monte_carlo, summarise
from spatialteach.acm.flows import Flows
from spatialteach.acm.model import Model
from spatialteach.acm.path import Transition, solve
from spatialteach.acm.ppml import estimate_ppml
from spatialteach.acm.simulation import simulate, simulate_workers
from spatialteach.acm.static import estimate_static
from spatialteach.acm.steady import SteadyState, steady_state
from spatialteach.acm.wages import SpecificFactors
from spatialteach.acm.welfare import (
    gains_from_openness,
    lifetime_value,
    option_value,
    welfare_change,
)

__all__ = [
    "Estimate",
    "Flows",
    "Model",
    "SpecificFactors",
    "SteadyState",
    "Transition",
    "calibrate",
    "estimate_euler",
    "estimate_ppml",
    "estimate_static",
    "gains_from_openness",
    "latex_table",
    "lifetime_value",
    "monte_carlo",
    "moving_costs",
    "option_value",
    "simulate",
    "simulate_workers",
    "solve",
    "steady_state",
    "summarise",
    "table",
    "welfare_change",
]
