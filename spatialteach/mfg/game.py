"""The game: an economy, with jobs, ages, moving costs in levels and agglomeration."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from spatialteach import hat
from spatialteach._types import Array
from spatialteach.equilibrium.mobility import Mobility
from spatialteach.equilibrium.utility import utility_gain
from spatialteach.errors import InputError
from spatialteach.mfg.costs import MovingCosts, checked_costs, mobility
from spatialteach.mfg.lives import Ageing, Lives
from spatialteach.mfg.markets import Markets
from spatialteach.model import Economy, labels
from spatialteach.model.arrays import shares

_CHOOSERS = ("newborn", "young", "old")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Game:
    """Workers of each age choose among jobs. A job is a labour market m and an occupation k.

    Jobs are in the order of `jobs`. Utility is u(c) less that of the worst job in the data, and
    the dead get zero. `Game.of` makes a game from any economy.
    """

    economy: Economy
    """Its goods, workers, real incomes, β, ν and σ are used, and its migration is not."""
    moving_costs: Array | MovingCosts | Mapping[str, Array | MovingCosts]
    """In utility, [origin, destination]; or one each for "newborn", "young" and "old"."""
    occupations: Sequence[str] = (labels.ALL,)
    occupation_shares: ArrayLike = 1.0
    """[m, k]: how each market's workers divide in the data. Rows are scaled to add up to one."""
    relative_wages: ArrayLike = 1.0
    """[m, k]: wages within each market. With the shares they give the Cobb-Douglas exponents."""
    ageing: Ageing | None = None
    """Without it workers live for ever, and their one age is called "all"."""
    agglomeration: float = 0.0
    """The elasticity of a producer's productivity to the workers in its labour market."""
    amenity: ArrayLike = 0.0
    """Utility that each job gives in every period, besides consumption."""
    start: ArrayLike | None = None
    """Workers [age, job] when the game begins. By default the data's, with ages evenly spread."""

    def __post_init__(self) -> None:
        _check_economy(self.economy)
        names = self.occupations
        if isinstance(names, str) or not names or len(set(names)) < len(names):
            raise InputError("occupations must be a list of different names")
        if not isinstance(self.ageing, Ageing | None):
            raise InputError(f"ageing must be an Ageing or None, not {type(self.ageing).__name__}")
        if not np.isfinite(self.agglomeration):
            raise InputError(f"agglomeration is {self.agglomeration!r}; it must be a number")
        _ = self.markets, self.lives, self.workers  # each checks what it uses

    @classmethod
    def of(cls, economy: Economy) -> Game:
        """The game that is the same model as `hat.solve` solves, from period 1 on.

        The data's moves stand for the moving costs. Amenities are those under which the moves were
        optimal, and the game starts with the workers of the baseline's period 1.
        """
        _check_economy(economy)
        baseline = hat.solve(economy)
        economy, path = baseline.economy, baseline.trajectories["baseline"]
        moves, income = economy.migration_shares, economy.real_income
        choice = Mobility(moves, economy.beta, economy.nu).choose(path.value[1, : len(moves)])
        least = np.array(income.min())
        consumption = utility_gain(least, np.log(income / least), economy.risk_aversion)
        with np.errstate(divide="ignore"):
            costs = -economy.nu * np.log(moves)
        amenity = -choice.continuation - consumption
        return cls(economy=economy, moving_costs=costs, amenity=amenity, start=path.workers[1:2])

    def replace(self, **changes: Any) -> Game:
        """A checked copy with some attributes changed."""
        return dataclasses.replace(self, **changes)

    @cached_property
    def jobs(self) -> pd.MultiIndex:
        """The region, sector and occupation of each job."""
        jobs = [(*market, k) for market in self.economy.markets for k in self.occupations]
        return pd.MultiIndex.from_tuples(jobs, names=["region", "sector", "occupation"])

    @property
    def ages(self) -> tuple[str, ...]:
        """The ages at which people work."""
        return _CHOOSERS[1:] if self.ageing else (labels.ALL,)

    @cached_property
    def workers(self) -> Array:
        """[age, job] when the game begins."""
        ages = self.ageing.shares if self.ageing else np.ones(1)
        usual = ages[:, None] * self.markets.workers.ravel()
        if self.start is None:
            return usual
        workers = self.checked_workers(self._array("start", usual.shape))
        if np.abs(workers.sum(axis=1) / workers.sum() - ages).max() > 1e-6:
            raise InputError(
                f"in start the young must be {ages[0]:.6f} of all workers, or at these rates of "
                "ageing the population would not be constant"
            )
        return workers

    def checked_workers(self, given: ArrayLike) -> Array:
        """``given`` as an array [..., age, job], if those are possible numbers of workers."""
        workers, shape = np.array(given, dtype=float), (len(self.ages), len(self.jobs))
        if workers.shape[-2:] != shape:
            raise InputError(f"workers have shape {workers.shape}; it must end in {shape}")
        if not (np.isfinite(workers) & (workers >= 0)).all():
            raise InputError("workers must be numbers, zero or more")
        for *_, job in np.argwhere((workers.sum(axis=-2) == 0) & self.markets.paid.ravel()):
            raise InputError(f"the job {', '.join(self.jobs[job])} is empty, so it has no wage")
        return workers

    @cached_property
    def markets(self) -> Markets:
        """The static block, as a map from workers and productivity to utility."""
        shape = (len(self.economy.markets), len(self.occupations))
        heads, wages = (self._array(x, shape) for x in ("occupation_shares", "relative_wages"))
        if heads.min() <= 0 or wages.min() <= 0:
            raise InputError("occupation_shares and relative_wages must be positive")
        amenity = self._array("amenity", (heads.size,))
        economy = hat.balance(self.economy)
        return Markets(economy, shares(heads, axis=1), wages, amenity, self.agglomeration)

    @cached_property
    def lives(self) -> Lives:
        """The mobility block, for every age."""
        given, economy = self.moving_costs, self.economy
        if isinstance(given, Mapping) and (not self.ageing or set(given) != set(_CHOOSERS)):
            raise InputError('moving costs by age need ageing, and "newborn", "young" and "old"')
        blocks = []
        for costs in [given[x] for x in _CHOOSERS] if isinstance(given, Mapping) else [given]:
            if isinstance(costs, MovingCosts):
                self._check_layout(costs)
            else:
                costs = checked_costs(costs, "moving_costs")
            if len(costs) != len(self.jobs):
                raise InputError(
                    f"the moving costs are for {len(costs)} jobs, not {len(self.jobs)}"
                )
            blocks.append(mobility(costs, economy.beta, economy.nu))
        return Lives(blocks, self.ageing)

    def _check_layout(self, costs: MovingCosts) -> None:
        regions, sectors = (list(dict.fromkeys(x)) for x in zip(*self.economy.markets, strict=True))
        sizes = (len(regions), len(sectors), len(self.occupations))
        complete = self.economy.markets == tuple((n, j) for n in regions for j in sectors)
        if not complete or sizes != tuple(
            map(len, (costs.regions, costs.sectors, costs.occupations))
        ):
            raise InputError(
                "MovingCosts need the same sectors, in one order, in every region, and matrices "
                "for {} regions, {} sectors and {} occupations".format(*sizes)
            )

    def _array(self, name: str, shape: tuple[int, ...]) -> Array:
        try:
            array = np.broadcast_to(np.array(getattr(self, name), dtype=float), shape)
        except (TypeError, ValueError):
            raise InputError(f"{name} must be numbers that fit the shape {shape}") from None
        if not np.isfinite(array).all():
            raise InputError(f"{name} must be finite")
        return array

    def __repr__(self) -> str:
        return f"<Game: {len(self.jobs)} jobs, {'with' if self.ageing else 'no'} ageing>"


def _check_economy(economy: object) -> None:
    if not isinstance(economy, Economy):
        raise InputError(f"a game needs an Economy, not {type(economy).__name__}")
    if not economy.markets:
        raise InputError(
            "a game needs an Economy that has workers. In a static one nobody looks ahead, so "
            "solve each state with hat.solve"
        )
