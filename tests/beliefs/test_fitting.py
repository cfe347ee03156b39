"""Beliefs from forecasts, and productivity from trade shares."""

import made_up
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spatialteach import Beliefs, Economy, InputError, Shock, beliefs, hat

T = 14
SHOCK = Shock.productivity("R0", ratio=1.3, period=4)
TRUTH = {"early": 0.2, "late": 0.7}


def believe(x):
    return Beliefs({1: SHOCK ** x["early"], 2: SHOCK ** x["late"], 3: SHOCK})


def predict(result):
    return [result.trajectories[f"belief_{t}"].workers[t + 6, :2].sum() for t in (1, 2)]


@pytest.fixture(scope="module")
def world():
    unseen = Shock.migration_cost("R1", "R0", ratio=[2, 0.7])
    with pytest.warns(match="horizon"):
        made = beliefs.simulate(
            made_up.economy(), SHOCK, believe(TRUTH), observed=3, baseline=unseen, periods=T
        )
    return beliefs.Solver(made.history, SHOCK, periods=T), dict(enumerate(predict(made.result)))


def test_simulate_then_recover_returns_the_true_parameters(world):
    solver, forecasts = world
    fit = beliefs.fit(
        solver, believe, predict, forecasts, start={"early": 1, "late": 1}, errors=2, tolerance=1e-6
    )
    np.testing.assert_allclose(fit.parameters["estimate"], [*TRUTH.values()], atol=1e-5)
    np.testing.assert_allclose(fit.forecasts["gap"], 0, atol=1e-4)
    covariance = 4 * np.linalg.inv(fit.sensitivity.T @ fit.sensitivity)
    np.testing.assert_allclose(fit.parameters["standard_error"], covariance.diagonal() ** 0.5)
    profile = fit.profile("late", [0.69, 0.7, 0.71])
    assert profile["misfit"].idxmin() == 0.7
    slope = (profile.loc[0.71, 1] - profile.loc[0.69, 1]) / 0.02
    assert slope == pytest.approx(fit.sensitivity.loc[1, "late"], rel=1e-3)


def test_a_bound_and_a_parameter_that_does_nothing_are_reported(world):
    solver, forecasts = world
    fit = beliefs.fit(
        solver,
        lambda x: believe(x | {"early": 0.2}),
        predict,
        forecasts,
        start={"late": 0.3, "idle": 0},
        bounds={"late": (0, 0.5)},
        method="first-order",
    )
    assert fit.parameters["at_bound"].tolist() == [True, False]
    assert np.isfinite(fit.parameters["standard_error"]).tolist() == [True, False]
    assert fit.forecasts.loc[1, "gap"] < -0.1


def test_refusals(world):
    solver, forecasts = world
    for changes, cause in [
        ({"bounds": {"late": (0, 0.5)}}, "within its bounds"),
        ({"bounds": {"lat": (0, 1)}}, "lat"),
        ({"forecasts": {0: 1.0}}, "at least as many"),
        ({"errors": [1, 2, 3]}, "errors is"),
        ({"predict": lambda result: [1.0]}, "one finite number for each"),
    ]:
        given = {"predict": predict, "forecasts": forecasts, "start": TRUTH} | changes
        with pytest.raises(InputError, match=cause):
            beliefs.fit(solver, believe, **given)
    with pytest.raises(InputError, match="own_share"):
        beliefs.log_frechet_scale(0, 1, theta=4, value_added_share=1)
    with pytest.raises(InputError, match="three years"):
        beliefs.CatchUp.fit([2000, 2001], [-2, -1])


def test_inversion_finds_the_productivity_behind_an_equilibrium():
    economy = Economy.from_arrays(
        regions=["A", "B"], trade=[[8, 2], [2, 6]], value_added_share=0.4, beta=0.9, nu=2, theta=5
    )
    result = hat.solve(economy, Shock.productivity("A", ratio=1.2))
    own = [x.trade_shares[..., 0].diagonal() for x in (economy, hat.economy_at(result, 1))]
    wages = result.trajectories["counterfactual"].real_wage
    before, after = beliefs.log_frechet_scale(own, wages, theta=5, value_added_share=0.4)
    np.testing.assert_allclose(after - before, [5 * np.log(1.2), 0], atol=1e-7)


@given(st.floats(-0.4, -0.15), st.floats(0.05, 0.5), st.floats(-3, -1))
def test_the_catch_up_is_fitted(speed, shape, gap):
    years = np.arange(2000, 2017)
    e = np.exp(speed * (years - 1999))
    found = beliefs.CatchUp.fit(years, gap * e / (e + shape))
    np.testing.assert_allclose(
        [found.speed, found.shape, found.gap], [speed, shape, gap], rtol=1e-4
    )
