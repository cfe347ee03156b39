"""Uncertain futures: a few scenarios with their probabilities, or a mean path with risks."""

from __future__ import annotations

import numbers
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from spatialteach._types import Array
from spatialteach.errors import InputError
from spatialteach.model import labels
from spatialteach.model.arrays import frozen
from spatialteach.model.schema import SHOCK_TABLE, Schema
from spatialteach.model.shock import Shock
from spatialteach.model.table import Table

MAX_SCENARIOS = 1000
ROUNDING = 1e-4
"""Probabilities and shares this close to adding up are rescaled."""

FORECAST_TABLE = Schema(
    "shock",
    labels=(*SHOCK_TABLE.labels, "scenario", "group"),
    numbers=(*SHOCK_TABLE.numbers, "probability", "held_in"),
    required=SHOCK_TABLE.required,
)
"""A shock's columns, and those of scenarios and beliefs."""


@dataclass(frozen=True, eq=False, repr=False)
class Scenarios:
    """An event tree, as ``{name: (probability, shock)}``. Each scenario is a whole path.

    Workers know the probabilities and see the past, so they cannot tell apart scenarios that have
    agreed so far.

    >>> flood = Shock.productivity("South", ratio=0.9, period=5)
    >>> Scenarios({"flood": (0.2, flood), "dry": (0.8, Shock())})
    <Scenarios: flood (20%), dry (80%)>
    """

    paths: Mapping[str, tuple[float, Shock]]

    def __post_init__(self) -> None:
        _check_count(len(self.paths))
        for name, entry in self.paths.items():
            match entry:
                case (numbers.Real() as chance, Shock()):
                    if not 0 <= float(chance) <= 1:
                        raise InputError(f"the probability of {name!r} is {chance}, not in 0 to 1")
                case _:
                    raise InputError(f"the scenario {name!r} must be a pair (probability, Shock)")
            if labels.key(name) == "baseline":
                raise InputError("'baseline' is the path without news; rename that scenario")
        total = sum(chance for chance, _ in self.paths.values())
        if abs(total - 1) > ROUNDING * (1 + 1e-9):
            raise InputError(f"the probabilities of the scenarios add up to {total:.6g}, not to 1")
        paths = {str(name): (chance / total, x) for name, (chance, x) in self.paths.items()}
        object.__setattr__(self, "paths", paths)

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Scenarios:
        """Read a shock's columns, with ``scenario`` and ``probability``."""
        return scenarios_in(Table.of(frame, FORECAST_TABLE))

    def to_frame(self) -> pd.DataFrame:
        """The table that `from_frame` reads."""
        return stacked(
            [
                ({"scenario": name, "probability": chance}, shock.to_frame())
                for name, (chance, shock) in self.paths.items()
            ]
        )

    @property
    def probabilities(self) -> dict[str, float]:
        """Each scenario's probability."""
        return {name: chance for name, (chance, _) in self.paths.items()}

    @property
    def mean(self) -> Shock:
        """The mean of the log changes. Deficits, which must add up, are the likeliest path's."""
        _, likeliest = max(self.paths.values(), key=lambda path: path[0])
        tables = [x.where(x.frame["variable"].eq("deficit").to_numpy()) for x in likeliest.tables]
        sources: dict[str, list[tuple[float, pd.DataFrame]]] = {}
        for chance, shock in self.paths.values():
            for table in shock.tables:
                sources.setdefault(table.source, []).append((chance, table.frame))
        tables += [Table(_product(powers), source) for source, powers in sources.items()]
        return Shock(tuple(table for table in tables if len(table)))

    def __pow__(self, exponent: float) -> Scenarios:
        return Scenarios({name: (p, shock**exponent) for name, (p, shock) in self.paths.items()})

    def __repr__(self) -> str:
        named = [f"{name} ({100 * p:.3g}%)" for name, p in self.probabilities.items()]
        return f"<Scenarios: {labels.listing(named)}>"


@dataclass(frozen=True, eq=False, repr=False)
class Risk:
    """An innovation ε, with mean 0 and variance 1, that is seen at the start of ``revealed``.

    It multiplies the fundamentals by ``effect ** ε``, and is independent of every other risk.
    """

    effect: Shock | Array
    """A shock; or, from `productivity`, an array of log changes."""
    revealed: int
    curvature: Array | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.revealed, numbers.Integral) or self.revealed < 2:
            raise InputError(f"a risk is revealed in period 2 or later, not in {self.revealed!r}")
        cause = f"a risk that is revealed in period {self.revealed} can change nothing before then"
        if isinstance(self.effect, Shock):
            for table in self.effect.tables:
                early = table.periods() < self.revealed
                table.refuse(early & (table.numbers("value") != 1), cause)
        elif not isinstance(self.effect, np.ndarray):
            raise InputError(f"a risk's effect is a Shock, not {type(self.effect).__name__}")
        for logs in (self.effect, self.curvature):
            if isinstance(logs, np.ndarray):
                if logs.ndim != 3 or not logs.size or not np.isfinite(logs).all():
                    raise InputError("log changes are finite numbers, [period, region, sector]")
                if logs[: self.revealed].any():
                    raise InputError(cause)

    @classmethod
    def productivity(
        cls, logs: ArrayLike, *, revealed: int, curvature: ArrayLike | None = None
    ) -> Risk:
        """Move log productivity by ``logs``·ε + ``curvature``·ε². Much faster than a `Shock`.

        Both are [period, region, sector] in the economy's order, from period 0. Their last row
        holds for ever.
        """
        squared = None if curvature is None else frozen(np.array(curvature, dtype=float))
        return cls(frozen(np.array(logs, dtype=float)), revealed, squared)

    def __repr__(self) -> str:
        return f"<Risk: revealed in period {self.revealed}>"


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """A ``mean`` path and the ``risks`` around it: all that matters at second order.

    Unlike an event tree, it does not double in size with every innovation.
    """

    mean: Shock
    risks: Sequence[Risk] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "risks", tuple(self.risks))
        if not isinstance(self.mean, Shock) or not all(isinstance(x, Risk) for x in self.risks):
            raise InputError("a Forecast takes a Shock and a sequence of Risks")

    def __repr__(self) -> str:
        return f"<Forecast: {self.mean!r} and {len(self.risks)} risks>"


def parts(table: Table, column: str) -> Iterator[tuple[str, Table]]:
    """The rows of each label in ``column``, in the order of their first appearance."""
    table.refuse((table.frame[column].str.strip() == "").to_numpy(), f"{column} is empty")
    names = labels.distinct(table.frame[column].unique())
    codes = table.codes(column, names)
    return ((name.strip(), table.where(codes == k)) for k, name in enumerate(names))


def shock_in(table: Table) -> Shock:
    """The one path in ``table``."""
    frame = table.frame.copy()
    frame.attrs["source"] = table.source
    return Shock.from_frame(frame)


def scenarios_in(table: Table) -> Scenarios:
    """The scenarios in ``table``, with errors that name its rows."""
    for column in ("scenario", "probability"):
        if column not in table:
            raise InputError(f"{table.source}: scenarios need the column {column!r}")
    _check_count(len(labels.distinct(table.frame["scenario"].unique())), f"{table.source}: ")
    paths = {}
    for name, rows in parts(table, "scenario"):
        chances = rows.numbers("probability", default=rows.frame["probability"].max())
        rows.refuse(np.isnan(chances), "probability is empty")
        rows.refuse((chances < 0) | (chances > 1), "a probability is between 0 and 1")
        rows.refuse(chances != chances[0], f"{name!r} had the probability {chances[0]:g} before")
        paths[name] = (float(chances[0]), shock_in(rows))
    try:
        return Scenarios(paths)
    except InputError as error:
        raise table.error(0, str(error)) from None


def stacked(pieces: Sequence[tuple[Mapping[str, object], pd.DataFrame]]) -> pd.DataFrame:
    """Shock tables one above the other, each led by its own constant columns.

    A path without changes needs a row too, so it borrows one and sets its value to 1.
    """
    spare = next((frame.iloc[:1] for _, frame in pieces if len(frame)), pieces[0][1])
    spare = spare[["period", *SHOCK_TABLE.labels, "value"]].assign(value=1.0)
    frames = [(lead, frame if len(frame) else spare) for lead, frame in pieces]
    led = [pd.DataFrame(lead, index=frame.index).join(frame) for lead, frame in frames]
    return pd.concat(led, ignore_index=True)


def _product(powers: Sequence[tuple[float, pd.DataFrame]]) -> pd.DataFrame:
    """Π frame ** power without the deficits, as one table whose rows keep their numbers."""
    exponents, frames = zip(*powers, strict=True)
    rows = pd.concat(frames).assign(part=np.arange(len(frames)).repeat([*map(len, frames)]))
    rows = rows[rows["variable"] != "deficit"].sort_values("period", kind="stable")
    keys = [
        labels.positions(rows[x], labels.distinct(rows[x].unique())) for x in SHOCK_TABLE.labels
    ]
    logs = pd.Series(np.log(rows["value"].to_numpy()) * np.array(exponents)[rows["part"]])
    steps = logs - logs.groupby([rows["part"].to_numpy(), *keys]).shift(fill_value=0.0)
    last = ~pd.DataFrame(dict(enumerate([rows["period"].to_numpy(), *keys]))).duplicated(
        keep="last"
    )
    value = np.exp(steps.groupby(keys).cumsum().to_numpy())
    kept: pd.DataFrame = rows.assign(value=value)[last.to_numpy()]
    return kept.drop(columns="part")


def _check_count(count: int, where: str = "") -> None:
    if not 1 <= count <= MAX_SCENARIOS:
        raise InputError(
            f"{where}there are {count:,} scenarios, and an event tree has 1 to {MAX_SCENARIOS:,}. "
            "Merge some, or describe the uncertainty by a Forecast with risks"
        )
