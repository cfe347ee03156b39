"""The estimators on data whose ν is known."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.special import softmax

from spatialteach import acm
from spatialteach.errors import InputError

BETA, NU, COST = 0.97, 1.88, 6.5
MODEL = acm.Model(np.ones(6), costs=COST, beta=BETA, nu=NU)
FLOWS = acm.simulate(MODEL, 12, seed=0)
euler, ppml = partial(acm.estimate_euler, beta=BETA), partial(acm.estimate_ppml, beta=BETA)
CONSISTENT = {"iv": euler, "gmm": partial(euler, method="gmm"), "ppml": ppml}


def foreseen(model):
    """Flows from workers who know all future wages, so that the equations have no error."""
    wages = np.random.default_rng(1).uniform(0.8, 1.2, (15, len(model.markets)))
    path = acm.solve(model, wages, periods=30)
    counts = path.workers.to_numpy()[:, :, None] * path.shares
    return acm.Flows(counts[1:14], path.real_wage.to_numpy()[2:15])


@pytest.mark.parametrize("estimator", [euler, ppml])
@pytest.mark.parametrize("method", ["ols", "iv", "gmm"])
@pytest.mark.parametrize(("sigma", "amenities"), [(0, False), (1, True), (2, False)])
def test_without_news_every_dynamic_estimator_is_exact(estimator, method, sigma, amenities):
    model = MODEL.replace(risk_aversion=sigma, amenities=amenities * np.linspace(0, 0.3, 6))
    estimate = estimator(foreseen(model), method=method, risk_aversion=sigma, amenities=amenities)
    assert [estimate.nu, estimate.moving_cost] == pytest.approx([NU, COST], rel=1e-7)


def test_costs_that_differ_by_pair_need_pair_effects_in_ppml():
    costs = 2 + np.abs(np.subtract.outer(range(6), range(6))) * 1.5 - 2 * np.eye(6)
    costs[0, 5] = costs[5, 0] = np.inf
    flows = foreseen(MODEL.replace(costs=costs))
    assert ppml(flows, costs="pair").nu == pytest.approx(NU, rel=1e-7)
    assert euler(flows).nu == pytest.approx(NU, rel=1e-7)
    assert abs(ppml(flows).nu - NU) > 1e-3


def test_a_demand_shifter_rescues_the_static_equation_from_supply_shocks():
    rng = np.random.default_rng(0)
    demand, taste = rng.normal(0, 0.2, (2, 200, 8))
    log_wage = demand - taste
    counts = softmax(((log_wage + taste)[:, None, :] - COST * (1 - np.eye(8))) / NU, axis=2)
    flows = acm.Flows(counts, np.exp(log_wage))
    index = pd.MultiIndex.from_product([flows.periods, flows.markets], names=["period", "market"])
    shifter = pd.DataFrame({"instrument": demand.ravel()}, index).reset_index()[::-1]
    low, high = acm.estimate_static(flows, instrument=shifter, cluster="period").interval()
    assert low < NU < high < 1.3 * low
    assert acm.estimate_static(flows).nu == pytest.approx(2 * NU, rel=0.1)


def test_an_outside_instrument_and_a_longer_lag_are_used():
    past = np.log(np.roll(FLOWS.wages, 1, axis=0))
    assert euler(FLOWS, instrument=past).clusters == 11
    assert euler(FLOWS, lag=2).clusters == 9
    assert euler(FLOWS, instrument=np.log(FLOWS.wages)).nu == pytest.approx(
        euler(FLOWS, method="ols").nu
    )


@pytest.mark.parametrize("rho", [0.5, 0.9])
def test_the_biases_of_least_squares_have_closed_forms(rho):
    flows = acm.simulate(MODEL, 8000, volatility=0.02, persistence=rho, seed=0)
    stay, move = acm.steady_state(MODEL).shares[0, :2]
    inertia = BETA * (stay - move)
    static = acm.estimate_static(flows, cluster=50)
    least_squares = euler(flows, method="ols", cluster=50)
    for estimate, factor in [(static, BETA * rho**2), (least_squares, rho * (rho - inertia))]:
        expected = factor / (1 - rho * inertia) / NU
        assert estimate.elasticity == pytest.approx(expected, abs=3 * estimate.elasticity_error)
        assert estimate.elasticity_error < 0.01


def check_recovery(summary, replications):
    """Within three Monte Carlo standard errors of the truth, and of 95%."""
    assert (summary["failures"] == 0).all()
    assert (
        abs(summary["elasticity"] - 1 / NU) < 3 * 1.25 * summary["spread"] / replications**0.5
    ).all()
    assert (abs(summary["coverage"] - 0.95) < 3 * (0.95 * 0.05 / replications) ** 0.5).all()


@pytest.mark.parametrize("replications", [200, pytest.param(1500, marks=pytest.mark.slow)])
def test_consistent_estimators_recover_nu_and_cover_it(replications):
    draw = partial(acm.simulate, MODEL, 60, sample=100_000)
    others = {"ols": partial(euler, method="ols"), "unclustered": partial(euler, cluster=None)}
    results = acm.monte_carlo(draw, CONSISTENT | others, replications=replications)
    summary = acm.summarise(results, NU)
    check_recovery(summary.loc[list(CONSISTENT)], replications)
    assert summary.loc["ols", "coverage"] < 0.05
    assert summary.loc["unclustered", "coverage"] < 0.75


def test_clusters_of_several_periods_restore_coverage_in_a_small_survey():
    draw = partial(acm.simulate, MODEL, 102, sample=2000)
    estimators = {1: euler, 10: partial(euler, cluster=10)}
    summary = acm.summarise(acm.monte_carlo(draw, estimators, replications=200), NU)
    ratio = summary["standard_error"] / summary["spread"]
    assert ratio[1] > 1.25
    assert ratio[10] == pytest.approx(1, abs=0.15)


def test_with_thin_flows_ppml_stays_on_target_and_the_euler_equation_does_not():
    flows = acm.simulate(MODEL, 3000, sample=400, seed=0)
    keeps, drops = ppml(flows, cluster=20), euler(flows, cluster=20)
    assert keeps.dropped == 0 < drops.dropped
    assert abs(keeps.elasticity - 1 / NU) < 3 * keeps.elasticity_error
    assert 1 / NU - drops.elasticity > 3 * drops.elasticity_error


@pytest.mark.parametrize("sigma", [0, 1, 2])
def test_simulated_wages_have_the_asked_for_moments(sigma):
    model = acm.Model([1, 1.2, 1.5], costs=3, beta=0.9, nu=1, risk_aversion=sigma)
    shocks = np.log(acm.simulate(model, 5000, volatility=0.02, persistence=0.6, seed=0).wages)
    assert shocks.mean(axis=0) == pytest.approx(np.log([1, 1.2, 1.5]), abs=0.003)
    assert shocks.std(axis=0) == pytest.approx([0.02] * 3, rel=0.05)
    assert np.corrcoef(shocks[1:, 0], shocks[:-1, 0])[0, 1] == pytest.approx(0.6, abs=0.04)


def test_a_panel_of_workers_follows_the_exact_flows():
    panel = acm.simulate_workers(MODEL, 3, sample=40_000, seed=5)
    sampled, exact = acm.Flows.from_workers(panel), acm.simulate(MODEL, 3, seed=5)
    assert sampled.wages == pytest.approx(exact.wages)
    assert (
        np.abs((sampled.counts - 40_000 * exact.counts) / np.sqrt(40_000 * exact.counts)).max() < 4
    )


def test_any_executor_gives_the_same_results():
    run = partial(acm.monte_carlo, partial(acm.simulate, MODEL, 8), {"iv": euler}, replications=4)
    alone = run()
    assert alone["nu"].nunique() == 4
    for pool in (
        ThreadPoolExecutor(2),
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")),
    ):
        with pool:
            pd.testing.assert_frame_equal(run(executor=pool), alone)


def test_failed_replications_are_counted_and_not_hidden():
    estimators = {"iv": euler, "long lag": partial(euler, lag=9)}
    results = acm.monte_carlo(partial(acm.simulate, MODEL, 8), estimators, replications=3)
    assert acm.summarise(results, NU)["failures"].tolist() == [0, 3]
    with pytest.raises(InputError, match=r"every replication failed.*too few periods"):
        acm.monte_carlo(partial(acm.simulate, MODEL, 3), estimators, replications=3)


@pytest.mark.parametrize("estimator", CONSISTENT.values())
def test_data_that_cannot_identify_nu_get_a_clear_error(estimator):
    with pytest.raises(InputError, match=r"too few periods.*needs 5.*have 4"):
        estimator(acm.Flows(FLOWS.counts[:4], FLOWS.wages[:4]))
    for levels in (np.ones(6), np.linspace(1, 2, 6)):
        with pytest.raises(InputError, match="wages are collinear"):
            estimator(replace(FLOWS, wages=FLOWS.wages[:, :1] * levels))
    counts = FLOWS.counts.copy()
    counts[:, 2, 2] = 0
    with pytest.raises(InputError, match="3 has no stayers"):
        estimator(replace(FLOWS, counts=counts))
    with pytest.raises(InputError, match=r"movers|nobody moves"):
        estimator(replace(FLOWS, counts=FLOWS.counts * np.eye(6)))
    with pytest.raises(InputError, match="instruments are collinear"):
        estimator(FLOWS, instrument=np.ones((12, 6)))


def test_ppml_survives_one_period_without_stayers():
    counts = FLOWS.counts.copy()
    counts[4, 2, 2] = 0
    with pytest.raises(InputError, match="3 has no stayers in period 5"):
        euler(replace(FLOWS, counts=counts))
    assert ppml(replace(FLOWS, counts=counts)).observations == 60


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "2sls"}, "method is one of"),
        ({"cluster": "year"}, "cluster is one of"),
        ({"cluster": 6}, "2 clusters are too few"),
        ({"lag": 0}, "lag must be"),
        ({"beta": 97}, "beta must be"),
        ({"instrument": np.ones(6)}, "each period and market"),
        ({"instrument": np.ones((12, 6)), "method": "ols"}, "takes no instrument"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        euler(FLOWS, **options)


def test_one_cross_section_cannot_have_amenities():
    flows = acm.Flows(FLOWS.counts[:1], FLOWS.wages[:1])
    assert acm.estimate_static(flows).observations == 36
    two = acm.Flows(FLOWS.counts[:, :2, :2], FLOWS.wages[:, :2])
    assert acm.estimate_static(two).cluster == "period"
    with pytest.raises(InputError, match="the wage is collinear"):
        acm.estimate_static(flows, amenities=True)


def test_weak_instruments_and_wrong_signs_are_reported():
    weak = euler(acm.simulate(MODEL, 30, persistence=0.0, seed=0))
    assert any("weak" in warning for warning in weak.warnings)
    assert euler(acm.simulate(MODEL, 30, seed=0)).warnings == ()
    wrong = euler(acm.simulate(MODEL, 200, persistence=0.3, seed=0), method="ols")
    assert "wrong sign" in repr(wrong)
    assert np.isnan(wrong.interval()).all()


def test_tables_show_the_estimates():
    estimates = [acm.estimate_static(FLOWS), euler(FLOWS)]
    table = acm.table(estimates)
    assert list(table) == ["Static OLS", "Euler IV"]
    assert table.loc["ν", "Euler IV"] == f"{estimates[1].nu:.2f} ({estimates[1].nu_error:.2f})"
    assert table.loc["Clusters"].tolist() == ["6 destinations", "10 periods"]
    latex = acm.latex_table({"R&D": estimates[1]})
    assert latex.isascii()
    assert all(part in latex for part in (r"R\&D", r"95\% interval for $\nu$", r"\toprule"))
