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
# # Real series: gaps, uneven dates, and a λ that you can choose
#
# *Not in the paper.* Real series have holes, and few people know what λ they want. How does the filter cope?
# And since its penalty shrinks every bend, are the slopes better once that is undone?

# %% tags=["hide-input", "nbval-ignore-output"]
import matplotlib.pyplot as plt
from statsmodels.datasets import co2 as mauna_loa

import l1lib
from l1lib import plots
from replication import refitting
from replication.notebook import Notebook
from replication.text import show

notebook = Notebook("16_real_series")

# %% tags=["parameters"]
lam = 5  # for the trend across the gaps
shown = ["1962-01-01", "1965-12-31"]  # the dates drawn
breaks = 3  # for the whole series
n = 1000  # points in a simulated signal
draws = 100  # signals of each kind
seed = 0
cases = {
    "quiet": {"model": 1, "p": 0.99, "b": 0.5, "sigma": 1},
    "middling": {"model": 1, "p": 0.99, "b": 0.5, "sigma": 5},
    "noisy": {"model": 1, "p": 0.99, "b": 0.5, "sigma": 15},
    "walk": {"model": 2, "p": 0.993, "b": 5, "sigma": 15},
}  # the paper's models, as in the first notebook
output_dir = None  # a folder for figures/ and results/

# %% tags=["hide-input"]
notebook.start(output_dir)

# %% [markdown]
# ## Gaps and uneven dates
#
# Give each point a weight $w_t$, and measure slopes against its date $s_t$:
#
# $$\min_x \; \tfrac12 \sum_t w_t (y_t - x_t)^2 + \lambda \sum_t
#   \left| \frac{x_{t+1} - x_t}{s_{t+1} - s_t} - \frac{x_t - x_{t-1}}{s_t - s_{t-1}} \right|$$
#
# A missing value gets no weight, so the trend runs straight across it. Or drop its row, and let the dates keep the
# distance. We try both on the weekly carbon dioxide at Mauna Loa (Keeling and Whorf, as shipped with statsmodels).

# %%
co2 = mauna_loa.load_pandas().data["co2"]
filled = l1lib.trend_filter(co2, lam, weights=co2.notna(), x=co2.index)

known = co2.dropna()
dropped = l1lib.trend_filter(known, lam, x=known.index)

# %% tags=["hide-input"]
period, apart = slice(*shown), (filled.trend - dropped.trend).abs().max()
longest = co2.isna().groupby(co2.notna().cumsum()).sum().max()
ax = plt.subplots(figsize=(8, 3.4))[1]
ax.plot(co2[period], ".", color=plots.COLOURS["Data"], markersize=4, label="Measured")
ax.plot(filled.trend[period], color=plots.COLOURS["L1-T"], label="L1-T trend")
guessed = filled.trend[co2.isna()][period]
ax.plot(guessed, "o", color="black", mfc="white", markersize=3.5, label="Filled in")
ax.set(xlabel="Date", ylabel="Carbon dioxide (ppm)")
plots.legend_beside(ax)
notebook.figure("fig41_gaps")

# %% [markdown]
# ## Two ways to choose λ
#
# Ask for a number of breaks, or for the λ with the least Bayesian information criterion,
# $\mathrm{BIC} = n \log(\text{sum of squared residuals}) + \log n \times \text{breaks}$.
# Then `refit` keeps the breaks and fits the segments by least squares, with no penalty.

# %%
few = l1lib.trend_filter(known, breaks=breaks, x=known.index)
by_bic = l1lib.trend_filter(known, "bic", x=known.index)
refitted = few.refit()

# %% tags=["hide-input"]
years = known.index.diff().days / 365.25
top, bottom = plt.subplots(2, figsize=(8, 4.8), sharex=True)[1]
top.plot(known, color=plots.COLOURS["Data"], linewidth=0.6, label="Measured")
for fit, style, colour, label in (
    (few, "-", plots.COLOURS["L1-T"], "L1-T trend"),
    (refitted, "--", "black", "Refitted"),
):
    top.plot(fit.trend, style, color=colour, label=label)
    bottom.plot(fit.trend.diff() / years, style, color=colour, drawstyle="steps-pre")
top.set(ylabel="Carbon dioxide (ppm)")
bottom.set(xlabel="Date", ylabel="Slope (ppm a year)")
top.legend(loc="upper left")
notebook.figure("fig42_few_breaks")

# %% tags=["remove-input"]
notebook.say("bic")

# %% [markdown]
# ## Does refitting give better slopes?
#
# Only a simulation knows the true slope. We draw signals from [the paper's models](01_simulations.ipynb): straight
# segments in independent noise, and a random walk whose drift switches, as a price might. λ is chosen in three ways:
# by BIC; to give the true number of breaks; and, in hindsight, as the best of a grid, for the fit and the refit separately.
#
# We score the root mean square error of the slope along the whole signal, and the error of the last slope, which is the one that
# is traded. Each result is the refit's error over the fit's, as a geometric mean over the draws with a 95% interval.
# These rules were fixed before the first run.

# %% tags=["hide-input"]
ratios = refitting.compare(cases, n, draws, seed)
better, worse = ratios[ratios.high < 1], ratios[ratios.low > 1]
wins, losses = (s.groupby("measure").sum() for s in (ratios.high < 1, ratios.low > 1))
every = ratios.ratio.xs("Every slope", level="measure")
refitting.draw(ratios)
notebook.figure("fig43_refitting")

cells = ratios.apply(lambda r: f"{r.ratio:.2f} ({r.low:.2f} to {r.high:.2f})", axis=1)
cells = cells.unstack("measure").loc[ratios.index.droplevel("measure").unique()]
show(cells.set_axis(cells.index.map("; ".join))[list(refitting.MEASURES)])

# %% [markdown]
# ## Finding

# %% tags=["hide-input"]
notebook.table("refitting", ratios)
notebook.record(refit_better=len(better), refit_worse=len(worse), refit_trials=len(ratios))
notebook.record(co2_gaps=co2.isna().sum(), co2_bic_breaks=len(by_bic.breaks))
notebook.finish()
notebook.say("finding")

# %% [markdown]
# [The manual](../docs/real-series.md) has the details, and `l1lib trend` does all this [to a file](../docs/command.md).
# That is the last notebook: go back to [the overview](00_overview.ipynb).
