"""Hide a truth in a simulated history, and get it back."""

import made_up
import numpy as np
import pytest

from spatialteach import (
    Beliefs,
    Forecast,
    History,
    InputError,
    Risk,
    Scenarios,
    Shock,
    SpatialteachWarning,
    beliefs,
    hat,
    perturbation,
)

T = 16
ECONOMY = hat.balance(made_up.economy(risk_aversion=2))
UNSEEN = Shock.migration_cost("R1", "R0", ratio=[2, 0.7]) * Shock.trade_cost(
    "R3", "R2", ratio=[1.1, 0.9, 1.05]
)
BOOM = Shock.productivity("R0", ratio=1.1, period=4)
# The fundamentals with timing of their own, changing both before and after the data end.
SHOCK = (
    Shock.productivity("R3", "s0", ratio=[1.05, 1.1, 1.15, 1.2, 1.25])
    * Shock.home_production("R2", ratio=[1.1, 1.1, 1, 0.9])
    * Shock.tariff("R3", "R0", ratio=[1.1, 1.1, 1.2, 1])
    * Shock.migration_cost("R0", "R2", ratio=[0.5, 0.7, 2, 1.5])
    * Shock.deficit(["R0", "R1", "R2", "R3"], ratio=[0.5, 0.4, 0.1], period=2)
)


def round_trip(shock, held, observed=3, baseline=UNSEEN, economy=ECONOMY):
    made = beliefs.simulate(economy, shock, held, observed=observed, baseline=baseline, periods=T)
    foreseen = hat.solve(economy, shock, baseline=baseline, periods=T)
    return beliefs.Solver(made.history, shock, periods=T), made.result, foreseen


def test_every_path_comes_back_though_beliefs_come_right_only_after_the_data_end(error):
    held = Beliefs({1: Shock(), 2: SHOCK * BOOM, 5: SHOCK})
    solver, truth, foreseen = round_trip(SHOCK, held)
    recovery = solver.recover(held)
    assert error(recovery.result, truth, foreseen).max() < 1e-7
    assert list(recovery.result.gains) == ["perfect_foresight", "belief_1"]
    # Consumption and the parts of welfare are those of the actual path.
    hoped = (
        truth.trajectories["belief_1"].real_wage / truth.trajectories["counterfactual"].real_wage
    )
    paths = recovery.result.trajectories
    np.testing.assert_allclose(paths["belief_1"].real_wage / paths["actual"].real_wage, hoped)
    size, true = len(ECONOMY.markets), truth.trajectories
    revised = true["belief_2"].value[2, :size] - true["belief_1"].value[2, :size]
    found = recovery.revisions.sel(period=2, region="R0").dropna("sector")
    np.testing.assert_allclose(found, revised[:3], atol=1e-7)

    other = Beliefs({1: Shock(), 3: BOOM})
    found = recovery.counterfactual(BOOM, other)
    wanted = perturbation.solve(ECONOMY, BOOM, beliefs=other, baseline=UNSEEN, periods=T)
    a, b = (x.trajectories["counterfactual"] for x in (found, wanted))
    np.testing.assert_allclose(a.workers, b.workers, rtol=1e-7)
    change = (b.value[1] - true["counterfactual"].value[1])[:size]
    np.testing.assert_allclose(found.gains["counterfactual"].value_change[:size], change, atol=1e-7)
    # Whoever assumes perfect foresight gets another answer from the same data.
    assert error(solver.recover(SHOCK).result, truth, foreseen).min() > 1e-3


def test_a_rough_recovery_is_quicker_and_about_as_rough_as_was_asked(error):
    held = Beliefs({1: Shock(), 2: SHOCK * BOOM, 5: SHOCK})
    solver, truth, foreseen = round_trip(SHOCK, held)
    fine, rough = (solver.recover(held, tolerance=x).result for x in (None, 1e-3))
    assert rough.summary.iterations < fine.summary.iterations
    assert fine.summary.residual < rough.summary.residual <= 1e-3
    assert error(rough, truth, foreseen).max() < 1e-2


@pytest.mark.parametrize("observed", [1, 2])
def test_short_histories_and_beliefs_that_never_come_right(observed, error):
    shock, held = Shock.productivity("R1", ratio=[1.1, 1.2]), Beliefs({1: BOOM})
    solver, truth, foreseen = round_trip(shock, held, observed, None)
    assert error(solver.recover(held).result, truth, foreseen).max() < 1e-7


def test_flows_that_are_zero_in_some_years_and_births(error):
    closed = (
        Shock.migration_cost("R0", "R1", ratio=[1e300, 1])
        * Shock.trade_cost("R3", "R0", ratio=[1, 1e30, 1]) ** 0.05
    )
    held = Beliefs({1: Shock(), 3: BOOM})
    made = beliefs.simulate(ECONOMY, BOOM, held, observed=4, baseline=closed, periods=T)
    rounded = [
        x.replace(migration=x.migration * (x.migration > 1e-50), trade=1e3**t * x.trade)
        for t, x in enumerate(made.history.economies)
    ]
    assert [(x.migration == 0).any() for x in rounded] == [False, False, True, False, False]
    result = beliefs.recover(History(tuple(rounded)), BOOM, held, periods=T).result
    assert error(result, made.result).max() < 1e-7

    grown = [x.replace(workers=x.workers * 1.1**t) for t, x in enumerate(rounded)]
    actual = beliefs.recover(History(tuple(grown)), BOOM, held, periods=T).result.trajectories[
        "actual"
    ]
    np.testing.assert_allclose(actual.workers[:5], [x.workers for x in grown], rtol=1e-9)


def test_uncertain_beliefs_exactly_and_by_the_order(error):
    errors = []
    for size in (1, 0.5):
        swing = Shock.productivity("R1", ratio=1.1**size, period=5)
        shock = BOOM**size
        tree = Scenarios({"up": (0.5, swing), "down": (0.5, swing**-1)})
        risky = Beliefs({1: Forecast(Shock(), [Risk(swing, 5)]), 3: shock})
        held = Beliefs({1: tree, 3: shock})
        solver, truth, foreseen = round_trip(shock, held, baseline=None)
        asked = [(held, "exact"), (held, "first-order"), (held, "second-order")]
        results = [solver.recover(x, method=m).result for x, m in asked]
        feared = solver.recover(risky, method="second-order").result
        np.testing.assert_allclose(
            feared.welfare.sel(path="belief_1"), results[2].welfare.sel(path="belief_1"), atol=1e-7
        )
        errors.append([error(x, truth, foreseen) for x in results])
    assert np.max(errors, axis=(0, 2))[0] < 1e-7
    _, first, second = np.divide(*errors)
    np.testing.assert_allclose(first, 4, rtol=0.25)
    np.testing.assert_allclose(second, 8, rtol=0.25)


def test_refusals_and_warnings():
    history = History((ECONOMY,) * 4)
    for call, cause in [
        (lambda: beliefs.Solver(ECONOMY, BOOM), "two periods or more"),
        (
            lambda: beliefs.Solver(History((made_up.economy(domestic=0, foreign=2),) * 2), BOOM),
            "no employment",
        ),
        (lambda: beliefs.Solver(history, Beliefs({1: BOOM})), "one Shock"),
        (lambda: beliefs.Solver(history, BOOM, periods=3), "more periods"),
        (lambda: beliefs.recover(history, BOOM, BOOM, periods=6, method="linear"), "method is"),
        (lambda: beliefs.simulate(ECONOMY, BOOM, BOOM, observed=0), "1 or more"),
    ]:
        with pytest.raises(InputError, match=cause):
            call()
    early = Shock.productivity("R0", ratio=1.1)
    with pytest.warns(SpatialteachWarning, match="period 2 contradict the past.*R0 in period 1"):
        _ = beliefs.recover(history, BOOM, Beliefs({1: early, 2: early}), periods=6).result
