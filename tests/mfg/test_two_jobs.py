"""Two jobs, where the master equation can be solved on a fine grid without the package."""

from functools import cache

import numpy as np
import pytest
from scipy import special

from spatialteach import ConvergenceError, Economy, Scenarios, Shock, hat, mfg, perturbation
from spatialteach.mfg.growing import myopic_points
from spatialteach.mfg.solving import posed

BETA, NU, THETA, COST = 0.85, 1.0, 4.0, 2.0
SHOCK = Shock.productivity("North", ratio=1.25)
CHAIN = mfg.Chain([-1, 0, 1], [[0.7, 0.3, 0], [0.15, 0.7, 0.15], [0, 0.3, 0.7]])
TRADE = np.array([[8.0, 2], [2, 6]])
ECONOMY = Economy.from_arrays(
    regions=["North", "South"],
    trade=TRADE,
    workers=[0.7, 0.3],
    migration=[[45, 5], [5, 45]],
    beta=BETA,
    nu=NU,
    theta=THETA,
)
GAME = mfg.Game(economy=ECONOMY, moving_costs=COST * (1 - np.eye(2)))
NORTH = np.linspace(0.2, 0.85, 2001)
CHECKED = np.linspace(0.3, 0.75, 46)


def distributions(north):
    return np.column_stack([north, 1 - north])[:, None]


def log_real_wages(north, node):
    labour, wage = distributions(north)[:, 0] / [0.7, 0.3], np.ones((len(north), 2))
    income = TRADE.sum(axis=0)
    for _ in range(300):
        weights = TRADE / income[:, None] * (wage / [1.25**node, 1])[:, None] ** -THETA
        supply, earned = weights.sum(axis=2), wage * labour * income
        wage *= (np.einsum("xni,xn->xi", weights, earned / supply) / earned) ** 0.2
    return np.log(wage) + np.log(supply) / THETA


@cache
def fine_grid():
    """V[state, point, job], by linear interpolation on 2,001 points."""
    utility = np.stack([log_real_wages(NORTH, node) for node in CHAIN.nodes])
    value, following = utility.copy(), np.tile(NORTH, (3, 1))
    for _ in range(200):
        mean = np.tensordot(CHAIN.transitions, value, 1)
        ahead = [
            [np.interp(x, NORTH, job) for job in v.T] for x, v in zip(following, mean, strict=True)
        ]
        payoff = (BETA * np.swapaxes(ahead, 1, 2)[:, :, None] - COST * (1 - np.eye(2))) / NU
        value = utility + NU * special.logsumexp(payoff, axis=3)
        following = (special.softmax(payoff, axis=3)[..., 0] * distributions(NORTH)[:, 0]).sum(
            axis=2
        )
    return value


def error(solution, checked=CHECKED):
    exact = [[np.interp(checked, NORTH, job) for job in v.T] for v in fine_grid()]
    ours = [solution.value(distributions(checked), state)[:, 0].T for state in range(3)]
    return np.abs(np.subtract(ours, exact)).max()


def on_grid(method, points, **options):
    grid = distributions(np.linspace(0.2, 0.85, points))
    return mfg.solve_master(GAME, SHOCK, chain=CHAIN, method=method, grid=grid, **options)


def test_both_weights_converge_to_the_fine_grid():
    two, spline = (
        [error(on_grid(x, n)) for n in (3, 5, 9, 17, 33)] for x in ("two-point", "spline")
    )
    # On an even grid in one dimension the paper's weights are linear interpolation: second order.
    assert all(np.divide(two[:-1], two[1:]) > 3)
    assert two[-1] < 2e-3
    assert spline[0] > 2 * spline[1] > 4 * spline[2]
    assert spline[2] < two[2] / 10
    assert spline[-1] < 1e-4


def test_the_growing_grid_agrees_with_the_fine_one_where_workers_go():
    solution = mfg.solve_master(GAME, SHOCK, chain=CHAIN, tolerance=1e-5)
    visited = solution.simulate(CHAIN.draw(1, 60, seed=5), 60).workers[:, 0, 0]
    assert np.ptp(visited) > 0.1
    assert error(solution, visited) < 1e-4


@pytest.mark.parametrize("method", ["two-point", "spline"])
def test_acceleration_changes_the_rounds_and_not_the_answer(method):
    fast, plain = (on_grid(method, 9, solver=solver) for solver in ("fast", "textbook"))
    places = distributions(CHECKED)
    np.testing.assert_allclose(fast.value(places, 0), plain.value(places, 0), atol=1e-4)
    assert fast.rounds < plain.rounds / 2


def test_the_reported_errors_fall_with_the_true_one():
    coarse, fine = (on_grid("two-point", n).simulate(periods=30).errors.max() for n in (5, 33))
    assert coarse["bellman"] > 10 * fine["bellman"] > 0
    assert coarse["kolmogorov"] > 10 * fine["kolmogorov"] > 0


def test_the_papers_grid_is_the_myopic_path():
    points = myopic_points(posed(GAME, SHOCK, CHAIN, None, 1)[0])[:, 0]
    value = utility = np.stack([log_real_wages(np.array([0.7]), node)[0] for node in CHAIN.nodes])
    for _ in range(300):
        payoff = (BETA * (CHAIN.transitions @ value)[:, None] - COST * (1 - np.eye(2))) / NU
        value = utility + NU * special.logsumexp(payoff, axis=2)
    start, moves = np.array([0.7, 0.3]), special.softmax(payoff[1], axis=1)
    later = [start @ np.linalg.matrix_power(moves, t) for t in (1, 25, 50)]
    np.testing.assert_allclose(
        points, [start, later[0], 2 * start - later[0], *later[1:]], atol=1e-5
    )


def test_with_less_and_less_risk_the_path_approaches_perfect_foresight():
    exact = hat.solve(ECONOMY, periods=200).workers.sel(path="baseline")
    gaps = []
    for size in (2, 1, 0.5):
        result = mfg.solve(ECONOMY, SHOCK**size, chain=CHAIN, periods=40, tolerance=3e-6)
        gaps.append(float(abs(result.workers.sel(path="counterfactual") / exact - 1).max()))
    assert gaps[0] / gaps[1] == pytest.approx(4, rel=0.1)
    assert gaps[1] / gaps[2] == pytest.approx(4, rel=0.1)


@pytest.mark.filterwarnings("ignore:the horizon may be too short")
def test_an_absorbing_shock_gives_the_exact_event_tree():
    hazard, last = 0.4, 28  # the chance that it has not come by then is 1e-6
    branches = {
        f"in {t}": (
            hazard * (1 - hazard) ** (t - 2),
            Shock.productivity("North", ratio=1.25, period=t),
        )
        for t in range(2, last + 1)
    }
    branches["never"] = ((1 - hazard) ** (last - 1), Shock())
    tree = perturbation.solve(ECONOMY, Scenarios(branches), method="exact", periods=80)
    chain = mfg.Chain([0, 1], [[1 - hazard, hazard], [0, 1]])
    for date in (2, 6):
        states = [0] * (date - 1) + [1]
        result = mfg.solve(ECONOMY, SHOCK, chain=chain, states=states, periods=30, tolerance=3e-6)
        for name in ("workers", "real_wage"):
            ours = getattr(result, name).sel(path="counterfactual")
            np.testing.assert_allclose(ours, getattr(tree, name).loc[f"in {date}", :30], rtol=2e-5)
    gain = result.gains["counterfactual"].value_change
    np.testing.assert_allclose(gain, tree.mean_gains.value_change, atol=3e-5)


@pytest.mark.parametrize("solver", ["fast", "textbook"])
def test_an_iteration_that_cycles_says_so(solver):
    """On the paper's own grid, the nearest pair of points keeps changing."""
    with pytest.raises(ConvergenceError, match=r"cycles: it repeats every \d rounds.*spline"):
        mfg.solve_master(GAME, SHOCK, chain=CHAIN, method="two-point", solver=solver)


def test_without_moving_costs_plain_iteration_is_a_cobweb():
    """Each round multiplies the log ratio of workers by −β/(ν·(1 + θ)), which is −1 at ν = 0.17."""
    grid = distributions(np.linspace(0.1, 0.9, 17))

    def solve(nu, solver):
        economy = ECONOMY.replace(trade=np.ones((2, 2)), workers=[0.5, 0.5], nu=nu)
        game = mfg.Game(economy=economy, moving_costs=np.zeros((2, 2)), start=[[0.7, 0.3]])
        return mfg.solve_master(game, method="two-point", grid=grid, solver=solver)

    with pytest.raises(ConvergenceError, match=r'every 2 rounds.*solver="fast"'):
        solve(0.15, "textbook")
    for solution in (solve(0.19, "textbook"), solve(0.15, "fast")):
        np.testing.assert_allclose(solution.simulate(periods=2).workers[1], 0.5, atol=1e-6)


def test_a_tolerance_out_of_reach_is_an_error():
    with pytest.raises(ConvergenceError, match="grid"):
        mfg.solve_master(GAME, SHOCK, chain=CHAIN, periods=10, tolerance=1e-14)
