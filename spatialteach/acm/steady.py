"""The steady state: workers keep moving, and each market's arrivals equal its departures."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from spatialteach._types import Array
from spatialteach.acm.model import Model
from spatialteach.errors import ConvergenceError
from spatialteach.numerics.continuation import continuation
from spatialteach.numerics.newton import Stalled

_TOLERANCE = 1e-10


@dataclass(frozen=True, eq=False)
class SteadyState:
    """An economy at rest. ``workers``, ``real_wage`` and ``value`` are arrays by market."""

    markets: tuple[str, ...]
    workers: Array
    real_wage: Array
    value: Array
    shares: Array
    """μ[m, m']."""

    @property
    def stay_rate(self) -> Array:
        """μ[m, m]."""
        return self.shares.diagonal()

    def to_frame(self) -> pd.DataFrame:
        """One row for each market."""
        columns = {n: getattr(self, n) for n in ("workers", "real_wage", "stay_rate", "value")}
        return pd.DataFrame(columns, index=pd.Index(self.markets, name="market"))


def steady_state(model: Model) -> SteadyState:
    """Solve V = u(w(L)) + ν·log Σ exp((β·V − τ)/ν) and L = μᵀ·L.

    The search starts from an economy in which all markets pay alike, whose solution is easy, and
    opens the gaps in as few steps as it can.
    """
    count = len(model.markets)
    unknowns = np.concatenate([np.zeros(count), np.full(count, np.log(model.workers / count))])

    def advance(opened: float) -> None:
        with np.errstate(all="ignore"):  # a trial step may overflow; it is then refused
            trial = optimize.root(_errors, unknowns, (model, opened), jac=_jacobian, tol=1e-14).x
            error = float(np.abs(_errors(trial, model, opened)).max())
        if not error < _TOLERANCE:
            raise Stalled(error)
        unknowns[:] = trial

    try:
        continuation(advance, shortest=1e-4)
    except Stalled as stalled:
        raise ConvergenceError(
            "No steady state was found",
            stalled.residual,
            "Some market may be all but empty. Raise nu, or narrow the gaps between markets.",
        ) from None

    relative, workers = model.nu * unknowns[:count], np.exp(unknowns[count:])
    wages, choice = model.wages(workers), model.mobility.choose(relative)
    level = np.mean(model.utility(wages) + choice.continuation - relative) / (1 - model.beta)
    return SteadyState(model.markets, workers, wages, relative + level, choice.shares)


def _errors(unknowns: Array, model: Model, opened: float) -> Array:
    """Both conditions at (V/ν, log L), with the gaps in utility scaled by ``opened``.

    Only gaps in V matter to choices, so its mean is held at zero here and restored afterwards.
    """
    scaled, log_workers = np.split(unknowns, 2)
    value, workers = model.nu * scaled, np.exp(log_workers)
    choice = model.mobility.choose(value)
    bellman = (
        opened * model.utility(model.wages(workers)) + choice.continuation - value
    ) / model.nu
    # Stayers are left out of both sides, or they would hide any error when moves are rare.
    moves = workers[:, None] * choice.shares * (1 - np.eye(len(workers)))
    balance = np.log(moves.sum(axis=0) / moves.sum(axis=1))
    adding_up = np.log(workers.sum() / model.workers)
    return np.concatenate([bellman - bellman.mean() - scaled.mean(), balance - adding_up])


def _jacobian(unknowns: Array, model: Model, opened: float) -> Array:
    """By differences of a fixed size. SciPy's own are relative, and drown in rounding near zero."""
    return np.asarray(optimize.approx_fprime(unknowns, _errors, 1e-7, model, opened))
