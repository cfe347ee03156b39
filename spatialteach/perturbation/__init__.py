"""Uncertainty, learning and disagreement: exactly, or by expansion around a foreseen path.

The method is that of Fan, Hong and Parro, "Learning and Expectations in Dynamic Spatial
Economies". To read the code, start with `events`, then `situations` and `linearisation`.
"""

from spatialteach.perturbation.monte_carlo import MonteCarlo
from spatialteach.perturbation.solving import Solver, solve

__all__ = ["MonteCarlo", "Solver", "solve"]
