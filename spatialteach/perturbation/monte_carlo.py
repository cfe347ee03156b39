"""Proposition 3's covariance terms by the paper's Monte Carlo, with their standard errors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from spatialteach.model import Result, Risk
from spatialteach.perturbation.events import Events
from spatialteach.perturbation.linearisation import Forcing, Linearisation
from spatialteach.perturbation.orders import Direction, curvature
from spatialteach.perturbation.reference import Population
from spatialteach.perturbation.risks import BATCH, Loadings, accumulate, no_terms
from spatialteach.perturbation.worlds import combined

REPLICATIONS = 20
"""The draws are split into this many batches, whose spread gives the standard errors."""


@dataclass(frozen=True, eq=False)
class MonteCarlo:
    """A second-order solution whose covariances were simulated."""

    result: Result
    standard_errors: xr.Dataset
    """Of the result's ``workers``, ``real_wage`` and ``welfare``, in their units."""
    average_welfare_error: float
    """The standard error of the result's `average_welfare`."""

    @classmethod
    def of(cls, result: Result, batches: Sequence[Result]) -> MonteCarlo:
        """From the result of all draws, and those of each batch alone."""
        scale = len(batches) ** -0.5
        errors = {}
        for name in ("workers", "real_wage", "welfare"):
            spread = np.std([getattr(batch, name).values for batch in batches], axis=0, ddof=1)
            errors[name] = getattr(result, name).copy(data=scale * spread)
        averages = [batch.average_welfare for batch in batches]
        return cls(result, xr.Dataset(errors), scale * float(np.std(averages, ddof=1)))


def simulated_terms(
    linear: Linearisation,
    sets: Sequence[Sequence[Risk]],
    draws: int,
    seed: np.random.SeedSequence,
) -> Forcing:
    """The mean second-order terms over ``draws`` first-order paths, for each set of risks.

    Applying Proposition 1 again as each innovation is seen gives Σk y[k]·ε[k], so a path is drawn
    as that sum.
    """
    reference, random = linear.reference, np.random.default_rng(seed)
    total, population = no_terms(reference, len(sets)), Population.single(reference)
    for number, risks in enumerate(sets):
        if not risks:
            continue
        loadings = Loadings.of(linear, risks)
        along, first = loadings.direction, min(risk.revealed for risk in risks)
        responses = [loadings.dense(x) for x in (along.x, along.workers, along.plan)]
        for start in range(0, draws, BATCH):
            news = random.standard_normal((min(BATCH, draws - start), len(risks)))
            nodes = Events.chains([first] * len(news), reference.periods)
            x, workers, plan = (
                np.tensordot(news, each, axes=1)[nodes.world, nodes.period] for each in responses
            )
            changes = [combined(row, along.changes) for row in news]
            drifts = [combined(row**2, loadings.drifts) for row in news]
            paths = Direction(nodes, changes, x, workers, plan, plan)
            terms = curvature(linear, paths, population, drifts)
            rows = number * (reference.periods + 1) + nodes.period
            accumulate(total, terms, rows, np.arange(len(nodes)), 1 / draws)
    return total


def mean_terms(batches: Sequence[Forcing]) -> Forcing:
    """The mean over batches of the same size."""
    fields = zip(*(vars(batch).values() for batch in batches), strict=True)
    return Forcing(*(np.mean(field, axis=0) for field in fields))
