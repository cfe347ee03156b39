"""Second order around a path. Every sum in the model adds half a variance to its mean."""

from collections.abc import Mapping

import numpy as np

from spatialteach._types import Array
from spatialteach.teaching.perturbation.first import Linear, times
from spatialteach.teaching.perturbation.small import Path


def variance(weights: Array, x: Array) -> Array:
    """[t, n]: the variance of x[t, i] under each row n of ``weights`` [t, n, i]."""
    return times(weights, x**2) - times(weights, x) ** 2


def utility_terms(path: Path, productivity: Array, workers: Array) -> tuple[Array, Array]:
    """What risk aversion and substitution in trade add to utility, along a first-order solution."""
    supply = productivity + workers
    real_wage = productivity + times(path.G, supply)
    spread = variance(path.income[:, None], supply)
    return (
        path.slope * (1 - path.sigma) * real_wage**2 / 2,
        path.slope * path.theta / (1 + path.theta) ** 2 * spread / 2,
    )


def mobility_terms(path: Path, workers: Array, plan: Array) -> tuple[Array, Array]:
    """What is added to v[t] and to l[t+1], where ``plan`` [t] is the v[t+1] expected in t."""
    pull = path.beta / path.nu * plan
    spread = variance(path.D, pull)
    origins = variance(path.E, workers - times(path.D, pull))
    return path.nu * spread / 2, (origins - times(path.E, spread)) / 2


def terms(linear: Linear, risks: Mapping[int, Array]) -> dict[str, Array]:
    """The mean second-order terms of ``risks``, given as {period revealed: effect on a[t, n]}."""
    total = np.zeros((4, *linear.path.workers.shape))
    for revealed, effect in risks.items():
        workers, plan = _response(linear, revealed, effect)
        total[:2] += utility_terms(linear.path, effect, workers)
        total[2:] += mobility_terms(linear.path, workers, plan)
    return dict(zip(["aversion", "trade", "option", "arrivals"], total, strict=True))


def mean_path(linear: Linear, risks: Mapping[int, Array]) -> tuple[Array, Array]:
    """The v and l that are expected in period 1, to second order."""
    *flows, arrivals = terms(linear, risks).values()
    return linear.solve(np.sum(flows, axis=0), 1, arrivals)


def simulated(
    linear: Linear, risks: Mapping[int, Array], draws: int, seed: int
) -> tuple[float, float]:
    """The last region's v[1] from simulated paths, with its standard error over 20 batches."""
    loadings = np.array([[x, *_response(linear, t, x)] for t, x in risks.items()])
    batches = []
    for news in np.random.default_rng(seed).standard_normal((20, draws // 20, len(risks))):
        effect, workers, plan = np.tensordot(news, loadings, axes=1).swapaxes(0, 1)
        option, arrivals = mobility_terms(linear.path, workers, plan)
        flow = sum(utility_terms(linear.path, effect, workers), option)
        batches.append(linear.intercepts(flow.mean(axis=0), arrivals.mean(axis=0))[1, -1])
    return float(np.mean(batches)), float(np.std(batches, ddof=1) / 20**0.5)


def _response(linear: Linear, revealed: int, effect: Array) -> tuple[Array, Array]:
    """l[t], and the v[t+1] that is expected in t, to first order."""
    value, workers = linear.solve(linear.flow(effect), revealed)
    plan = np.vstack([value[1:], value[-1:]])
    plan[:revealed] = 0  # those who move before the news cannot act on it
    return workers, plan
