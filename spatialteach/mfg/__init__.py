"""Aggregate risk as a mean field game: values depend on the whole distribution of workers."""

from spatialteach.mfg.costs import MovingCosts
from spatialteach.mfg.estimation import Process, estimate_moving_costs, estimate_process
from spatialteach.mfg.game import Game
from spatialteach.mfg.inversion import head_ries, invert_deficits, invert_productivity
from spatialteach.mfg.lives import Ageing
from spatialteach.mfg.reporting import compare
from spatialteach.mfg.solution import Simulation, Solution
from spatialteach.mfg.solving import solve, solve_master
from spatialteach.numerics.markov import Chain, rouwenhorst, tauchen

__all__ = [
    "Ageing",
    "Chain",
    "Game",
    "MovingCosts",
    "Process",
    "Simulation",
    "Solution",
    "compare",
    "estimate_moving_costs",
    "estimate_process",
    "head_ries",
    "invert_deficits",
    "invert_productivity",
    "rouwenhorst",
    "solve",
    "solve_master",
    "tauchen",
]
