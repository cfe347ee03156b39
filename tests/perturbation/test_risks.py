"""Covariances from loadings, against exact trees and against simulation; and learning."""

import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor

import made_up
import numpy as np
import pytest
from numpy.testing import assert_allclose

from spatialteach import Beliefs, Forecast, Groups, Learning, Risk, Scenarios, Shock, perturbation

EFFECTS = {
    2: Shock.productivity("R0", ratio=[1.1, 1.2], period=2)
    * Shock.tariff("R3", "R1", ratio=1.2, period=3),
    3: Shock.amenity("R1", ratio=1.2, period=3)
    * Shock.migration_cost("R0", "R1", ratio=1.5, period=3),
}


@pytest.fixture(scope="module")
def solver():
    return perturbation.Solver(made_up.economy(risk_aversion=3), periods=6)


def forecast(scale=1):
    return Forecast(Shock(), [Risk(effect**scale, t) for t, effect in EFFECTS.items()])


def tree(scale=1):
    """Each innovation is 0 or ±√3, with a normal's first five moments. The first path is calm."""
    points, paths = {0: 2 / 3, 3**0.5: 1 / 6, -(3**0.5): 1 / 6}, {}
    for a, b in itertools.product(points, repeat=2):
        shock = EFFECTS[2] ** (a * scale) * EFFECTS[3] ** (b * scale)
        paths[f"{a} {b}" if paths else "counterfactual"] = (points[a] * points[b], shock)
    return Scenarios(paths)


def test_risks_equal_the_second_order_of_a_tree_with_their_moments(solver, distance):
    found = solver.solve(forecast(), method="second-order")
    expected = solver.solve(tree(), method="second-order")
    assert distance(expected, found).max() < 1e-6
    assert_allclose(
        found.welfare_parts.to_array()[:, 0], expected.welfare_parts.to_array()[:, 0], atol=1e-6
    )
    assert distance(solver.solve(), found).min() > 1e-4


def test_symmetric_risks_leave_an_error_of_the_fourth_order(solver, distance):
    errors = [
        distance(solver.solve(tree(x)), solver.solve(forecast(x), method="second-order"))
        for x in (0.5, 0.25)
    ]
    assert_allclose(np.divide(*errors), 16, rtol=0.1)


def test_risks_do_nothing_at_first_order_or_with_no_variance(solver, distance):
    calm = solver.solve()
    assert distance(solver.solve(forecast(), method="first-order"), calm).max() < 1e-8
    assert distance(solver.solve(forecast(0), method="second-order"), calm).max() < 1e-8


def test_a_group_may_fear_risks_that_the_other_does_not(solver, distance):
    options = {"groups": Groups.of({"wary": 0.4, "calm": 0.6}), "method": "second-order"}
    found, expected = (
        solver.solve(beliefs={"wary": fear, "calm": EFFECTS[3] ** 0.2}, **options)
        for fear in (forecast(), tree())
    )
    for name in ("wary", "calm"):
        assert distance(found.groups[name], expected.groups[name]).max() < 1e-6


def test_the_array_form_with_curvature(solver, distance):
    logs, one = np.zeros((4, 4, 2)), Shock.productivity("R1", "s0", ratio=np.e, period=3)
    logs[3, 1, 0] = 1
    errors = []
    for x in (0.1, 0.05):
        risk = Risk.productivity(x * logs, revealed=3, curvature=-2 * x**2 * logs)
        coin = Scenarios({f"{sign}": (0.5, one ** (sign * x - 2 * x**2)) for sign in (1, -1)})
        found = solver.solve(Forecast(Shock(), [risk]), method="second-order")
        errors.append(
            np.abs(found.mean_gains.value_change - solver.solve(coin).mean_gains.value_change).max()
        )
    assert errors[0] / errors[1] == pytest.approx(16, rel=0.1)


def test_responses_are_the_derivatives_of_a_surprise(solver):
    responses, step = solver.responses(forecast().risks), 1e-3
    for k, (t, effect) in enumerate(EFFECTS.items()):
        up, down = (
            solver.solve(effect**x, beliefs=Beliefs({1: Shock(), t: effect**x}))
            for x in (step, -step)
        )
        for name in ("workers", "real_wage"):
            slope = np.log(getattr(up, name) / getattr(down, name)).sel(path="counterfactual") / (
                2 * step
            )
            assert_allclose(responses[name].sel(risk=k), slope, atol=1e-5)


def test_simulation_is_seeded_and_its_standard_errors_are_honest(solver):
    effects = [Shock.productivity(f"R{t - 2}", ratio=1.2, period=t) for t in (2, 3)]
    risky = Forecast(Shock(), [Risk(x, t) for t, x in enumerate(effects, 2)])
    exact, simulated = (
        solver.solve(risky, method="second-order"),
        solver.monte_carlo(risky, simulations=120),
    )
    gap = (simulated.result.welfare - exact.welfare) / simulated.standard_errors["welfare"]
    assert 0.2 < np.abs(gap).max() < 4
    assert simulated.average_welfare_error < 0.2 * abs(exact.average_welfare)
    few = solver.monte_carlo(risky, simulations=20)
    assert 1.2 < few.average_welfare_error / simulated.average_welfare_error < 5
    with ThreadPoolExecutor(2) as pool:
        again = solver.monte_carlo(risky, simulations=20, executor=pool)
    assert again.result.average_welfare == few.result.average_welfare
    assert (
        solver.monte_carlo(risky, simulations=20, seed=1).result.average_welfare
        != few.result.average_welfare
    )


def test_the_work_of_a_simulation_can_be_sent_to_another_process(solver):
    class Pickling(ThreadPoolExecutor):
        def submit(self, work, *arguments):
            return super().submit(pickle.loads(pickle.dumps(work)), *arguments)

    risky = Forecast(Shock(), [Risk(Shock.amenity("R0", ratio=1.2, period=2), 2)])
    with Pickling(1) as pool:
        assert solver.monte_carlo(risky, simulations=20, executor=pool).result.average_welfare < 0


def learner(**options):
    unit = Shock.productivity("R0", ratio=np.e)
    return Learning(
        unit, [0.02, 0.01, 0.03, 0.02], prior_mean=0.06, prior_sd=0.04, noise_sd=0.03, **options
    )


def log_path(shock):
    rows = shock.to_frame().set_index("period")["value"]
    return np.log(rows.reindex(range(1, 5)).ffill().fillna(1).to_numpy())


def test_learners_hold_the_normal_posterior():
    """Condition the joint normal of the four steps on the first, and compare moments."""
    joint, rest = 0.04**2 + 0.03**2 * np.eye(4), np.tril(np.ones((3, 3)))
    gain = joint[1:, 0] / joint[0, 0]
    mean = 0.02 + rest @ (0.06 + gain * (0.02 - 0.06))
    full = joint[1:, 1:] - np.outer(gain, joint[0, 1:])
    for sophisticated, steps in ((True, full), (False, 0.03**2 * np.eye(3))):
        belief = learner(sophisticated=sophisticated).beliefs.at(1)
        loadings = np.array([log_path(risk.effect)[1:] for risk in belief.risks])
        assert_allclose(log_path(belief.mean)[1:], mean)
        assert_allclose(loadings.T @ loadings, rest @ steps @ rest.T)


def test_naive_and_sophisticated_learners_differ_only_at_second_order(solver, distance):
    def gap(method):
        both = learner(), learner(sophisticated=True)
        return distance(*(solver.solve(x.shock, beliefs=x.beliefs, method=method) for x in both))[0]

    assert gap("first-order") < 1e-12
    assert gap("second-order") > 1e-4


def test_myopic_workers_expect_the_present_to_last(solver):
    shock = Shock.productivity("R0", ratio=[1.1, 1.2, 1.3])
    myopic = solver.solve(shock, beliefs=Beliefs.myopic(shock), expected=[1])
    frozen = solver.solve(Shock.productivity("R0", ratio=1.1))
    assert_allclose(
        myopic.workers.sel(path="belief_1"), frozen.workers.sel(path="counterfactual"), rtol=1e-7
    )
    assert (
        myopic.average_welfare
        < solver.solve(shock, beliefs=Beliefs.rational(shock)).average_welfare
    )
