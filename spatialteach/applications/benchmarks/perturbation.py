"""Perturbation at the climate model's scale: first order, groups, and two ways to covariances."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from spatialteach import datasets, perturbation
from spatialteach.applications.benchmarks import Timing, timed
from spatialteach.applications.benchmarks._economy import cities
from spatialteach.model import Beliefs, Forecast, Groups, Risk, Shock


def measure(quick: bool) -> Iterator[Timing]:
    """A made-up warming: productivity falls in a third of the regions, with news every period."""
    economy = cities(6) if quick else datasets.load("us-2014", "bundled")
    changing, periods, simulations = (4, 8, 20) if quick else (43, 100, 1000)
    hot = np.arange(len(economy.regions)) % 3 == 0
    regions = np.array(economy.regions)[hot].tolist()
    warming = Shock.productivity(
        regions, economy.sectors, ratio=[0.995**t for t in range(1, changing + 1)]
    )
    size = f"{len(economy.regions)} regions × {len(economy.sectors)} sectors × {periods} periods"

    def linearised() -> perturbation.Solver:
        solver = perturbation.Solver(economy, baseline=warming, periods=periods)
        solver.solve(method="first-order")
        return solver

    solver, seconds = timed(linearised)
    yield Timing(f"{size}, perturbation", seconds, "the foreseen path and its linearisation")
    _, seconds = timed(partial(solver.solve, warming**0.2, method="first-order"), repeat=5)
    yield Timing("A further first-order solution", seconds)

    beliefs = {"believers": Shock(), "skeptics": warming**-1}
    groups = Groups.of({"believers": 0.6, "skeptics": 0.4})
    disagreement = partial(solver.solve, beliefs=beliefs, groups=groups)
    _, seconds = timed(partial(disagreement, assumption="2", method="first-order"), repeat=3)
    yield Timing("Two groups that never agree, first order", seconds, "assumption 2")
    _, seconds = timed(partial(disagreement, method="second-order"))
    yield Timing("Two groups that never agree, second order", seconds, "assumption 1")

    dates = np.arange(changing + 1)[:, None, None]
    exposure = -0.02 * hot[:, None] * np.ones(len(economy.sectors))
    risks = [
        Risk.productivity(exposure * (dates >= t) * 0.9 ** (dates - t), revealed=t)
        for t in range(2, changing + 1)
    ]
    forecast = Forecast(Shock(), risks)
    exact, fast = timed(partial(solver.solve, forecast, method="second-order"), repeat=3)
    yield Timing(f"Second order with {len(risks)} risks, exact covariances", fast)
    # Only period 1's forecast is simulated, where the exact covariances served every period's.
    once = Beliefs({1: forecast, 2: Shock()})
    drawn, slow = timed(
        partial(solver.monte_carlo, beliefs=once, expected=[1], simulations=simulations)
    )
    gaps = (
        drawn.result.welfare - exact.welfare.squeeze("path", drop=True)
    ) / drawn.standard_errors["welfare"]
    gap = float(abs(gaps.sel(path="belief_1")).median())
    remark = (
        f"exact is {slow / fast:.0f} times faster; welfare differs by {gap:.1f} standard errors"
    )
    yield Timing(f"The same for one period, by {simulations:,} simulations", slow, remark)
