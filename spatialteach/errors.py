"""What can go wrong: bad input, no equilibrium, or an answer to read with care."""

import inspect
import warnings


class InputError(ValueError):
    """The input is wrong. The message names the file, the row and the cause, where known."""


class ConvergenceError(RuntimeError):
    """No equilibrium was found. The message gives the residual and what to try."""

    def __init__(self, problem: str, residual: float, remedy: str) -> None:
        super().__init__(problem, residual, remedy)
        self.problem = problem
        self.residual = residual
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.problem} (residual {self.residual:.2e}). {self.remedy}"


class SpatialteachWarning(UserWarning):
    """An answer was found, but something about it deserves a look."""


def warn(message: str) -> None:
    """Issue a `SpatialteachWarning` that points at the caller's line, outside the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("spatialteach."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SpatialteachWarning, stacklevel=level)
