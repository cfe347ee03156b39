"""The static block: prices and sales, given workers and fundamentals.

The unknowns are the log changes from period 0 in the price indices, p[n,j], and in sales, y[n,j],
stacked as the rows of x. Periods are on the last axis, so that each equation is one batched matrix
product for all of them. Given x, `Allocation` works out the prices and the sales that x implies:

    wage        w[m]   = log(wage bill / period 0's) − l[m];   rent r[n,j] = y − h
    unit cost   c[n,j] = γ·((1−ξ)·w + ξ·r) + Σk γ[n,j,k]·p[n,k] − a
    prices      exp(−θ·p[n,j]) = Σi π0[n,i,j]·exp(−θ·(c[i,j] + κ[n,i,j]))
    spending    X[n,k] = Σj γ[n,j,k]·Y[n,j] + α[n,k]·(value added + tariff revenue + deficit)[n]
    sales       Y[i,j] = Σn π[n,i,j]·X[n,j] / (1 + tariff[n,i,j])

In equilibrium they are x itself.
"""

from __future__ import annotations

import numpy as np

from spatialteach._types import Array, Index
from spatialteach.equilibrium.fundamentals import Fundamentals
from spatialteach.equilibrium.income import Accounts, total
from spatialteach.equilibrium.network import Networks
from spatialteach.model import Economy


class StaticBlock:
    """An economy's static equations, in each period of ``fundamentals``."""

    def __init__(self, economy: Economy, fundamentals: Fundamentals | None = None) -> None:
        self.economy = economy
        self.fundamentals = fundamentals or Fundamentals.of(economy)
        self.accounts = Accounts(economy)
        self.networks = Networks(economy, self.fundamentals)
        self.size = 2 * economy.sales.size
        self.theta = economy.theta[:, None]
        self.sales = economy.sales[..., None]
        self.wage_bills = self.accounts.wage_bills(self.sales)
        self.value_added = self.accounts.value_added(self.sales)
        # What is zero in period 0 stays zero. Its log change is set to 0, by adding 1 to a sum.
        self.unsold = 1.0 * (self.sales == 0)
        self.unbought = 1.0 * (economy.spending[..., None] == 0)
        self.unpaid: Array = 1.0 * (self.wage_bills == 0)

    def evaluate(
        self, x: Array, labour: Array | float = 0.0, periods: Index | None = None
    ) -> Allocation:
        """What x [2·n·j, t] implies in ``periods`` (by default period 0), given l[m, t]."""
        return Allocation(self, x, labour, np.zeros(1, np.intp) if periods is None else periods)

    def split(self, x: Array) -> tuple[Array, Array]:
        """p[n,j,t] and y[n,j,t]."""
        prices, sales = x.reshape(2, *self.economy.sales.shape, -1)
        return prices, sales

    def excess(self, x: Array, prices: Array, growth: Array) -> Array:
        """x less the p and y that it implies. Sales of zero imply no growth."""
        growth[self.economy.sales == 0] = 0
        excess = np.empty((2, *growth.shape))
        for out, guess, implied in zip(excess, self.split(x), (prices, growth), strict=True):
            np.subtract(guess, implied, out=out)
        return excess.reshape(self.size, -1)

    def wage(self, sales: Array, labour: Array | float) -> Array:
        """w[m,t], from sales in money."""
        bills = self.accounts.wage_bills(sales)
        growth: Array = np.log((bills + self.unpaid) / (self.wage_bills + self.unpaid))
        return growth - labour

    def unit_cost(self, wage: Array, rent: Array, prices: Array) -> Array:
        """c[n,j,t], before productivity. It is linear, and so its own derivative."""
        cost: Array = self.economy.input_shares @ prices
        cost += self.accounts.labour_share[..., None] * wage[self.economy.employers]
        cost += self.accounts.rent_share[..., None] * rent
        return cost

    def input_demand(self, sales: Array) -> Array:
        """Σj γ[n,j,k]·Y[n,j]."""
        return self.economy.input_shares.transpose(0, 2, 1) @ sales

    def real_wage(self, wage: Array, prices: Array) -> Array:
        """w − Σk α·p, [m,t]; also linear. It is 0 for the non-employed, who buy nothing."""
        cost_of_living = total(self.economy.consumption_shares, prices)
        return (wage - cost_of_living[self.economy.market_regions]) * (1 - self.unpaid)


class Allocation:
    """Everything that follows from a guess x, and how far the guess is from equilibrium."""

    def __init__(self, block: StaticBlock, x: Array, labour: Array | float, periods: Index) -> None:
        self.block, self.periods = block, periods
        self.network = block.networks.at(periods)
        changes = block.fundamentals
        self.prices, growth = block.split(x)
        self.sales = block.sales * np.exp(growth)
        self.wage = block.wage(self.sales, labour)
        rent = growth - changes.structures[..., periods]
        cost = block.unit_cost(self.wage, rent, self.prices) - changes.productivity[..., periods]

        self.strength = np.exp(-block.theta * cost)  # z
        self.supply = self.network.over_sellers(self.strength) + block.unbought  # Φ
        self.spending = self._spend(changes.deficit[:, periods])
        self.demand = self.spending / self.supply
        self.reach = self.network.over_buyers(self.demand) + block.unsold  # Y / z

        implied_prices = np.log(self.supply) / -block.theta
        implied_growth = np.log(self.reach / (block.sales + block.unsold)) - block.theta * cost
        self.residual = block.excess(x, implied_prices, implied_growth)

    def _spend(self, deficit_ratio: Array) -> Array:
        """X[n,k,t]. Tariff revenue depends on spending, which is linear in it: solve for both."""
        block, accounts = self.block, self.block.accounts
        alpha, inputs = block.economy.consumption_shares, block.input_demand(self.sales)
        self._deficit_ratio = deficit_ratio
        self._value_added = accounts.value_added(self.sales)
        # The numeraire. Incomes are scaled so that world value added is period 0's; the world
        # then buys what it sells only if the scale is 1.
        self._scale = accounts.world(block.value_added) / accounts.world(self._value_added)
        self._earnings = self._value_added + deficit_ratio * accounts.portfolio_deficits(self.sales)
        self.income = self._scale * self._earnings + accounts.fixed_deficits(deficit_ratio)
        self._levy: Array = np.zeros((1, 1, 1))  # the share of spending that goes in tariffs
        self._retained: Array | float = 1.0
        if self.network.has_tariffs:
            net = self.network.over_sellers(self.strength, net=True) + block.unbought
            self._levy = 1 - net / self.supply
            self._retained = 1 - total(alpha, self._levy)
            self.income = (self.income + (self._levy * inputs).sum(axis=1)) / self._retained
        # A guess may make an income negative. The floor keeps logs defined; see `insolvent`.
        floor = 1e-9 * self._scale * self._value_added
        self.insolvent = self.income < floor
        return inputs + alpha[..., None] * np.maximum(self.income, floor)[:, None]

    @property
    def real_wage(self) -> Array:
        """Its log change, [m, t]."""
        return self.block.real_wage(self.wage, self.prices)

    def flows(self) -> Array:
        """What sellers receive, [n, i, j], in an allocation of one period."""
        ((weights, _),) = self.network.spells
        shares = weights.net.transpose(1, 2, 0) * self.strength[..., 0]
        return np.asarray(shares * self.demand[:, None, :, 0])

    def derivative(
        self,
        dx: Array,
        *,
        labour: Array | float = 0.0,
        productivity: Array | float = 0.0,
        structures: Array | float = 0.0,
        deficit: Array | None = None,
        trade_cost: Array | float = 0.0,
        tariff: Array | float = 0.0,
    ) -> Array:
        """The change in `residual` for small changes in x and in the other arguments.

        Each column is a direction. An allocation of one period takes any number of them, so the
        identity matrix gives the Jacobian. ``deficit`` is the change in the ratio. ``trade_cost``
        and ``tariff`` are [n, i, j], and apply to every column.
        """
        block, network = self.block, self.network
        d_prices, d_growth = block.split(dx)
        d_sales = self.sales * d_growth
        d_wage = self._d_wage(d_sales, labour)
        d_cost = block.unit_cost(d_wage, d_growth - structures, d_prices) - productivity
        d_log_strength = -block.theta * d_cost
        d_strength = self.strength * d_log_strength

        d_supply = network.over_sellers(d_strength)
        bilateral = bool(np.any(trade_cost) or np.any(tariff))
        taxed = network.has_tariffs or bilateral
        d_net = network.over_sellers(d_strength, net=True) if taxed else 0.0
        d_reach: Array | float = 0.0
        if bilateral:
            d_network = network.derivative(block.economy.theta, trade_cost, tariff)
            d_supply = d_supply + d_network.over_sellers(self.strength)
            d_net = d_net + d_network.over_sellers(self.strength, net=True)
            d_reach = d_network.over_buyers(self.demand)
        d_log_supply = d_supply / self.supply
        d_levy = (1 - self._levy) * d_log_supply - d_net / self.supply if taxed else None

        d_spending = self._d_spend(d_sales, d_levy, deficit)
        d_reach += network.over_buyers(d_spending / self.supply - self.demand * d_log_supply)
        implied_growth = d_reach / self.reach + d_log_strength
        return block.excess(dx, d_log_supply / -block.theta, implied_growth)

    def d_real_wage(self, dx: Array, labour: Array | float = 0.0) -> Array:
        """The change in `real_wage` for small changes in x and l."""
        d_prices, d_growth = self.block.split(dx)
        return self.block.real_wage(self._d_wage(self.sales * d_growth, labour), d_prices)

    def _d_wage(self, d_sales: Array, d_labour: Array | float) -> Array:
        bills = self.block.accounts.wage_bills
        growth: Array = bills(d_sales) / (bills(self.sales) + self.block.unpaid)
        return growth - d_labour

    def _d_spend(self, d_sales: Array, d_levy: Array | None, d_ratio: Array | None) -> Array:
        block, accounts = self.block, self.block.accounts
        d_inputs, d_value_added = block.input_demand(d_sales), accounts.value_added(d_sales)
        d_earnings = d_value_added + self._deficit_ratio * accounts.portfolio_deficits(d_sales)
        d_log_scale = -accounts.world(d_value_added) / accounts.world(self._value_added)
        d_income = self._scale * (d_earnings + self._earnings * d_log_scale)
        if d_ratio is not None:
            d_income += d_ratio * self._scale * accounts.portfolio_deficits(self.sales)
            d_income += accounts.fixed_deficits(d_ratio)
        if d_levy is not None:
            d_income += (self._levy * d_inputs + d_levy * self.spending).sum(axis=1)
        d_income *= ~self.insolvent / self._retained
        return d_inputs + block.economy.consumption_shares[..., None] * d_income[:, None]
