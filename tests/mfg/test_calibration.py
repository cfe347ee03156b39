"""Each step recovers what simulated data were made from."""

import made_up
import numpy as np
import pytest
from scipy import special

from spatialteach import Economy, InputError, Shock, hat, mfg

THETA, ADDED, RENT = np.array([3.0, 6.0]), 0.6, 0.25


def in_levels(seed):
    """An economy solved from its fundamentals, in levels, and those."""
    random = np.random.default_rng(seed)
    costs = random.uniform(1.2, 2, (4, 4, 2))
    costs = np.sqrt(costs * costs.swapaxes(0, 1)) ** (1 - np.eye(4)[..., None])
    tariff = random.uniform(0, 0.1, costs.shape) * (1 - np.eye(4)[..., None])
    productivity, workers, structures = random.uniform(0.7, 1.4, (3, 4, 2))
    inputs = (1 - ADDED) * random.dirichlet([5, 5], (4, 2))
    tastes, deficits = random.dirichlet([5, 5], 4), np.array([0.1, -0.15, 0, 0.05])
    sales, prices, revenue = np.ones((4, 2)), np.ones((4, 2)), np.zeros(4)
    for _ in range(3000):
        wage, rent = ADDED * (1 - RENT) * sales / workers, ADDED * RENT * sales / structures
        cost = (wage ** (1 - RENT) * rent**RENT) ** ADDED * np.prod(
            prices[:, None] ** inputs, axis=2
        )
        offers = (cost / productivity * costs * (1 + tariff)) ** -THETA
        prices = offers.sum(axis=1) ** (-1 / THETA)
        income = ADDED * sales.sum(axis=1) + deficits + revenue
        spending = np.einsum("njk,nj->nk", inputs, sales) + tastes * income[:, None]
        trade = offers * (spending * prices**THETA)[:, None] / (1 + tariff)
        revenue = (trade * tariff).sum(axis=(1, 2))
        sales *= (trade.sum(axis=0) / sales) ** 0.15
        sales *= 8 / sales.sum()
    economy = Economy.from_arrays(
        regions=list("ABCD"),
        sectors=["x", "y"],
        trade=trade,
        tariff=tariff,
        value_added_share=ADDED,
        structures_share=RENT,
        input_shares=inputs,
        consumption_shares=tastes,
        workers=workers.ravel(),
        beta=0.9,
        nu=1,
        theta=THETA,
    )
    return economy, costs, productivity, structures, prices, deficits


@pytest.mark.parametrize("seed", [0, 1])
def test_trade_costs_productivity_and_deficits(seed):
    economy, costs, productivity, structures, prices, deficits = in_levels(seed)
    np.testing.assert_allclose(mfg.head_ries(economy), costs, rtol=1e-9)
    logs = mfg.invert_productivity(economy, mfg.head_ries(economy), prices[0], structures)
    np.testing.assert_allclose(logs, np.log(productivity), atol=1e-8)
    # Rescaling each buyer's flows keeps the shares, and hides the deficits.
    hidden = economy.replace(trade=economy.trade * np.arange(1, 5)[:, None, None])
    bills = ADDED * (1 - RENT) * economy.sales
    np.testing.assert_allclose(mfg.invert_deficits(hidden, bills), deficits, atol=1e-8)


def test_inversion_finds_the_shock_behind_a_counterfactual():
    shock = Shock.productivity("R1", "s0", ratio=1.3)
    result = hat.solve(made_up.economy(), shock, periods=150)
    costs, prices = mfg.head_ries(result.economy), result.trajectories["counterfactual"].prices
    before = mfg.invert_productivity(result.economy, costs)
    after = mfg.invert_productivity(
        hat.economy_at(result, 5, "counterfactual"), costs, prices[5, 0]
    )
    expected = np.zeros((4, 2))
    expected[1, 0] = np.log(1.3)
    np.testing.assert_allclose(after - before, expected, atol=1e-7)


def test_a_pair_that_does_not_trade_has_a_prohibitive_cost():
    economy = in_levels(0)[0]
    trade = economy.trade.copy()
    trade[0, 1, 0] = 0
    costs = mfg.head_ries(economy.replace(trade=trade))
    assert costs[0, 1, 0] == costs[1, 0, 0] == 1000
    trade[2, 2, 1] = 0
    with pytest.raises(InputError, match="C buys no y from itself"):
        mfg.invert_productivity(economy.replace(trade=trade), costs)


@pytest.mark.parametrize(("people", "error"), [(None, 1e-7), (200_000, 0.05)])
def test_moving_costs(people, error):
    random, nu = np.random.default_rng(0), 2.0
    places = random.uniform(0, 30, (5, 2))
    apart = np.linalg.norm(places - places[:, None], axis=2) + np.eye(5)
    truth = mfg.MovingCosts(
        regions=1.3 * np.log(apart),
        sectors=np.array([[0, 2, np.inf], [2, 0, 3], [np.inf, 3, 0]]),
        occupations=2.5 * (1 - np.eye(2)),
        any_move=3,
    )
    shares = special.softmax((random.normal(size=30) - truth.matrix()) / nu, axis=1)
    moves = random.multinomial(people, shares) if people else random.uniform(1, 9, (30, 1)) * shares
    found = mfg.estimate_moving_costs(moves, apart, sectors=3, nu=nu)
    np.testing.assert_allclose(found.matrix(), truth.matrix(), atol=error)
    with pytest.raises(InputError, match="30 jobs are not"):
        mfg.estimate_moving_costs(moves, apart, sectors=4, nu=nu)


def panel(years):
    random = np.random.default_rng(0)
    volatility = random.uniform(0.02, 0.1, (22, 49))
    mean = random.normal(0, 0.1, (22, 1)) + random.normal(0, 0.1, 49)
    z = [random.normal(size=mean.shape)]
    for _ in range(years - 1):
        z.append(0.5 * z[-1] + np.sqrt(0.75) * random.normal(size=mean.shape))
    size = random.normal(0, 1, mean.shape) + random.normal(0, 0.1, (years, *mean.shape)) + 5 * mean
    common = random.normal(0, 0.1, (years, 1, 1))
    logs = 0.028 * size + common - common.mean() + mean + volatility * np.array(z)
    return mfg.estimate_process(logs, np.exp(size)), mean, volatility


def test_the_process():
    process, mean, volatility = panel(1000)
    assert process.agglomeration == pytest.approx(0.028, abs=5e-4)
    assert process.persistence == pytest.approx(0.5, abs=0.005)
    np.testing.assert_allclose(process.mean, mean, atol=0.025)
    np.testing.assert_allclose(process.volatility, volatility, rtol=0.1)


def test_twelve_years_understate_persistence_as_nickell_says():
    assert panel(12)[0].persistence == pytest.approx(0.5 - 1.5 / 10, abs=0.02)
    with pytest.raises(InputError, match="four years"):
        panel(3)
