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
# *Appendices A.1, A.2 and A.5.* The L1 penalty has a corner at zero, so calculus alone cannot find
# the trend. The paper turns each problem into a smooth one with bounds, and solves that with an
# interior-point method on band matrices. Does that give the right answer?

# %%
import cvxpy as cp
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import l1lib
from l1lib import plots
from l1lib.sources import load_prices
from replication.baseline import between
from replication.notebook import Notebook
from replication.text import below, listed, say, show

notebook = Notebook("solver")

# %% tags=["parameters"]
prices = notebook.default("prices")  # a bundled market or a file
column = notebook.default("column")  # of that file, if it is in doubt
end = notebook.default("end")
n = notebook.default("n")  # days up to the end; few, as this notebook builds dense matrices
lam_level = notebook.default("lam_level")  # λ1
lam_trend = notebook.default("lam_trend")  # λ2
sizes = notebook.default("sizes")  # of the random walks on which the solvers are compared
shares = notebook.default("shares")  # λ over λmax for that comparison
seed = notebook.default("seed")
output_dir = None  # a folder for figures/ and results/

# %%
notebook.start(output_dir)
signal = np.log(between(load_prices(prices, column), None, end).iloc[-n:])
y = signal.to_numpy()
D1, D2 = (np.diff(np.eye(len(y)), order, axis=0) for order in (1, 2))

# %% [markdown]
# ## The duals (A.1)
#
# Since $\lambda \lvert z \rvert$ is the largest $\nu z$ with $\lvert \nu \rvert \le \lambda$, each
# filter has the dual
#
# $$\min_\nu \tfrac12 \nu^\top D D^\top \nu - y^\top D^\top \nu \quad \text{with }
#   \lvert \nu \rvert \le \lambda, \qquad x = y - D^\top \nu$$
#
# $D$ is $D_2$ for L1-T, $D_1$ for L1-C, and one above the other for L1-TC. We give these duals to a
# general convex solver, and compare the trends with the library's.

# %%
problems = {
    "L1-T": (D2, lam_trend),
    "L1-C": (D1, lam_level),
    "L1-TC": (np.vstack([D1, D2]), np.repeat([lam_level, lam_trend], [len(D1), len(D2)])),
}
fits = {
    "L1-T": l1lib.trend_filter(signal, lam_trend, method="interior-point"),
    "L1-C": l1lib.level_filter(signal, lam_level, method="interior-point"),
    "L1-TC": l1lib.mixed_filter(signal, lam_level, lam_trend),
}
duals, misses = {}, {}
for name, (D, bound) in problems.items():
    nu = cp.Variable(len(D))
    dual = cp.Problem(cp.Minimize(cp.sum_squares(D.T @ nu) / 2 - D @ y @ nu), [cp.abs(nu) <= bound])
    dual.solve(cp.CLARABEL, tol_gap_abs=1e-12, tol_gap_rel=1e-12, tol_feas=1e-12)
    duals[name], misses[name] = nu.value, np.abs(y - D.T @ nu.value - fits[name].trend).max()
    notebook.record(**{f"dual_{name.lower().replace('-', '_')}": misses[name] < 1e-5})
say(
    f"Largest differences: {listed(f'{name} {below(miss, 1e-5)}' for name, miss in misses.items())}."
)

# %% [markdown]
# The dual shows why breaks are rare: the trend can bend only where $\nu$ touches its bound.

# %%
top, bottom = plt.subplots(2, figsize=(8, 5), sharex=True)[1]
plots.trend(signal, fits["L1-T"], log=True, ax=top).set_xlabel("")
nu = pd.Series(duals["L1-T"] / lam_trend, signal.index[1:-1]).round(4)
at_breaks = nu[fits["L1-T"].breaks]
bottom.plot(nu, color="black", label="Dual")
bottom.plot(at_breaks, "o", color=plots.COLOURS["L1-T"], markersize=4, mfc="white", label="Break")
bottom.set(xlabel="Date", ylabel="ν / λ")
plots.legend_beside(bottom)
notebook.figure("fig22_dual")
print(f"ν / λ at the {len(at_breaks)} breaks:", *(f"{value:+.3f}" for value in at_breaks))

# %% [markdown]
# Two closed forms of the paper can be checked on the same dense matrices: HP's
# $x = (I + 2 \lambda D^\top D)^{-1} y$, and $\lambda_{\max}$, the largest dual when no bound binds.

# %%
dense_hp = np.linalg.solve(np.eye(len(y)) + 2 * 1000 * D2.T @ D2, y)
hp_miss = np.abs(l1lib.hp_filter(y, 1000).trend - dense_hp).max()
top_miss = np.abs(np.linalg.solve(D2 @ D2.T, D2 @ y)).max() / l1lib.lambda_max(y) - 1
misprinted = D2.copy()
misprinted[-1, -2] = 2
notebook.record(hp_closed_form=hp_miss < 1e-6, lambda_max_formula=abs(top_miss) < 1e-5)
notebook.record(level_is_steps=(np.abs(D1 @ fits["L1-C"].trend) < 1e-8).mean() > 0.5)
notebook.record(d2_as_printed=np.allclose(misprinted @ np.arange(len(y)), 0))
notebook.record(trend_is_straight_segments=(np.abs(D2 @ fits["L1-T"].trend) < 1e-8).mean() > 0.5)
say(f"HP differs by {below(hp_miss)}, and λmax by a share of {below(top_miss, 1e-5)}.")

# %% [markdown]
# ## The bands (A.5)
#
# Each Newton step solves a system in $D D^\top$ plus a diagonal. Its entries lie in a narrow band,
# so a step takes time in proportion to $n$, not $n^3$. For L1-TC the band appears once the two duals
# are interleaved.

# %%
interleaved = np.argsort(np.r_[np.arange(len(D1)), np.arange(len(D2)) + 0.5])
matrices = {"L1-C": D1, "L1-T": D2, "L1-TC": problems["L1-TC"][0][interleaved]}
bands = {}
for ax, (name, D) in zip(plt.subplots(1, 3, figsize=(8, 3))[1], matrices.items(), strict=True):
    Q = D @ D.T
    rows, columns = np.nonzero(Q)
    bands[name] = 2 * np.abs(rows - columns).max() + 1, len(Q), np.linalg.matrix_rank(D)
    ax.plot(columns + 1, rows + 1, "s", color=plots.COLOURS[name], markersize=6)
    ax.set(xlim=(0.5, 16.5), ylim=(16.5, 0.5), aspect=1, xlabel="Column", ylabel="Row")
    ax.set(title=f"{name}: {bands[name][0]} diagonals", xticks=[1, 8, 16], yticks=[1, 8, 16])
notebook.figure("fig23_bands")
bands = pd.DataFrame(bands, ["Diagonals", "Rows", "Rank"]).T
notebook.record(level_diagonals=bands.Diagonals["L1-C"], trend_diagonals=bands.Diagonals["L1-T"])
notebook.record(mixed_diagonals=bands.Diagonals["L1-TC"])
notebook.record(three_or_six_bands=bands.Diagonals.isin([3, 6]).all())
notebook.record(band_is_positive_definite=(bands.Rows == bands.Rank)[["L1-C", "L1-T"]].all())
show(bands)

# %% [markdown]
# The L1-TC matrix is singular, which the paper does not mention: its dual is not unique, though its
# trend is. The library solves [an equivalent five-diagonal system](../docs/solvers.md) for all three.
#
# ## The interior-point method (A.2)
#
# The bounds are replaced by a logarithmic barrier, which is lowered as Newton's method proceeds.
# The *duality gap* bounds how far the objective is above its minimum, so it certifies the answer.

# %%
ax = plt.subplots(figsize=(6.5, 3.6))[1]
steps = {}
for name, fit in fits.items():
    gaps = [float(f"{gap:.2g}") for gap in fit.gap_history]
    steps[name] = sum(gap > 1e-8 for gap in gaps)
    ax.plot(gaps, "o-", color=plots.COLOURS[name], markersize=3, label=name)
ax.set(xlabel="Newton step", ylabel="Relative duality gap (log scale)")
ax.locator_params(axis="x", integer=True)
plots.log_scale(ax)
plots.legend_beside(ax)
notebook.figure("fig24_duality_gap")
say(f"Steps to a gap of 1e-08: {listed(f'{name} {count}' for name, count in steps.items())}.")

# %% [markdown]
# ## Agreement with the exact solvers
#
# By default the library does not use this method. It searches for the breaks directly, which is exact
# and [much faster](../docs/performance.md). Each cell is the largest distance between the two trends
# of a random walk, as a share of the walk's range.

# %%
rng = np.random.default_rng(seed)
distances = {}
for size in sizes:
    walk = rng.normal(0, 0.01, size).cumsum()
    for name, order, solve in (("L1-T", 2, l1lib.trend_filter), ("L1-C", 1, l1lib.level_filter)):
        lams = np.multiply(shares, l1lib.lambda_max(walk, order))
        apart = [
            solve(walk, lam).trend - solve(walk, lam, method="interior-point").trend for lam in lams
        ]
        distances[f"{name}, n = {size:,}"] = np.abs(apart).max(axis=1) / np.ptp(walk)
distances = pd.DataFrame(distances, [f"λ = {share:g} λmax" for share in shares]).T
show(distances.map(below, bound=1e-5))

# %% [markdown]
# ## Finding

# %%
notebook.record(interior_point_converges=distances.max(axis=None) < 1e-5)
notebook.finish()
say(f"""
The paper's duals give the library's trends, with differences of {below(max(misses.values()), 1e-5)}.
Its interior-point method needs at most {max(steps.values())} steps here, and its distance from the
exact solvers is {below(distances.max(axis=None), 1e-5)} up to n = {max(sizes):,}. The bands have
{listed(bands.Diagonals)} diagonals, where the paper says 3 or 6.
""")

# %% [markdown]
# That ends the paper. What it leaves open is whether its result is real, starting with
# [how much depends on unstated choices](08_specification_curve.ipynb).
