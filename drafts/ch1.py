# %% [markdown]
# # The master equation
#
# With [slides](../../lectures/mean_field_games.ipynb) and a [lab](../../labs/mean_field_games.ipynb).
#
# **What is a job in a boom town worth?** That depends on whether the boom lasts, which nobody knows. It
# also depends on how many others come, and they are asking themselves the same question. The figure
# gives the whole answer for an economy with two jobs: what it is worth to be in the North rather than
# the South, for every way in which people might be divided, in bad, usual and good times.

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from scipy.special import logsumexp, softmax

from spatialteach import ConvergenceError, Shock, mfg
from spatialteach.teaching import chart, data_note, label_lines, slider
from spatialteach.teaching.mfg_figures import TwoJobs, split, straight_line

two = TwoJobs()
game, boom, chain, fine = two.game, two.boom, two.chain, two.fine
data_note("The two jobs are made up.")

# %% tags=["hide-input"]
two.values()

# %% [markdown]
# So far we have solved for *paths*: one with perfect foresight, a few on an event tree, or small
# wiggles around one. When shocks are large and never stop, there are too many paths. This chapter
# follows Egger, Erhardt and Suverato (2024) and solves for *functions*. By its end you will be able to
#
# - write a model with aggregate risk as one equation, whose state is a distribution;
# - solve it on a grid, and measure the error without knowing the answer;
# - say why interpolation that works with two jobs fails with many, and what to do instead.
#
# ## The state of the economy
#
# Productivity depends on a state $q$, which follows a Markov chain with probabilities $\Pi_{qq'}$. Wages
# depend on $q$ and on the workers $L$ in every job. Nothing else from the past matters, so the value of
# job $m$ is a function $V_m(L, q)$. People work, and then choose their next job before they see $q'$.
# What they expect of job $m'$ is
#
# $$
# W_{m'}(L, q) = \sum_{q'} \Pi_{qq'}\, V_{m'}\big(L'(L, q),\, q'\big) .
# $$ (eq-mfg-expected)
#
# Given $W$, the choice is the one that we have met in every chapter:
#
# $$
# V_m(L, q) = u_m(L, q) + \nu \log \sum_{m'} e^{(\beta W_{m'} - \tau_{mm'})/\nu},
# \qquad \mu_{mm'} \propto e^{(\beta W_{m'} - \tau_{mm'})/\nu} .
# $$ (eq-mfg-bellman)
#
# Each worker is too small to matter, and takes tomorrow's distribution $L'$ as given. In equilibrium it
# must be what their choices add up to:
#
# $$
# L'_{m'}(L, q) = \sum_m \mu_{mm'}\, L_m .
# $$ (eq-mfg-kolmogorov)
#
# A game against a distribution is a *mean field game*. Equation {eq}`eq-mfg-bellman` is its Bellman
# equation and {eq}`eq-mfg-kolmogorov` its Kolmogorov equation. With {eq}`eq-mfg-expected`, and imposed at
# every $(L, q)$, they are the *master equation*. Notice the loop: $L'$ depends on $W$, which is the value
# at $L'$. Notice too that $L'$ is not random. The taste shocks average out, and $q'$ comes after the move.
#
# ### The chain
#
# We want a few states that behave like $z' = \rho z + \varepsilon$, with a variance of one. Tauchen's method
# spaces the nodes evenly, and gives each the probability that $z'$ falls nearest to it. Rouwenhorst's
# counts heads among coins that each keep their side with probability $(1 + \rho)/2$. Here are both, for
# three states and the paper's $\rho = 0.5$.

# %%
def moments(chain):
    often = np.linalg.matrix_power(chain.transitions, 1000)[0]
    variance = often @ chain.nodes**2
    covariance = often @ (chain.nodes * (chain.transitions @ chain.nodes))
    return {"Variance": variance, "Persistence": covariance / variance}


chains = {"Tauchen": mfg.tauchen(3, 0.5), "Rouwenhorst": mfg.rouwenhorst(3, 0.5)}
assert np.allclose(list(moments(chains["Rouwenhorst"]).values()), [1, 0.5])
assert moments(chains["Tauchen"])["Variance"] > 1.25
pd.DataFrame({name: moments(each) for name, each in chains.items()}).round(3)

# %% [markdown]
# Rouwenhorst's is exact. Tauchen's three nodes, three standard deviations apart, overstate the variance
# by more than a quarter. For two jobs we take Rouwenhorst's, with $\rho = 0.8$. In a state with node $z$,
# the North's productivity is $A = 1.4^z$.
#
# ## Two jobs, by hand
#
# Each region makes its own good from labour, and trade is free. With $y_m = A_m L_m / 0.5$ for output and
# $r = \theta/(1 + \theta)$, the world consumes $Y = (\frac12 \sum_m y_m^r)^{1/r}$, and the real wage is the marginal
# product $A_m (y_m/Y)^{r - 1}$. Crowding into one job makes its good cheap. The helper `split` turns
# shares in the North into distributions.

# %%
beta, nu, theta, swing = 0.9, 1.0, 1.0, 1.4
costs = 3.0 * (1 - np.eye(2))


def utility(points):
    """Log real wages [point, state, job], at shares ``points`` in the North."""
    productivity = np.column_stack([swing**chain.nodes, np.ones(3)])
    output, r = productivity * split(points) / 0.5, theta / (1 + theta)
    world = (output**r).mean(axis=2, keepdims=True) ** (1 / r)
    return np.log(productivity * (output / world) ** (r - 1))


# %% [markdown]
# A computer cannot hold a function, so we keep its values at $P$ distributions $L^p$. With three states
# that makes $3P$ games. They are linked, because the $L'$ of one game falls between the points, where we
# must interpolate:
#
# $$
# V(L', q') \approx \sum_p b_p(L')\, V(L^p, q') .
# $$ (eq-mfg-weights)
#
# The paper puts all the weight on the two points nearest to $L'$, in inverse proportion to their distance.

# %%
def two_point(x, points):
    """Weights [..., point] for shares ``x``."""
    distance = np.abs(x[..., None] - points) + 1e-14
    closeness = (distance.argsort().argsort() < 2) / distance
    return closeness / closeness.sum(axis=-1, keepdims=True)


def iterate(points, weights=two_point):
    """Values [point, state, job], and next period's share in the North [point, state]."""
    flow = utility(points)
    value, following = flow, np.tile(points[:, None], 3)
    for _ in range(1000):
        expected = np.einsum("pqs,qr,srm->pqm", weights(following, points), chain.transitions, value)
        payoff = (beta * expected[:, :, None] - costs) / nu
        before, value = value, flow + nu * logsumexp(payoff, axis=3)
        following = (split(points) * softmax(payoff, axis=3)[..., 0]).sum(axis=2)
        if np.abs(value - before).max() < 1e-9:
            return value, following
    raise RuntimeError("The iteration did not settle")


# %% [markdown]
# That is the whole algorithm: guess that nobody moves, and then put each round's values and
# distributions into the next. The package does the same with `method="two-point"`.

# %%
points = np.linspace(0.1, 0.9, 5)
value, following = iterate(points)

coarse = mfg.solve_master(game, boom, chain=chain, method="two-point", grid=split(points))
assert np.allclose(value[:, 2], coarse.value(split(points), state=2)[:, 0], atol=1e-3)

# %% [markdown]
# Once we have the functions, any history is cheap. Below, workers start crowded in the North, and the
# chain is drawn at random. They follow the booms, but slowly, since moving is dear and booms end.

# %%
history = two.states
run = fine.simulate(history, periods=80)
two.history()

# %% [markdown]
# ## How wrong is it?
#
# With many jobs there is no fine grid to compare with. But we can ask whether workers would regret
# trusting us. At any $(L, q)$, take the interpolated $W$, and find the values and the $L'$ that it implies.
# Go to that $L'$, and compute $V(L', q')$ in the same way for each $q'$. Their mean is a second opinion of $W$,
# which looks one period further ahead. The changes that it makes to $V$ and to $L'$ are the *Bellman error*
# and the *Kolmogorov error*. In an exact solution both are zero.

# %%
def study(method, count):
    grid = split(np.linspace(0.1, 0.9, count))
    solution = mfg.solve_master(game, boom, chain=chain, method=method, grid=grid)
    run = solution.simulate(history, periods=80)
    exact = [fine.value(workers, state) for workers, state in zip(run.workers, history, strict=True)]
    return {"true": np.abs(run.values - exact).max(), "bellman": float(run.errors["bellman"].max())}


counts = [3, 5, 9, 17]
found = {x: pd.DataFrame([study(x, n) for n in counts], counts) for x in ("two-point", "spline")}
assert 3 < found["two-point"]["true"][9] / found["two-point"]["true"][17] < 5
assert found["spline"]["true"][9] < found["two-point"]["true"][9] / 10

# %% tags=["hide-input"]
fig, axes = chart(
    panels=2,
    x="Points",
    y=["True error in values", "Bellman error"],
    alt="Both errors fall as points are added, and much faster with a spline.",
)
for ax, column in zip(axes, ("true", "bellman"), strict=True):
    for method, table in found.items():
        ax.loglog(table[column], "o-", label=method)
    ax.set_xticks(counts, counts)
    ax.minorticks_off()
label_lines(axes[1])
fig

# %% [markdown]
# Halving the spacing cuts the two-point error about four-fold. We come to the spline shortly. The
# Bellman error falls with the true one, which is why it is useful. It is the mistake of *one* period,
# though, and a lifetime can add up about $1/(1 - \beta)$ of them.
#
# ## Where it breaks
#
# On an even grid in one dimension, the two nearest points lie on either side of $x$, and the rule is
# linear interpolation. That is luck. Here it is on an uneven grid, applied to the easiest function there
# is, $f(x) = x$.

# %%
uneven, x = np.array([0.1, 0.2, 0.3, 0.9]), np.linspace(0, 1, 1001)
guess = two_point(x, uneven) @ uneven
assert np.abs(np.diff(guess)).max() > 0.2

straight_line()

# %% [markdown]
# Beyond a pair of points the rule turns *back*, and where the pair changes it jumps. With thousands of
# jobs and five points, almost no distribution lies between two points, so this is the usual case.
#
# Nor need the iteration converge. At given weights the Bellman equation is a contraction, but the
# weights move. If workers are very mobile, they all rush to the job that the last round left empty.

# %%
restless = game.replace(economy=game.economy.replace(nu=0.1), moving_costs=np.zeros((2, 2)))
try:
    mfg.solve_master(restless, method="two-point", grid=split(points), solver="textbook")
except ConvergenceError as error:
    message = str(error)
assert "cycles" in message
print(message)

# %% [markdown]
# ## A better way
#
# Four changes make the package's default, `method="spline"`.
#
# 1. **Weights that get straight lines right.** Ask for $\sum_p b_p = 1$ and $\sum_p b_p \log L^p = \log L$, as far as
#    the points allow, and use what freedom is left to be smooth. Some weights are then negative, which
#    is what lets them extrapolate. Logs help because utility is nearly linear in them.
# 2. **A slope for all other directions.** Forty points span at most 39 directions out of thousands. In
#    the others we use the [saddle path](../linear/02_saddle_paths.ipynb) of each job by itself.
# 3. **A grid where the workers go.** Simulate, spread more points over the distributions that were
#    visited, solve, and repeat until the two errors are small enough.
# 4. **Fewer rounds.** A plain round passes an error on by one period. Replacing the error by its present
#    value does at once what would take dozens of rounds.

# %%
grown = mfg.solve_master(game, boom, chain=chain, states=history, periods=80, tolerance=1e-5)
assert np.allclose(grown.simulate(history, 80).values, run.values, atol=1e-3)
grown

# %% [markdown]
# ## What risk does
#
# Suppose that productivity stays at its usual level for ever, but that workers never know that it will.
# Compare them with workers who do know. Any difference is due to risk alone.
#
# :::{admonition} Predict first
# Utility is concave, and only the North's productivity is risky. Will workers shun the North? Are they
# worse off?
# :::

# %% tags=["hide-input"]
level = game.replace(start=None)  # half of the workers in each region
assert mfg.solve(level, boom, chain=chain).welfare.min() > 0
slider(two.risk, ratio=[1.1, 1.25, 1.4, 1.6, 1.8], labels={"ratio": "Productivity, one s.d. up"})

# %% [markdown]
# Nobody shuns the North, and everybody gains. The shock is symmetric in *log* productivity, and utility
# is the *log* of consumption, so a worker whose wage moved in step with productivity would not mind it at
# all. What is left is the freedom to respond: buyers turn to whichever good is cheap, and workers to
# whichever job pays. Both make values convex in the shock. Risk aversion has to be stronger than
# logarithmic, or the mean has to be held fixed in levels, for risk to be a cost. Keep that in mind
# for [France](02_france.ipynb).
#
# ## Exercises
#
# ### Exercise 1: A mean-preserving spread
#
# Lower the North's productivity in every state, so that its long-run mean is 1 in levels. Who gains now?

# %% [markdown]
# #### Solution
#
# In the long run the three states have probabilities ¼, ½ and ¼. A list gives each its own shock. Now
# both regions lose.

# %%
ratios = swing**chain.nodes / (np.array([0.25, 0.5, 0.25]) @ swing**chain.nodes)
spread = mfg.solve(level, [Shock.productivity("North", ratio=x) for x in ratios], chain=chain)
assert spread.welfare.max() < 0
(100 * spread.welfare).to_series().round(2)

# %% [markdown]
# ### Exercise 2: A closure that may come
#
# Each period there is a 10% chance that the North's productivity falls by 30% for good. How many leave
# while they wait, and how many in the end?

# %% [markdown]
# #### Solution
#
# The second state is absorbing. Here the blow falls in period 31.

# %%
waiting = mfg.Chain([0, 1], [[0.9, 0.1], [0, 1]])
closure = mfg.solve(
    level, Shock.productivity("North", ratio=0.7), chain=waiting, states=[0] * 30 + [1], periods=80
)
share = closure.workers.sel(path="counterfactual", region="North", sector="all")
assert 0.5 > share[30] > share[80]
share.sel(period=[1, 30, 80]).to_series().round(3)

# %% [markdown]
# ### Exercise 3: Better weights
#
# Give `iterate` the weights of a polynomial through all the points. With nine points, how much closer to
# the fine grid is it than the two-point rule?

# %% [markdown]
# #### Solution
#
# The weights must reproduce $1, x, \dots, x^{P-1}$, which is a linear system.

# %%
def polynomial(x, points):
    powers = np.arange(len(points))
    return x[..., None] ** powers @ np.linalg.inv(points[:, None] ** powers)


north = np.linspace(0.1, 0.9, 9)
truth = np.stack([fine.value(split(north), state)[:, 0] for state in range(3)], axis=1)
misses = {
    rule.__name__: np.abs(iterate(north, rule)[0] - truth).max()
    for rule in (two_point, polynomial)
}
assert misses["polynomial"] < misses["two_point"] / 5
pd.Series(misses)

# %% [markdown]
# ## Further reading
#
# - Egger, Erhardt and Suverato (2024), *How aggregate uncertainty shapes the spatial economy*, sections 2 and 5.
# - Bilal (2023), *Solving heterogeneous agent models with the master equation*, perturbs the same equation.
# - Krusell and Smith (1998), *Journal of Political Economy* 106(5), replace the distribution by its moments.
# - The [manual](../reference/api_mfg.md) lists the package's options and limits.
