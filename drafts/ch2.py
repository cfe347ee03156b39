# %% [markdown]
# # France
#
# With [slides](../../lectures/mean_field_games.ipynb) and a [lab](../../labs/mean_field_games.ipynb).
#
# **Does uncertainty alone change where people work?** Imagine two Frances in which productivity never
# changes. In one, everybody knows that. In the other, every year might bring a slump or a boom, and by
# chance none ever comes. Egger, Erhardt and Suverato (2024) find that the two drift far apart, and that
# some jobs lose a sixth of their value. The maps show what we find.

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

from spatialteach import mfg
from spatialteach.applications import france
from spatialteach.applications.france import figures
from spatialteach.applications.france.experiment import beside_published
from spatialteach.teaching import chart, data_note, slider

pd.set_option("display.float_format", "{:.3f}".format)
model = france.load()
game, chain = model.game, model.chain
data_note(game.economy, "The paper's data are confidential, so this is no replication.")

# %%
spline = france.Regimes.spline(model)
assert np.abs(np.average(spline.consumption_percent, weights=game.workers)) < 0.1
figures.welfare(spline)

# %% [markdown]
# The effects are hundredths of a percent. This chapter builds the model, and asks why our answer is so
# much smaller. By its end you will be able to
#
# - add occupations and ages to a dynamic spatial model, and calibrate it;
# - read a welfare number that depends on a normalisation;
# - split a numerical result into economics and interpolation error.
#
# ## Jobs and ages
#
# A job is a region, a sector and an occupation, high-skilled or low. With 22 regions and 49 sectors there
# are 2,156. A sector combines its occupations $k$ in a Cobb-Douglas bundle with shares $\epsilon_k$, so each gets a
# fixed share of the wage bill. In log changes,
#
# $$
# l_m = \sum_k \epsilon_{mk}\, l_{mk}, \qquad w_{mk} = w_m + l_m - l_{mk} .
# $$ (eq-france-bundle)
#
# The rest of the static model sees only the bundle $l_m$ and its wage $w_m$, and is the one that we know.
# Productivity also rises with a producer's workers, with an elasticity of 0.028.
#
# Each year 5% of the young grow old, and 3.45% of the old leave work for good, with a value of zero.
# Newborns replace them. They start from a young parent's job, and choose their first. Everybody chooses
# as in [the last chapter](01_master_equation.ipynb), but looks ahead to a different mix of values:
#
# $$
# \begin{pmatrix} \text{newborn} \\ \text{young} \\ \text{old} \end{pmatrix}
# \text{ look ahead to }
# \underbrace{\begin{pmatrix} 1 & 0 \\ 0.95 & 0.05 \\ 0 & 0.9655 \end{pmatrix}}_{A}
# \begin{pmatrix} W^y \\ W^o \end{pmatrix} .
# $$ (eq-france-ages)
#
# The same matrix says at what age each group arrives. So one year of the model takes a few lines. We take
# next year's values from the solution without risk, and check that we get next year's workers.

# %%
A = np.array([[1, 0], [0.95, 0.05], [0, 0.9655]])
beta, nu, path = game.economy.beta, game.economy.nu, spline.foresight
ease = np.exp(-game.moving_costs.matrix() / nu)

young, old = path.workers[0]
choosers = np.array([0.05 * young, young, old])
appeal = np.exp(beta * A @ path.values[1] / nu)
arrivals = appeal * ((choosers / (appeal @ ease.T)) @ ease)
assert np.allclose(A.T @ arrivals, path.workers[1], rtol=1e-4)

# %% [markdown]
# ## Calibration
#
# The paper measures its fundamentals in four steps, and the package has a function for each.
#
# | What | From | The idea | In `mfg` |
# |---|---|---|---|
# | Trade costs | Trade shares | In $\pi_{nn}\pi_{ii}/(\pi_{ni}\pi_{in})$ all cancels but the cost, to the power $2\theta$ | `head_ries` |
# | Moving costs | Moves between jobs | Fixed effects absorb the values, so PPML needs no expectations | `estimate_moving_costs` |
# | Productivity, deficits | Trade and factor payments | Find those under which the data are an equilibrium | `invert_productivity`, `invert_deficits` |
# | Risk | Twelve years of productivity | An AR(1), with a volatility for each producer | `estimate_process` |
#
# We cannot see its workers and firms. Our stand-in has France's real geography, population and
# input-output table. We set the rest to moments that the paper publishes about its *data*, and nothing to
# its *results*.

# %% tags=["hide-input"]
france.moments(model)

# %% [markdown]
# Volatilities, moving costs and the median trade cost were aimed at. Cost shares were not: the national
# accounts give materials a much larger share than the paper's firms do. Moving between most pairs of
# sectors is out of the question, and about 98% of workers keep their job each year.
#
# All producers share one chain with three states, Tauchen's. In the high state each is three of its own
# standard deviations above its mean, and in the low state as far below.

# %% tags=["hide-input"]
states = ["low", "usual", "high"]
pd.DataFrame(chain.transitions, states, states).map("{:.4f}".format)

# %% [markdown]
# ## Five points in 4,312 dimensions
#
# The paper's grid has five distributions. It solves a *myopic* problem, in which workers believe that the
# distribution will never change, and takes the start, one year on, as far in the opposite direction, and
# 25 and 50 years on. Here are the weights that each game puts on each point, averaged over the iteration,
# in the usual state.

# %%
two_point = france.Regimes.two_point(model)
two_point.weights().xs("usual", level=1)

# %% [markdown]
# The first three points and the last two form islands. Workers who start today never look at the distant
# points, so they never see the crowding that their own moves will cause. The errors show it.

# %%
for equation in ("bellman", "kolmogorov"):
    assert spline.error(equation) < min(0.01, two_point.error(equation) / 10)
figures.errors(spline, two_point)

# %% [markdown]
# The spikes are years in which the nearest pair changes. These are the largest errors of any job, relative
# to that job's own value or size, which is a stricter test than the paper's absolute one. The spline meets
# it with {eval}`len(spline.uncertainty.solution.points)` points.
#
# ## What uncertainty does
#
# The paper reports the percent change in each job's lifetime value, $100\,(V^{\text{risk}}/V^{\text{foresight}} - 1)$. Here is
# its distribution over jobs for the old, and then for the young.

# %% tags=["hide-input"]
beside_published(spline, two_point, "old")

# %% tags=["hide-input"]
beside_published(spline, two_point, "young")

# %%
young_pay, old_pay = spline.consumption_percent.mean(axis=1)
assert spline.percent[0].min() < 0 < spline.percent[0].max()
assert np.corrcoef(spline.consumption_percent)[0, 1] > 0.99

# %% [markdown]
# As in the paper, some jobs gain and some lose: risk is a source of comparative advantage. But our spread
# is a small fraction of theirs. As a share of consumption, the mean over jobs is
# {eval}`f"{young_pay:+.3f}%"` for the young and {eval}`f"{old_pay:+.3f}%"` for the old. The two ages fare almost alike, since
# hardly anybody at either age moves because of a shock that is gone in two years.
#
# Why so little? We saw the reason with two jobs. The shock is symmetric in logs and utility is
# logarithmic, so a wage that moves with productivity is no burden. Only the bends matter: relative prices
# that move more one way than the other, and the option to leave.
#
# :::{admonition} Predict first
# Differences in values are small but lasting. After a hundred years, will any job be 1% larger or smaller
# because of risk?
# :::

# %% tags=["hide-input"]
def draw(year=100):
    risky, safe = (x.workers[year].sum(axis=0) for x in (spline.uncertainty, spline.foresight))
    fig, ax = chart(
        x="A job's workers, against perfect foresight (%)",
        y="Jobs (log scale)",
        alt="The histogram widens with the years, but stays within a third of a percent.",
    )
    ax.hist(100 * (risky / safe - 1), bins=np.linspace(-0.3, 0.3, 61), log=True)
    ax.set_ylim(0.5, 3000)
    return fig


assert np.abs(spline.uncertainty.workers.sum(1) / spline.foresight.workers.sum(1) - 1).max() < 0.003
slider(draw, year=[1, 5, 10, 25, 50, 100], labels={"year": "Year"})

# %% [markdown]
# None is. Workers do move a good deal, because the start is no steady state, but they move alike in both
# regimes. The ranking of jobs hardly changes either.

# %% tags=["hide-input"]
figures.reallocation(spline, 100)

# %% tags=["hide-input"]
figures.ranks(spline)

# %% [markdown]
# ## Economics or interpolation?
#
# The spline's errors are small, so take its spread as the economics, and the two-point method's departure
# from it as interpolation error. All columns are standard deviations over jobs, in points.

# %%
parts = france.spread(spline, two_point)
start, end = parts.loc["year 0"].loc["old"], parts.loc["year 100"].loc["old"]
assert start["interpolation error"] < 0.2 * start["economics"]
assert start["error in one regime"] > 3.77
parts

# %% [markdown]
# At the start the two-point method gets the *effect* of risk nearly right. Its error is
# {eval}`f"{start['interpolation error'] / start['economics']:.0%}"` of the true spread, and grows to
# {eval}`f"{end['interpolation error'] / end['economics']:.0%}"` after a century. But look at the last column. Its *values* are wrong
# by {eval}`f"{start['error in one regime']:.0f}"` points, which is more than the paper's whole spread. It gets the effect right only
# because we gave both regimes the same grid, so that they make the same mistake.
#
# We cannot say whether that is what lies behind the published spread. The authors' data differ from ours,
# and their mean value is ten times ours. The lesson is for your own work: when an effect is a small
# difference between two large computed numbers, show that it survives a better grid.
#
# ## Exercises
#
# ### Exercise 1: A percent of what?
#
# Utility is measured from the worst-paid job. Measure it from a thousandth of that job's consumption, which
# adds $\log 1000$ to every year's utility. What happens to the paper's measure for the old, and to the
# consumption equivalent?

# %% [markdown]
# #### Solution
#
# The old get that constant for an expected, discounted $1/(1 - 0.9655\,\beta)$ years, in every job and regime. No
# choice changes, and neither does the difference in values, which is all that the consumption equivalent
# uses. The percent change shrinks.

# %%
years = 1 / (1 - 0.9655 * beta)
change = spline.uncertainty.values[0, 1] - path.values[0, 1]
assert np.allclose(100 * np.expm1(change / years), spline.consumption_percent[1])
shifted = 100 * change / (path.values[0, 1] + years * np.log(1000))
assert shifted.std() < spline.percent[0, 1].std() / 5
pd.Series({"As published": spline.percent[0, 1].std(), "Shifted": shifted.std()}, name="s.d.")

# %% [markdown]
# ### Exercise 2: Stronger risk aversion
#
# Set $\sigma = 3$. What does risk cost the average worker at the start? For speed use a grid of one point, which
# leaves all else to the slopes, and first check that shortcut at $\sigma = 1$.

# %% [markdown]
# #### Solution
#
# Now risk is a cost, and a far larger one.

# %%
def average_gain(sigma):
    wary = game.replace(economy=game.economy.replace(risk_aversion=sigma))
    safe = mfg.solve_master(wary, grid=[wary.workers])
    risky = mfg.solve_master(wary, model.volatility, chain=chain, grid=[wary.workers])
    return 100 * mfg.compare(safe.simulate(periods=2), risky.simulate(periods=2)).average_welfare


gains = pd.Series({sigma: average_gain(sigma) for sigma in (1, 3)}, name="% of consumption")
assert abs(gains[1] - 100 * spline.result.average_welfare) < 0.01
assert gains[3] < -0.1
gains

# %% [markdown]
# ### Exercise 3: Twelve years of data
#
# Simulate twelve years of productivity with a persistence of 0.5, and estimate it as the paper does. What
# true persistence would give the paper's estimate of 0.503?

# %% [markdown]
# #### Solution
#
# A fixed effect for each producer takes up part of every long swing, which is Nickell's bias. An estimate of
# one half points to a truth near 0.7.

# %%
def estimated(persistence):
    rng = np.random.default_rng(0)
    z = rng.normal(size=(12, *model.volatility.shape))
    for t in range(1, 12):
        z[t] = persistence * z[t - 1] + np.sqrt(1 - persistence**2) * z[t]
    return mfg.estimate_process(0.05 * z, rng.lognormal(size=z.shape)).persistence


estimates = pd.Series({truth: estimated(truth) for truth in (0.5, 0.6, 0.7)}, name="Estimate")
assert estimates[0.6] < 0.503 < estimates[0.7] + 0.01
estimates

# %% [markdown]
# ## Further reading
#
# - Egger, Erhardt and Suverato (2024), *How aggregate uncertainty shapes the spatial economy*, sections 6 and 7.
# - Artuç and McLaren (2015), *Journal of International Economics* 97(2), estimate moving costs by PPML.
# - Lucas (1987), *Models of Business Cycles*, first found that fluctuations cost very little.
