import numpy as np
import pandas as pd
import pytest

from spatialteach import Economy, History, beliefs, datasets, hat
from spatialteach.applications import china
from spatialteach.applications.china import costs, projections

pytestmark = pytest.mark.filterwarnings("ignore:the horizon may be too short")

MARKETS = [(state, sector) for state in ("East", "West") for sector in ("manufacturing", "other")]
RISE = china.Rise(theta=4.0)


def small(migration=None):
    trade = np.ones((3, 3, 2)) + 10 * np.eye(3)[..., None]
    economy = Economy.from_arrays(
        regions=["East", "West", "CHN"],
        sectors=["manufacturing", "other"],
        trade=trade * [1, 2],
        value_added_share=0.5,
        markets=MARKETS,
        workers=[100, 100, 100, 100],
        migration=1 + 20 * np.eye(4) if migration is None else migration,
        beta=0.9,
        nu=2,
        theta=4,
    )
    return hat.balance(economy)


@pytest.fixture(scope="module")
def hidden():
    """A history whose workers' speeds are known, and the simulated truth behind it."""
    speeds = {2002: 0.05, 2004: 0.1, 2006: 0.17}
    shock = RISE.shock(RISE.true)
    simulation = beliefs.simulate(small(), shock, RISE.beliefs(speeds), observed=7, periods=99)
    return speeds, simulation, china.Experiment(simulation.history)


@pytest.mark.parametrize("seed", range(3))
def test_a_belief_has_the_true_past_and_follows_the_logistic_equation(seed):
    rng = np.random.default_rng(seed)
    now, speed = int(rng.integers(1, 8)), rng.uniform(0, 0.4)
    path = RISE.believed(2000 + now, speed)
    assert path[: now + 1] == pytest.approx(RISE.true[: now + 1])
    log_odds = np.log(-2.4 / path[now:40] - 1)
    assert np.diff(log_odds) == pytest.approx(speed)


def test_steady_growth_catches_up_when_the_paper_says():
    gaps = RISE.steady(0.035)
    assert np.exp(np.diff(gaps[:50])) == pytest.approx(1.035)
    assert gaps[59] < 0 == gaps[62]  # "in 2060"


def test_the_shock_is_the_frechet_scale_to_the_power_of_one_over_theta():
    ratio = RISE.shock(RISE.true).to_frame().set_index("period")["value"]
    assert 4 * np.log(ratio[16]) == pytest.approx(2.11 - 0.43, abs=0.01)


def test_speeds_are_interpolated_and_right_from_2008():
    held = RISE.beliefs({2002: 0.0, 2006: 0.1}).held
    for period, speed in {1: 0, 4: 0.05, 7: 0.16, 8: 0.22}.items():
        expected = RISE.shock(RISE.believed(2000 + period, speed))
        pd.testing.assert_frame_equal(held[period].to_frame(), expected.to_frame())


@pytest.mark.parametrize("seed", range(3))
def test_head_ries_returns_symmetric_costs_whatever_the_values(seed):
    rng = np.random.default_rng(seed)
    cost = rng.uniform(2, 4, (4, 4)) * (1 - np.eye(4))
    cost += cost.T
    economy = small(np.exp((rng.normal(size=4) - cost) / 2))
    assert china.head_ries(History((economy,))) == pytest.approx(cost)


def test_a_pair_without_moves_gets_the_highest_other_cost():
    moves = 1 + 20 * np.eye(4)
    moves[0, 1], moves[2, 3] = 0, 0.1
    cost = china.head_ries(History((small(moves),)))
    assert cost[0, 1] == cost[1, 0] == cost[2, 3] > cost[0, 2]


def test_the_effects_are_those_of_the_simulated_truth(hidden):
    speeds, simulation, experiment = hidden
    found = experiment.slower(experiment.believing(speeds))
    slow = hat.solve(small(), RISE.shock(RISE.steady(0.035)), periods=99)
    paths = [x.trajectories["counterfactual"] for x in (simulation.result, slow)]
    lost = (paths[0].workers - paths[1].workers)[:30, ::2].sum(axis=1)
    assert china.jobs(found).to_numpy()[:30] == pytest.approx(lost, abs=1e-4)
    gain = 100 * np.expm1(0.1 * (paths[0].value - paths[1].value)[1, :4])
    assert china.mean_gain(found)["US"] == pytest.approx(gain.mean(), rel=1e-3)


@pytest.mark.slow
def test_projections_give_back_the_hidden_speeds(hidden, monkeypatch):
    monkeypatch.setattr(projections, "MATCHED", 0.002)
    speeds, simulation, experiment = hidden
    stated = pd.Series({year: projections.expected(simulation.result, year) for year in speeds})
    fits = projections.fit_speeds(experiment.solver, RISE, stated)
    assert {year: fit.speed for year, fit in fits.items()} == pytest.approx(speeds, abs=3e-3)


def test_a_projection_out_of_reach_gets_the_nearest_speed_and_no_standard_error():
    curve = pd.Series({0.0: -10.0, 0.2: -14.0, 0.4: -18.0, 0.8: -17.0})
    missed, matched = projections.SpeedFit(curve, -20), projections.SpeedFit(curve, -14)
    assert (missed.speed, missed.gap) == (0.4, 2)
    assert np.isnan(missed.standard_error)
    assert matched.standard_error == pytest.approx(0.05)


@pytest.mark.slow
def test_the_equivalent_cost_gives_the_observed_jobs(hidden):
    speeds, simulation, experiment = hidden
    rise = costs.equivalent_rise(simulation.history, experiment.shock, experiment.believing(speeds))
    dearer = experiment.shock * costs.dearer_exit(simulation.history) ** rise
    with_costs, without = (
        hat.solve(small(), shock, periods=99).trajectories["counterfactual"].workers[7, ::2].sum()
        for shock in (dearer, experiment.shock)
    )
    observed = simulation.history.economies[7].workers[::2].sum()
    assert abs(with_costs - observed) < 0.01 * abs(without - observed)


def test_no_rise_in_costs_mimics_workers_who_left_too_fast(hidden):
    _, simulation, experiment = hidden
    alarmed = experiment.solver.recover(RISE.beliefs({2006: 0.5}), method="first-order")
    assert np.isnan(costs.equivalent_rise(simulation.history, experiment.shock, alarmed))


@pytest.mark.slow
@pytest.mark.parametrize("data", ["bundled", "downloaded"])
def test_the_full_study(data, request, tmp_path, monkeypatch):
    if data == "downloaded":
        mirror = request.getfixturevalue("shared_data") / "originals"
        monkeypatch.setenv("SPATIALTEACH_DATA", str(tmp_path))
        datasets.fetch("us-2000-2007", mirror=mirror)
    study = china.run(data)
    value = {name: finding.value for name, finding in study.findings.items()}
    assert (study.data, study.result.periods) == (data, 99)
    assert value["manufacturing_jobs_2008"] < 0 < value["welfare_percent"]
    assert 0.6 < value["welfare_percent_perfect_foresight"] < 1  # the paper: 0.81
    assert any("the fit misses it" in note for note in study.notes)
    assert any("simulated" in note for note in study.notes) == (data == "bundled")
    assert all(draw().alt for draw in study.figures.values())
