import json

import numpy as np
import pytest
from click.testing import CliRunner

from spatialteach import datasets, hat
from spatialteach.applications import france
from spatialteach.cli import main
from spatialteach.datasets import bundled
from spatialteach.teaching import maps


@pytest.fixture(scope="module")
def model():
    return france.load()


def test_the_scale_is_the_papers(model):
    economy = model.game.economy
    assert (len(economy.regions), len(economy.sectors), len(model.game.jobs)) == (23, 49, 2156)
    assert model.game.workers[0].sum() / economy.workers.sum() == pytest.approx(0.408, abs=5e-4)
    assert set(economy.sources) == set(economy.to_frames())
    assert "observed" not in {source.status for source in economy.sources.values()}


def test_the_stand_in_is_an_equilibrium_with_real_populations(model):
    economy = datasets.load("france")
    assert np.abs(hat.balance(economy).trade - economy.trade).sum() < 1e-7 * economy.trade.sum()
    people = bundled.read("french_departments").groupby("region")["population"].sum()
    assert 65e6 < people.sum() < 67e6
    workers = economy.workers.reshape(22, 49).sum(axis=1)
    np.testing.assert_allclose(workers / workers.sum(), people / people.sum())
    assert "Île-de-France" in maps.france(people).alt


def test_the_targeted_moments_are_met(model):
    table = france.moments(model)
    targeted = {
        "trade cost within France": ["p50"],
        "volatility of log productivity": ["mean", "s.d.", "p10", "p50", "p90"],
        "moving cost / ν, sectors": ["mean", "s.d.", "p10", "p50", "p90"],
        "moving cost / ν, regions": ["mean", "p10", "p50", "p90"],
        "moving cost / ν, occupations": ["mean"],
    }
    for name, columns in targeted.items():
        target, ours = table.loc[name][columns].to_numpy()
        np.testing.assert_allclose(ours, target, rtol=0.035)


@pytest.mark.slow
def test_run_france(tmp_path):
    outcome = CliRunner().invoke(main, ["run", "france", "--out", str(tmp_path)])
    assert outcome.exit_code == 0, outcome.output
    summary = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))
    found = {name: finding["value"] for name, finding in summary["results"].items()}
    assert summary["results"]["welfare_old_percent"]["published"] == -0.20
    assert summary["results"]["welfare_young_percent"]["published"] == -0.44
    for error in ("bellman_error", "kolmogorov_error"):
        assert 0 < found[error] < min(0.01, found[f"two_point_{error}"] / 10)
    assert found["stay_rate_old"] == pytest.approx(0.9931, abs=3e-4)
    assert found["stay_rate_young"] == pytest.approx(0.9740, abs=3e-4)
    assert "Figures 7.3 and 7.4" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_answer_does_not_depend_on_the_tolerance_and_nobody_is_lost(model):
    usual, rough = france.Regimes.spline(model), france.Regimes.spline(model, tolerance=2e-3)
    assert (usual.percent[0] - rough.percent[0]).std() < 0.1 * usual.percent[0].std()
    for run in (usual.foresight, usual.uncertainty):
        totals = run.workers.sum(axis=2)
        np.testing.assert_allclose(totals / totals[0], 1, rtol=1e-12)
