import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

from spatialteach import (
    ConvergenceError,
    Economy,
    InputError,
    Shock,
    SpatialteachWarning,
    datasets,
    hat,
    linear,
    load_history,
    load_shock,
)
from spatialteach.cli import main
from spatialteach.model.shock import VARIABLES

pytestmark = pytest.mark.filterwarnings("ignore::spatialteach.SpatialteachWarning")


def errors(economy, shock, baseline=None, at="observed"):
    """The largest errors in workers, real wages and the parts of welfare."""
    exact = hat.solve(economy, shock, baseline=baseline, periods=250)
    near = linear.solve(economy, shock, baseline=baseline, periods=30, at=at)
    gaps = [np.log(near.workers / exact.workers), np.log(near.real_wage / exact.real_wage)]
    if shock:
        gaps += list((near.welfare_parts - exact.welfare_parts).values())
    return np.array([float(abs(gap).max()) for gap in gaps])


def shock_to(variable, economy):
    path = {"ratio": [1.01, 0.995, 1.005], "period": 2}
    if variable == "deficit":
        # Deficits are small: a 1% change would drown in the exact solver's tolerance.
        return Shock.deficit(economy.regions, **path) ** 8
    if variable in ("trade_cost", "tariff", "migration_cost"):
        return getattr(Shock, variable)("North", ["South", "East"], **path)
    return getattr(Shock, variable)("North", **path)


def test_the_command_has_a_quarter_of_the_error_at_half_the_shock(cases, tmp_path):
    case, found = cases / "steady-state", []
    for half in ("", "-half"):
        out = tmp_path / f"out{half}"
        options = ["--shock", case / f"shock{half}.csv", "--periods", 200, "--out", out]
        arguments = ["solve", case / "economy", "--method", "linear", *options]
        assert CliRunner().invoke(main, list(map(str, arguments))).exit_code == 0
        ours, exact = (
            pd.read_csv(folder / "paths.csv").set_index(["path", "period", "region", "sector"])
            for folder in (out, case / f"expected{half}")
        )
        found.append((ours / exact - 1).abs().max())
    assert (found[0] / found[1]).between(3.4, 4.6).all()


@pytest.mark.parametrize("variable", VARIABLES)
def test_news_of_every_variable_is_right_to_first_order(rich, variable):
    shock = shock_to(variable, rich)
    assert_allclose(errors(rich, shock) / errors(rich, shock**0.5), 4, rtol=0.08)


def test_a_known_baseline_is_right_to_first_order(rich):
    known = shock_to("productivity", rich) * shock_to("deficit", rich)
    known *= Shock.migration_cost("East", "South", ratio=[1.05, 1.02], period=0)
    news = shock_to("tariff", rich) * Shock.deficit(rich.regions, ratio=0.98)
    whole, half = (errors(rich, news**size, known**size) for size in (1, 0.5))
    assert_allclose(whole / half, 4, rtol=0.08)


@pytest.mark.parametrize("at", ["observed", "steady-state"])
def test_the_error_is_of_second_order_in_the_distance_from_rest(rich, at):
    tilt, known = np.random.default_rng(0).normal(size=12), shock_to("amenity", rich)
    whole, half = (
        errors(rich.replace(workers=rich.workers * np.exp(0.01 * x * tilt)), None, known**x, at)
        for x in (1, 0.5)
    )
    assert_allclose(whole / half, 4, rtol=0.08)


def test_each_point_is_best_near_itself(moving):
    exact = hat.solve(moving, periods=300).workers
    observed, steady = (
        abs(np.log(linear.solve(moving, periods=300, at=at).workers / exact)).max(
            ["region", "path"]
        )
        for at in ("observed", "steady-state")
    )
    assert observed[2] < steady[2]
    assert steady[-1] < 1e-6 < observed[-1]


def test_news_that_the_baseline_has_cancelled_does_nothing(rich):
    none, twice = (Shock.deficit(rich.regions, ratio=x) for x in (0, 2))
    result = linear.solve(rich, twice, baseline=none, periods=5)
    assert_allclose(result.real_wage[1], result.real_wage[0], atol=1e-12)


def test_the_horizon_changes_nothing(rich):
    shock, system = Shock.productivity("North", ratio=1.02, period=8), linear.Solver(rich)
    short, long = system.solve(shock, periods=3), system.solve(shock)
    assert long.summary.terminal_gap <= 1e-6 < short.summary.terminal_gap
    assert not short.summary.warnings
    assert_allclose(short.workers, long.workers[:, :4], rtol=1e-12)
    assert_allclose(short.welfare_parts.to_array(), long.welfare_parts.to_array(), atol=1e-9)


def test_a_static_economy(simple):
    static = Economy.from_arrays(regions=simple.regions, trade=simple.trade, **simple.settings)
    shock = Shock.tariff("North", "South", ratio=1.02)
    whole, half = (
        float(abs(linear.solve(static, x).welfare - hat.solve(static, x).welfare).max())
        for x in (shock, shock**0.5)
    )
    assert whole / half == pytest.approx(4, rel=0.05)
    with pytest.raises(InputError, match="no dynamics"):
        linear.Solver(static).matrix("H")


def test_each_closed_group_keeps_its_workers(simple):
    pair = np.array([[9.0, 1.0], [1.0, 9.0]])
    split = simple.replace(workers=[10] * 4, migration=block_diag(pair, 10, 10))
    shock = Shock.productivity("North", ratio=1.01)
    assert_allclose((errors(split, shock) / errors(split, shock**0.5))[:2], 4, rtol=0.05)
    assert len(linear.Solver(split).spectrum.eigenvalues) == 1


def test_a_large_shock_brings_a_warning_and_an_absurd_one_an_error(simple, cases):
    with pytest.warns(SpatialteachWarning, match="total of workers"):
        linear.solve(simple, load_shock(cases / "steady-state" / "shock.csv") ** 5)
    with pytest.raises(ConvergenceError, match="cannot be trusted"):
        linear.solve(simple, Shock.productivity("North", ratio=1e100))


def test_bad_input(simple, cases):
    shock = Shock.productivity("North", ratio=1.1)
    for call, message in [
        (lambda: linear.solve(load_history(cases / "history" / "history")), "not History"),
        (lambda: linear.solve(simple, "shock.csv"), "expected a Shock"),
        (lambda: linear.solve(simple, shock, at="rest"), "steady-state"),
        (lambda: linear.solve(simple, shock, periods=0), "whole number"),
        (lambda: linear.solve(simple, Shock.amenity("Nort", ratio=2)), "North"),
        (lambda: linear.solve(simple, Shock.amenity("North", ratio=2, period=0)), "period 0"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


def test_a_market_that_starts_empty_is_named(rich):
    with pytest.raises(InputError, match="North, nonemployed is empty"):
        linear.solve(rich.replace(workers=rich.workers * (np.arange(12) != 3)))


@pytest.mark.slow
def test_1150_markets():
    economy = hat.balance(datasets.load("cdp", "bundled"))
    shock = Shock.productivity("China", economy.sectors[:12], ratio=1.005)
    exact = hat.solve(economy, shock, periods=400)
    near = linear.solve(economy, shock, periods=60)
    ours, theirs = (np.log(x.workers[:, :61]).diff("path") for x in (near, exact))
    assert abs(ours - theirs).max() < 0.1 * abs(theirs).max()
    assert near.average_welfare == pytest.approx(exact.average_welfare, rel=0.05)
