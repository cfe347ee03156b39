import numpy as np
import pytest
from numpy.testing import assert_allclose

from spatialteach import Economy, InputError, Shock, hat, linear

pytestmark = pytest.mark.filterwarnings("ignore::spatialteach.SpatialteachWarning")


def response(result, name="workers"):
    before, after = (getattr(path, name) for path in result.trajectories.values())
    return np.log(after / before)


def test_two_equal_regions_have_a_closed_form():
    home, leaving, beta, nu, theta = 0.7, 0.03, 0.96, 2.0, 4.0
    economy = Economy.from_arrays(
        regions=["A", "B"],
        trade=[[home, 1 - home], [1 - home, home]],
        workers=[1, 1],
        migration=[[1 - leaving, leaving], [leaving, 1 - leaving]],
        beta=beta, nu=nu, theta=theta,
    )  # fmt: skip
    s, d = 2 * home - 1, 1 - 2 * leaving
    congestion, pull = (1 - s) / (1 + theta * (1 + s)), beta / nu * (1 - d * d)
    root = np.roots([beta * d, -(1 + beta * d * d + pull * congestion), d]).min()
    spectrum = linear.Solver(economy).spectrum
    assert_allclose(spectrum.eigenvalues, [root])
    assert_allclose(root**spectrum.half_lives, 0.5)
    assert_allclose(abs(spectrum.modes), 1)


@pytest.mark.parametrize("variable", ["productivity", "amenity"])
def test_after_an_eigen_shock_the_exact_economy_converges_at_one_rate(simple, rich, variable):
    economy = simple if variable == "productivity" else rich
    spectrum = linear.Solver(economy).spectrum
    mode = int(np.flatnonzero(spectrum.eigenvalues.imag == 0)[1])
    shock = spectrum.eigen_shock(mode, 1e-3, variable)
    moves = np.diff(response(hat.solve(economy, shock, periods=250))[1:12], axis=0)
    expected = spectrum.eigenvalues[mode].real ** np.arange(10)[:, None] * moves[0]
    assert_allclose(moves, expected, atol=2e-3 * abs(moves).max())
    assert spectrum.split(shock)["share"][mode] == pytest.approx(1)


def test_the_modes_add_up_to_the_path_even_when_complex(simple):
    circle = 0.9 * np.eye(4) + 0.1 * np.roll(np.eye(4), 1, axis=1)
    system = linear.Solver(simple.replace(workers=[1] * 4, migration=circle))
    shock = Shock.productivity("North", ratio=1.02) * Shock.migration_cost(
        "North", "South", ratio=2
    )
    split, modes = system.spectrum.split(shock), system.spectrum.modes.to_numpy()[..., 0]
    assert np.iscomplex(split["eigenvalue"]).sum() == 2
    assert split["share"].sum() == pytest.approx(1)
    assert split["half_life"].is_monotonic_decreasing
    arrived = 1 - split["eigenvalue"].to_numpy() ** np.arange(20)[:, None]
    path = (arrived * split["weight"].to_numpy()) @ modes
    assert_allclose(path, response(system.solve(shock, periods=20))[1:], atol=1e-12)


def outcome_of(result, outcome, markets, period):
    if outcome == "welfare":
        change = np.log1p(result.gains["counterfactual"].consumption_equivalent)
    else:
        change = response(result, outcome)[period]
    return np.average(change[markets], weights=result.economy.workers[markets])


def shock_of(row, size):
    frame = row.drop("effect").to_frame().T.assign(period=1, value=np.exp(size))
    return Shock.from_frame(frame)


@pytest.mark.parametrize("outcome", ["workers", "real_wage", "welfare"])
def test_one_pass_equals_a_solution_for_each_pair(rich, outcome):
    system, period = linear.Solver(rich), 1 if outcome == "welfare" else 7
    effects = system.pair_effects(outcome, ["North", "South"], period=period)
    assert effects["effect"].abs().is_monotonic_decreasing
    assert not effects.duplicated(list(effects.columns[:-1])).any()
    for _, row in effects.groupby("variable").sample(5, random_state=0).iterrows():
        result = system.solve(shock_of(row, 1e-5), periods=7)
        found = outcome_of(result, outcome, np.arange(8), period) / 1e-5
        assert row["effect"] == pytest.approx(found, rel=1e-4, abs=1e-9)


def test_pairs_add_up_to_a_shock_to_all_of_them_away_from_rest(moving):
    system, names = linear.Solver(moving), moving.regions
    effects = system.pair_effects("workers", "East", period=10).groupby("variable")["effect"].sum()
    for variable, total in effects.items():
        result = system.solve(getattr(Shock, variable)(names, names, ratio=1.1), periods=10)
        assert total * np.log(1.1) == pytest.approx(response(result)[10, 2])


def test_in_a_static_world_a_cost_matters_as_much_as_its_flow(simple):
    """Hulten's theorem: without tariffs, the world loses the flow's share of its income."""
    static = Economy.from_arrays(
        regions=simple.regions,
        trade=simple.trade,
        value_added_share=simple.value_added_share,
        **simple.settings,
    )
    top = linear.Solver(static).pair_effects("real_wage").iloc[0]
    flow = simple.trade[
        simple.regions.index(top["partner"]), simple.regions.index(top["region"]), 0
    ]
    assert top["effect"] == pytest.approx(-flow / simple.value_added.sum())


def test_bad_questions(rich):
    system = linear.Solver(rich)
    for call, message in [
        (lambda: system.pair_effects("jobs", "North", period=1), "one of workers"),
        (lambda: system.pair_effects("workers", "North"), "which period"),
        (lambda: system.pair_effects("workers", period=3), "name some regions"),
        (lambda: system.pair_effects("workers", "Overseas", period=3), "no workers"),
        (lambda: system.pair_effects("welfare", "Nort"), "North"),
        (lambda: system.spectrum.eigen_shock(1), "no shock to productivity"),  # non-employment
        (lambda: system.spectrum.eigen_shock(11), "11 modes"),
        (lambda: system.spectrum.eigen_shock(0, variable="tariff"), "amenity"),
    ]:
        with pytest.raises(InputError, match=message):
            call()
