"""The steady state and the transition, against exact numbers and the equations written out."""

import numpy as np
import pytest
from scipy.special import logsumexp, softmax

from spatialteach import acm
from spatialteach.errors import ConvergenceError, InputError

ECONOMY = acm.SpecificFactors([1, 1])
MODEL = acm.Model(ECONOMY, costs=1, beta=0.97, nu=0.31, risk_aversion=0, workers=2)
REFORM = ECONOMY.at([0.7, 1])


def random_reform(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(2, 9)
    economy = acm.SpecificFactors(
        rng.uniform(0.8, 1.3, count),
        capital=rng.uniform(0.5, 2, count),
        productivity=2,
        capital_share=rng.uniform(0.2, 0.6, count),
        spending=rng.dirichlet(np.ones(count)),
    )
    nu = np.exp(rng.uniform(-2.5, 1.5))
    model = acm.Model(
        economy,
        costs=nu * rng.uniform(2, 5, (count, count)) * (1 - np.eye(count)),
        beta=rng.uniform(0.85, 0.99),
        nu=nu,
        risk_aversion=[0, 1, 2.5][seed % 3],
        amenities=rng.normal(0, 0.05, count),
        workers=count,
    )
    return model, economy.at(economy.prices * rng.uniform(0.6, 1.5, count))


def largest_error(path):
    """The Bellman equation, the shares and the law of motion, with none of the package's code."""
    model, sigma = path.model, path.model.risk_aversion
    value, workers, wage = (x.to_numpy()[1:] for x in (path.value, path.workers, path.real_wage))
    utility = (np.log(wage) if sigma == 1 else wage ** (1 - sigma) / (1 - sigma)) + model.amenities
    appeal = (model.beta * value[1:, None, :] - model.costs) / model.nu
    shares = softmax(appeal, axis=2)
    errors = [
        utility[:-1] + model.nu * logsumexp(appeal, axis=2) - value[:-1],
        np.einsum("tm,tmk->tk", workers[:-1], shares) / workers[1:] - 1,
        shares - path.shares[1:-1],
    ]
    return max(np.abs(error).max() for error in errors)


def test_the_two_sector_liberalisation_matches_an_independent_solution():
    path = acm.solve(MODEL, REFORM)
    workers, wage = path.workers["1"], path.real_wage["1"]
    assert [workers[0], wage[0]] == pytest.approx([1, 0.5])
    assert workers.loc[1:5].tolist() == pytest.approx(
        [1, 0.88933, 0.82077, 0.77579, 0.74543], abs=5.1e-6
    )
    assert wage.loc[1:3].tolist() == pytest.approx([0.41833, 0.44360, 0.46175], abs=5e-6)
    assert [workers.iloc[-1], wage.iloc[-1]] == pytest.approx([0.67799, 0.50805], abs=5e-6)


def test_a_symmetric_steady_state_has_a_closed_form():
    rest = acm.steady_state(acm.Model([2, 2, 2], costs=3, beta=0.9, nu=1.5, workers=6))
    total = 1 + 2 * np.exp(-2)
    assert rest.stay_rate == pytest.approx([1 / total] * 3)
    assert rest.value == pytest.approx([(np.log(2) + 1.5 * np.log(total)) / 0.1] * 3)
    assert rest.to_frame()["workers"].tolist() == pytest.approx([2, 2, 2])


def test_with_free_moves_workers_are_a_logit_of_wages():
    wages = np.array([1, 1.3, 0.6, 2])
    rest = acm.steady_state(acm.Model(wages, costs=0, beta=0.9, nu=0.2))
    assert rest.workers == pytest.approx(softmax(0.9 * np.log(wages) / 0.2))


def test_the_steady_state_is_exact_when_hardly_anyone_moves():
    rest = acm.steady_state(acm.Model([1, 1.02], costs=30, beta=0.9, nu=1))
    assert rest.workers[1] / rest.workers[0] == pytest.approx(1.02 ** (2 * 0.9 / 0.1), rel=1e-8)


def test_the_steady_state_is_exact_when_markets_are_all_but_empty():
    model = acm.Model([1, 2, 3], costs=1, beta=0.99, nu=0.05)
    rest = acm.steady_state(model)
    # With symmetric costs each flow equals its reverse, so stayers are ∝ exp(2β·V/ν).
    stayers = np.log(rest.workers * rest.stay_rate)
    assert np.ptp(stayers - 2 * 0.99 * rest.value / 0.05) < 1e-8
    assert rest.workers[0] < 1e-20


@pytest.mark.parametrize("seed", range(12))
def test_random_transitions_meet_every_condition(seed):
    model, reform = random_reform(seed)
    delay = seed % 4
    path = acm.solve(model, reform, delay=delay)
    assert largest_error(path) < 1e-8
    workers, wages = path.workers.to_numpy(), path.real_wage.to_numpy()
    assert wages[: delay + 1] == pytest.approx(model.wages(workers[: delay + 1]))
    assert wages[delay + 1 :] == pytest.approx(reform(workers[delay + 1 :]))
    assert workers[1] == pytest.approx(path.before.workers @ path.before.shares)
    assert workers[-1] == pytest.approx(path.after.workers, rel=2e-6)
    assert workers.sum(axis=1) == pytest.approx(model.workers)


@pytest.mark.parametrize(
    ("nu", "cost", "price"), [(0.01, 0.03, 0.7), (0.05, 1, 0.3), (0.31, 1, 0.02)]
)
def test_hard_reforms_are_solved(nu, cost, price):
    path = acm.solve(MODEL.replace(nu=nu, costs=cost), ECONOMY.at([price, 1]), periods=150)
    assert largest_error(path) < 1e-8


def test_an_announcement_moves_workers_before_it_moves_prices():
    path = acm.solve(MODEL, REFORM, delay=8)
    assert (path.workers["1"].loc[1:9].diff().dropna() < 0).all()
    assert path.real_wage["1"][8] > 0.5 > path.real_wage["1"][9]


def test_no_reform_changes_nothing():
    model, _ = random_reform(1)
    path = acm.solve(model, model.wages)
    assert np.ptp(path.workers.to_numpy(), axis=0).max() < 1e-9
    assert np.abs(path.welfare_parts.to_numpy()).max() < 1e-8


def test_a_reform_in_steps_may_be_wages_or_rules():
    model = acm.Model([1, 1], costs=2, beta=0.9, nu=1)
    steps = [[0.9, 1], [0.8, 1], [1, 1]]
    path = acm.solve(model, steps)
    assert path.real_wage["1"].loc[:4].tolist() == [1, 0.9, 0.8, 1, 1]
    rules = [lambda workers, wage=wage: wage + 0 * workers for wage in np.array(steps)]
    assert acm.solve(model, rules).workers.to_numpy() == pytest.approx(path.workers.to_numpy())
    assert largest_error(path) < 1e-9


def test_a_rule_of_ones_own_equals_the_built_in_one():
    def wages(workers):
        return np.array([0.7, 1]) / (2 * np.sqrt(0.7 * workers))

    own = acm.steady_state(MODEL.replace(wages=wages))
    assert own.workers[0] == pytest.approx(0.67799, abs=5e-6)


def test_a_short_horizon_reports_its_gap_and_a_frozen_economy_is_refused():
    assert acm.solve(MODEL, REFORM, periods=5).terminal_gap > 0.05
    with pytest.raises(ConvergenceError, match="not come to rest"):
        acm.solve(acm.Model([1, 1], costs=12, beta=0.9, nu=1), [1, 1.01])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"beta": 1}, "beta must be above 0 and below 1"),
        ({"nu": np.nan}, "nu must be above 0"),
        ({"costs": [[1, 1], [1, 0]]}, "staying is free"),
        ({"costs": np.zeros((3, 3))}, "2 × 2"),
        ({"costs": np.inf}, "no chain of moves"),
        ({"wages": [1, -1]}, "wages must be positive"),
        ({"wages": [1, 1, 1]}, "wages needs one number, or 2"),
        ({"wages": lambda workers: np.ones(2)}, "shaped like its workers"),
        ({"wages": np.sqrt, "markets": ()}, "name the markets"),
        ({"markets": ["a", "A"]}, "different names"),
        ({"amenities": [0, np.inf]}, "finite"),
    ],
)
def test_bad_models_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        MODEL.replace(**change)


def test_bad_reforms_are_refused():
    with pytest.raises(InputError, match="periods must be a whole number of at least 7"):
        acm.solve(MODEL, REFORM, delay=5, periods=3)
    with pytest.raises(InputError, match="add up to one"):
        acm.SpecificFactors([1, 1], spending=[0.5, 0.6])
    with pytest.raises(InputError, match="prices needs"):
        acm.solve(MODEL, acm.SpecificFactors([1, 1, 1]))
    with pytest.raises(AttributeError, match="replace"):
        MODEL.nu = 2


@pytest.mark.parametrize("seed", range(3))
def test_wages_and_stay_rates_reveal_values(seed):
    model, reform = random_reform(seed)
    model = model.replace(amenities=0)
    path = acm.solve(model, reform, periods=600)
    preferences = {"beta": model.beta, "nu": model.nu}
    wages, stay = path.real_wage.loc[1:], path.stay_rate.loc[1:]
    value = acm.lifetime_value(wages, stay, risk_aversion=model.risk_aversion, **preferences)
    assert value == pytest.approx(path.value.loc[1].to_numpy(), abs=1e-7)
    if model.risk_aversion == 1:
        ratios = wages / path.before.real_wage, stay / path.before.stay_rate
        expected = path.welfare.to_numpy()
        assert acm.welfare_change(*ratios, **preferences) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("risk_aversion", [0, 1, 3])
def test_a_raise_for_everyone_is_worth_that_raise(risk_aversion):
    model = acm.Model([2, 2], costs=2, beta=0.9, nu=1, risk_aversion=risk_aversion)
    welfare = acm.solve(model, [2.2, 2.2]).welfare_parts
    assert welfare["consumption_equivalent"].tolist() == pytest.approx([0.1, 0.1])
    assert welfare["option_value"].abs().max() < 1e-9


def test_option_value_is_the_simulated_worth_of_the_choice():
    draws = np.random.default_rng(0).gumbel(-np.euler_gamma, size=(400_000, 3))
    payoff = np.array([0, -2, -3.5]) + 1.5 * draws
    stay_rate = (payoff.argmax(axis=1) == 0).mean()
    gain = payoff.max(axis=1) - payoff[:, 0]
    assert acm.option_value(stay_rate, 1.5) == pytest.approx(gain.mean(), abs=0.005)


def test_gains_from_openness_combine_the_two_formulas():
    gain = acm.gains_from_openness(0.8, 0.9, beta=0.9, nu=2, theta=4)
    assert gain == pytest.approx(0.8**-0.25 * 0.9**-2 - 1)
    later = acm.gains_from_openness([1, 0.8], [1, 0.9], beta=0.9, nu=2, theta=4)
    assert np.log1p(later) == pytest.approx(0.9 * np.log1p(gain))


def test_bad_stay_rates_are_refused():
    with pytest.raises(InputError, match="no stayers"):
        acm.option_value([0.9, 0], 1)
    with pytest.raises(InputError, match="percent"):
        acm.option_value(90, 1)
    with pytest.raises(InputError, match="one shape"):
        acm.lifetime_value(np.ones((3, 2)), np.ones(3), beta=0.9, nu=1)


def test_flows_reveal_round_trip_costs_away_from_the_steady_state():
    model, reform = random_reform(4)
    shares = acm.solve(model, reform).shares[2]
    assert acm.moving_costs(shares, model.nu) == pytest.approx((model.costs + model.costs.T) / 2)
    assert np.isposinf(acm.moving_costs([[5, 0], [1, 5]], 1)[0, 1])
    with pytest.raises(InputError, match="2 has no stayers"):
        acm.moving_costs([[5, 1], [1, 0]], 1)


def test_a_calibrated_model_rests_at_its_table():
    table = np.array([[80, 7, 0], [5, 40, 3], [0, 1, 20]])
    economy = acm.SpecificFactors([1, 2, 1], capital=[3, 1, 1])
    rest = acm.steady_state(acm.calibrate(table, economy, beta=0.95, nu=1.3, risk_aversion=2))
    assert rest.workers[:, None] * rest.shares == pytest.approx((table + table.T) / 2)
