"""Dynamic hat algebra as it is taught: Luo's Algorithms 1 and 2, written to be read.

Everything is in time differences. A name that starts with ``d_`` is a log change from one period
to the next, the log of Luo's dotted variables. Each period starts from the last one's trade and
migration shares, so no level of productivity, trade cost or moving cost is ever needed.

This file states the model a second time, on purpose: tests hold it equal to the fast solver.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spatialteach._types import Array
from spatialteach.equilibrium.fundamentals import Fundamentals
from spatialteach.equilibrium.income import Accounts
from spatialteach.equilibrium.utility import utility
from spatialteach.equilibrium.welfare import consumption_levels
from spatialteach.errors import ConvergenceError
from spatialteach.hat.checks import bellman_size
from spatialteach.hat.paths import Path, Settled
from spatialteach.model import Economy, Trajectory

_REMEDY = "Use the fast solver, which needs no damping"


@dataclass(frozen=True)
class Period:
    """What one period's temporary equilibrium hands to the next."""

    shares: Array  # π[j, n, i]: one matrix for each sector
    tariff: Array  # [j, n, i]
    sales: Array  # Y[n, j]
    prices: Array  # log change since period 0, [n, j]
    real_wage: Array  # log change since period 0, [m]


def temporary_equilibrium(
    last: Period, d_labour: Array, t: int, path: Path, guess: Array, accuracy: float
) -> Period:
    """Algorithm 2: period t's prices and sales, given its workers.

    ``guess`` holds the log changes in prices and in sales, and is improved in place, so that the
    next round of shooting starts from here. Luo solves the linear system for spending in every
    step; one sweep of it is cheaper, and has the same fixed point.
    """
    economy, changes, accounts = path.economy, path.fundamentals, path.blocks[0][0].accounts
    theta, alpha, inputs = economy.theta, economy.consumption_shares, economy.input_shares
    d_productivity = changes.productivity[..., t] - changes.productivity[..., t - 1]
    d_structures = changes.structures[..., t] - changes.structures[..., t - 1]
    weights, tariff = _bilateral_changes(last, t, economy, changes)
    net = weights / (1 + tariff) if tariff.any() else weights
    last_bills = accounts.wage_bills(last.sales)[:, 0]
    deficit_ratio, base = changes.deficit[:, [t]], _world(accounts, economy.sales)
    fixed_share = np.ravel(accounts.fixed_deficits(deficit_ratio)) / base
    unbought, (d_prices, d_sales) = economy.spending == 0, guess
    damping = 1 / (1.5 + theta * economy.value_added_share)  # sales react θ-fold to their own cost

    for _ in range(20_000):
        sales = last.sales * np.exp(d_sales)
        d_wage = _log_ratio(accounts.wage_bills(sales)[:, 0], last_bills) - d_labour
        d_cost = (  # (9a)
            accounts.labour_share * d_wage[economy.employers]
            + accounts.rent_share * (d_sales - d_structures)
            + np.einsum("njk,nk->nj", inputs, d_prices)
            - d_productivity
        )
        strength = np.exp(-theta * d_cost)
        supply = _times(weights, strength) + unbought
        new_prices = -np.log(supply) / theta  # (9b)

        intermediate = np.einsum("njk,nj->nk", inputs, sales)
        income = (economy.value_added_share * sales).sum(axis=1)
        if economy.imbalances != "none":
            pooled = deficit_ratio * accounts.portfolio_deficits(sales[..., None])
            income += pooled[:, 0] + fixed_share * _world(accounts, sales)
        if net is not weights:
            levy = 1 - _times(net, strength) / supply
            income = (income + (levy * intermediate).sum(axis=1)) / (1 - (levy * alpha).sum(axis=1))
        spending = intermediate + alpha * income[:, None]  # (9d)
        demand = strength * _times(net.transpose(0, 2, 1), spending / supply)  # (9e)

        excess = _log_ratio(demand, sales)
        error = max(np.abs(excess).max(), np.abs(new_prices - d_prices).max())
        if not error > accuracy:
            break
        d_prices[:] = new_prices
        d_sales += damping * excess
    if not error <= accuracy:
        raise ConvergenceError(f"Algorithm 2 did not converge in period {t}", error, _REMEDY)

    shares = weights * strength.T[:, None, :] / supply.T[:, :, None]  # (9c)
    d_real_wage = d_wage - (alpha * d_prices).sum(axis=1)[economy.market_regions]
    real_wage = last.real_wage + d_real_wage * (last_bills > 0)
    drift = (_world(accounts, sales) / base)[:, None]  # the numeraire is world value added
    prices = last.prices + d_prices - np.log(drift) * ~unbought
    return Period(shares, tariff, sales / drift, prices, real_wage)


class Shooting:
    """Algorithm 1: guess the path of values, see what it implies, and move the guess towards it."""

    def __init__(self, report: Callable[[float], None]) -> None:
        self.rounds, self._report = 0, report

    def solve(
        self, path: Path, guess: Trajectory | None, known: Fundamentals, goal: float
    ) -> Trajectory:
        """The baseline or, if ``path`` says what the news found settled, the counterfactual."""
        economy = path.economy
        d_value = np.zeros((path.periods + 2, path.size))  # V[t] − V[t−1]; zero after period T
        static = np.zeros((path.periods + 1, 2, *economy.sales.shape))
        if guess:
            value, x = path.unknowns(guess)
            d_value[1:-1] = np.diff(value, axis=0, prepend=0)
            static[1:] = np.diff(x.T, axis=0, prepend=0).reshape(static[1:].shape)
        damping, errors = 0.7, [1.0 if path.size else 0.0]

        for _ in range(5_000):
            self.rounds += 1
            accuracy = max(errors[-1] * 3e-3, goal / 10)
            shares, workers = move_forward(d_value, path)
            prices, sales, real_wage = trade_forward(workers, path, static, accuracy)
            implied = value_backward(real_wage, shares, d_value, path)
            # Errors in differences add up, so judge the sum.
            slope = path.slope((real_wage + path.fundamentals.home_production.T)[1:])
            error = bellman_size(np.cumsum(implied - d_value, axis=0)[1:-1], slope)
            self._report(error)
            if error <= goal and accuracy <= goal / 10:
                x = np.stack([prices, _log_ratio(sales, economy.sales)], axis=1)[1:]
                value = np.cumsum(d_value[1:-1], axis=0)
                return path.trajectory(value, workers[1:], x.reshape(path.periods, -1).T)
            if len(errors) > 2 and error > max(errors[-2:]):  # the guess overshoots
                damping, errors = 0.6 * damping, []
            errors.append(error)
            d_value += damping * (implied - d_value)
        raise ConvergenceError("shooting did not converge", error, _REMEDY)


def move_forward(d_value: Array, path: Path) -> tuple[list[Array], Array]:
    """Step 3: μ[t] from μ[t−1] by (10b), and L[t+1] by (10c)."""
    economy = path.economy
    shares, workers = [economy.migration_shares], [economy.workers]
    for t in range(path.periods):
        weights = _reweighted(shares[-1], t, path) * np.exp(
            economy.beta * d_value[t + 1] / economy.nu
        )
        shares.append(weights / weights.sum(axis=1, keepdims=True))
        surprised = path.settled if t == 0 else None  # these moves were made before the news
        workers.append(surprised.workers if surprised else workers[-1] @ shares[-1])
    return shares[1:], np.array(workers)


def trade_forward(workers: Array, path: Path, guesses: Array, accuracy: float) -> tuple[Array, ...]:
    """Step 4: each period's temporary equilibrium in turn. Returns prices, sales and real wages."""
    economy = path.economy
    shares, tariff = (x.transpose(2, 0, 1).copy() for x in (economy.trade_shares, economy.tariff))
    d_labour = np.zeros(len(economy.all_markets))
    now = Period(shares, tariff, economy.sales, 0 * economy.sales, 0 * d_labour)
    kept = [(now.prices, now.sales, now.real_wage)]
    for t in range(1, path.periods + 1):
        d_labour[: path.size] = _log_ratio(workers[t], workers[t - 1])
        now = temporary_equilibrium(now, d_labour, t, path, guesses[t], accuracy)
        kept.append((now.prices, now.sales, now.real_wage))
    return tuple(np.array(series) for series in zip(*kept, strict=True))


def value_backward(real_wage: Array, shares: list[Array], guess: Array, path: Path) -> Array:
    """Step 5: the changes in values by (10a), backwards from none after period T."""
    economy, changes = path.economy, path.fundamentals
    beta, nu = economy.beta, economy.nu
    felt = np.exp(real_wage + changes.home_production.T + changes.amenity.T)
    flow = utility(consumption_levels(economy) * felt, economy.risk_aversion)[:, : path.size]
    d_value = np.zeros_like(guess)
    for t in range(path.periods, 0, -1):
        option = _reweighted(shares[t - 1], t, path) @ np.exp(beta * d_value[t + 1] / nu)
        d_value[t] = flow[t] - flow[t - 1] + nu * np.log(option)
    if path.settled:
        d_value[1] = _with_surprise(d_value[1], guess[1], path, path.settled)
    return d_value


def _with_surprise(expected: Array, jump: Array, path: Path, settled: Settled) -> Array:
    """V[1] − V[0] after news. (10a) takes it that V[0] foresaw V[1], so add what it did not.

    The surprise is the continuation value that period 0 would have had with the news, less the one
    that it had. It depends on the jump itself, as a contraction with modulus β.
    """
    economy = path.economy
    weights = _reweighted(economy.migration_shares, 0, path)
    for _ in range(int(3 / (1 - economy.beta))):
        hindsight = economy.nu * np.log(weights @ np.exp(economy.beta * jump / economy.nu))
        jump = expected + hindsight - settled.continuation
    return jump


def _reweighted(shares: Array, t: int, path: Path) -> Array:
    """μ[t−1]·exp(−(τ[t] − τ[t−1])/ν)."""
    costs = path.fundamentals.migration_cost
    return shares * np.exp(-costs.step(t) / path.economy.nu) if t in costs.dates else shares


def _bilateral_changes(
    last: Period, t: int, economy: Economy, changes: Fundamentals
) -> tuple[Array, Array]:
    """π[t−1]·exp(−θ·(κ[t] − κ[t−1])), and period t's tariffs."""
    if t not in changes.trade_cost.dates and t not in changes.tariff.dates:
        return last.shares, last.tariff
    d_cost, d_tariff = (x.step(t).transpose(2, 0, 1) for x in (changes.trade_cost, changes.tariff))
    weights = last.shares * np.exp(-economy.theta[:, None, None] * (d_cost + d_tariff))
    return weights, (1 + last.tariff) * np.exp(d_tariff) - 1


def _world(accounts: Accounts, sales: Array) -> Array:
    """World value added, [n]."""
    return accounts.world(accounts.value_added(sales[..., None]))[:, 0]


def _times(matrices: Array, x: Array) -> Array:
    """Each sector's matrix [j, n, i] times that sector's column of x[i, j]."""
    return np.asarray(matrices @ x.T[:, :, None])[..., 0].T


def _log_ratio(new: Array, old: Array) -> Array:
    """What was zero stays zero, and counts as unchanged."""
    zero = old == 0
    return np.asarray(np.log((new + zero) / (old + zero)))
