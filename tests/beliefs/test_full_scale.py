"""The observed history of the United States, with its noise and its thousands of zeros."""

import numpy as np
import pytest

from spatialteach import Beliefs, Shock, beliefs, load_history


@pytest.mark.slow
def test_the_data_are_repeated_and_the_orders_close_in(shared_data):
    history = load_history(shared_data / "us-2000-2007")
    moves = np.array([x.migration == 0 for x in history.economies])
    assert (moves.any(axis=0) & ~moves.all(axis=0)).sum() > 1000
    shock = Shock.productivity("CHN", "manufacturing", ratio=np.geomspace(1, 1.2, 12), period=8)
    held = Beliefs({1: Shock(), 4: shock**0.5, 8: shock})
    solver = beliefs.Solver(history, shock, periods=99)
    first, second, exact = (
        solver.recover(held, method=x).result.workers
        for x in ("first-order", "second-order", "exact")
    )
    actual = solver.recover(held).believed.trajectories["actual"].workers
    np.testing.assert_allclose(actual[:8], [x.workers for x in history.economies], rtol=1e-9)
    assert abs(second / exact - 1).max() < abs(first / exact - 1).max() / 3
