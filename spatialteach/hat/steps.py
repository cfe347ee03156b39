"""From an error in the Bellman equation to the next guess of the values.

A linear model of the economy turns the error into a step, and Anderson's method mixes the recent
steps. The linear model is `Modes`, which is cheap, for as long as it works, and then `riccati`,
which is exact.
"""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import TypeAlias

import numpy as np

from spatialteach._types import Array
from spatialteach.hat import riccati
from spatialteach.hat.checks import bellman_size
from spatialteach.hat.modes import Modes
from spatialteach.hat.rounds import Round
from spatialteach.model import Economy
from spatialteach.numerics.anderson import Anderson
from spatialteach.numerics.newton import Newton, Stalled

Corrector: TypeAlias = Callable[[Array], Array]
"""From errors [t, m] to the change in values that would remove them."""


class LinearModels:
    """Makes correctors. The modes are costly, so they are kept from one path to the next."""

    def __init__(self, newtons: Mapping[Economy, Newton]) -> None:
        self._newtons = newtons
        self._modes: Modes | None = None
        self.response: Array | None = None
        """How the static block's x responds to l, where the modes were made."""

    def modal(self, now: Round, period: int = 0) -> Corrector:
        """By `Modes`: those that are kept or, given a ``period``, new ones from there."""
        path = now.path
        if period or self._modes is None:
            response, elasticities = now.responses(period + 1, self._newtons)
            self.response = response.astype(np.float32)
            feedback = partial(np.matmul, now.slope[period, :, None] * elasticities)
            flows = now.workers[period, :, None] * now.choices[period + 1].shares
            self._modes = Modes(flows, feedback, path.economy.beta, path.economy.nu)
        return self._modes.corrector(path.periods, surprise=path.settled is not None)

    def exact(self, now: Round) -> Corrector:
        """By `riccati`. Wages' elasticities change slowly, so a few periods' serve for all."""
        path = now.path
        dates = np.geomspace(1, path.periods, 8).round()
        elasticities = cache(lambda t: now.responses(t)[1])

        def feedback(t: int) -> Array:
            nearest = int(dates[np.abs(dates - t).argmin()])
            return np.asarray(now.slope[t - 1, :, None] * elasticities(nearest))

        workers, surprise = np.vstack([path.economy.workers, now.workers]), path.settled is not None
        try:
            return riccati.corrector(now.choices, workers, feedback, surprise=surprise)
        except np.linalg.LinAlgError:
            raise Stalled(bellman_size(now.error, now.slope)) from None


class Steps:
    """The steps of one iteration. When they gain too little, the linear model is made anew."""

    def __init__(self, models: LinearModels, size: int) -> None:
        self._models, self._anderson = models, Anderson(size)
        self._correct: Corrector | None = None
        self._exact = self._shortened = False
        self._stride = 2.0  # the most by which a step may change a log share
        self._age = 0  # steps since the last restart

    def restart(self) -> None:
        """Forget the recent steps, which no longer describe the same map."""
        self._age = 0
        self._anderson.forget()

    def review(self, now: Round, best: Round, errors: list[float]) -> Round:
        """Change the linear model if ``errors`` fall slowly, and return the round to step from."""
        path, age = now.path, self._age
        small = riccati.affordable(path.size, path.periods)
        progress = errors[-1] / errors[-1 - age]
        if self._correct is None:
            self._correct = self._models.modal(now)
        elif self._exact and (self._shortened or progress > 0.3**age):
            self._correct = self._models.exact(now)
            self.restart()
        elif not self._exact and age >= (6 if small else 25) and progress > 0.7**age:
            now, self._exact, models = best, small, self._models
            self._correct = models.exact(now) if small else models.modal(now, path.periods // 3)
            self.restart()
        return now

    def propose(self, now: Round, error: Array) -> Array:
        """The next values. Call `review` first."""
        assert self._correct is not None
        self._age += 1
        change = self._anderson.propose(now.value, self._correct(error)) - now.value
        # Only differences in values move workers, by a factor exp(β·difference/ν), and after a
        # surprise those of period 1 move nobody.
        economy, moving = now.path.economy, change[1:] if now.path.settled else change
        pull = np.ptp(moving, axis=1).max(initial=0) * economy.beta / economy.nu
        self._shortened = pull > self._stride
        return now.value + (change * (self._stride / pull) if self._shortened else change)

    def shorten(self) -> bool:
        """After a step that went too far: restart with shorter ones, or say that none is left."""
        self.restart()
        self._stride /= 4
        return self._stride >= 0.1
