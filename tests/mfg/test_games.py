"""Any economy against hat algebra; and ages and occupations against equations written out."""

import made_up
import numpy as np
import pytest
from scipy import special

from spatialteach import Economy, InputError, Shock, SpatialteachWarning, hat, mfg

AGEING = mfg.Ageing(young=0.1, old=0.15)
SHOCK = Shock.productivity("R0", ratio=1.1)
CHAIN = mfg.rouwenhorst(3, 0.5)


@pytest.mark.parametrize(
    "options", [{}, {"risk_aversion": 2, "imbalances": "portfolio"}, {"seed": 3, "foreign": 0}]
)
def test_without_risk_any_economy_has_the_path_of_hat_algebra(options):
    economy = made_up.economy(**options)
    ours = mfg.solve(economy, SHOCK, periods=40, tolerance=1e-5)
    exact = hat.solve(economy, SHOCK, periods=200)
    for name in ("workers", "real_wage"):
        np.testing.assert_allclose(getattr(ours, name), getattr(exact, name)[:, :41], rtol=5e-5)
    np.testing.assert_allclose(
        ours.welfare_parts.to_array(), exact.welfare_parts.to_array(), atol=1e-4
    )
    for name, path in ours.trajectories.items():
        right = exact.trajectories[name]
        np.testing.assert_allclose(path.value, right.value[:41], atol=1e-4)
        np.testing.assert_allclose(path.prices, right.prices[:41], rtol=5e-5)
        np.testing.assert_allclose(path.sales, right.sales[:41], rtol=5e-5)
    assert 0 < ours.summary.residual <= 1e-5
    assert ours.summary.trade_moved == pytest.approx(exact.summary.trade_moved)
    assert ours.shock is SHOCK


def with_zeros():
    """Closed moves and routes, a sector that R1 lacks, and a market that nobody is in at first."""
    economy = made_up.economy()
    trade, workers, moves = (x.copy() for x in (economy.trade, economy.workers, economy.migration))
    moves[(np.random.default_rng(0).random(moves.shape) < 0.3) & (np.eye(9) == 0)] = 0
    trade[0, 2] = trade[:, 1, 0] = workers[[2, 3]] = moves[3] = moves[:, 3] = 0
    return economy.replace(trade=trade, workers=workers, migration=moves)


def test_zeros_in_the_data_stay_zero():
    economy = with_zeros()
    ours, exact = mfg.solve(economy, SHOCK, periods=30), hat.solve(economy, SHOCK, periods=200)
    np.testing.assert_allclose(ours.workers, exact.workers[:, :31], rtol=5e-4)
    risky = mfg.solve(economy, SHOCK, chain=CHAIN, periods=10, tolerance=1e-3)
    assert not risky.trajectories["counterfactual"].workers[:, 3].any()
    assert np.isfinite(risky.average_welfare)


@pytest.mark.parametrize("method", ["two-point", "spline"])
def test_if_nobody_can_move_risk_is_worth_its_expected_utility(method):
    economy = made_up.economy(migration=np.eye(9))
    ours = mfg.solve(economy, SHOCK, chain=CHAIN, periods=3, method=method)
    flow = [
        np.log(hat.solve(economy, SHOCK**z, periods=2).trajectories["counterfactual"].real_wage[1])
        for z in CHAIN.nodes
    ]
    worth = np.linalg.solve(np.eye(3) - economy.beta * CHAIN.transitions, flow)[1]
    np.testing.assert_allclose(ours.mean_gains.value_change, worth, atol=2e-5)


def test_a_long_history_is_not_cut_short():
    states = CHAIN.draw(1, 120)
    result = mfg.solve(made_up.economy(), SHOCK, chain=CHAIN, states=states, tolerance=1e-2)
    assert result.periods == 120


def test_the_papers_weights_are_further_from_it():
    economy = made_up.economy()
    exact = hat.solve(economy, SHOCK, periods=200).workers
    spline = mfg.solve(economy, SHOCK, periods=40)
    with pytest.warns(SpatialteachWarning, match="the grid leaves errors of up to"):
        two = mfg.solve(economy, SHOCK, periods=40, method="two-point", solver="textbook")
    assert abs(two.workers - exact).max() > 10 * abs(spline.workers - exact).max()
    assert two.summary.residual > 10 * spline.summary.residual


@pytest.fixture(scope="module")
def game():
    random = np.random.default_rng(1)
    costs = random.uniform(4, 6, (12, 12)) * (1 - np.eye(12))
    return mfg.Game(
        economy=made_up.economy(domestic=2),
        moving_costs={"newborn": 0.5 * costs, "young": costs, "old": 1.5 * costs},
        occupations=["low", "high"],
        occupation_shares=random.uniform(1, 2, (6, 2)),
        relative_wages=[1, 1.5],
        ageing=AGEING,
        agglomeration=0.03,
    )


def test_ages_follow_the_papers_equations_2_to_4(game):
    run = mfg.solve_master(game, periods=30, tolerance=1e-5).simulate(periods=30)
    beta, nu = game.economy.beta, game.economy.nu
    level = game.markets.consumption
    for t in (0, 7):
        (young, old), (v_young, v_old) = run.workers[t], run.values[t + 1]
        ahead = {"newborn": v_young, "young": 0.9 * v_young + 0.1 * v_old, "old": 0.85 * v_old}
        payoff = {age: (beta * v - game.moving_costs[age]) / nu for age, v in ahead.items()}
        utility = np.log(level * run.real_wage[t] / level.min())
        value = [utility + nu * special.logsumexp(payoff[age], axis=1) for age in ("young", "old")]
        np.testing.assert_allclose(run.values[t], value, rtol=2e-5, atol=2e-5)
        moves = {age: special.softmax(x, axis=1) for age, x in payoff.items()}
        following = [
            0.1 * young @ moves["newborn"] + 0.9 * young @ moves["young"],
            0.1 * young @ moves["young"] + 0.85 * old @ moves["old"],
        ]
        np.testing.assert_allclose(run.workers[t + 1], following, rtol=2e-5)


@pytest.mark.parametrize("method", ["two-point", "spline"])
def test_population_is_conserved_at_each_age(game, method):
    grid = [game.workers, game.workers[:, ::-1]] if method == "two-point" else None
    solution = mfg.solve_master(game, SHOCK, chain=CHAIN, method=method, tolerance=1e-3, grid=grid)
    totals = solution.simulate(CHAIN.draw(1, 100)).workers.sum(axis=2)
    expected = game.economy.workers.sum() * np.array([0.6, 0.4])
    np.testing.assert_allclose(totals, np.tile(expected, (100, 1)), rtol=1e-12)


def test_occupations_are_a_cobb_douglas_bundle_and_agglomeration_is_productivity(game):
    """Against static hat algebra, where more labour is the same as more productive labour."""
    markets, economy = game.markets, game.markets.economy
    growth = np.random.default_rng(2).uniform(0.7, 1.4, (6, 2))
    workers = game.workers * growth.ravel()
    wages = markets.clear(workers[None], np.zeros((1, 3, 2))).real_wage.reshape(6, 2)
    bundle = np.prod(growth**markets.wage_shares, axis=1)
    crowd = (markets.workers * growth).sum(axis=1) / economy.workers
    labour_share = economy.value_added_share * (1 - economy.structures_share)
    shock, paid = Shock(), [0, 1, 3, 4]
    for m, share in zip(paid, labour_share.ravel(), strict=False):
        shock *= Shock.productivity(
            *economy.markets[m], ratio=bundle[m] ** share * crowd[m] ** 0.03
        )
    at_rest = economy.replace(migration=np.diag(economy.workers))
    bills = hat.solve(at_rest, shock, periods=3).trajectories["counterfactual"].real_wage[1]
    np.testing.assert_allclose(np.exp(wages[paid]), bills[paid, None] / growth[paid], rtol=1e-7)
    assert not wages[[2, 5]].any()  # the non-employed


def test_a_gain_of_ten_percent_everywhere_is_worth_that_at_every_age():
    economy = Economy.from_arrays(
        regions=["A", "B"], trade=[[8, 2], [2, 6]], workers=[60, 40], beta=0.9, nu=1, theta=4
    )
    # With newborns' choices and deaths, a gain in every job still moves nobody.
    game = mfg.Game(economy=economy, moving_costs=3 * (1 - np.eye(2)), ageing=AGEING)
    result = mfg.solve(game, np.full((2, 1), np.log(1.1)), periods=20, tolerance=1e-6)
    assert list(result.groups) == ["young", "old"]
    for group in (result, *result.groups.values()):
        np.testing.assert_allclose(group.welfare, 0.1, atol=1e-5)
        np.testing.assert_allclose(group.welfare_parts["option_value"], 0, atol=1e-5)
    old = result.groups["old"].gains["counterfactual"].value_change
    np.testing.assert_allclose(old, np.log(1.1) / (1 - 0.9 * 0.85), atol=1e-5)
    np.testing.assert_allclose(sum(x.workers for x in result.groups.values()), result.workers)


def test_a_shock_for_each_state_is_the_same_as_powers_of_one(game):
    logs = np.log(1.1) * np.array([[1, 1], [0, 0], [0, 0]])
    forms = SHOCK, logs, [SHOCK**z for z in CHAIN.nodes], [z * logs for z in CHAIN.nodes]
    powers, *others = (
        mfg.solve_master(game, shock, chain=CHAIN, grid=[game.workers]).value(game.workers, 2)
        for shock in forms
    )
    np.testing.assert_allclose(others, [powers] * 3, atol=1e-7)


def separable():
    random = np.random.default_rng(3)
    parts = [random.uniform(1, 3, (n, n)) * (1 - np.eye(n)) for n in (2, 3, 2)]
    parts[1][0, 2] = np.inf
    return mfg.MovingCosts(regions=parts[0], sectors=parts[1], occupations=parts[2], any_move=2)


def test_separable_costs_are_their_matrix(game):
    costs = separable()
    assert (
        costs.matrix()[0, 9]
        == 2 + costs.regions[0, 1] + costs.sectors[0, 1] + costs.occupations[0, 1]
    )
    quick, whole = (
        mfg.solve_master(game.replace(moving_costs=x), grid=[game.workers]).simulate(periods=5)
        for x in (costs, costs.matrix())
    )
    np.testing.assert_allclose(quick.workers, whole.workers, rtol=1e-7)
    np.testing.assert_allclose(quick.stay_rates(), whole.stay_rates(), rtol=1e-7)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"moving_costs": np.zeros((3, 3))}, "for 3 jobs, not 12"),
        ({"moving_costs": np.full((12, 12), np.nan)}, "must be numbers"),
        ({"moving_costs": {"young": np.zeros((12, 12))}}, "newborn"),
        ({"ageing": None}, "need ageing"),
        ({"occupations": "low"}, "list of different names"),
        ({"occupation_shares": [1, 0]}, "must be positive"),
        ({"relative_wages": [1, 2, 3]}, "fit the shape"),
        ({"start": np.ones((2, 12))}, "young must be 0.6"),
        ({"start": np.zeros((2, 12))}, "R0, s0, low is empty"),
        ({"economy": made_up.economy(domestic=0, foreign=2)}, "static one"),
        ({"economy": "france"}, "an Economy, not str"),
    ],
)
def test_a_bad_game_is_refused(game, changes, message):
    with pytest.raises(InputError, match=message):
        game.replace(**changes)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"shock": Shock.amenity("R0", ratio=1.1)}, "level of productivity"),
        ({"shock": Shock.productivity("R0", ratio=[1.1, 1.2])}, "same in every period"),
        ({"shock": np.zeros(3)}, "shape"),
        ({"shock": [SHOCK], "chain": CHAIN}, "1 shocks for 3 states"),
        ({"chain": CHAIN}, "needs a shock"),
        ({"shock": SHOCK, "chain": np.eye(2)}, "expected a Chain"),
        ({"shock": SHOCK, "chain": CHAIN, "states": [0, 3]}, "from 0 to 2"),
        ({"method": "nearest"}, "two-point"),
        ({"solver": "textbook"}, "needs a grid"),
        ({"tolerance": 0}, "tolerance"),
        ({"tolerance": None}, "tolerance"),
        ({"shock": [[0, 0]] * 3, "chain": CHAIN}, "NumPy array"),
        ({"periods": 0}, "periods"),
        ({"grid": np.ones((2, 2, 12))}, "the same"),
        ({"grid": np.ones((2, 12))}, "list of distributions"),
    ],
)
def test_a_bad_question_is_refused(game, arguments, message):
    with pytest.raises(InputError, match=message):
        mfg.solve_master(game, **arguments)
