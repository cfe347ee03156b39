import numpy as np
import pytest
from numpy.testing import assert_allclose

from spatialteach import InputError, Shock, hat, linear

LETTERS = [
    "S",
    "T",
    "D",
    "E",
    "Omega",
    "Lambda",
    "Xi",
    "B",
    "C",
    "Gamma",
    "Theta",
    "Psi",
    "H",
    "R",
    "Hu",
    "Ru",
]
pytestmark = pytest.mark.filterwarnings("ignore::spatialteach.SpatialteachWarning")


def jacobian(function, size, step=1e-5):
    return np.column_stack([(function(e) - function(-e)) / (2 * step) for e in step * np.eye(size)])


def luo_equations(economy):
    """His nonlinear equations in logs of changes, written here from the slides."""
    theta, beta, nu = economy.theta[0], economy.beta, economy.nu
    labour, trade = economy.value_added_share[:, 0], economy.trade[..., 0]
    spending = trade.sum(axis=1)

    def static(x, workers, productivity=0.0, cost=0.0):
        c, p, big_x, w = np.split(x, 4)
        terms = trade / spending[:, None] * np.exp(-theta * (c + cost - labour * productivity))
        bought = terms * (np.exp(theta * p + big_x) * spending)[:, None]
        prices = -np.log(terms.sum(axis=1)) / theta
        sales = np.log(bought.sum(axis=0) / spending)
        return np.concatenate(
            [c - labour * w - (1 - labour) * p, p - prices, big_x - sales, w + workers - big_x]
        )

    def dynamic(tomorrow, today, real_wage, cost=0.0):
        (next_workers, next_value), (workers, value) = np.split(tomorrow, 2), np.split(today, 2)
        terms = economy.migration_shares * np.exp((beta * next_value - cost) / nu)
        total = terms.sum(axis=1)
        arrivals = (economy.workers * np.exp(workers) / total) @ terms
        return np.concatenate(
            [next_workers - np.log(arrivals), real_wage + nu * np.log(total) - value]
        )

    return static, dynamic


def test_luos_matrices_are_finite_differences_of_his_equations(moving):
    system, (static, dynamic) = linear.luo(moving), luo_equations(moving)
    a, (kappa, tau) = np.array([1, -2, 0.5, 3]), np.random.default_rng(0).normal(size=(2, 4, 4))
    np.fill_diagonal(tau, 0)
    f = system.fundamentals(
        productivity=moving.value_added_share[:, 0] * a, trade_cost=kappa, migration_cost=tau
    )
    x, y, wage, push = (
        np.zeros(16),
        np.zeros(8),
        system.real_wage_workers,
        system.real_wage_shocks @ f,
    )
    for matrix, function, size in [
        (system.static, lambda d: static(d, 0), 16),
        (system.static_workers, lambda d: -static(x, d), 4),
        (system.static_shocks @ f[:, None], lambda d: -static(x, 0, d * a, d * kappa), 1),
        (system.lead, lambda d: dynamic(d, y, 0), 8),
        (system.current, lambda d: -dynamic(y, d, wage @ d[:4]), 8),
        (system.loading @ f[:, None], lambda d: -dynamic(y, y, d * push, d * tau), 1),
    ]:
        assert_allclose(matrix, jacobian(function, size), atol=1e-7)


def test_omega_lacks_one_rank_and_the_numeraire_supplies_it(simple):
    system = linear.luo(simple)
    assert np.linalg.matrix_rank(system.static) == 4 * 4 - 1
    solution = system.static_solution[:, :4]
    assert_allclose(system.static @ solution, system.static_workers, atol=1e-9)
    assert_allclose(
        simple.value_added[:, 0] @ solution[8:12] / simple.value_added.sum(), 0, atol=1e-9
    )


def test_the_unit_root_is_the_only_root_removed(simple):
    system = linear.luo(simple)
    with pytest.raises(linear.SaddlePathError, match="1 on the boundary"):
        linear.solab(system.lead, system.current, 4)
    kept = linear.solab(system.lead, system.current, 4, boundary=1.000001).transition
    before, after = (np.sort(np.linalg.eigvals(x)) for x in (kept, system.transition))
    assert_allclose([*before[:3], before[3], 0], [*after[1:], 1, after[0]], atol=1e-8)


@pytest.mark.parametrize("at", ["observed", "steady-state"])
def test_by_hand_with_qz_equals_the_general_system_with_cyclic_reduction(moving, at):
    luo, general = linear.luo(moving, at=at), linear.Solver(moving, at=at)
    for letter in ("S", "T", "D", "E", "B", "Gamma", "Theta", "H", "Hu"):
        assert_allclose(luo.matrix(letter), general.matrix(letter), atol=1e-8, err_msg=letter)
    for letter in ("R", "Ru"):
        ours, his = general.matrix(letter), luo.matrix(letter)
        assert_allclose(ours["a"] * moving.value_added_share[:, 0], his["A"], atol=1e-8)
        assert_allclose(ours[["tau_in", "tau_out"]], his[["tau_in", "tau_out"]], atol=1e-8)


def test_the_order_of_the_employment_table_does_not_matter(moving):
    turned = moving.replace(
        markets=moving.markets[::-1],
        workers=moving.workers[::-1],
        migration=moving.migration[::-1, ::-1],
    )
    assert_allclose(linear.luo(turned).transition, linear.luo(moving).transition, atol=1e-12)


def test_the_general_matrices_are_finite_differences_of_the_exact_solution(rich):
    system = linear.Solver(rich)
    producers = [(n, j) for n in rich.regions for j in rich.sectors]
    step, column = 1e-3, producers.index(("South", "farming"))
    up, down = (
        hat.solve(
            rich, Shock.productivity("South", "farming", ratio=np.exp(x)), periods=250
        ).trajectories["counterfactual"]
        for x in (step, -step)
    )
    workers, real_wage, prices, sales = (
        np.log(getattr(up, name) / getattr(down, name)) / (2 * step)
        for name in ("workers", "real_wage", "prices", "sales")
    )
    value = (up.value - down.value) / (2 * step)
    x, both = np.concatenate([prices[5], sales[5]]).ravel(), np.hstack([workers, value[:, :12]])
    for left, on_state, state, on_shock in [
        (system.static @ x, system.static_workers, workers[5], system.static_shocks),
        (real_wage[5], system.real_wage_workers, workers[5], system.real_wage_shocks),
        (system.lead @ both[6], system.current, both[5], system.loading),
        (workers[6], system.transition, workers[5], system.impact),
        (value[5, :12], system.policy, workers[5], system.value_impact),
    ]:
        assert abs(left).max() > 1e-2
        assert_allclose(left, on_state @ state + on_shock[:, column], atol=2e-5)


def test_every_matrix_has_labels(simple, rich):
    for system in (linear.luo(simple), linear.Solver(rich)):
        for letter in LETTERS:
            assert system.matrix(letter).index.is_unique
    assert_allclose(linear.luo(simple).matrix("Omega").loc["p", "c"], -simple.trade_shares[..., 0])
    shares = linear.Solver(rich).matrix("T").loc["South, farming"]
    assert_allclose(shares, rich.trade[:, 1, 1] / rich.sales[1, 1])
    with pytest.raises(InputError, match="There are: S, T"):
        linear.luo(simple).matrix("Z")


def test_luo_says_what_his_model_lacks(rich, simple):
    with pytest.raises(InputError, match=r"several sectors and structures and tariffs.*Solver"):
        linear.luo(rich)
    with pytest.raises(InputError, match="4 × 4"):
        linear.luo(simple).fundamentals(trade_cost=np.eye(3))
