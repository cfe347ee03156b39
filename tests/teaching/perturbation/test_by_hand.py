"""The chapters' small solvers, against one dense system and against the package."""

import numpy as np
import pytest

from spatialteach import perturbation
from spatialteach.teaching.labs.checks._paths import random_path, stacked
from spatialteach.teaching.perturbation import experiments, groups, second, small
from spatialteach.teaching.perturbation.experiments import south
from spatialteach.teaching.perturbation.first import Linear

DATES = np.arange(small.PERIODS + 1)


@pytest.mark.parametrize("seed", range(4))
def test_the_two_passes_solve_the_stacked_system(seed):
    rng = np.random.default_rng(seed)
    path = random_path(rng, averse=True)
    flow = rng.normal(size=path.workers.shape)
    found = Linear(path).solve(flow, start=2)
    np.testing.assert_allclose(found, stacked(path, flow, 2, 0 * flow[0]), atol=1e-10)


def test_the_error_is_of_second_order_only_around_the_path():
    errors = experiments.expansion_errors(small.two_regions(at_rest=False), np.array([0.01, 0.02]))
    np.testing.assert_allclose(errors.iloc[1] / errors.iloc[0], [2, 4], rtol=0.02)


def test_second_order_matches_the_exact_tree_on_a_moving_path():
    economy = small.two_regions(at_rest=False, risk_aversion=3)
    linear, errors = experiments.linearised(economy), []
    solver = perturbation.Solver(economy, periods=small.PERIODS)
    for size in (0.1, 0.2):
        value, _ = second.mean_path(linear, {4: np.outer(DATES >= 4, [0, size])})
        exact = solver.solve(experiments.coin(size, period=4)).welfare_parts["value_change"]
        errors.append(abs(value[1] - exact.values[0, :, 0]).max())
    assert 14 < errors[1] / errors[0] < 18  # a fair coin has no third-order term


def test_simulation_finds_the_exact_covariances():
    linear = experiments.linearised(small.two_regions(risk_aversion=3))
    risks = {t: np.outer(t <= DATES, [0, 0.1]) for t in (2, 5, 9)}
    mean, error = second.simulated(linear, risks, 2000, seed=1)
    assert abs(mean - second.mean_path(linear, risks)[0][1, 1]) < 3 * error < 0.2 * abs(mean)


@pytest.mark.parametrize("depth", [1, 2])
def test_steps_of_reasoning_are_the_assumptions_for_unequal_groups(depth):
    economy, sizes = small.two_regions(at_rest=False), np.array([0.7, 0.3])
    linear = experiments.linearised(economy)
    flow = linear.flow(np.outer(-0.02 * DATES.clip(0, 20), [0, 1]))
    q = groups.levels(linear, np.stack([flow, 0 * flow]), sizes, depth)[-1]
    believers, skeptics = groups.forward(linear, q, sizes)[:, :21, 1]

    solver = perturbation.Solver(economy, periods=small.PERIODS)
    result = experiments.divided(solver, experiments.warming(), 0.3, "first-order", str(depth))
    odds = south(result.groups["skeptics"]) / south(result.groups["believers"]) * 0.7 / 0.3
    np.testing.assert_allclose(skeptics - believers, np.log(odds[:21]), atol=1e-7)
