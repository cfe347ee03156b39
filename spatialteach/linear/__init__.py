"""Log-linearisation: saddle paths, half-lives, and many counterfactuals for the price of one."""

from spatialteach.linear.one_sector import LuoSystem, luo
from spatialteach.linear.solving import Solver, solve
from spatialteach.linear.spectrum import Spectrum
from spatialteach.numerics.cyclic_reduction import cyclic_reduction
from spatialteach.numerics.qz import solab
from spatialteach.numerics.roots import SaddlePathError
from spatialteach.numerics.saddle_path import SaddlePath

__all__ = [
    "LuoSystem",
    "SaddlePath",
    "SaddlePathError",
    "Solver",
    "Spectrum",
    "cyclic_reduction",
    "luo",
    "solab",
    "solve",
]
