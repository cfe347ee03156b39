"""What a change of path is worth, and how much of that comes from being able to move."""

from dataclasses import replace

import numpy as np

from spatialteach._types import Array
from spatialteach.equilibrium.fundamentals import Fundamentals
from spatialteach.equilibrium.utility import consumption_equivalent, lifetime_sum, utility_gain
from spatialteach.model import Economy, Trajectory, Welfare


def consumption_levels(economy: Economy) -> Array:
    """Period 0's consumption in `Economy.all_markets`. A foreign region's is 1."""
    foreign = len(economy.all_markets) - len(economy.markets)
    return np.concatenate([economy.real_income, np.ones(foreign)])


def flow_utility(economy: Economy, real_wage: Array, fundamentals: Fundamentals) -> Array:
    """u[t,m] − u[0,m], from real wages [t, m] relative to period 0, amenities included."""
    felt = np.log(real_wage) + fundamentals.amenity.T
    return utility_gain(consumption_levels(economy), felt, economy.risk_aversion)


def welfare(
    economy: Economy,
    baseline: Trajectory,
    counterfactual: Trajectory,
    before: Fundamentals,
    after: Fundamentals,
) -> Welfare:
    """The change in V[1], as a consumption equivalent, and split in two.

    V[t] = u[t] + β·V[t+1] − ν·log μ[t,m,m], so V[1] is the utility of staying for ever plus an
    option value that shows in the stay rates. The first is summed here; the second is the rest.
    """
    consumption = consumption_levels(economy) * baseline.real_wage[1:]
    change = counterfactual.value[1] - baseline.value[1]
    flow = flow_utility(economy, counterfactual.real_wage, after)
    flow -= flow_utility(economy, baseline.real_wage, before)
    return valued(economy, change, flow[1:], consumption)


def valued(economy: Economy, change: Array, flow: Array, consumption: Array) -> Welfare:
    """The same, from the changes in V[1] and in utility, and consumption [t, m] from period 1."""
    parts = in_parts(change, flow, consumption, economy.beta, economy.risk_aversion)
    option = parts.option_value.copy()
    option[len(economy.markets) :] = 0  # nobody moves abroad; the difference is rounding
    return replace(parts, option_value=option)


def in_parts(change: Array, flow: Array, consumption: Array, beta: float, sigma: float) -> Welfare:
    """`valued`, for any markets and preferences."""
    total = consumption_equivalent(change, consumption, beta, sigma)
    staying = consumption_equivalent(lifetime_sum(flow, beta), consumption, beta, sigma)
    with np.errstate(invalid="ignore"):  # both may be infinite
        option = total - staying
    return Welfare(
        value_change=change, consumption_equivalent=total, real_wages=staying, option_value=option
    )
