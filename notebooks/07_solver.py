# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: kernelspec,jupytext,-jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How the filters are solved
#
# *Appendices A.1, A.2 and A.5.* The [L1 penalty](01_simulations.ipynb) has a corner at zero, so setting a derivative to zero
# cannot find the trend. The paper swaps each problem for a smooth one with bounds, and solves that by an
# interior-point method. Does it reach the right answer?

# %% tags=["hide-input", "nbval-ignore-output"]
import cvxpy as cp
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import l1lib
from l1lib import plots, sources
from replication.baseline import between
from replication.notebook import Notebook
from replication.text import show

notebook = Notebook("07_solver")

# %% tags=["parameters"]
prices = "sp500"  # a bundled market or a file
column = None  # of that file, if it is in doubt
end = "2010-12-31"
n = 250  # days up to the end; few, as this notebook builds dense matrices
lam_level = 0.05  # λ1, on changes of level
lam_trend = 1.0  # λ2, on changes of slope
sizes = [1000, 10000, 100000]  # of the random walks on which the solvers are compared
shares = [0.0001, 0.01, 0.5]  # λ over λmax for that comparison
seed = 0
output_dir = None  # a folder for figures/ and results/

# %% tags=["hide-input"]
notebook.start(output_dir)
signal = np.log(between(sources.load_prices(prices, column), None, end).iloc[-n:])
y = signal.to_numpy()

# %% [markdown]
# ## The dual problem
#
# Each filter minimises $\tfrac12 \lVert y - x \rVert_2^2 + \lambda \lVert D x \rVert_1$, where $y$ is the log price and $x$ its trend.
# $D$ takes second differences for L1-T, first differences for L1-C, and both for L1-TC.
#
# Now $\lambda \lvert z \rvert$ is the largest $\nu z$ with $\lvert \nu \rvert \le \lambda$. Write the penalty that way, and the best trend for a
# given $\nu$ is $x = y - D^\top \nu$. What is left is the *dual*, which has bounds but no corner:
#
# $$\min_\nu \tfrac12 \nu^\top D D^\top \nu - y^\top D^\top \nu \quad \text{with } \lvert \nu \rvert \le \lambda$$

# %%
D1, D2 = (np.diff(np.eye(len(y)), order, axis=0) for order in (1, 2))
both = np.vstack([D1, D2]), np.repeat([lam_level, lam_trend], [len(D1), len(D2)])
problems = {"L1-T": (D2, lam_trend), "L1-C": (D1, lam_level), "L1-TC": both}


def dual(D, lam):
    nu = cp.Variable(len(D))
    problem = cp.Problem(
        cp.Minimize(cp.sum_squares(D.T @ nu) / 2 - D @ y @ nu), [cp.abs(nu) <= lam]
    )
    problem.solve(cp.CLARABEL, tol_gap_abs=1e-12, tol_gap_rel=1e-12, tol_feas=1e-12)
    return nu.value


# %% tags=["hide-input"]
fits = {
    "L1-T": l1lib.trend_filter(signal, lam_trend, method="interior-point"),
    "L1-C": l1lib.level_filter(signal, lam_level, method="interior-point"),
    "L1-TC": l1lib.mixed_filter(signal, lam_level, lam_trend),
}
duals = {name: dual(*problem) for name, problem in problems.items()}
top, bottom = plt.subplots(2, figsize=(8, 5), sharex=True)[1]
plots.trend(signal, fits["L1-T"], log=True, ax=top).label_outer()
scaled = pd.Series(duals["L1-T"] / lam_trend, signal.index[1:-1]).round(4)
at_breaks = scaled[fits["L1-T"].breaks]
bottom.plot(scaled, color="black", label="Dual")
bottom.plot(at_breaks, "o", color=plots.COLOURS["L1-T"], markersize=4, mfc="white", label="Break")
bottom.set(xlabel="Date", ylabel="ν / λ")
plots.legend_beside(bottom)
notebook.figure("fig22_dual")

# %% [markdown]
# ## The interior-point method
#
# That used a general solver. The paper's own method keeps $\nu$ strictly inside its bounds. Each bound has a *slack*,
# $s_\pm = \lambda \mp \nu$, and pushes back with a force $\mu_\pm > 0$. The method seeks the point where
#
# $$D D^\top \nu - D y + \mu_+ - \mu_- = 0, \qquad \mu_\pm s_\pm = 1 / \tau$$
#
# It takes one Newton step towards that point, raises $\tau$, and repeats. The sum of all $\mu s$ is the *duality gap*,
# which says how far the objective may still be from its minimum.


# %%
def interior_point(D, lam):
    Q, nu, mu = D @ D.T, np.zeros(len(D)), np.ones((2, len(D)))
    for _ in range(100):
        slack = np.array([lam - nu, lam + nu])
        if np.sum(mu * slack) < 1e-11:
            break
        push = np.mean(mu * slack) / 10 / slack  # 1 / τs, aiming at a tenth of the gap
        system = Q + np.diag(np.sum(mu / slack, axis=0))
        d_nu = np.linalg.solve(system, D @ y - Q @ nu - push[0] + push[1])
        d_slack = np.array([-d_nu, d_nu])
        d_mu = push - mu - mu * d_slack / slack
        step = 0.99 / max(1, np.max(-d_slack / slack), np.max(-d_mu / mu))  # stay inside
        nu, mu = nu + step * d_nu, mu + step * d_mu
    return nu


# %% tags=["hide-input"]
def miss(name, nu):
    return np.abs(y - problems[name][0].T @ nu - fits[name].trend).max()


general = {name: miss(name, nu) for name, nu in duals.items()}
looped = {name: miss(name, interior_point(*problem)) for name, problem in problems.items()}
misses = pd.DataFrame({"The general solver": general, "The loop above": looped})
notebook.say("agreement")

# %% [markdown]
# ## Bands make it fast
#
# Nearly all the work is the linear system in $D D^\top$ plus a diagonal. Each difference shares prices only with its
# neighbours, so the entries lie in a narrow band. A band solver then takes time in proportion to $n$, not $n^3$.
# L1-TC has two sets of unknowns, and its band appears once they are interleaved.


# %% tags=["hide-input"]
def interleaved(shift):
    return both[0][np.argsort(np.r_[np.arange(len(D1)), np.arange(len(D2)) + shift])]


matrices = {
    "L1-C": D1,
    "L1-T": D2,
    "L1-TC": interleaved(0.5),
    "L1-TC, reordered": interleaved(-0.5),
}
half = {}
for ax, (name, D) in zip(plt.subplots(1, 4, figsize=(8, 2.5))[1], matrices.items(), strict=True):
    rows, columns = np.nonzero(D @ D.T)
    half[name], colour = np.abs(rows - columns).max(), plots.COLOURS[name.partition(",")[0]]
    alpha = np.where(rows < columns, 0.3, 1)
    ax.scatter(columns + 1, rows + 1, s=36, color=colour, marker="s", alpha=alpha, linewidth=0)
    ax.set(xlim=(0.5, 16.5), ylim=(16.5, 0.5), aspect=1, xlabel="Column", ylabel="Row")
    ax.set(title=name, xticks=[1, 8, 16], yticks=[1, 8, 16])
    ax.label_outer()
diagonals, triangle = 2 * pd.Series(half) + 1, pd.Series(half) + 1
notebook.figure("fig23_bands")

# %% [markdown]
# The paper speaks of 6 bands or 3, and does not say how it counts. A symmetric matrix has an odd number of diagonals,
# but a solver stores only the main one and those on one side.

# %% tags=["hide-input"]
show(pd.DataFrame({"All diagonals": diagonals, "The main one and one side": triangle}))
notebook.say("bands")

# %% [markdown]
# The paper does not mention that L1-TC's $D D^\top$ is singular: second differences are made of first ones. Its dual is
# then not unique, though its trend is. The library solves [an equivalent five-diagonal system](../docs/solvers.md) for all
# three filters, and adapts $\tau$ at each step.

# %% tags=["hide-input"]
ax = plt.subplots(figsize=(8, 3.4))[1]
steps = {}
for name, fit in fits.items():
    gaps = [float(f"{gap:.2g}") for gap in fit.gap_history]
    steps[name] = sum(gap > 1e-8 for gap in gaps)
    ax.plot(gaps, "o-", color=plots.COLOURS[name], markersize=3, label=name)
ax.set(xlabel="Newton step", ylabel="Relative duality gap (log scale)")
ax.locator_params(axis="x", integer=True)
plots.log_scale(ax)
ax.legend(loc="lower left")
notebook.figure("fig24_duality_gap")

# %% [markdown]
# ## A second opinion
#
# By default the library solves L1-T and L1-C another way. It searches for the breaks directly, which is exact and
# [much faster](../docs/performance.md). So the two methods can check each other on long random walks.

# %% tags=["hide-input"]
rng, distances = np.random.default_rng(seed), {}
for size in sizes:
    walk = rng.normal(0, 0.01, size).cumsum()
    for name, order, solve in (("L1-T", 2, l1lib.trend_filter), ("L1-C", 1, l1lib.level_filter)):
        lams = np.multiply(shares, l1lib.lambda_max(walk, order))
        apart = [solve(walk, k).trend - solve(walk, k, method="interior-point").trend for k in lams]
        distances[f"{name}, n = {size:,}"] = np.abs(apart).max(axis=1) / np.ptp(walk)
distances = pd.DataFrame(distances, [f"λ = {share:g} λmax" for share in shares]).T
notebook.say("second_opinion")

# %% [markdown]
# ## Finding

# %% tags=["hide-input"]
dense_hp = np.linalg.solve(np.eye(len(y)) + 2 * 1000 * D2.T @ D2, y)
hp_miss = np.abs(l1lib.hp_filter(y, 1000).trend - dense_hp).max()
top_miss = np.abs(np.linalg.solve(D2 @ D2.T, D2 @ y)).max() / l1lib.lambda_max(y) - 1
misprinted = D2.copy()
misprinted[-1, -2] = 2
notebook.record(
    **{f"dual_{name.lower().replace('-', '_')}": general[name] < 1e-5 for name in problems},
    hp_closed_form=hp_miss < 1e-6,
    lambda_max_formula=abs(top_miss) < 1e-5,
    level_is_steps=(np.abs(D1 @ fits["L1-C"].trend) < 1e-8).mean() > 0.5,
    d2_as_printed=np.allclose(misprinted @ np.arange(len(y)), 0),
    trend_is_straight_segments=(np.abs(D2 @ fits["L1-T"].trend) < 1e-8).mean() > 0.5,
    level_diagonals=diagonals["L1-C"],
    trend_diagonals=diagonals["L1-T"],
    mixed_diagonals=diagonals["L1-TC"],
    three_or_six_bands=diagonals[list(problems)].isin([3, 6]).all(),
    interior_point_converges=distances.max(axis=None) < 1e-5,
)
notebook.finish()
notebook.say("finding")

# %% [markdown]
# That ends the paper. With the filters checked, we return to its backtest:
# [which reading of it comes nearest to Table 1?](13_nearest_reading.ipynb)
