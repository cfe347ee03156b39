"""The race between the methods: the question's moments, the errors' orders, and refusals."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spatialteach import InputError, mfg
from spatialteach.teaching.comparison import Question, coast, country, orders, run, verdict

ECONOMY = country(regions=4)
QUESTION = Question(ECONOMY, coast(ECONOMY), history=(0, 0, 2, 2, 2), periods=60, depth=9)


@given(st.floats(0.1, 1), st.floats(0.05, 0.95))
def test_a_verdict_has_mean_zero_and_variance_one(hazard, bad):
    chain = verdict(hazard, bad)
    final = np.linalg.matrix_power(chain.transitions, 500)[0]
    np.testing.assert_allclose([final @ chain.nodes, final @ chain.nodes**2], [0, 1], atol=1e-9)
    assert final[2] == pytest.approx(bad)


@pytest.mark.parametrize("chain", [verdict(), mfg.rouwenhorst(2, 0.6)])
def test_the_innovations_have_the_trees_mean_and_covariance(chain):
    question = QUESTION.replace(risk=0.1, shock=0.3, chain=chain, history=(0,), depth=6)
    branches = question.branches()
    paths = np.array([question.expected(each) for each in branches])
    chances = np.array(list(branches.values()))
    news = [np.pad(x, (t - 1, 0)) for t, x in question.innovations(1) if t <= question.depth]
    np.testing.assert_allclose(chances @ paths, question.forecasts[1], atol=1e-12)
    covariance = np.cov(paths.T, aweights=chances, bias=True)
    np.testing.assert_allclose(np.transpose(news) @ news, covariance, atol=1e-12)


def test_without_risk_every_method_but_the_linear_one_is_exact():
    table = run(QUESTION.replace(shock=-0.2, tolerance=1e-6)).table[["workers", "welfare"]]
    assert (table.loc["Linear"] > 0.1).all()
    assert (table.drop(["Linear", "Tree"]) < 1e-3).all(axis=None)


def test_errors_have_the_orders_of_theory_and_the_game_has_almost_none():
    sweep = {r: run(QUESTION.replace(risk=r, tolerance=1e-6)) for r in (0.01, 0.02)}
    found = orders(sweep)
    np.testing.assert_allclose(found.loc[["Linear", "Hat algebra", "First order"]], 2, atol=0.1)
    np.testing.assert_allclose(found.loc["Second order"], 3, atol=0.25)
    table = sweep[0.02].table[["workers", "welfare"]]
    assert (table.loc["Game"] < table.loc["Hat algebra"] / 50).all()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"history": (0, 1, 2)}, "state 2 cannot follow state 1"),
        ({"history": (0, 7)}, "from 0 to 2"),
        ({"risk": np.nan}, "finite"),
        ({"depth": 60}, "depth"),
        ({"risk": 0.1, "depth": 2}, "news after period 2"),
        ({"risk": 0.1, "depth": 20, "chain": mfg.rouwenhorst(3, 0.5)}, "branches"),
    ],
)
def test_a_question_that_cannot_be_put_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        run(QUESTION.replace(**changes))


def test_an_unknown_method_is_named():
    with pytest.raises(InputError, match="Third order"):
        run(QUESTION, ["Third order"])
