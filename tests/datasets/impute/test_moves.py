"""Combining moves between regions and sectors, and changing the length of a period."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import expm

from spatialteach import InputError, SpatialteachWarning
from spatialteach.datasets.impute import change_period, combine_moves

seeds = st.integers(0, 10**6)


def long(matrix, suffix=""):
    i, n = np.indices(np.shape(matrix)).reshape(2, -1).astype(str)
    return pd.DataFrame(
        {f"origin{suffix}": i, f"destination{suffix}": n, "workers": np.ravel(matrix)}
    )


def square(moves):
    ends = ([c for c in moves if c.startswith(end)] for end in ("origin", "destination"))
    return moves.pivot_table("workers", *ends, fill_value=0).to_numpy()


def employment(workers):
    return long(workers).set_axis(["region", "sector", "workers"], axis="columns")


def chain(random, size):
    flows = random.uniform(size=(size, size)) + 20 * np.eye(size)
    return flows / flows.sum(axis=1, keepdims=True)


@given(seeds)
def test_independent_choices_give_the_kronecker_product(seed):
    random = np.random.default_rng(seed)
    workers, regions, sectors = random.uniform(1, 9, (3, 2)), chain(random, 3), chain(random, 2)
    moves = combine_moves(employment(workers), long(100 * regions), long(sectors, "_sector"))
    np.testing.assert_allclose(square(moves), workers.reshape(-1, 1) * np.kron(regions, sectors))


@pytest.mark.parametrize(("both", "at_rest"), list(product([True, False], repeat=2)))
@settings(max_examples=5)
@given(seeds)
def test_given_rates_are_met(both, at_rest, seed):
    random = np.random.default_rng(seed)
    workers = random.uniform(1, 4, (3, 4))
    options = {"region_rate": 0.02, "sector_rate": 0.1, "both": both, "at_rest": at_rest}
    moves = combine_moves(employment(workers), long(chain(random, 3)), **options)
    relocate = moves["origin"] != moves["destination"]
    switch = moves["origin_sector"] != moves["destination_sector"]
    share = moves["workers"] / workers.sum()
    assert (share[relocate].sum(), share[switch].sum()) == pytest.approx((0.02, 0.1))
    assert (relocate & switch).any() == both
    np.testing.assert_allclose(square(moves).sum(axis=1), workers.ravel())
    assert np.allclose(square(moves).sum(axis=0), workers.ravel(), rtol=1e-12) == at_rest


def test_one_sector_needs_no_rate_of_changing_it():
    moves = combine_moves(employment([[20], [50]]), long([[9, 1], [2, 8]]))
    np.testing.assert_allclose(square(moves), [[18, 2], [10, 40]])


def test_nobody_enters_an_empty_market():
    moves = combine_moves(employment([[5, 5], [5, 0]]), long([[9, 1], [1, 9]]), sector_rate=0.1)
    assert moves.query("destination == '1' and destination_sector == '1'").empty
    np.testing.assert_allclose(square(moves).sum(axis=1), 5)


@pytest.mark.parametrize(
    ("regions", "options", "message"),
    [
        (np.eye(2), {}, "give sector_moves or sector_rate"),
        (1 - np.eye(2), {"sector_rate": 0.1}, "no stayers in 0"),
        (np.eye(2), {"sector_rate": 5}, "a share of workers"),
        (np.eye(2), {"sector_rate": 0.1, "region_rate": 0.1}, "nobody moves"),
        (np.ones((2, 2)), {"sector_rate": 0.6, "both": False}, "more workers would leave"),
        (np.ones((3, 3)), {"sector_rate": 0.1}, "unknown origin '2'"),
    ],
)
def test_moves_that_cannot_be_combined_are_explained(regions, options, message):
    with pytest.raises(InputError, match=message):
        combine_moves(employment(np.ones((2, 2))), long(regions), **options)


@pytest.mark.parametrize("ratio", [1 / 4, 0.6, 1, 2, 2.5])
def test_two_regions_follow_the_closed_form(ratio):
    moves = change_period(long([[90, 10], [15, 35]]), ratio)
    mixed = 1 - (1 - 0.1 - 0.3) ** ratio  # the chance of a new draw from the long-run 3 : 1
    expected = (1 - mixed) * np.eye(2) + mixed * np.array([0.75, 0.25])
    assert list(moves) == ["origin", "destination", "workers"]
    np.testing.assert_allclose(square(moves), [[100], [50]] * expected)


@given(seeds, st.floats(0.1, 5))
def test_any_period_agrees_with_moving_in_continuous_time(seed, ratio):
    rates = chain(np.random.default_rng(seed), 4) - np.eye(4)
    found = square(change_period(long(expm(rates)), ratio))
    np.testing.assert_allclose(found, expm(ratio * rates), rtol=1e-8)


def test_sectors_keep_their_labels():
    moves = combine_moves(employment([[1, 2], [3, 4]]), long([[9, 1], [1, 9]]), sector_rate=0.1)
    pd.testing.assert_frame_equal(change_period(change_period(moves, 3), 1 / 3), moves)


def test_a_root_with_negative_flows_warns_and_stays_a_table_of_flows():
    with pytest.warns(SpatialteachWarning, match="Negative flows"):
        moves = change_period(long([[7, 3, 0], [0, 7, 3], [3, 0, 7]]), 1 / 2)
    assert (moves["workers"] > 0).all()
    np.testing.assert_allclose(square(moves).sum(axis=1), 10)


@pytest.mark.parametrize(
    ("flows", "ratio", "message"),
    [
        (np.eye(2), 0, "ratio is"),
        (1 - np.eye(2), 2, "nobody stays"),
        ([[1, 1], [0, 0]], 2, "what they do next"),
        ([[1, 9], [9, 1]], 0.5, "too few workers stay"),
    ],
)
def test_a_period_that_cannot_be_changed_is_explained(flows, ratio, message):
    with pytest.raises(InputError, match=message):
        change_period(long(flows), ratio)
