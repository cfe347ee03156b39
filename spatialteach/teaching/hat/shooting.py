"""Four ways to find a counterfactual path from rest, with the error that each round leaves."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spatialteach._types import Array
from spatialteach.equilibrium.mobility import Mobility
from spatialteach.hat.modes import Modes
from spatialteach.numerics.anderson import Anderson
from spatialteach.teaching.hat.levels import World
from spatialteach.teaching.hat.speed import Gap


@dataclass(frozen=True)
class Problem:
    """News, in period 1, that the identical regions of ``world`` have productivity ``ratio``."""

    world: World
    ratio: Array  # [t, n], periods 1 to T
    mobility: Mobility
    gap: Gap
    real_wage: Array  # [n], at rest

    @classmethod
    def of(cls, world: World, ratio: Array) -> "Problem":
        """``ratio`` starts with period 0."""
        data = world.observed(world.path(1))
        mobility = Mobility(data.migration_shares, world.beta, world.nu)
        return cls(world, ratio[1:], mobility, Gap.of(data), world.trade().real_wage)

    def utility(self, value: Array) -> Array:
        """u[t] − u[0], when workers expect the values v[t, n]."""
        choices, workers = self.mobility.choose(value), np.empty_like(value)
        workers[0] = self.world.workers
        for t in range(1, len(value)):
            workers[t] = choices[t].move(workers[t - 1])
        return np.log(self.world.trade(workers, self.ratio).real_wage / self.real_wage)

    def shoot(self, value: Array) -> Array:
        """The values that a backward pass finds, less the guess."""
        implied, last = self.utility(value), self.mobility.choose(value[-1])
        # Period T lasts for ever, so its value is on both sides: take a step of Newton's method.
        slope = np.eye(len(last.total)) - self.world.beta * last.shares
        error = implied[-1] + last.continuation - value[-1]
        implied[-1] = value[-1] + np.linalg.solve(slope, error)
        for t in reversed(range(len(value) - 1)):
            implied[t] += self.mobility.choose(implied[t + 1]).continuation
        return implied - value

    def bellman_error(self, value: Array) -> Array:
        """The right side of the Bellman equation less the left."""
        following = np.vstack([value[1:], value[-1]])
        return self.utility(value) + self.mobility.choose(following).continuation - value

    def preconditioned(self) -> Callable[[Array], Array]:
        """The step that would remove the Bellman error if the first-order model were true."""
        flows = self.world.workers[:, None] * self.mobility.weights

        def feedback(workers: Array) -> Array:
            return np.asarray(-self.gap.congestion * (workers - workers.mean(axis=0)))

        modes = Modes(flows, feedback, self.world.beta, self.world.nu)
        correct = modes.corrector(len(self.ratio), surprise=True)
        return lambda value: correct(self.bellman_error(value))

    def iterate(
        self, step: Callable[[Array], Array], *, anderson: bool = False, rounds: int = 150
    ) -> tuple[Array, list[float]]:
        """The last guess, and each round's Bellman error until it is below 1e-9."""
        value, errors = np.zeros_like(self.ratio), []
        mixer = Anderson(value.size)
        for _ in range(rounds):
            errors.append(float(np.abs(self.bellman_error(value)).max()))
            if errors[-1] < 1e-9:
                break
            value = mixer.propose(value, step(value)) if anderson else value + step(value)
        return value, errors

    def race(self) -> dict[str, list[float]]:
        """The errors of each method. Undamped shooting is stopped early."""
        damping = 2 / (2 + self.gap.gain)

        def damped(value: Array) -> Array:
            return damping * self.shoot(value)

        return {
            "Undamped": self.iterate(self.shoot, rounds=25)[1],
            "Damped": self.iterate(damped)[1],
            "Damped, Anderson": self.iterate(damped, anderson=True)[1],
            "Modes, Anderson": self.iterate(self.preconditioned(), anderson=True)[1],
        }
