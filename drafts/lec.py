# %% [markdown]
# # Mean field games
#
# Aggregate risk that never stops, and what it does to France
#
# Chapters: [the master equation](../book/mfg/01_master_equation.ipynb) and [France](../book/mfg/02_france.ipynb)

# %% [markdown]
# Notes: Eighty minutes: 25 on the master equation with two jobs, 20 on interpolation and its errors, 30 on France, and 5 for the lab.

# %% tags=["remove-cell"]
import pandas as pd

from spatialteach.applications import france
from spatialteach.applications.france import figures
from spatialteach.teaching import mfg_figures, slider

pd.set_option("display.float_format", "{:.2f}".format)
two = mfg_figures.TwoJobs()
model = france.load()
spline, two_point = france.Regimes.spline(model, tolerance=2e-3), france.Regimes.two_point(model)
parts = france.spread(spline, two_point).xs("old", level=1)

# %% [markdown]
# ## What is a job in a boom town worth?
#
# - It depends on whether the boom lasts. Nobody knows.
# - It depends on how many others come. They are asking the same question.
# - Perfect foresight gives one path, and an event tree a few.
# - With three states and 100 years there are $3^{100}$.
#
# So stop solving for paths. Solve for **functions**.

# %% [markdown]
# Notes: Ask for examples: shale towns, mining regions. Recall that perturbation handled risk by keeping it small.

# %% [markdown]
# ## The state is a distribution
#
# - $q$: productivity, a Markov chain with transitions $\Pi$
# - $L$: the workers in every job
# - Together they fix wages, and so utility $u_m(L, q)$
#
# People work, then move, then see $q'$. They expect job $m$ to be worth
#
# $$
# W_m(L, q) = \sum_{q'} \Pi_{qq'}\, V_m\big(L'(L, q),\, q'\big)
# $$

# %% [markdown]
# Notes: Stress that L' is not random: tastes average out, and the next state comes after the move.

# %% [markdown]
# ## The master equation
#
# **Bellman**: each worker does her best, given $L'$
#
# $$
# V_m(L, q) = u_m(L, q) + \nu \log \sum_{m'} e^{(\beta W_{m'} - \tau_{mm'})/\nu}
# $$
#
# **Kolmogorov**: $L'$ is what their choices add up to
#
# $$
# L'_{m'}(L, q) = \sum_m \mu_{mm'} L_m, \qquad \mu_{mm'} \propto e^{(\beta W_{m'} - \tau_{mm'})/\nu}
# $$

# %% [markdown]
# Notes: Draw the loop on the board: W gives the moves, the moves give L', and W is the value at L'. Both equations are old friends; only W is new.

# %% [markdown]
# ## With two jobs we can draw it

# %%
two.values()

# %% [markdown]
# Notes: The slope is congestion. The distance between the curves is the shock, discounted by its persistence.

# %% [markdown]
# ## Any history is then cheap

# %%
two.history()

# %% [markdown]
# Notes: Workers lag the booms, and never fully follow them: moving is dear and booms end.

# %% [markdown]
# ## Question: will risk-averse workers shun the North?
#
# Only the North's productivity is risky. It is symmetric in logs, and utility is $\log c$.
#
# Productivity in fact never changes. Against workers who know that, are ours
#
# 1. fewer in the North, and worse off?
# 2. as many, and worse off?
# 3. as many, and better off?

# %% [markdown]
# Notes: Take a vote, and give pairs three minutes. Most choose the first.

# %% [markdown]
# ## Risk is an option

# %%
slider(two.risk, ratio=[1.1, 1.25, 1.4, 1.6, 1.8], labels={"ratio": "Productivity, one s.d. up"})

# %% [markdown]
# Notes: The third. Log utility is neutral to a risk in logs. Buyers and workers can respond, which makes values convex. With the mean fixed in levels, everybody loses.

# %% [markdown]
# ## A grid of games
#
# Keep $V$ at $P$ distributions, and interpolate between them:
#
# $$
# V(L', q') \approx \sum_p b_p(L')\, V(L^p, q')
# $$
#
# 1. Guess that nobody moves.
# 2. Find the weights of each game's $L'$, and so $W$.
# 3. Update $V$ by Bellman, and $L'$ by Kolmogorov. Repeat.
#
# Egger, Erhardt and Suverato (2024) weight the **two nearest** of **five** points.

# %% [markdown]
# Notes: Five points times three states is their fifteen games. At given weights this is a contraction; but the weights move, and it can cycle.

# %% [markdown]
# ## Two nearest points cannot draw a straight line

# %%
mfg_figures.straight_line()

# %% [markdown]
# Notes: The function is f(x) = x. Beyond a pair the rule turns back, and where the pair changes it jumps. In many dimensions we are almost never between two points.

# %% [markdown]
# ## How wrong, if we do not know the answer?
#
# 1. At any $(L, q)$, decide with the interpolated $W$.
# 2. Go to the $L'$ that results, and compute $V(L', q')$ for each $q'$.
# 3. Their mean is a second opinion of $W$. Decide again.
#
# The change in $V$ is the **Bellman error**, and that in $L'$ the **Kolmogorov error**.
#
# Each is one period's mistake. A lifetime adds up about $1/(1 - \beta)$ of them.

# %% [markdown]
# Notes: This is the Euler-equation error of macroeconomics. It needs no true solution, so it works at any scale.

# %% [markdown]
# ## A better way
#
# - **Weights** that are smooth, and exact for functions linear in $\log L$
# - **Slopes** from each job's saddle path, in directions that the grid misses
# - **A grid** that grows where simulated workers go, until the errors are small
# - **Present values** of errors, so that the iteration takes far fewer rounds

# %% [markdown]
# Notes: Without the slopes the grid chases its own tail: it cannot see congestion in any direction that it has not yet visited.

# %% [markdown]
# ## France
#
# - 22 regions × 49 sectors × 2 skills = 2,156 jobs
# - The young grow old at 5% a year, and the old leave at 3.45%
# - Productivity is low, usual or high, everywhere at once
# - The experiment: it stays usual for 100 years, known or not
#
# The paper's data are confidential. Ours are a **stand-in**: real geography, population and
# input-output table, with the published moments.

# %% [markdown]
# Notes: Say clearly that this is no replication. Nothing is set to match the results.

# %% [markdown]
# ## The errors in 4,312 dimensions

# %%
figures.errors(spline, two_point)

# %% [markdown]
# Notes: The largest relative error of any job and age. Spikes are years in which the nearest pair changes.

# %% [markdown]
# ## What uncertainty is worth

# %%
figures.welfare(spline)

# %% [markdown]
# Notes: Hundredths of a percent, and alike at both ages. We made small producers the volatile ones, so small regions gain most from the option.

# %% [markdown]
# ## Workers move, but alike in both regimes

# %%
figures.reallocation(spline, 100)

# %% [markdown]
# Notes: The start is no steady state, so jobs leave the diagonal. The crosses stay inside the circles.

# %% [markdown]
# ## Question: why is the published spread so much larger?
#
# Across the jobs of the old, the percent change in value has a standard deviation of
#
# - 3.77 in the paper
# - {eval}`f"{parts.iloc[0]['economics']:.2f}"` here
#
# Name three suspects. How would you test each, if you had the authors' data?

# %% [markdown]
# Notes: Different data; a percent of a value whose zero is arbitrary; interpolation error. The last is tested by changing the grid.

# %% [markdown]
# ## Economics or interpolation?
#
# Standard deviations over the jobs of the old, in points

# %%
parts

# %% [markdown]
# Notes: Two-point values are far out, but with one grid for both regimes the errors nearly cancel. We cannot tell whether they did in the paper.

# %% [markdown]
# ## To take away
#
# - With aggregate risk, the state is the distribution.
# - Measure your errors, job by job.
# - Log utility does not mind a risk in logs.
# - A percent of a value is not a percent of consumption.
# - A small difference of large numbers must survive a better grid.
#
# In the [lab](../labs/mean_field_games.ipynb) you write the solver, and its error.

# %% [markdown]
# Notes: The lab takes three hours. Its fourth task is the heart of it.
