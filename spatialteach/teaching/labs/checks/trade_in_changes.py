"""Trade in changes. Each check solves a world in levels, twice, and shows the student only data."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from spatialteach._types import Array
from spatialteach.teaching.labs import Lab, Student, compare, unpack
from spatialteach.teaching.labs.checks._levels import World

lab = Lab("Trade in changes")

_INPUTS = "input_shares[n, j, k] is what sector j spends on input k. You have j and k reversed."


def _one_sector(rng: Generator) -> tuple[World, World]:
    before = World.draw(rng, sectors=1)
    return before, before.shocked(rng)


def _new_tariffs(rng: Generator) -> tuple[World, World]:
    before = World.draw(rng, sectors=2)
    rise = rng.uniform(0, 0.25, before.tariff.shape) * (before.tariff > 0)
    return before, replace(before, tariff=before.tariff + rise)


def _hats(before: World, after: World) -> tuple[Array, Array]:
    """ŵ[n] and P̂[n, j]."""
    old, new = before.equilibrium, after.equilibrium
    return new.wage / old.wage, new.price / old.price


def _shock(before: World, after: World) -> tuple[Array, Array]:
    """Â[n] and κ̂[n, i], with one sector."""
    productivity = after.productivity / before.productivity
    return productivity[:, 0], (after.trade_cost / before.trade_cost)[..., 0]


def _offers(rng: Generator) -> tuple[Array, Array, Array, float]:
    """Shares and changes in delivered cost, [n, i], with the levels c^(−θ) behind the shares."""
    size, theta = int(rng.integers(3, 6)), rng.uniform(3, 6)
    terms = rng.uniform(1, 1.5, (size, size)) ** -theta
    change = rng.uniform(0.8, 1.25, (size, size))
    return terms / terms.sum(axis=1, keepdims=True), change, terms, theta


def _compare_wages(wage: object, before: World, after: World, slips: dict[str, World]) -> None:
    """``slips`` maps feedback to the world that a student with that mistake has solved."""

    def change(world: World) -> Array:
        return _hats(before, world)[0]

    mistakes: dict[str, Any] = {advice: partial(change, world) for advice, world in slips.items()}
    if isinstance(wage, np.ndarray) and wage.shape == after.workers.shape:
        total = (wage * before.equilibrium.wage) @ after.workers
        if abs(total - 1) > 1e-6:
            advice = (
                f"At your wages world value added is {total:.6g} times what it was. Rescale them "
                "in every round so that it does not change, with the new numbers of workers."
            )
            mistakes[advice] = wage
    compare(wage, change(after), "the changes in wages", mistakes=mistakes)


def _prices(world: World, delivered: Array, inputs: Array) -> Array:
    """P̂[n, j], where ``delivered`` [n, i, j] is the change in cost before that of materials."""
    price, shares, theta = np.ones(inputs.shape[:2]), world.equilibrium.shares, world.theta
    for _ in range(200):
        cost = delivered * (price[:, None, :] ** inputs).prod(axis=2)
        price = (shares * cost**-theta).sum(axis=1) ** (-1 / theta)
    return price


def _income(world: World, inputs: Array, tariff: Array, levied: Array) -> Array:
    """I[n], with these input shares and tariffs, if the share ``levied`` of spending is revenue."""
    now = world.equilibrium
    spending, earned = now.spending, now.wage * world.workers + world.deficit
    for _ in range(300):
        sales = np.einsum("nij,nj->ij", now.shares / (1 + tariff), spending)
        income = earned + np.einsum("nij,nj->n", now.shares * levied, spending)
        final = world.consumption_shares * income[:, None]
        spending = np.einsum("njk,nj->nk", inputs, sales) + final
    return np.asarray(income)


@lab.task(points=1)
def price_index(student: Student, rng: Generator) -> None:
    shares, change, terms, theta = _offers(rng)
    right = ((terms * change**-theta).sum(axis=1) / terms.sum(axis=1)) ** (-1 / theta)
    mistakes = {
        "You have the sum, and have yet to raise it to the power −1/θ.": right**-theta,
        "You summed over buyers (axis 0). Region n's price index sums over its sellers (axis 1).": (
            (shares * change**-theta).sum(axis=0) ** (-1 / theta)
        ),
        "That is the mean change in cost, but buyers substitute: where is θ?": (
            (shares * change).sum(axis=1)
        ),
        "The sign of θ is reversed: a dearer seller must count for less.": (
            (shares * change**theta).sum(axis=1) ** (1 / theta)
        ),
    }
    compare(student(shares, change, theta), right, "the price indices", mistakes=mistakes)


@lab.task(points=1)
def new_shares(student: Student, rng: Generator) -> None:
    shares, change, terms, theta = _offers(rng)
    right = terms * change**-theta
    right /= right.sum(axis=1, keepdims=True)
    price = (shares * change**-theta).sum(axis=1) ** (-1 / theta)
    mistakes = {
        "That is the change π′/π. Multiply by the old shares.": right / shares,
        "You divided by the seller's price index. Use the buyer's: price[:, None].": (
            shares * (change / price) ** -theta
        ),
    }
    compare(student(shares, change, theta), right, "the shares", mistakes=mistakes, adds_to_one=1)


@lab.task(points=2)
def solve_prices(student: Student, rng: Generator) -> None:
    before, after = _one_sector(rng)
    wage, price = _hats(before, after)
    productivity, trade_cost = _shock(before, after)
    shares, gamma = before.equilibrium.shares[..., 0], before.value_added_share[:, 0]
    theta = float(before.theta[0])
    first_round = (shares * (trade_cost * wage**gamma / productivity) ** -theta).sum(axis=1)
    dearer = (trade_cost * wage**gamma * productivity)[..., None]
    mistakes = {
        "That is the first round. Prices enter costs: iterate until they stop changing.": (
            first_round ** (-1 / theta)
        ),
        "Productivity lowers the unit cost: divide by it.": (
            _prices(before, dearer, before.input_shares)[:, 0]
        ),
        "You used the buyer's unit cost. The seller's varies across a row: cost * trade_cost.": (
            wage
            * ((shares * trade_cost**-theta).sum(1) ** (-1 / theta) / productivity) ** (1 / gamma)
        ),
    }
    answer = student(wage, shares, gamma, theta, productivity, trade_cost)
    compare(answer, price[:, 0], "the price indices", mistakes=mistakes)


@lab.task(points=2)
def solve_sales(student: Student, rng: Generator) -> None:
    world = World.draw(rng, sectors=1)
    now, gamma = world.equilibrium, world.value_added_share[:, 0]
    shares, identity = now.shares[..., 0], np.eye(len(gamma))
    final = shares.T @ now.income
    mistakes = {
        "That is final demand alone. Firms buy materials too.": final,
        "That is spending X. Return sales Y, which differ by the deficit.": now.spending[:, 0],
        "Region i's sales add up its column of shares: transpose them.": (
            np.linalg.solve(identity - shares * (1 - gamma), shares @ now.income)
        ),
        "The materials share 1 − γ belongs to the buyer n, not to the seller i.": (
            np.linalg.solve(identity - (shares * (1 - gamma)).T, final)
        ),
    }
    compare(student(shares, gamma, now.income), now.sales[:, 0], "the sales", mistakes=mistakes)


@lab.task(points=4)
def solve_trade(student: Student, rng: Generator) -> None:
    before, after = _one_sector(rng)
    data = before.observed()
    answer = student(
        data.trade[..., 0],
        data.value_added_share[:, 0],
        float(data.theta[0]),
        *_shock(before, after),
        after.workers / before.workers,
    )
    wage, price = unpack(answer, "wage", "price")
    slips = {
        "You left out the change in workers.": replace(after, workers=before.workers),
        "You left the deficits out of incomes.": replace(after, deficit=0 * after.deficit),
        "A deficit is spending less sales: a row's sum less a column's.": (
            replace(after, deficit=-after.deficit)
        ),
    }
    _compare_wages(wage, before, after, slips)
    compare(price, _hats(before, after)[1][:, 0], "the price indices")


@lab.task(points=2)
def real_wage_from_shares(student: Student, rng: Generator) -> None:
    before, after = _one_sector(rng)
    wage, price = _hats(before, after)
    own = np.diag((after.equilibrium.shares / before.equilibrium.shares)[..., 0])
    productivity, _ = _shock(before, after)
    gamma, theta = before.value_added_share[:, 0], float(before.theta[0])
    mistakes = {
        "That holds with no materials. P̂ is also in the unit cost, which brings in γ.": (
            productivity * own ** (-1 / theta)
        ),
        "Materials magnify productivity too: Â needs an exponent.": (
            productivity * own ** (-1 / (theta * gamma))
        ),
        "You left out productivity.": own ** (-1 / (theta * gamma)),
    }
    answer = student(own, productivity, gamma, theta)
    compare(answer, wage / price[:, 0], "the real wages", mistakes=mistakes)


@lab.task(points=2)
def sector_prices(student: Student, rng: Generator) -> None:
    before, after = _new_tariffs(rng)
    wage, right = _hats(before, after)
    trade_cost = (1 + after.tariff) / (1 + before.tariff)
    price, shares = unpack(student(before.observed(), wage, trade_cost), "price", "shares")
    delivered = trade_cost * wage[:, None] ** before.value_added_share
    mistakes = {_INPUTS: _prices(before, delivered, before.input_shares.swapaxes(1, 2))}
    compare(price, right, "the price indices", mistakes=mistakes)
    compare(shares, after.equilibrium.shares, "the new shares", adds_to_one=1)


@lab.task(points=3)
def sector_sales(student: Student, rng: Generator) -> None:
    before, after = _new_tariffs(rng)
    new = after.equilibrium
    earned = new.wage * after.workers + after.deficit
    answer = student(before.observed(), new.shares, after.tariff, earned)
    sales, income = unpack(answer, "sales", "income")
    gross = np.einsum("nij,nj->ij", new.shares, new.spending)
    inputs, old, tariff = after.input_shares, before.tariff, after.tariff
    mistakes = {
        "Income must include the tariff revenue.": earned,
        "Spending includes the tariff, so revenue is the share t/(1 + t) of it, not t.": (
            _income(after, inputs, tariff, tariff)
        ),
        "You used the economy's old tariffs. Use those that are passed in.": (
            _income(after, inputs, old, old / (1 + old))
        ),
        _INPUTS: _income(after, inputs.swapaxes(1, 2), tariff, tariff / (1 + tariff)),
    }
    compare(income, new.income, "the incomes", mistakes=mistakes)
    mistakes = {"Sellers do not receive the tariff: divide by 1 + t.": gross}
    compare(sales, new.sales, "the sales", mistakes=mistakes)


@lab.task(points=3)
def solve_tariffs(student: Student, rng: Generator) -> None:
    before, after = _new_tariffs(rng)
    wage, real_income = unpack(student(before.observed(), after.tariff), "wage", "real_income")
    twice = replace(after, trade_cost=after.trade_cost * (1 + before.tariff))
    advice = "There were tariffs before. The change in trade costs is (1 + t′)/(1 + t)."
    _compare_wages(wage, before, after, {advice: twice})
    right, price = _hats(before, after)
    cost_of_living = (price**before.consumption_shares).prod(axis=1)
    income = after.equilibrium.income / before.equilibrium.income
    earned = before.equilibrium.wage * before.workers + before.deficit
    mistakes = {
        "That is the real wage. Income includes tariff revenue and the deficit.": (
            right / cost_of_living
        ),
        "That is nominal income. Divide by the change in the cost of living.": income,
        "Income before the shock included the revenue from the old tariffs.": (
            after.equilibrium.income / earned / cost_of_living
        ),
    }
    compare(real_income, income / cost_of_living, "the real incomes", mistakes=mistakes)
