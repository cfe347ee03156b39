import made_up
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from spatialteach import (
    ConvergenceError,
    Economy,
    History,
    InputError,
    Shock,
    SpatialteachWarning,
    hat,
)
from spatialteach.hat import checks, fast
from spatialteach.hat.snapshots import path_of

pytestmark = pytest.mark.filterwarnings("ignore:the horizon may be too short")


def two_regions(**changes):
    given = {"regions": ["N", "S"], "trade": [[8, 2], [2, 6]], "beta": 0.9, "nu": 2, "theta": 4}
    return Economy.from_arrays(**given | changes)


def test_the_two_solvers_agree_on_unbalanced_data():
    economy, shock = made_up.economy(risk_aversion=2), made_up.every_variable()
    quick, plain = (hat.solve(economy, shock, periods=8, solver=s) for s in ("fast", "textbook"))
    assert_allclose(quick.workers, plain.workers, rtol=1e-7)
    assert_allclose(quick.real_wage, plain.real_wage, rtol=1e-7)
    assert_allclose(quick.welfare, plain.welfare, atol=1e-7)


@pytest.mark.parametrize("cost", [1.2, 1e3, 1e9])
def test_the_gains_from_trade_formula_holds_all_the_way_to_autarky(cost):
    economy = two_regions(value_added_share=0.5)
    result = hat.solve(economy, Shock.trade_cost(["N", "S"], ["N", "S"], ratio=cost))
    before, after = (
        e.trade_shares[..., 0].diagonal() for e in (economy, hat.economy_at(result, 1))
    )
    assert_allclose(1 + result.welfare.squeeze(), (after / before) ** (-1 / (4 * 0.5)), rtol=1e-8)
    assert result.periods == 1


@pytest.mark.parametrize("sigma", [1, 3])
def test_an_amenity_everywhere_is_worth_exactly_itself(sigma):
    economy = made_up.economy(risk_aversion=sigma, migration=None)
    result = hat.solve(economy, Shock.amenity(economy.regions, ratio=1.07), periods=5)
    assert_allclose(result.gains["counterfactual"].consumption_equivalent, 0.07, rtol=1e-7)
    assert_allclose(result.gains["counterfactual"].option_value, 0, atol=1e-7)


def test_option_value_shows_in_the_stay_rates():
    economy = made_up.economy(beta=0.6)
    result = hat.solve(economy, Shock.productivity("R0", ratio=1.3), periods=40)
    stay = {
        name: np.array([c.stay_rate for c in path_of(result, name).choices(path.value[1:, :9])])
        for name, path in result.trajectories.items()
    }
    option = -economy.nu * np.log(stay["counterfactual"] / stay["baseline"])[1:]
    worth = (1 - economy.beta) * economy.beta ** np.arange(40) @ option
    gains = result.gains["counterfactual"]
    assert_allclose(
        np.log((1 + gains.consumption_equivalent) / (1 + gains.real_wages))[:9], worth, atol=1e-7
    )
    assert np.abs(worth).max() > 0.01


def test_news_moves_wages_at_once_and_workers_a_period_later():
    economy, fall = made_up.economy(), Shock.productivity("R0", ratio=0.8)
    news, known = (
        hat.solve(economy, fall, periods=20),
        hat.solve(economy, baseline=fall, periods=20),
    )
    base, surprised = news.trajectories.values()
    assert_allclose(surprised.workers[:2], base.workers[:2], rtol=1e-14)
    assert surprised.real_wage[1, 0] < 0.9 * base.real_wage[1, 0]
    assert known.trajectories["baseline"].workers[1, 0] < 0.98 * base.workers[1, 0]


@given(st.integers(0, 10**6), st.sampled_from(["fixed", "portfolio", "none"]), st.floats(0.3, 3))
def test_any_economy_keeps_its_workers_and_its_numeraire(seed, imbalances, ratio):
    economy = made_up.economy(seed, imbalances=imbalances)
    path = hat.solve(economy, Shock.productivity("R1", ratio=ratio), periods=6).trajectories[
        "counterfactual"
    ]
    assert_allclose(path.workers.sum(axis=1), economy.workers.sum(), rtol=1e-12)
    world = (economy.value_added_share * path.sales).sum(axis=(1, 2))
    assert_allclose(world, economy.value_added.sum(), rtol=1e-8)


def test_units_do_not_matter():
    economy, shock = made_up.economy(), made_up.every_variable()
    rescaled = economy.replace(trade=economy.trade * 1e12, workers=economy.workers * 1e-9)
    one, other = (hat.solve(e, shock, periods=10) for e in (economy, rescaled))
    assert_allclose(other.workers * 1e9, one.workers, rtol=1e-7)
    assert_allclose(other.welfare, one.welfare, atol=1e-7)


def test_data_at_rest_stay_there():
    economy = two_regions(workers=[50, 50], migration=[[45, 5], [5, 45]])
    assert_allclose(hat.solve(economy).workers, 50, rtol=1e-12)


@pytest.mark.parametrize("imbalances", ["fixed", "portfolio", "none"])
def test_balancing_clears_the_accounts_and_keeps_the_rest(imbalances):
    data = made_up.economy(imbalances=imbalances, consumption_shares=0.5)
    economy = hat.balance(data)
    income = economy.value_added.sum(axis=1) + economy.deficits
    income += (economy.trade * economy.tariff).sum(axis=(1, 2))
    inputs = np.einsum("njk,nj->nk", economy.input_shares, economy.sales)
    assert_allclose(economy.spending, inputs + 0.5 * income[:, None], rtol=1e-9)

    def kept(e):
        rents = (e.structures_share * e.value_added).sum(axis=1)
        return (rents + e.deficits) / rents.sum() if imbalances == "portfolio" else e.deficits

    assert_allclose(kept(economy), 0 if imbalances == "none" else kept(data), atol=1e-8)

    def costs(e):  # the Head–Ries ratio, from which wages and prices cancel
        return e.trade[0, 1] * e.trade[1, 0] / (e.trade[0, 0] * e.trade[1, 1])

    assert_allclose(costs(economy), costs(data), rtol=1e-12)
    assert np.abs(economy.trade / data.trade - 1).max() > 0.01


def test_regions_that_never_trade_are_separate_worlds():
    apart = two_regions(trade=np.diag([8.0, 6.0]), value_added_share=0.5)
    result = hat.solve(apart, Shock.productivity("N", ratio=1.1))
    assert_allclose(result.welfare.squeeze(), [1.1**2 - 1, 0], atol=1e-9)


def test_isolated_and_draining_markets_work():
    moves = [[9, 1, 0], [0, 10, 0], [0, 0, 10]]
    economy = two_regions(
        regions=list("ABC"), trade=1 + 5 * np.eye(3), workers=[10] * 3, migration=moves
    )
    workers = (
        hat.solve(economy, Shock.productivity("C", ratio=2), periods=30)
        .trajectories["counterfactual"]
        .workers
    )
    assert_allclose(workers[:, 2], 10)
    assert (np.diff(workers[:, 0]) < 0).all()
    with pytest.raises(InputError, match="no steady state: workers leave A"):
        hat.steady_state(economy)


def test_an_empty_market_that_produces_nothing_stays_empty():
    data = made_up.economy()
    trade, workers, moves = data.trade.copy(), data.workers.copy(), data.migration.copy()
    trade[:, 0, 0] = workers[0] = moves[0] = moves[:, 0] = 0
    economy = data.replace(trade=trade, workers=workers, migration=moves, imbalances="none")
    result = hat.solve(economy, Shock.productivity("R0", ratio=1.2), periods=10)
    assert (result.workers.sel(region="R0", sector="s0") == 0).all()
    assert 0 < result.average_welfare < 0.2


def test_an_enormous_shock_with_curved_utility_needs_no_tuning():
    economy = made_up.economy(risk_aversion=3, imbalances="none")
    result = hat.solve(economy, Shock.productivity("R0", ratio=0.03), periods=15)
    employed = result.workers.sel(path="counterfactual", region="R0", sector="s0")
    assert employed[-1] < 0.01 * employed[0]
    assert result.summary.residual < 1e-8


def test_continuation_gives_the_same_answer(monkeypatch):
    economy, shock = made_up.economy(), made_up.every_variable()
    direct, iterate, calls = hat.solve(economy, shock, periods=8), fast.FastSolver._iterate, []

    def failing_at_first(self, path, *args):
        calls.append(path.settled is None)
        if calls.count(calls[-1]) == 1:
            raise fast.Stalled(1.0)
        return iterate(self, path, *args)

    monkeypatch.setattr(fast.FastSolver, "_iterate", failing_at_first)
    assert_allclose(hat.solve(economy, shock, periods=8).workers, direct.workers, rtol=1e-7)
    assert len(calls) > 4


def test_a_surplus_that_cannot_be_earned_is_no_equilibrium():
    economy = two_regions(trade=[[8, 4], [1, 2]])
    with pytest.raises(ConvergenceError, match=r"income of S would be negative.*imbalances"):
        hat.solve(economy, Shock.productivity("S", ratio=0.05))


def test_the_final_check_can_fail():
    result = hat.solve(made_up.economy(), periods=5)
    path = result.trajectories["baseline"]
    for name in ("workers", "value", "prices", "sales"):
        wrong = type(path)(**vars(path) | {name: getattr(path, name) * (1 + 1e-4)})
        with pytest.raises(ConvergenceError, match="fails the check"):
            checks.residual(path_of(result, "baseline"), wrong, checks.tolerance(result.economy))


@pytest.mark.filterwarnings("default")
def test_a_short_horizon_warns_and_the_automatic_one_rests():
    economy, shock = (
        made_up.economy(migration=np.eye(9) * 200 + 1),
        Shock.productivity("R0", ratio=1.2),
    )
    with pytest.warns(SpatialteachWarning, match="horizon may be too short"):
        assert hat.solve(economy, shock, periods=5).summary.warnings
    result = hat.solve(economy, shock)
    assert result.periods > 101
    assert result.summary.terminal_gap <= 1e-6
    assert not result.summary.warnings


def test_a_solver_can_be_used_again():
    economy, shock = made_up.economy(), made_up.every_variable()
    solver = hat.Solver(economy)
    solver.solve(shock**2, periods=10)
    for periods in (10, 6):
        again, afresh = (
            solver.solve(shock, periods=periods),
            hat.solve(economy, shock, periods=periods),
        )
        assert_allclose(again.workers, afresh.workers, rtol=1e-7)


def test_a_history_with_births_is_repeated_and_then_continued():
    first = made_up.economy()
    second = made_up.economy(1, theta=first.theta, workers=first.workers * 1.3)
    result = hat.solve(History((first, second)), Shock(), periods=12)
    for path in result.trajectories.values():
        assert_allclose(path.workers[1], second.workers, rtol=1e-9)
        assert_allclose(
            path.workers[1:],
            hat.solve(second, periods=11).trajectories["baseline"].workers,
            rtol=1e-7,
        )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"shock": Shock.productivity("R9", ratio=2)}, "unknown region 'R9'"),
        ({"shock": Shock.productivity("R0", "nonemployed", ratio=2)}, "home_production"),
        ({"shock": Shock.productivity("R0", ratio=2, period=0)}, "period 0 is the data"),
        ({"baseline": Shock.productivity("R0", ratio=2, period=0)}, "changes start in 1"),
        ({"shock": Shock.home_production("R3", ratio=2)}, "R3 has no labour market"),
        ({"shock": Shock.migration_cost("R0", "R3", ratio=2)}, "nobody moves there"),
        ({"shock": Shock.deficit("R0", ratio=0)}, "deficits add up to"),
        ({"shock": "shock.csv"}, "expected a Shock"),
        ({"periods": 0}, "whole number"),
        ({"periods": 10**7}, "too many"),
        ({"solver": "quick"}, "textbook"),
    ],
)
def test_bad_arguments_are_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        hat.solve(made_up.economy(), **arguments)


def test_a_rough_answer_is_quicker_and_does_not_spoil_the_next():
    economy, shock = made_up.economy(), made_up.every_variable()
    exact, solver = hat.solve(economy, shock, periods=30), hat.Solver(economy)
    rough = solver.solve(shock, periods=30, tolerance=1e-3)
    assert 1e-7 < rough.summary.residual < 1e-3
    assert rough.summary.iterations < exact.summary.iterations
    assert_allclose(rough.workers, exact.workers, rtol=1e-2)
    assert_allclose(solver.solve(shock, periods=30).workers, exact.workers, rtol=1e-7)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"tolerance": 1e-16, "periods": 5}, "tolerance must be between"),
        ({"tolerance": float("nan"), "periods": 5}, "tolerance must be between"),
        ({"tolerance": 1e-3}, "give periods"),
    ],
)
def test_a_tolerance_that_cannot_be_used_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        hat.Solver(made_up.economy()).solve(**options)
