"""Moving costs. Each check invents an economy, and asks for what the package finds in it."""

import numpy as np
from numpy.random import Generator

from spatialteach import acm
from spatialteach._types import Array
from spatialteach.teaching.labs import Lab, Student, compare, require, unpack

lab = Lab("Moving costs")


def _economy(rng: Generator) -> tuple[acm.Model, Array]:
    """A model with log utility and costs that differ by direction, and its wages."""
    size, nu = int(rng.integers(3, 6)), rng.uniform(1.3, 2.5)
    wages = rng.uniform(0.8, 1.25, size)
    costs = nu * rng.uniform(2, 3.2, (size, size)) * (1 - np.eye(size))
    return acm.Model(wages, costs=costs, beta=rng.uniform(0.85, 0.95), nu=nu), wages


def _survey(rng: Generator) -> tuple[acm.Flows, float]:
    """Flows with no zeros, and the β behind them."""
    model, _ = _economy(rng)
    return acm.simulate(model, int(rng.integers(20, 30)), seed=rng), model.beta


def _euler_terms(flows: acm.Flows) -> tuple[Array, Array, Array, Array]:
    """[t, pair]: the log odds of a move, against either end's stay rate, and the log wages."""
    m, to = np.nonzero(1 - np.eye(len(flows.markets)))
    logs, wages = np.log(flows.shares), np.log(flows.wages)
    move = logs[:, m, to]
    return move - logs[:, m, m], move - logs[:, to, to], wages[:, to], wages[:, m]


@lab.task(points=2)
def choose(student: Student, rng: Generator) -> None:
    model, wages = _economy(rng)
    costs, beta, nu = model.costs, model.beta, model.nu
    value = rng.normal(0, 2, len(wages))
    right = model.mobility.choose(value)
    log_sum, shares = unpack(student(value, costs, beta, nu), "log_sum", "shares")
    appeal = np.exp((beta * value - costs) / nu)
    mistakes = {
        "You normalised over origins. Each row, an origin, must add up to 1.": appeal
        / appeal.sum(axis=0),
        "Next period's values must be discounted: where is β?": model.mobility.choose(
            value / beta
        ).shares,
        "costs[m, k] is the cost from m to k, and you have it transposed.": model.replace(
            costs=costs.T
        )
        .mobility.choose(value)
        .shares,
    }
    compare(shares, right.shares, "the shares", adds_to_one=1, mistakes=mistakes)
    mistakes = {
        "The log of the sum must be multiplied by ν.": right.continuation / nu,
        "You took out the largest payoff, and have to add it back.": right.continuation
        - beta * value.max(),
        "You took out each row's largest payoff, and have to add it back.": (
            right.continuation - (beta * value - costs).max(axis=1)
        ),
    }
    compare(log_sum, right.continuation, "the log-sums", mistakes=mistakes)

    with np.errstate(all="ignore"):
        log_sum, shares = unpack(student(value + 5000, costs, beta, nu), "log_sum", "shares")
    require(
        np.isfinite(log_sum).all() and np.isfinite(shares).all(),
        "Right for small values, but exp overflows when they are near 5,000. Subtract the largest "
        "payoff before you exponentiate, and add it back to the log-sum.",
    )
    compare(log_sum, right.continuation + beta * 5000, "the log-sums of large values")


@lab.task(points=2)
def steady_state(student: Student, rng: Generator) -> None:
    model, wages = _economy(rng)
    rest = acm.steady_state(model)
    value, workers = unpack(student(wages, model.costs, model.beta, model.nu), "value", "workers")
    linear = acm.steady_state(model.replace(risk_aversion=0))
    mistakes = {
        "Utility is the log of the wage, not the wage.": linear.value,
        "That is the value of never moving. Add the log-sum.": np.log(wages) / (1 - model.beta),
    }
    compare(value, rest.value, "the values", mistakes=mistakes, atol=1e-7)
    even = np.full(len(wages), 1 / len(wages))
    mistakes = {"You multiplied by μ, but workers move by its transpose.": even}
    compare(workers, rest.workers, "the shares of workers", adds_to_one=0, mistakes=mistakes)


@lab.task(points=2)
def transition(student: Student, rng: Generator) -> None:
    model, wages = _economy(rng)
    periods = int(rng.integers(6, 10))
    steps = wages * rng.uniform(0.7, 1.3, (periods, len(wages)))
    path = acm.solve(model, steps, periods=periods + 1)
    answer = student(steps, path.before.workers, model.costs, model.beta, model.nu)
    value, workers = unpack(answer, "value", "workers")
    values, allocations = path.value.to_numpy()[1:], path.workers.to_numpy()[1:]
    early = [values[-1]]
    for wage in steps[:0:-1]:
        early.insert(0, np.log(wage) + model.mobility.choose(early[0]).continuation)
    mistakes = {"The value of period t has the wage of t, not of t + 1.": np.array(early)}
    compare(value, values[:-1], "the values", mistakes=mistakes, atol=1e-7)
    late, reversed_ = [path.before.workers], [path.before.workers]
    for t in range(periods - 1):
        late.append(model.mobility.choose(values[t]).move(late[-1]))
        reversed_.append(model.mobility.choose(values[t + 1]).shares @ reversed_[-1])
    mistakes = {
        "Arrivals add up a column of μ: workers @ shares.": np.array(reversed_),
        "Moves at the end of period t look at the values of t + 1, not of t.": np.array(late),
        "Your path is one period ahead: its first row must be `start`.": allocations[1:],
    }
    compare(workers, allocations[:-1], "the workers", adds_to_one=1, mistakes=mistakes)


@lab.task(points=1)
def welfare(student: Student, rng: Generator) -> None:
    model, wages = _economy(rng)
    beta, periods = model.beta, int(rng.integers(5, 9))
    steps = wages * rng.uniform(0.7, 1.3, (periods, len(wages)))
    path = acm.solve(model, steps, periods=periods + 1)
    wage_ratio = steps / wages
    stay_ratio = path.stay_rate.to_numpy()[1:-1] / path.before.stay_rate
    right, stayer = (
        path.welfare_parts[n].to_numpy() for n in ("consumption_equivalent", "real_wages")
    )
    total, own = np.log1p(right), np.log1p(stayer)
    last = np.log(wage_ratio[-1]) - model.nu * np.log(stay_ratio[-1])
    mistakes = {
        "That is the gain of someone who never moves. Add the option value.": stayer,
        "A higher stay rate means a lower option value: check its sign.": np.expm1(2 * own - total),
        "You have log(1 + λ). Return λ.": total,
        "The factor 1 − β is missing.": np.expm1(total / (1 - beta)),
        "Your sum stops at the last row, which holds for ever.": np.expm1(
            total - beta**periods * last
        ),
        "You count the last row twice: in your sum, and again at the start of the tail.": (
            np.expm1(total + (1 - beta) * beta ** (periods - 1) * last)
        ),
    }
    answer = student(wage_ratio, stay_ratio, beta, model.nu)
    compare(answer, right, "the consumption equivalents", mistakes=mistakes)


@lab.task(points=1)
def count_moves(student: Student, rng: Generator) -> None:
    model, wages = _economy(rng)
    periods = int(rng.integers(6, 9))
    panel = acm.simulate_workers(model.replace(wages=1 + 0 * wages), periods, sample=600, seed=rng)
    history = panel["market"].to_numpy(dtype=int).reshape(600, -1) - 1
    right = acm.Flows.from_workers(panel).counts
    mistakes = {
        "Origins are on the middle axis and destinations on the last.": right.swapaxes(1, 2),
        "`counts[i, j] += 1` counts a repeated pair only once. Use np.add.at.": right > 0,
        "Stayers belong on the diagonal.": right * (1 - np.eye(len(wages))),
    }
    compare(student(history, len(wages)), right, "the counts", mistakes=mistakes)


@lab.task(points=1)
def moving_costs(student: Student, rng: Generator) -> None:
    model, wages = _economy(rng)
    right = (model.costs + model.costs.T) / 2
    shares = model.mobility.choose(rng.normal(0, 1, len(wages))).shares
    counts = rng.uniform(500, 2000, (len(wages), 1)) * shares
    mistakes = {
        "That is the cost of a round trip. Halve it.": 2 * right,
        "That is τ/ν. Multiply by ν.": right / model.nu,
        "One direction mixes cost and values. Average it with the way back.": -model.nu
        * np.log(shares / shares.diagonal()[:, None]),
    }
    compare(student(counts, model.nu), right, "the moving costs", mistakes=mistakes)


@lab.task(points=2)
def euler_data(student: Student, rng: Generator) -> None:
    flows, beta = _survey(rng)
    now, later, there, here = _euler_terms(flows)
    y, gap = unpack(student(flows.counts, flows.wages, beta), "y", "gap")
    m, to = np.nonzero(1 - np.eye(len(flows.markets)))
    raw = np.log(flows.counts[1:, m, to] / flows.counts[1:, to, to])
    mistakes = {
        "Next year's flow is divided by the stay rate of the destination, not of the origin.": (
            now[:-1] - beta * now[1:]
        ),
        "Next year's ratio mixes two origins, so turn the counts into shares first.": (
            now[:-1] - beta * raw
        ),
        "Next year's term is multiplied by β.": now[:-1] - later[1:],
        "Next year's term is subtracted, since it has moved to the left side.": now[:-1]
        + beta * later[1:],
    }
    compare(y, now[:-1] - beta * later[1:], "y", mistakes=mistakes)
    mistakes = {
        "Your wages are a year late. Row t of counts holds the moves into the year of wages[t].": (
            there - here
        )[1:],
        "Utility is the log of the wage.": (np.exp(there) - np.exp(here))[:-1],
    }
    compare(gap, (there - here)[:-1], "the wage gaps", mistakes=mistakes)


@lab.task(points=3)
def instrumented_slope(student: Student, rng: Generator) -> None:
    flows, beta = _survey(rng)
    now, later, there, here = _euler_terms(flows)
    y, gap = now[:-1] - beta * later[1:], (there - here)[:-1]
    slope, error = unpack(student(y[1:], gap[1:], gap[:-1]), "slope", "standard_error")

    later_flows = acm.Flows(flows.counts[1:], flows.wages[1:])
    past = np.log(flows.wages[:-1])
    right = acm.estimate_euler(later_flows, beta=beta, instrument=past)
    robust = acm.estimate_euler(later_flows, beta=beta, instrument=past, cluster=None)
    least_squares = acm.estimate_euler(later_flows, beta=beta, method="ols")
    mistakes = {
        "That is least squares: the instrument is unused.": beta * least_squares.elasticity,
        "That is the slope of y on z. Divide it by the slope of x on z.": np.polyfit(
            gap[:-1].ravel(), y[1:].ravel(), 1
        )[0],
    }
    compare(slope, beta * right.elasticity, "the slope", mistakes=mistakes)

    def uncorrected(estimate: acm.Estimate) -> float:
        groups, rows = estimate.clusters, estimate.observations
        factor = groups / (groups - 1) * (rows - 1) / (rows - 2)
        return float(beta * estimate.elasticity_error / np.sqrt(factor))

    x, z = gap[1:] - gap[1:].mean(), gap[:-1] - gap[:-1].mean()
    scores = z * (y[1:] - y[1:].mean() - beta * right.elasticity * x)
    mistakes = {
        "You clustered by pair. Sum over the pairs (axis 1) within each year, then square.": (
            np.linalg.norm(scores.sum(axis=0)) / abs((z * x).sum())
        ),
        "Pairs are not independent: sum within each year, then square.": uncorrected(robust),
        "That is the variance. Take its square root.": uncorrected(right) ** 2,
        "Leave out the small-sample corrections.": beta * right.elasticity_error,
    }
    compare(error, uncorrected(right), "the standard error", mistakes=mistakes)

    _, error = unpack(student(y[1:], gap[1:], -gap[:-1]), "slope", "standard_error")
    advice = (
        "With −z for z your standard error is negative. Take the absolute value below the line."
    )
    compare(error, uncorrected(right), "the standard error", mistakes={advice: -uncorrected(right)})
