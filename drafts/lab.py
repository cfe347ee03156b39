# %% [markdown]
# # Lab: mean field games
#
# **Does risk drive workers out of a volatile region, or is that what a coarse grid makes us think?** By the end of
# this lab you will have solved an economy with aggregate risk for every distribution of workers, and you will know
# how far to trust the answer.
#
# Read the book's chapter on the master equation first, then close it, and allow three hours. Replace each
# `raise NotImplementedError()` by your code, and run the check below it. Each check draws a new model, and after a
# failure `lab.arguments` holds the inputs. Use NumPy and SciPy as you like, but not the package's solvers. To see
# your marks, save and run `spatialteach grade mean_field_games.ipynb`.

# %%
import numpy as np
import pandas as pd
from scipy.special import logsumexp, ndtr, softmax

from spatialteach.teaching import chart, label_lines, labs

lab = labs.load("mean_field_games")
lab

# %% [markdown]
# ## Risk, and one period's choice
#
# ### Task 1: a Markov chain
#
# Let $z' = \rho z + \varepsilon$, with normal innovations, where $z$ has a variance of 1. Space the nodes evenly from
# `-width` to `width`. From each, give every node the probability that $z'$ is nearer to it than to any other. `ndtr` is
# the normal distribution function.

# %%
def tauchen(states, persistence, width):
    """(nodes [state], transitions [today, tomorrow])."""
    ### BEGIN SOLUTION
    nodes = np.linspace(-width, width, states)
    borders = np.r_[-np.inf, (nodes[1:] + nodes[:-1]) / 2, np.inf]
    below = ndtr((borders - persistence * nodes[:, None]) / np.sqrt(1 - persistence**2))
    return nodes, np.diff(below)
    ### END SOLUTION


# %%
lab.check("tauchen", tauchen)

# %% [markdown]
# ### Task 2: decide
#
# Workers expect next period's jobs to be worth $W$, and moving from $m$ to $m'$ costs $\tau_{mm'}$. The shares who do so are
# $\mu_{mm'} \propto e^{(\beta W_{m'} - \tau_{mm'})/\nu}$. Return each job's continuation value,
# $\nu \log \sum_{m'} e^{(\beta W_{m'} - \tau_{mm'})/\nu}$, and next period's workers $L'$.

# %%
def decide(expected, workers, costs, beta, nu):
    """(continuation [job], next workers [job])."""
    ### BEGIN SOLUTION
    payoff = (beta * expected - costs) / nu
    return nu * logsumexp(payoff, axis=1), workers @ softmax(payoff, axis=1)
    ### END SOLUTION


# %%
lab.check("decide", decide)

# %% [markdown]
# ## The games on a grid
#
# ### Task 3: the paper's weights
#
# The distance between two distributions is their largest difference in any job. Find the two points nearest to
# `workers`. Give them weights that add up to one, in inverse proportion to their distances, and the rest none. A
# distance may be zero.

# %%
def two_point(workers, points):
    """Weights [point], for workers [job] and points [point, job]."""
    ### BEGIN SOLUTION
    distance = np.abs(points - workers).max(axis=1)
    pair, weights = distance.argsort()[:2], np.zeros(len(points))
    weights[pair] = distance[pair[::-1]] / distance[pair].sum()
    return weights
    ### END SOLUTION


# %%
lab.check("two_point", two_point)

# %% [markdown]
# ### Task 4: solve
#
# Each point $p$ and state $q$ is a game. With $b$ for the weights and $\Pi$ for the transitions, its workers expect
#
# $$
# W^{pq} = \sum_{p'} b_{p'}(L'^{pq}) \sum_{q'} \Pi_{qq'} V^{p'q'},
# $$
#
# and `decide` turns that into $L'^{pq}$ and, once utility is added, into $V^{pq}$. Start from $L' = L^p$, and iterate until no
# value changes by $10^{-7}$. Raise an error if that takes 1,000 rounds. `utility(workers)` gives an array
# [state, job]; it is slow, so call it once for each point. `weights` is a function like `two_point`.

# %%
def solve_grid(points, utility, weights, transitions, costs, beta, nu):
    """The expected values W, [point, state, job]."""
    ### BEGIN SOLUTION
    flow = np.array([utility(point) for point in points])
    value, expected = flow.copy(), np.empty_like(flow)
    following = np.repeat(points[:, None], len(transitions), axis=1)
    for _ in range(1000):
        before = value.copy()
        for p, q in np.ndindex(flow.shape[:2]):
            expected[p, q] = weights(following[p, q], points) @ (transitions[q] @ before)
            continuation, following[p, q] = decide(expected[p, q], points[p], costs, beta, nu)
            value[p, q] = flow[p, q] + continuation
        if np.abs(value - before).max() < 1e-7:
            return expected
    raise RuntimeError("The iteration did not settle")
    ### END SOLUTION


# %%
lab.check("solve_grid", solve_grid)

# %% [markdown]
# ### Task 5: a second opinion
#
# Off the grid, workers expect $W(L, q) = \sum_p b_p(L) W^{pq}$. To see whether they are right, follow them to the $L'$ that
# this leads to. There, in each state $q'$, find $V(L', q')$: utility, plus the continuation value of $W(L', q')$. Return the
# mean of those values over $q'$.

# %%
def second_opinion(workers, state, expected, points, utility, weights, transitions, costs, beta, nu):
    """What workers should have expected, [job]."""
    ### BEGIN SOLUTION
    _, following = decide(weights(workers, points) @ expected[:, state], workers, costs, beta, nu)
    ahead = np.tensordot(weights(following, points), expected, axes=1)
    continuation = [decide(each, following, costs, beta, nu)[0] for each in ahead]
    return transitions[state] @ (utility(following) + continuation)
    ### END SOLUTION


# %%
lab.check("second_opinion", second_opinion)

# %% [markdown]
# ### Task 6: weights that get straight lines right
#
# Find the weights that add up to one and bring $\sum_p b_p \log L^p$ as near to $\log L$ as they can, by least squares. Some may
# be negative. Hint: measure everything from the first point, whose weight is what the others leave.

# %%
def log_linear(workers, points):
    """Weights [point], for workers [job] and points [point, job]."""
    ### BEGIN SOLUTION
    logs = np.log(points)
    rest = np.linalg.lstsq((logs[1:] - logs[0]).T, np.log(workers) - logs[0])[0]
    return np.r_[1 - rest.sum(), rest]
    ### END SOLUTION


# %%
lab.check("log_linear", log_linear)

# %% [markdown]
# ## Back to the question
#
# Here is a made-up economy of three regions that trade freely. Only the first is volatile. Productivity in fact stays
# at its usual level, and we compare workers who know that with workers who do not. **Predict first:** will the two
# rules agree on what risk does to the first region's population?

# %%
nodes, risky = tauchen(3, 0.5, 1.5)
costs, beta, nu, start = 4 * (1 - np.eye(3)), 0.9, 1.0, np.array([0.6, 0.3, 0.1])
points = np.array([start, [0.45, 0.33, 0.22], [0.3, 0.4, 0.3], [0.4, 0.25, 0.35]])


def real_wages(workers):
    """In logs, [state, job]."""
    productivity = np.exp(np.outer(nodes, [0.3, 0, 0]))
    output = productivity * workers
    return np.log(productivity * np.sqrt(output).mean(axis=1, keepdims=True) / np.sqrt(output))


def simulate(weights, transitions):
    """Workers in the usual state, and the largest gap from the second opinion."""
    model = (points, real_wages, weights, transitions, costs, beta, nu)
    expected, path, gaps = solve_grid(*model), [start], []
    for _ in range(40):
        believed = weights(path[-1], points) @ expected[:, 1]
        gaps.append(np.abs(believed - second_opinion(path[-1], 1, expected, *model)).max())
        path.append(decide(believed, path[-1], costs, beta, nu)[1])
    return np.array(path), max(gaps)


fig, ax = chart(
    x="Period",
    y="Effect of risk on the first region (%)",
    alt="One line for each rule of interpolation.",
)
gaps = {}
for rule in (two_point, log_linear):
    (afraid, gaps[rule.__name__]), (sure, _) = simulate(rule, risky), simulate(rule, np.eye(3))
    ax.plot(100 * (afraid[:, 0] / sure[:, 0] - 1), label=rule.__name__)
label_lines(ax)
fig

# %%
pd.Series(gaps, name="Largest gap from the second opinion")

# %% [markdown]
# Which line do you believe, and what would you do to be surer?

# %% [markdown]
# === BEGIN SOLUTION ===
#
# The log-linear one, whose gap from the second opinion is the smaller. But even that gap is the mistake of one period,
# and values add up about ten of them. Move the points to where the simulated workers go, and see whether the line
# stays. An effect that changes with the grid is not economics.
#
# === END SOLUTION ===

# %% [markdown]
# ## Ages
#
# ### Task 7: the young and the old
#
# The young grow old with probability `ageing`, and the old die with probability `dying`, after which they get nothing.
# Each chooses a job before learning whether that happens, and so looks ahead to a mean of $W^y$, $W^o$ and zero. For each
# young worker, `ageing` children are born. They start from their parent's job, pay the same costs to move, and will
# certainly be young. Use `decide` three times.

# %%
def with_ages(expected, workers, costs, beta, nu, ageing, dying):
    """(continuation, next workers). These, expected and workers are [young or old, job]."""
    ### BEGIN SOLUTION
    _, born = decide(expected[0], ageing * workers[0], costs, beta, nu)
    ahead = (1 - ageing) * expected[0] + ageing * expected[1]
    young_value, young = decide(ahead, workers[0], costs, beta, nu)
    old_value, old = decide((1 - dying) * expected[1], workers[1], costs, beta, nu)
    following = [born + (1 - ageing) * young, ageing * young + (1 - dying) * old]
    return np.array([young_value, old_value]), np.array(following)
    ### END SOLUTION


# %%
lab.check("with_ages", with_ages)

# %% [markdown]
# ## An open question
#
# In this model nobody can save, so a bust is felt in full. Put `with_ages` into your solver, and make utility
# $-c^{-2}/2$ in place of $\log c$. Who leaves the volatile region, the young or the old? How would you tell from data on
# moves whether a region is shunned for its risk or for its amenities?
