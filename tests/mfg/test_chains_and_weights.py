import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spatialteach import InputError, mfg
from spatialteach.numerics.interpolation import Spline, TwoNearest, spread_out


def test_tauchen_gives_the_papers_table_7():
    table = [[0.5003, 0.4994, 0.0003], [0.0416, 0.9168, 0.0416], [0.0003, 0.4994, 0.5003]]
    np.testing.assert_allclose(mfg.tauchen(3, 0.5002).transitions, table, atol=1e-4)
    assert mfg.tauchen(3, 0.50023).transitions.round(4).tolist() == table
    assert mfg.tauchen(3, 0.503).transitions[0, 0] == pytest.approx(0.5042, abs=5e-5)


def moments(chain):
    weights = np.linalg.matrix_power(chain.transitions, 4000)[0]
    variance = weights @ chain.nodes**2
    return variance, weights @ (chain.nodes * (chain.transitions @ chain.nodes)) / variance


@given(st.integers(2, 12), st.floats(-0.95, 0.99))
def test_rouwenhorst_has_the_exact_moments(states, persistence):
    np.testing.assert_allclose(
        moments(mfg.rouwenhorst(states, persistence)), [1, persistence], atol=1e-9
    )


def test_tauchen_approaches_them():
    np.testing.assert_allclose(moments(mfg.tauchen(101, 0.7, width=5)), [1, 0.7], atol=3e-3)


def test_draws_follow_the_matrix():
    states = mfg.Chain([0, 1], [[0.9, 0.1], [0.3, 0.7]]).draw(0, 4000)
    assert states[1:][states[:-1] == 1].mean() == pytest.approx(0.7, abs=0.05)


@pytest.mark.parametrize("arguments", [(2, 5), (-1, 5), (0, 0), (0, 2.5)])
def test_a_bad_draw_is_refused(arguments):
    with pytest.raises(InputError):
        mfg.rouwenhorst(2, 0.5).draw(*arguments)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[0.9, 0.2], [0.5, 0.5]], "not stochastic: row 0 adds up to 1.1"),
        ([[0.9, 0.5], [0.1, 0.5]], "transpose it"),
        ([[1.1, -0.1], [0.5, 0.5]], "not stochastic: .* state 0 to state 1 is -0.1"),
        ([[np.nan, 1], [0.5, 0.5]], "not stochastic"),
        ([[1.0]], "there are 2 nodes"),
        ([[1], [0.5, 0.5]], "must be numbers"),
    ],
)
def test_a_bad_matrix_is_refused(matrix, message):
    with pytest.raises(InputError, match=message):
        mfg.Chain([0, 1], matrix)


@pytest.mark.parametrize("make", [mfg.tauchen, mfg.rouwenhorst])
@pytest.mark.parametrize("arguments", [(1, 0.5), (2.5, 0.5), (3, 1.0), (3, np.nan)])
def test_a_bad_process_is_refused(make, arguments):
    with pytest.raises(InputError):
        make(*arguments)


@pytest.mark.parametrize("rule", [Spline, TwoNearest])
@pytest.mark.parametrize("shape", [(1, 3), (2, 3), (5, 40), (12, 2)])
def test_weights_add_up_and_pick_out_their_own_point(rule, shape):
    random = np.random.default_rng(0)
    points = random.normal(size=shape)
    np.testing.assert_allclose(rule(points)(points), np.eye(len(points)), atol=1e-9)
    np.testing.assert_allclose(rule(points)(random.normal(size=(9, shape[1]))).sum(axis=1), 1)


@given(st.integers(0, 99), st.integers(2, 20), st.integers(1, 30))
def test_the_spline_is_exact_for_linear_functions_on_the_span(seed, count, rank):
    random = np.random.default_rng(seed)
    points = random.normal(size=(count, rank)) @ random.normal(size=(rank, 50)) + 3
    mix = random.normal(size=(6, count))
    inside = (mix + (1 - mix.sum(axis=1, keepdims=True)) / count) @ points
    np.testing.assert_allclose(Spline(points)(inside) @ points, inside, atol=1e-5)


def test_only_the_papers_weights_jump_and_miss_a_line():
    points = np.array([[0.0], [1], [1.5], [4]])
    x = np.linspace(0, 4, 4001)[:, None]
    jumps, misses = {}, {}
    for rule in (Spline, TwoNearest):
        weights = rule(points)(x)
        jumps[rule] = np.abs(np.diff(weights, axis=0)).max()
        misses[rule] = np.abs(weights @ points - x).max()
    assert jumps[Spline] < 0.01 < 0.2 < jumps[TwoNearest]
    assert misses[Spline] < 1e-9 < 0.5 < misses[TwoNearest]


def test_spreading_out_finds_every_direction_and_no_point_twice():
    cloud = np.vstack([np.zeros((50, 4)), np.eye(4) * [1, 0.5, 0.1, 0.01]])
    assert spread_out(cloud, 20).tolist() == [0, 50, 51, 52, 53]
