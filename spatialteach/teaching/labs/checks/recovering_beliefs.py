"""Recovering beliefs. Each check simulates learners in levels, and shows the student only data."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from spatialteach._types import Array
from spatialteach.teaching.beliefs.towns import Towns
from spatialteach.teaching.labs import Lab, Student, compare, require, unpack

lab = Lab("Recovering beliefs")


@lab.task(points=1)
def believed(student: Student, rng: Generator) -> None:
    world = Towns.draw(rng)
    truth, now = world.truth, int(rng.integers(2, 4))
    weight = 1 - (1 - world.rate) ** (now + 1)
    mistakes = {
        "You changed the past too. Rows up to and including `now` are the truth.": (
            truth[now] + weight * (truth - truth[now])
        ),
        "You scaled the level of a. Scale only its change from period `now`.": np.vstack(
            [truth[: now + 1], weight * truth[now + 1 :]]
        ),
    }
    compare(student(truth, now, weight), world.beliefs[now], "the path", mistakes=mistakes)


@lab.task(points=3)
def revise(student: Student, rng: Generator) -> None:
    world = Towns.draw(rng)
    gap = rng.normal(0, 0.1, world.truth.shape)
    old, new = (world.plan(0, world.start, a) for a in (world.truth, world.truth + gap))
    answer = student(old.shares, old.workers, gap, world.parameters)
    shares, workers, delta = unpack(answer, "shares", "workers", "delta")
    uncrowded = replace(
        world,
        parameters=world.parameters._replace(eta=0),
        amenity=world.amenity - world.parameters.eta * np.log(old.workers),
    )
    mistakes = {
        "These are the old workers. Move them with the new shares.": old.workers,
        "You left out crowding, the term in η.": (
            uncrowded.plan(0, world.start, world.truth + gap).workers
        ),
    }
    if np.shape(workers) == old.workers.shape and np.shape(delta) == gap.shape:
        require(
            np.allclose(np.sum(workers, axis=1), world.start.sum()),
            "Your total of workers changes. Arrivals add up a column of μ′: workers @ shares.",
        )
        terms = old.shares * np.exp(np.asarray(delta)[1:, None, :] / world.parameters.nu)
        require(
            np.shape(shares) != terms.shape
            or not np.allclose(shares, terms / terms.sum(axis=2, keepdims=True), rtol=1e-7),
            "Next period's δ is discounted: where is β?",
        )
    compare(workers, new.workers, "the workers", mistakes=mistakes)
    compare(shares, new.shares, "the shares", adds_to_one=2)
    compare(delta, new.value - old.value, "the changes in values", atol=1e-7)

    answer = student(old.shares[:0], old.workers[-1:], gap[-1:], world.parameters)
    _, workers, delta = unpack(answer, "shares", "workers", "delta")
    compare(workers, old.workers[-1:], "the workers, on a path of one period")
    compare(delta, gap[-1:], "δ, on a path of one period")


@lab.task(points=2)
def step_back(student: Student, rng: Generator) -> None:
    world, now = Towns.draw(rng), int(rng.integers(0, 3))
    right, later = world.plans[now : now + 2]
    gap = (world.beliefs[now] - world.beliefs[now + 1])[now + 1 :]
    answer = student(later[:2], right.shares[0], right.workers[0], gap, world.parameters)
    shares, workers, delta = unpack(answer, "shares", "workers", "delta")
    mistakes = {
        "You left out the observed period: put its workers in front.": right.workers[1:],
        "You put the observed period in front of the later path, but never revised that.": (
            np.vstack([right.workers[0], later.workers])
        ),
    }
    compare(workers, right.workers, "the expected workers", mistakes=mistakes)
    compare(shares, right.shares, "the expected shares", adds_to_one=2)
    compare(delta, right.value[1] - later.value[0], "δ for the next period", atol=1e-7)


@lab.task(points=2, draws=2)
def recover(student: Student, rng: Generator) -> None:
    world = Towns.draw(rng)
    answer = student(*world.data, world.beliefs, world.parameters)
    paths, revisions = unpack(answer, "paths", "revisions")
    require(
        isinstance(paths, list | tuple) and len(paths) == len(world.plans),
        f"`paths` should be a list of {len(world.plans)} pairs, one for each period from 0 to T.",
    )
    require(
        np.shape(unpack(paths[-1], "shares", "workers")[1]) != world.truth.shape,
        "Your list runs backwards. Element 0 is the path expected in period 0, the longest.",
    )
    for now in reversed(range(len(paths))):
        shares, workers = unpack(paths[now], "shares", "workers")
        mistakes = {}
        if now < len(paths) - 1:
            start, opposite = (
                world.plans[now].workers,
                2 * world.beliefs[now + 1] - world.beliefs[now],
            )
            wrong = np.vstack([start[0], world.plan(now + 1, start[1], opposite).workers])
            mistakes["The gap is beliefs[s] − beliefs[s + 1]: you step back in time."] = wrong
        what = f"expected in period {now}"
        compare(workers, world.plans[now].workers, f"the workers {what}", mistakes=mistakes)
        if now < len(paths) - 1:
            compare(shares, world.plans[now].shares, f"the shares {what}")
    compare(revisions, _revisions(world), "the revisions", atol=1e-7)


@lab.task(points=1, draws=2)
def foresight(student: Student, rng: Generator) -> None:
    world = Towns.draw(rng)
    shares, workers = world.data
    as_if_foreseen = replace(
        world,
        moving_cost=-world.parameters.nu * np.log(shares),
        amenity=world.parameters.eta * np.log(workers) - world.beliefs[0],
    )
    mistakes = {
        "You revised the data, which are no one plan. Revise the path expected in period 0.": (
            as_if_foreseen.plan(0, world.start, world.truth).workers
        ),
        "These are the data, which workers with wrong beliefs produced.": workers,
        "This is what workers expected in period 0. Now tell them the truth.": (
            world.plans[0].workers
        ),
    }
    answer = student(shares, workers, world.beliefs, world.truth, world.parameters)
    right = world.plan(0, world.start, world.truth).workers
    compare(answer, right, "the workers with foresight", mistakes=mistakes)


@lab.task(points=2)
def disappointment(student: Student, rng: Generator) -> None:
    world = Towns.draw(rng)
    beta, revisions = world.parameters.beta, _revisions(world)
    shares, right = world.data[0], world.enjoyed() - world.plans[0].value[0]

    def recursion(shares: Array, revisions: Array, beta: float) -> Array:
        total = np.zeros(len(right))
        for mu, revision in zip(shares[::-1], revisions[::-1], strict=True):
            total = beta * mu @ (total - revision)
        return total

    mistakes = {
        "You followed a worker who never moves. Average over destinations with the shares.": (
            -(beta ** np.arange(1, len(revisions) + 1)) @ revisions
        ),
        "The first surprise comes in period 1, so it too is discounted.": right / beta,
        "Each period's surprise is discounted: where is β?": recursion(shares, revisions, 1),
        "Work backwards from D[T] = 0. Your loop runs forwards.": (
            recursion(shares[::-1], revisions[::-1], beta)
        ),
    }
    answer = student(shares, revisions, beta)
    compare(answer, right, "enjoyed less expected", mistakes=mistakes, atol=1e-7)


@lab.task(points=1)
def head_ries(student: Student, rng: Generator) -> None:
    world = Towns.draw(rng)
    nu, shares = world.parameters.nu, world.data[0][0]
    mistakes = {
        "You used one direction only, so expected values are still in it.": (
            -nu * np.log(shares / np.diag(shares)[:, None])
        ),
        "That is the cost of the round trip. Halve it.": 2 * world.moving_cost[0],
    }
    compare(student(shares, nu), world.moving_cost[0], "the moving costs", mistakes=mistakes)


@lab.task(points=2, draws=2)
def fit_rate(student: Student, rng: Generator) -> None:
    world = Towns.draw(rng, periods=4)
    mistakes = {"That is the share of the error that is left, 1 − λ.": 1 - world.rate}
    answer = student(*world.data, world.truth, world.forecasts, world.parameters)
    compare(answer, world.rate, "the rate of learning", mistakes=mistakes, atol=5e-4)


def _revisions(world: Towns) -> Array:
    """[s, n]: next period's value as expected in s, less as expected when it comes."""
    plans = world.plans
    return np.array([plans[s].value[1] - plans[s + 1].value[0] for s in range(len(plans) - 1)])
