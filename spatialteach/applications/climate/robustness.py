"""How far to trust the results: other parameters, and second order against exact trees."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialteach._types import Array
from spatialteach.applications.climate.experiments import Experiments, Outcome
from spatialteach.applications.climate.model import Climate
from spatialteach.model import Risk, Scenarios

_BRANCHES = {"low": (1 / 6, -np.sqrt(3)), "middle": (2 / 3, 0.0), "high": (1 / 6, np.sqrt(3))}
"""Probabilities and values of an ε that has the first five moments of a standard normal."""

_ROUGH = 1e-3
"""The error allowed in a tree's equations, for each point that the risk costs."""


@dataclass(frozen=True, eq=False)
class Case:
    """The outcomes under one set of parameters."""

    foreseen: Outcome
    temperature_risk: Outcome
    coefficient_risk: Outcome
    believers: Outcome
    """Among sceptics."""

    @classmethod
    def of(cls, experiments: Experiments) -> Case:
        """Solve them."""
        climate = experiments.climate
        return cls(
            experiments.foreseen(),
            experiments.risky(climate.temperature_risks()),
            experiments.risky(climate.coefficient_risks()),
            experiments.with_skeptics().believers,
        )


def sensitivity(climate: Climate) -> dict[str, Case]:
    """Change the scale of damages, risk aversion and ν, one at a time. Each takes some seconds."""
    nu = climate.economy.nu
    variants = {
        "Damages × 0.2": climate.varied(scale=0.2),
        "Damages × 0.4": climate.varied(scale=0.4),
        "Risk aversion 1": climate.varied(risk_aversion=1),
        "ν halved": climate.varied(nu=nu / 2),
        "ν doubled": climate.varied(nu=2 * nu),
    }
    return {name: Case.of(Experiments(variant)) for name, variant in variants.items()}


def compare(cases: Mapping[str, Case]) -> pd.DataFrame:
    """The headline numbers, a row for each case."""
    rows = {
        name: {
            "Welfare (%)": case.foreseen.average,
            "South in 2100 (%)": 100 * float(case.foreseen.south[-1]),
            "Temperature risk (points)": case.temperature_risk.average,
            "Coefficient risk (points)": case.coefficient_risk.average,
            "Believers among sceptics (points)": case.believers.average,
        }
        for name, case in cases.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def accuracy(experiments: Experiments, sizes: Sequence[float] = (0.125, 0.25, 0.5)) -> pd.DataFrame:
    """The cost of one risk at second order, and exactly on a tree with three branches.

    The risks are revealed in period 2: the whole spread of temperatures at once, and ``sizes``
    times the error in services' b2, one of the costliest.
    The time grows quickly with the size, and near 1 the exact solver may find no equilibrium.
    """
    climate = experiments.climate
    spread = climate.temperatures.spread.to_numpy(copy=True)
    spread[:2] = 0
    paths = [
        climate.productivity(x * spread) - climate.productivity() for _, x in _BRANCHES.values()
    ]
    rows = {"Temperatures": _errors(experiments, climate.temperature_risk(spread, 2), paths)}
    error = np.asarray(climate.coefficient_risks()[-1].effect)
    for size in sizes:
        risk = Risk.productivity(size * error, revealed=2)
        paths = [x * size * error for _, x in _BRANCHES.values()]
        rows[f"b2's error × {size:g}"] = _errors(experiments, risk, paths)
    return pd.DataFrame.from_dict(rows, orient="index")


def _errors(experiments: Experiments, risk: Risk, paths: Sequence[Array]) -> dict[str, float]:
    shocks = map(experiments.climate.shock, paths)
    tree = {name: (p, x) for (name, (p, _)), x in zip(_BRANCHES.items(), shocks, strict=True)}
    approximate = experiments.risky([risk])
    # The last digits are the slowest. A cost that is larger needs fewer of them.
    exact = experiments.tree(
        Scenarios(tree), float(np.clip(_ROUGH * abs(approximate.average), 1e-8, 1e-3))
    )
    misses = abs(approximate.by_state - exact.by_state)
    return {
        "Second order (points)": approximate.average,
        "Exact (points)": exact.average,
        "Error (%)": 100 * (approximate.average / exact.average - 1),
        "Largest error in a state (points)": float(misses.max()),
    }
