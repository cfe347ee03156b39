"""The papers' data, against an independent solver's results on the same folders."""

import pytest

from spatialteach import hat, load_economy, load_shock

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:the horizon may be too short")]


def test_nafta_gives_table_2(shared_data):
    folder = shared_data / "nafta-1993"
    solver, nafta = hat.Solver(load_economy(folder)), load_shock(folder / "nafta.csv")
    expected = {"balanced-trade.csv": [1.715, 0.323, 0.112], None: [1.640, 0.334, 0.118]}
    for file, gains in expected.items():
        result = solver.solve(nafta, baseline=file and load_shock(folder / file))
        found = 100 * result.welfare.sel(region=["Mexico", "Canada", "USA"]).squeeze()
        assert found.values == pytest.approx(gains, abs=5e-4)


def test_the_china_shock_and_twice_it(shared_data):
    folder = shared_data / "cdp-2000"
    economy, shock = load_economy(folder), load_shock(folder / "china-shock.csv")
    result = hat.solve(economy, shock, periods=200)
    factories = result.workers.sel(sector=list(economy.sectors[:12])).diff("path").squeeze()
    assert float(factories.sel(period=60).sum()) == pytest.approx(-532_000, abs=500)
    lost = -factories.sel(period=200)  # the shares are those of the long run
    assert result.average_welfare == pytest.approx(0.0025, abs=5e-5)
    assert result.summary.trade_moved == pytest.approx(0.18, abs=0.005)
    assert float(lost.sel(region="California").sum() / lost.sum()) == pytest.approx(0.14, abs=0.005)
    hit = lost.sel(sector=["Textile, Apparel, Leather", "Primary Metal and Fabricated Metal"])
    assert float(hit.sum() / lost.sum()) == pytest.approx(0.26, abs=0.005)
    assert lost.sel(sector="Food, Beverage, Tobacco").sum() < 0
    assert hat.solve(economy, shock**2, periods=200).average_welfare > 2 * result.average_welfare


def test_warming_and_twice_it(shared_data):
    folder = shared_data / "us-2014"
    economy, warming = load_economy(folder), load_shock(folder / "warming.csv")
    south = (
        "Alabama,Arkansas,Florida,Georgia,Kentucky,Louisiana,Mississippi,North Carolina,"
        "South Carolina,Tennessee,Virginia,West Virginia,Arizona,New Mexico,Oklahoma,Texas"
    )
    shares = []
    for size in (1, 2):
        workers = hat.solve(economy, baseline=warming**size, periods=100).workers.sel(period=43)
        shares.append(float(workers.sel(region=south.split(",")).sum() / workers.sum()))
    assert shares[0] == pytest.approx(0.170, abs=5e-4)
    assert shares[1] < shares[0]
