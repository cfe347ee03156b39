import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spatialteach import linear
from spatialteach.teaching.linear import hand, hand_figures


@pytest.fixture(scope="module")
def economy():
    return hand.three_regions()


def test_the_example_is_at_rest_and_lopsided(economy):
    assert_allclose(economy.workers @ economy.migration_shares, economy.workers)
    assert_allclose(economy.deficits, 0, atol=1e-12)
    luo = linear.luo(economy)
    assert abs(luo.expenditure_shares - luo.income_shares).max() > 0.05
    assert abs(luo.out_migration - luo.in_migration).max() > 0.005


def test_halving_the_shock_tells_right_matrices_from_a_slip(economy):
    systems = {"right": linear.luo(economy), "slip": hand.Slipped(economy)}
    paths = {name: hand.linear_path(system) for name, system in systems.items()}
    errors = hand.errors(economy, paths, [-0.002, -0.001])
    assert_allclose(errors.iloc[0] / errors.iloc[1], [4, 2], atol=0.05)


def test_the_trade_cost_curve_is_convex_and_straightens_as_theta_vanishes():
    gaps = [hand.trade_cost_curve(x).eval("Exact - Linear").to_numpy() for x in (0.02, 0.01)]
    assert gaps[0].min() > -1e-9
    assert gaps[0].max() / gaps[1].max() == pytest.approx(2, abs=0.05)


def test_influences_are_the_derivatives_of_the_exact_model(economy):
    table = hand.influences(linear.Solver(economy), years=20)
    up, down = (hand.exact_influence(economy, "South", x, 20) for x in (1e-3, -1e-3))
    assert_allclose(table["South"], (up - down) / 2e-3, rtol=1e-4)
    assert_allclose(table.sum(axis=1), 0, atol=1e-10)


def test_a_response_starts_in_the_year_of_the_news(economy):
    assert_allclose(hand.exact_path(economy, -0.01)[0], 0)
    assert hand.exact_path(economy, -0.01, "real_wage")[0, 0] < -0.01


def test_the_map_points_at_the_cities_that_it_names():
    names = ["Home", "West", "Middle", "East"]
    cities = pd.DataFrame(
        {"longitude": [110, 90, 105, 120], "latitude": 32, "population": [1, 2, 9, 4]}, names
    )
    table = pd.DataFrame(np.tile([1, -0.1, 0, 0.1], (4, 1)), names, names)
    ax = hand_figures.rivals_map(table, "Home", cities).axes[0]
    across = ax.collections[-1].get_offsets()[:, 0]
    assert {text.get_text(): text.xy[0] for text in ax.texts} == {
        "The chief rival,\nWest": across.min(),
        "Home's\nneighbour\nEast": across.max(),
    }
