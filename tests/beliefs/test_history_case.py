"""The case with an exact answer from an independent solver, and the command's refusals."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import spatialteach as st
from spatialteach import beliefs
from spatialteach.cli import main


def run(folder, out, *more):
    files = ["--shock", folder / "shock.csv", "--beliefs", folder / "beliefs.csv"]
    arguments = ["recover", folder / "history", *files, "--out", out, *more]
    return CliRunner().invoke(main, [str(x) for x in arguments], catch_exceptions=False)


def table(file):
    frame = pd.read_csv(file)
    return frame.set_index([x for x in ("path", "period", "region", "sector") if x in frame])


def test_exact(cases, tmp_path):
    done = run(cases / "history", tmp_path, "--periods", 200)
    assert done.exit_code == 0
    for name, tolerance in (("paths", {"rtol": 1e-6}), ("welfare", {"rtol": 0, "atol": 1e-6})):
        expected = table(cases / "history" / "expected" / f"{name}.csv")
        found = table(tmp_path / f"{name}.csv").loc[expected.index, expected.columns]
        np.testing.assert_allclose(found, expected, **tolerance)
    assert json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))["residual"] < 1e-8
    # The case's belief of period 3 is a whole path from period 1, which had turned out otherwise.
    assert "held in period 3 contradict the past: beliefs.csv has 1.0202" in done.stderr


@pytest.mark.filterwarnings("ignore:the beliefs held in period 3")
def test_halving_the_shock_cuts_the_error_by_the_order(cases):
    folder, errors = cases / "history", {"first-order": [], "second-order": []}
    for size in ("", "-half"):
        history = st.load_history(folder / f"history{size}")
        solver = beliefs.Solver(history, st.load_shock(folder / f"shock{size}.csv"), periods=120)
        paths = table(folder / f"expected{size}" / "paths.csv")["workers"]
        values = table(folder / f"expected{size}" / "welfare.csv")["value_change"]
        for method, found in errors.items():
            held = st.load_beliefs(folder / f"beliefs{size}.csv")
            result = solver.recover(held, method=method).result
            gaps = (
                result.workers.to_series()[paths.index] / paths - 1,
                result.welfare_parts["value_change"].to_series()[values.index] - values,
            )
            found.append([gap.abs().max() for gap in gaps])
    np.testing.assert_allclose(np.divide(*errors["first-order"]), 4, rtol=0.25)
    np.testing.assert_allclose(np.divide(*errors["second-order"]), 8, rtol=0.25)


@pytest.mark.slow
def test_the_horizon_is_found(cases, tmp_path):
    done = run(cases / "history", tmp_path, "--method", "first-order")
    assert done.exit_code == 0
    assert "horizon" not in done.stderr
    paths = pd.read_csv(tmp_path / "paths.csv")["path"].unique().tolist()
    assert paths == ["actual", "perfect_foresight", *(f"belief_{t}" for t in range(1, 10))]


def renamed(frame):
    return frame.assign(region=frame["region"].mask(frame["period"] == 4, frame["region"] + "x"))


@pytest.mark.parametrize(
    ("file", "edit", "cause"),
    [
        ("history/trade.csv", lambda x: x[x["period"] != 3], "trade.csv: period 3 is missing"),
        ("history/employment.csv", renamed, "Northx"),
        ("beliefs.csv", lambda x: x[x["held_in"] > 1], "no belief is held in period 1"),
        ("beliefs.csv", lambda x: x.assign(period=x["period"] - 1), "period 0 is the data"),
        ("beliefs.csv", lambda x: x.assign(region="Oversea"), "beliefs.csv"),
        ("beliefs.csv", lambda x: x.assign(group="a"), "--groups"),
        ("shock.csv", lambda x: x.assign(region="Oversea"), "shock.csv"),
        ("shock.csv", lambda x: x.assign(scenario="a", probability=1), "no scenarios"),
    ],
)
def test_bad_input_names_its_cause(file, edit, cause, cases, tmp_path):
    folder = shutil.copytree(cases / "history", tmp_path / "case")
    edit(pd.read_csv(folder / file)).to_csv(folder / file, index=False)
    done = run(folder, tmp_path / "out", "--periods", 12)
    assert done.exit_code == 2
    assert cause in done.stderr
    assert not (tmp_path / "out").exists()
