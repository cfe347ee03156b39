"""Every fundamental and every closure, against hat algebra and by the order of the error."""

import made_up
import numpy as np
import pytest
from numpy.testing import assert_allclose

from spatialteach import (
    Beliefs,
    ConvergenceError,
    Economy,
    Groups,
    History,
    InputError,
    Scenarios,
    Shock,
    hat,
    perturbation,
)
from spatialteach.equilibrium.fundamentals import Fundamentals

PERIODS = 7
KNOWN = Shock.tariff("R0", "R3", ratio=1.1, period=2) * Shock.migration_cost(
    "R1", "R0", ratio=0.8, period=3
)
REGIONS = ["R0", "R1", "R2", "R3"]
EACH = {
    "productivity": Shock.productivity("R3", "s0", ratio=[1.1, 1.3], period=2),
    "structures": Shock.structures("R0", ratio=0.6, period=2),
    "amenity": Shock.amenity("R1", "s1", ratio=1.3, period=3),
    "home_production": Shock.home_production("R2", ratio=[1.3, 1.3, 1], period=2),
    "trade_cost": Shock.trade_cost("R0", "R1", ratio=[0.8, 0.7], period=3),
    "tariff": Shock.tariff("R3", ["R0", "R1"], ratio=1.3, period=2),
    "migration_cost": Shock.migration_cost("R0", "R2", ratio=[0.5, 0.5, 2], period=2),
}


@pytest.mark.filterwarnings("ignore:with imbalances")
@pytest.mark.parametrize(("imbalances", "sigma"), [("fixed", 1), ("portfolio", 3), ("none", 0.5)])
def test_a_foreseen_shock_gives_hat_algebra_from_any_reference(imbalances, sigma, distance):
    economy = made_up.economy(imbalances=imbalances, risk_aversion=sigma)
    shock, options = made_up.every_variable(), {"baseline": KNOWN, "periods": PERIODS}
    expected = hat.solve(economy, shock, **options)
    found = perturbation.solve(economy, shock, around=EACH["tariff"], **options)
    assert distance(found, expected).max() < 1e-7
    assert_allclose(found.welfare_parts.to_array(), expected.welfare_parts.to_array(), atol=1e-7)
    assert_allclose(*(x.trajectories["counterfactual"].value for x in (found, expected)), atol=1e-7)


def test_a_solver_can_share_a_baseline_and_stop_early(distance):
    economy, options = made_up.economy(), {"baseline": KNOWN, "periods": PERIODS}
    exact, shock = hat.Solver(economy), EACH["productivity"]
    expected = exact.solve(shock, **options)
    solver = perturbation.Solver(exact, **options)
    fine, rough = (solver.solve(shock, tolerance=x) for x in (None, 1e-3))
    assert fine.trajectories["baseline"].value is expected.trajectories["baseline"].value
    assert distance(fine, expected).max() < 1e-7 < distance(rough, expected).max() < 1e-2
    assert rough.summary.iterations < fine.summary.iterations
    assert rough.summary.residual <= 1e-3
    with pytest.raises(InputError, match="tolerance must be between"):
        solver.solve(shock, tolerance=0)


def test_a_history_is_a_baseline_too(distance):
    economies = [made_up.economy(seed, theta=4) for seed in range(3)]
    history, shock = History(economies), made_up.every_variable()
    expected = hat.solve(history, shock, periods=PERIODS)
    assert (
        distance(
            perturbation.solve(history, shock, around=Shock(), periods=PERIODS), expected
        ).max()
        < 1e-7
    )


@pytest.fixture(scope="module")
def solver():
    return perturbation.Solver(made_up.economy(risk_aversion=3), baseline=KNOWN, periods=PERIODS)


def assert_orders(solve, distance, scales=(0.1, 0.05)):
    exact = [solve(scale, "exact") for scale in scales]
    for method, fold in (("first-order", 4), ("second-order", 8)):
        errors = [distance(solve(scale, method), x) for scale, x in zip(scales, exact, strict=True)]
        assert_allclose(np.divide(*errors), fold, rtol=0.15)


@pytest.mark.parametrize("variable", EACH)
def test_any_fundamental_may_be_uncertain(variable, solver, distance):
    tree = Scenarios({"up": (0.3, EACH[variable]), "down": (0.7, EACH[variable] ** -0.2)})
    assert_orders(
        lambda scale, method: solver.solve(tree**scale, method=method), distance, (0.2, 0.1)
    )


@pytest.mark.parametrize("imbalances", ["fixed", "portfolio"])
def test_deficits_may_be_uncertain(imbalances, distance):
    solver = perturbation.Solver(made_up.economy(imbalances=imbalances), periods=PERIODS)

    def solve(scale, method):
        shock = Shock.deficit(REGIONS, ratio=1 + 20 * scale, period=3)
        return solver.solve(Scenarios({"up": (0.4, shock), "flat": (0.6, Shock())}), method=method)

    assert_orders(solve, distance)


def test_wrong_beliefs_about_an_uncertain_truth(solver, distance):
    def solve(scale, method):
        up, other = EACH["productivity"] ** scale, EACH["migration_cost"] ** scale
        truth = Scenarios({"up": (0.5, up), "other": (0.5, other)})
        doubt = Scenarios({"up": (0.9, up), "worse": (0.1, EACH["amenity"] ** scale)})
        return solver.solve(truth, beliefs=Beliefs({1: doubt, 3: truth}), method=method)

    assert_orders(solve, distance)


@pytest.mark.parametrize("method", ["exact", "first-order", "second-order"])
def test_zero_variance_is_perfect_foresight(method, distance):
    economy, shock = made_up.economy(), made_up.every_variable()
    tree = Scenarios({"counterfactual": (0.3, shock), "same": (0.7, shock**0.5 * shock**0.5)})
    found = perturbation.solve(economy, tree, method=method, periods=PERIODS)
    assert distance(found, hat.solve(economy, shock, periods=PERIODS)).max() < 1e-7


def test_the_mean_of_scenarios_is_the_product_of_their_powers():
    a, b = EACH["tariff"] * EACH["productivity"], Shock.productivity("r3", "S0", ratio=[2, 1, 1, 3])
    mean = Scenarios({"a": (0.2, a), "b": (0.5, b), "none": (0.3, Shock())}).mean
    found, expected = (Fundamentals.of(made_up.economy(), x, 5) for x in (mean, a**0.2 * b**0.5))
    assert_allclose(found.productivity, expected.productivity, atol=1e-14)
    assert_allclose(found.tariff.at(5), expected.tariff.at(5))


def test_scenarios_that_differ_at_once_are_separate_futures(solver):
    up, down = (Shock.productivity("R0", ratio=x) for x in (1.2, 0.7))
    result = solver.solve(Scenarios({"up": (0.25, up), "down": (0.75, down)}))
    alone = [solver.solve(shock) for shock in (up, down)]
    assert_allclose(
        result.workers.sel(path="down"), alone[1].workers.sel(path="counterfactual"), rtol=1e-7
    )
    mean = 0.25 * alone[0].average_welfare + 0.75 * alone[1].average_welfare
    assert result.average_welfare == pytest.approx(mean, abs=1e-8)


def test_a_scenario_with_no_chance_is_a_surprise(solver):
    shock = EACH["amenity"]
    tree = solver.solve(Scenarios({"usual": (1, Shock()), "surprise": (0, shock)}))
    late = solver.solve(shock, beliefs=Beliefs({1: Shock(), 3: shock}))
    assert_allclose(
        tree.workers.sel(path="surprise"), late.workers.sel(path="counterfactual"), rtol=1e-7
    )
    assert tree.average_welfare == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("method", ["exact", "first-order", "second-order"])
def test_an_expected_path_is_what_would_happen_if_the_belief_were_true(method, solver):
    truth = Shock.productivity("R0", ratio=[1, 1.1, 1.2, 1.3])
    first, second = (
        Shock.productivity("R0", ratio=[1, 0.9]),
        Shock.productivity("R0", ratio=[1, 1.1, 1.5]),
    )
    result = solver.solve(
        truth, beliefs=Beliefs({1: first, 2: second}), method=method, expected=[1, 2]
    )
    for name, true in (("belief_2", second), ("belief_1", first)):
        other = solver.solve(true, beliefs=Beliefs({1: first, 2: true}), method=method)
        assert_allclose(
            result.workers.sel(path=name), other.workers.sel(path="counterfactual"), rtol=1e-7
        )
    hoped = result.welfare_parts.sel(path="belief_1").to_array()
    assert_allclose(hoped, other.welfare_parts.sel(path="counterfactual").to_array(), atol=1e-7)


def test_a_large_shock_is_reached_and_workers_add_up(distance):
    economy, shock = made_up.economy(risk_aversion=2), Shock.productivity("R0", ratio=[0.5, 0.2])
    solver = perturbation.Solver(economy, periods=PERIODS)
    assert distance(solver.solve(shock), hat.solve(economy, shock, periods=PERIODS)).max() < 1e-6
    workers = solver.solve(shock, method="first-order").trajectories["counterfactual"].workers
    assert workers.min() > 0
    assert_allclose(workers.sum(axis=1), economy.workers.sum())


def test_a_scenario_without_an_equilibrium_names_the_region():
    ruin = Shock.deficit(REGIONS, ratio=3000, period=2)
    with pytest.raises(ConvergenceError, match="income of R"):
        perturbation.solve(
            made_up.economy(), Scenarios({"a": (0.9, Shock()), "b": (0.1, ruin)}), periods=3
        )


def test_snapshots_need_perfect_foresight(solver):
    with pytest.raises(InputError, match="perfect foresight"):
        hat.economy_at(solver.solve(EACH["amenity"], beliefs=Shock()), 2)


def test_the_horizon_grows_until_every_scenario_is_at_rest():
    """The mean of the scenarios is no shock at all, so its own path is at rest at once."""
    economy = Economy.from_arrays(
        regions=["A", "B"],
        trade=[[4, 1], [1, 4]],
        workers=[1, 1],
        migration=[[60, 1], [1, 60]],
        beta=0.8,
        nu=2,
        theta=4,
    )
    shock = Shock.productivity("A", ratio=1.2, period=2)
    result = perturbation.solve(
        economy, Scenarios({"up": (0.5, shock), "down": (0.5, shock**-1)}), method="first-order"
    )
    assert result.periods > 150
    assert result.summary.terminal_gap < 1e-6


def test_an_empty_market_stays_empty_and_a_group_may_be_absent():
    economy = made_up.economy()
    workers, moves = economy.workers.copy(), economy.migration.copy()
    workers[2] = moves[2] = moves[:, 2] = 0
    economy, shock = economy.replace(workers=workers, migration=moves), EACH["productivity"]
    groups = Groups.of({"a": {"R0": 1}, "b": {"R1": 1, "R2": 1}})
    solver = perturbation.Solver(economy, around=shock**0.9, periods=PERIODS)
    exact, close = (
        solver.solve(shock, beliefs={"a": shock, "b": shock**0.8}, groups=groups, method=method)
        for method in ("exact", "second-order")
    )
    assert not exact.trajectories["counterfactual"].workers[:, 2].any()
    assert_allclose(close.groups["a"].workers, exact.groups["a"].workers, rtol=1e-4, atol=1e-9)
    assert_allclose(close.welfare, exact.welfare, atol=1e-6)
