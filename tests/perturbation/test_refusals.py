"""Bad input gets a message that names the cause."""

import re
import shutil

import made_up
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import spatialteach as st
from spatialteach import (
    Beliefs,
    Forecast,
    Groups,
    InputError,
    Learning,
    Risk,
    Scenarios,
    Shock,
    perturbation,
)
from spatialteach.cli import main

LATE = Shock.productivity("R0", ratio=1.1, period=3)
RISKY = Forecast(Shock(), [Risk(LATE, 3)])
HALVES = Groups.of({"a": 0.5, "b": 0.5})
COIN = Scenarios({"up": (0.5, LATE), "flat": (0.5, Shock())})


@pytest.mark.parametrize(
    ("case", "file", "pattern", "replacement", "message"),
    [
        ("uncertainty", "shock", "severe,0.5", "severe,0.4", r"shock.csv, row 2: .* add up to 0.9"),
        (
            "uncertainty",
            "shock",
            "mild,0.3,5",
            "mild,0.2,5",
            "row 3: 'mild' had the probability 0.3",
        ),
        ("uncertainty", "shock", "severe,0.5", "severe,50", "row 6: a probability is between"),
        ("uncertainty", "shock", "severe,0.5", "severe,", "row 6: probability is empty"),
        ("uncertainty", "shock", "severe,0.5,7", ",0.5,7", "row 7: scenario is empty"),
        ("uncertainty", "shock", "probability", "weight", "need the column 'probability'"),
        ("uncertainty", "shock", "severe", "Baseline", "rename that scenario"),
        ("uncertainty", "shock", "East", "Eest", "row 7: unknown region 'Eest'"),
        ("uncertainty", "shock", "scenario", "group", "Give this file to --beliefs"),
        ("evolving-beliefs", "beliefs", "held_in", "when", "'held_in' is missing"),
        ("evolving-beliefs", "beliefs", "\n1,", "\n2,", "no belief is held in period 1"),
        ("evolving-beliefs", "beliefs", "\n3,8", "\n3.5,8", "row 17: held_in must be a whole"),
        ("evolving-beliefs", "beliefs", "\n3,1,", "\n3,0,", "row 10: period 0 is the data"),
        (
            "disagreement",
            "groups",
            "0.25",
            "0.35",
            "row 2: the groups' shares in North add up to 1.1",
        ),
        ("disagreement", "groups", "0.25", "25", "row 3: a share is between"),
        ("disagreement", "groups", "East.*\n", "", "no shares for East"),
        ("disagreement", "groups", "East", "Eest", "row 6: unknown region 'Eest'"),
        ("disagreement", "groups", "skeptics", "sceptics", "Did you mean 'skeptics'"),
        (
            "disagreement",
            "groups",
            "North,skeptics",
            "North,believers",
            "row 3: duplicate of row 2",
        ),
        ("disagreement", "beliefs", "skeptics,1", "deniers,1", "no belief is held in period 1"),
    ],
)
def test_files(case, file, pattern, replacement, message, cases, tmp_path):
    folder = shutil.copytree(cases / case, tmp_path / "case")
    edited = folder / f"{file}.csv"
    edited.write_text(
        re.sub(pattern, replacement, edited.read_text(encoding="utf-8")), encoding="utf-8"
    )
    files = [folder / f"{name}.csv" for name in ("shock", "beliefs", "groups")]
    options = [x for file in files if file.exists() for x in (f"--{file.stem}", file)]
    arguments = ["solve", folder / "economy", *options, "--periods", 10, "--out", tmp_path / "out"]
    done = CliRunner().invoke(main, [str(x) for x in arguments], catch_exceptions=False)
    assert done.exit_code == 2
    assert re.search(message, done.stderr), done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"shock": RISKY}, "no exact solution"),
        ({"shock": RISKY, "beliefs": LATE}, "risks are beliefs"),
        ({"shock": "shock.csv"}, "not str"),
        ({"method": "third-order"}, "one of exact, first-order"),
        ({"assumption": "3"}, "one of 1, 2, 3a, 3b"),
        ({"beliefs": {"a": LATE, "b": LATE}}, "--groups"),
        ({"beliefs": {1: LATE}}, "Beliefs\\("),
        ({"beliefs": {"a": LATE, "b": LATE, "c": LATE}, "groups": HALVES}, "the group 'c'"),
        ({"groups": HALVES}, "each group's beliefs"),
        ({"shock": COIN, "expected": [1]}, "one path that happens"),
        ({"expected": [9]}, "after the last"),
        ({"expected": [0]}, "from 1 on"),
        ({"around": COIN}, "around is a Shock"),
        (
            {
                "beliefs": {"a": RISKY, "b": LATE},
                "groups": HALVES,
                "assumption": "2",
                "method": "second-order",
            },
            "as Scenarios",
        ),
        ({"shock": Shock.deficit("R0", ratio=2), "around": Shock()}, "not to zero"),
        (
            {
                "shock": Forecast(Shock(), [Risk(Shock.deficit("R0", ratio=2, period=2), 2)]),
                "method": "second-order",
            },
            "not to zero",
        ),
        (
            {
                "shock": Forecast(Shock(), [Risk.productivity(np.zeros((3, 2, 2)), revealed=2)]),
                "method": "second-order",
            },
            "do not fit",
        ),
    ],
)
def test_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        perturbation.solve(made_up.economy(), periods=4, **arguments)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Scenarios({"a": (0.5, LATE), "b": (0.6, LATE)}), "add up to 1.1"),
        (lambda: Scenarios({"a": (LATE, 1)}), "a pair"),
        (lambda: Scenarios({"a": (float("nan"), LATE)}), "not in 0 to 1"),
        (lambda: Scenarios({str(k): (1 / 1024, LATE) for k in range(1024)}), "1 to 1,000"),
        (lambda: Risk(LATE, 4), "nothing before then"),
        (lambda: Risk(LATE, 1), "period 2 or later"),
        (lambda: Risk.productivity(np.ones((3, 4, 2)), revealed=2), "nothing before then"),
        (lambda: Groups.of({"a": 0.5, "b": 0.4}), "add up to 0.9"),
        (lambda: Groups.of({"a": 0.5, "b": 0.5}, {("a", "b"): 1.2}), "switching"),
        (lambda: Groups.of({"a": 0.5, "b": 0.5}, {("a", "c"): 0.2}), "unknown group 'c'"),
        (lambda: Learning(LATE, [1], prior_mean=0, prior_sd=1, noise_sd=1), "comes in period 1"),
        (lambda: perturbation.Solver(made_up.economy(domestic=0, foreign=2)), "nobody moves"),
        (
            lambda: perturbation.Solver(made_up.economy(), periods=2).monte_carlo(LATE),
            "nothing to simulate",
        ),
    ],
)
def test_objects(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_a_tree_that_is_too_large():
    beliefs = {"a": LATE, "b": Shock()}
    with pytest.raises(InputError, match=r"the tree is too large.* 400,000"):
        perturbation.solve(
            made_up.economy(), LATE, beliefs=beliefs, groups=HALVES, assumption="2", periods=150
        )


def test_beliefs_beyond_the_horizon_bring_a_warning():
    with pytest.warns(st.SpatialteachWarning, match="last is of period 9"):
        perturbation.solve(made_up.economy(), beliefs=Beliefs({1: Shock(), 9: LATE}), periods=4)


def test_tables_come_back_as_they_were_saved(tmp_path):
    beliefs = Beliefs({1: Shock(), 2: COIN, 4: LATE})
    for given, load in ((COIN, st.load_scenarios), (beliefs, st.load_beliefs)):
        given.to_frame().to_csv(tmp_path / "file.csv", index=False)
        pd.testing.assert_frame_equal(
            load(tmp_path / "file.csv").to_frame(), given.to_frame(), check_dtype=False
        )
    read = st.load_beliefs(tmp_path / "file.csv")
    assert [type(x) for x in read.held.values()] == [Shock, Scenarios, Shock]
    assert read.at(3).probabilities == {"up": 0.5, "flat": 0.5}
