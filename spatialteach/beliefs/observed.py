"""The history as a researcher reads it who assumes perfect foresight: the point of departure."""

from __future__ import annotations

import warnings
from dataclasses import replace
from functools import cached_property

import numpy as np

from spatialteach import hat
from spatialteach._types import Array
from spatialteach.equilibrium import horizon
from spatialteach.equilibrium.fundamentals import Fundamentals
from spatialteach.errors import SpatialteachWarning
from spatialteach.model import Beliefs, Economy, Forecast, Scenarios, Shock, labels
from spatialteach.model.schema import SHOCK_TABLE
from spatialteach.model.table import Table
from spatialteach.perturbation.linearisation import Linearisation, check_size
from spatialteach.perturbation.problem import Foresight
from spatialteach.perturbation.worlds import combined


class Observed(Foresight):
    """The data of periods 0 to ``last``, continued as if all of ``shock`` had been foreseen."""

    def __init__(self, solver: hat.Solver, shock: Shock, last: int, periods: int | None) -> None:
        with warnings.catch_warnings():  # those that matter are issued with each answer
            warnings.simplefilter("ignore", SpatialteachWarning)
            result = solver.solve(baseline=_still_to_come(shock, last), periods=periods)
        check_size(result.economy, result.periods)
        super().__init__(result)
        assert result.history is not None
        self.economies: tuple[Economy, ...] = result.history.economies
        self.shock, self.last = shock, last
        self._around = Fundamentals.of(result.economy, shock, result.periods)

    @cached_property
    def linear(self) -> Linearisation:
        """The derivatives along this path."""
        return Linearisation(self.reference)

    def change(self, shock: Shock) -> Fundamentals:
        """How ``shock`` differs from what happened. Each period is compared with its own data."""
        economy, periods = self.result.economy, self.result.periods
        laid = horizon.laid_out((economy,), shock, periods)
        change = combined([1, -1], [laid, self._around])
        in_data = self._around.deficit[:, np.minimum(np.arange(periods + 1), self.last)]
        return replace(change, deficit=change.deficit / in_data)


def _still_to_come(shock: Shock, last: int) -> Shock:
    """The part of ``shock`` that the data do not contain, as ratios to the last that they do."""

    def seen(table: Table) -> Table:
        # The moves at the end of the last period are not in the data yet.
        moves = (table.frame["variable"] == "migration_cost").to_numpy()
        return table.where(table.periods() + moves <= last)

    rest = (shock * Shock(tuple(map(seen, shock.tables))) ** -1).to_frame()
    rest = rest[rest["period"] + (rest["variable"] == "migration_cost") > last]
    rest.attrs["source"] = shock.tables[0].source if shock.tables else ""
    return Shock.from_frame(rest) if len(rest) else Shock()


def contradiction(beliefs: Beliefs, truth: Shock) -> str | None:
    """A note on the first row of ``beliefs`` that gets wrong a period which was already over.

    Of several scenarios, only one need have the past right.
    """
    happened = _by_thing(truth)
    for held_in, future in beliefs.held.items():
        if isinstance(future, Scenarios):
            paths = [shock for _, shock in future.paths.values()]
        else:
            paths = [future.mean if isinstance(future, Forecast) else future]
        notes = [_misremembered(path, held_in, happened) for path in paths if held_in > 1]
        if notes and all(notes):
            return notes[0]
    return None


def _by_thing(shock: Shock) -> dict[tuple[str, ...], Array]:
    """Each thing's rows [period, value], in order."""
    things: dict[tuple[str, ...], list[tuple[float, float]]] = {}
    frame = shock.to_frame().sort_values("period")
    for period, value, *names in frame[["period", "value", *SHOCK_TABLE.labels]].to_numpy():
        things.setdefault(tuple(map(labels.key, names)), []).append((period, value))
    return {thing: np.array(rows) for thing, rows in things.items()}


def _misremembered(
    belief: Shock, held_in: int, happened: dict[tuple[str, ...], Array]
) -> str | None:
    frame = belief.to_frame()
    past = frame.loc[frame["period"] < held_in, ["period", "value", *SHOCK_TABLE.labels]]
    for period, value, *names in past.to_numpy():
        rows = happened.get(tuple(map(labels.key, names)), np.empty((0, 2)))
        true = [1.0, *rows[rows[:, 0] <= period, 1]][-1]
        if not np.isclose(value, true, rtol=1e-6):
            what = ", ".join(name for name in names if name.strip())
            return (
                f"the beliefs held in period {held_in} contradict the past: "
                f"{belief.tables[0].source} has {value:.6g} for {what} in period {period}, when "
                f"the shock had made it {true:.6g}. Workers see what has happened, so only what a "
                "belief says of later periods is used"
            )
    return None
