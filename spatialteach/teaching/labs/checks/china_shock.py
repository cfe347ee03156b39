"""The China shock. Where it can, a check hides a truth and asks the student to recover it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from spatialteach._types import Array
from spatialteach.equilibrium.mobility import Mobility
from spatialteach.teaching.labs import Lab, Student, compare

lab = Lab("The China shock")


@lab.task(points=1)
def predicted_growth(student: Student, rng: Generator) -> None:
    log_other = rng.uniform(0.2, 1.6, rng.integers(8, 14))
    log_supply = rng.uniform(0.1, 0.4) + rng.uniform(0.6, 0.9) * log_other
    demand = _orthogonal(rng.normal(0, 0.2, len(log_other)), log_other)
    us, other = np.exp(log_supply + demand), np.exp(log_other)
    through_zero = other ** (log_other @ np.log(us) / (log_other @ log_other))
    mistakes = {
        "That is actual growth, American demand included. Return the fitted values.": us,
        "You regressed the ratios themselves. Take logarithms first.": (
            np.polyval(np.polyfit(other, us, 1), other)
        ),
        "Your regression has no constant.": through_zero,
        "The US is the dependent variable. np.polyfit takes x first, then y.": (
            np.exp(np.polyval(np.polyfit(np.log(us), log_other, 1), log_other))
        ),
    }
    compare(student(us, other), np.exp(log_supply), "the predicted growth", mistakes=mistakes)


def _orthogonal(noise: Array, regressor: Array) -> Array:
    """``noise``, less all that a constant and ``regressor`` explain in this sample."""
    return np.asarray(noise - np.polyval(np.polyfit(regressor, noise, 1), regressor))


def _exporter(rng: Generator) -> tuple[Callable[[Array], Array], Callable[[Array], Array], Array]:
    """Log imports as a function of log productivities, its Jacobian, and a point.

    The exporter's wage rises with its mean productivity, and its market shares are logits.
    """
    size = int(rng.integers(3, 7))
    theta, share = rng.uniform(2, 7, size), rng.uniform(0.03, 0.12, size)
    wage = 0.6 * rng.dirichlet([4] * size)

    def model(a: Array) -> Array:
        edge = theta * (a - wage @ a)
        return np.asarray(edge - np.log1p(share * np.expm1(edge)))

    def slopes(a: Array) -> Array:
        return np.asarray((theta * (1 - share * np.exp(model(a))))[:, None] * (np.eye(size) - wage))

    return model, slopes, rng.uniform(0.15, 0.4, size)


@lab.task(points=2)
def jacobian(student: Student, rng: Generator) -> None:
    model, slopes, a = _exporter(rng)
    right = slopes(a)
    mistakes = {
        "You have only the diagonal, but each productivity moves every sector's imports.": (
            np.diag(right.diagonal())
        ),
        "Your nudges pile up. Start each one from a fresh copy of a.": right.cumsum(axis=1),
    }
    compare(student(model, a), right, "the Jacobian", mistakes=mistakes, rtol=2e-3, atol=1e-4)


@lab.task(points=3)
def calibrate(student: Student, rng: Generator) -> None:
    model, slopes, truth = _exporter(rng)
    target, start = model(truth), np.zeros(len(truth))
    mistakes = {
        "You stopped after one step. Repeat until the miss is small.": (
            np.linalg.solve(slopes(start), target)
        ),
        "You returned the model's imports. Return the productivities that give them.": target,
    }
    compare(
        student(model, target, start), truth, "the productivities", mistakes=mistakes, atol=1e-4
    )


@dataclass(frozen=True)
class _Path:
    """Workers' choices, solved in levels. Row t of each array is period t + 1."""

    log_wage: Array
    value: Array
    shares: Array

    @classmethod
    def solve(cls, log_wage: Array, costs: Array, beta: float, nu: float) -> "_Path":
        """The last period's wages and costs hold for ever."""
        value = np.zeros(log_wage.shape[1])
        last = Mobility(np.exp(-costs[-1] / nu), beta, nu)
        for _ in range(300):
            value = log_wage[-1] + last.choose(value).continuation
        values, shares = [], []
        for flow, cost in zip(log_wage[::-1], costs[::-1], strict=True):
            choice = Mobility(np.exp(-cost / nu), beta, nu).choose(value)
            value = flow + choice.continuation
            values.append(value)
            shares.append(choice.shares)
        return cls(log_wage, np.array(values[::-1]), np.array(shares[::-1]))

    def workers(self, first: Array) -> Array:
        path = [first]
        for shares in self.shares[:-1]:
            path.append(path[-1] @ shares)
        return np.array(path)


def _two_paths(rng: Generator) -> tuple[_Path, _Path, float, float]:
    """An actual and a counterfactual path, with moving costs that change and are never shown."""
    periods, size = int(rng.integers(6, 10)), int(rng.integers(3, 6))
    beta, nu = rng.uniform(0.8, 0.9), rng.uniform(1.3, 2.5)
    costs = rng.uniform(2, 5, (periods, size, size)) * (1 - np.eye(size))
    wages = rng.normal(0, 0.2, (periods, size))
    other = wages + rng.normal(0, 0.3, wages.shape)
    return _Path.solve(wages, costs, beta, nu), _Path.solve(other, costs, beta, nu), beta, nu


@lab.task(points=3)
def value_changes(student: Student, rng: Generator) -> None:
    actual, other, beta, nu = _two_paths(rng)
    flow, right = other.log_wage - actual.log_wage, other.value - actual.value

    def backward(following: Array, shares: Array) -> Array:
        rows = []
        for now, mu in zip(flow[::-1], shares[::-1], strict=True):
            following = now + nu * np.log(mu @ np.exp(beta * following / nu))
            rows.append(following)
        return np.array(rows[::-1])

    mistakes = {
        "Your world ends after the last period. That period goes on for ever: find its δ as a "
        "fixed point first.": backward(0 * flow[-1], actual.shares),
        "Your last δ is that of someone who can never move. Solve the last period's equation, "
        "shares included.": backward(flow[-1] / (1 - beta), actual.shares),
        "You used the last period's shares in every period. Each period has its own.": (
            backward(right[-1], actual.shares[[-1] * len(flow)])
        ),
        "δ[t] has the shares of its own row, shares[t]. Yours are a period late.": (
            backward(right[-1], np.concatenate([actual.shares[1:], actual.shares[-1:]]))
        ),
    }
    answer = student(actual.shares, flow, beta, nu)
    if isinstance(answer, np.ndarray) and answer.shape == right.shape:
        for advice, shares, discount in (
            (
                "Sum over destinations: shares[t] @ x, with no transpose.",
                actual.shares.swapaxes(1, 2),
                beta,
            ),
            ("Next period's δ is discounted: where is β?", actual.shares, 1),
        ):
            # One mistaken step back from each of the student's own rows.
            terms = shares[:-1] * np.exp(discount * answer[1:, None, :] / nu)
            mistakes[advice] = np.vstack([flow[:-1] + nu * np.log(terms.sum(axis=2)), answer[-1]])
    compare(answer, right, "the changes in values", mistakes=mistakes, atol=1e-6)


@lab.task(points=2)
def counterfactual_workers(student: Student, rng: Generator) -> None:
    actual, other, beta, nu = _two_paths(rng)
    delta, first = other.value - actual.value, rng.uniform(50, 150, len(actual.value.T))
    ahead = np.roll(delta, -1, axis=0)

    def tilted(shares: Array, gain: Array) -> Array:
        terms = shares * np.exp(gain / nu)[:, None, :]
        return replace(actual, shares=terms / terms.sum(axis=2, keepdims=True)).workers(first)

    mistakes = {
        "That is the actual path. Reweight the shares by δ.": actual.workers(first),
        "Those who move at the end of period t care about δ in period t + 1, not t.": (
            tilted(actual.shares, beta * delta)
        ),
        "Next period's δ is discounted: where is β?": tilted(actual.shares, ahead),
        "The moves from row t to row t + 1 are shares[t]. Yours are a period late.": (
            tilted(np.roll(actual.shares, -1, axis=0), beta * ahead)
        ),
    }
    answer = student(actual.shares, delta, first, beta, nu)
    compare(answer, other.workers(first), "the workers", mistakes=mistakes)


@lab.task(points=1)
def adjustment_cost(student: Student, rng: Generator) -> None:
    size, periods, beta = int(rng.integers(3, 6)), int(rng.integers(7, 12)), rng.uniform(0.85, 0.95)
    long_run, gap = rng.uniform(0.5, 2, size), rng.uniform(-0.5, 0.8, size)
    early = int(rng.integers(2, 6))  # a share `gap` of the gain is missing for this long
    delta = long_run * (1 - gap * (np.arange(periods) < early)[:, None])
    right = -np.log(1 - gap * (1 - beta**early))
    cut_off = -np.log(np.exp(-right) - beta**periods)
    mistakes = {
        "Your sum stops at the last row, but the last δ goes on for ever.": cut_off,
        "Period 1 is not discounted: the first weight is β⁰.": right - np.log(beta),
    }
    compare(student(delta, beta), right, "the adjustment costs", mistakes=mistakes)


@lab.task(points=1)
def exposure(student: Student, rng: Generator) -> None:
    jobs = rng.uniform(10, 100, (rng.integers(6, 9), rng.integers(3, 6)))
    per_job = rng.uniform(0, 3, jobs.shape[1])
    new_imports, regions = per_job * jobs.sum(axis=0), jobs.sum(axis=1)
    mistakes = {
        "That is each region's total. Divide by its employment.": jobs @ per_job,
        "Divide each sector's new imports by that sector's national employment first.": (
            jobs @ new_imports / regions
        ),
    }
    right = [np.average(per_job, weights=row) for row in jobs]
    compare(student(jobs, new_imports), right, "the exposures", mistakes=mistakes)


@lab.task(points=2)
def two_stage(student: Student, rng: Generator) -> None:
    z = rng.uniform(0, 3, rng.integers(30, 60))
    demand = _orthogonal(rng.normal(0, 0.5, len(z)), z)
    intercept, slope = rng.uniform(0.5, 1), rng.uniform(-2, -0.5)
    x = 0.3 + rng.uniform(0.5, 0.8) * z + demand
    y = intercept + slope * x + demand
    mistakes = {
        "That is least squares, which local demand biases. Use the instrument.": (
            np.polyfit(x, y, 1)[::-1]
        ),
        "That is the reduced form. Divide its slope by the first stage's.": (
            np.polyfit(z, y, 1)[::-1]
        ),
        "Return the intercept first, and then the slope.": np.array([slope, intercept]),
    }
    compare(student(y, x, z), [intercept, slope], "the intercept and the slope", mistakes=mistakes)
