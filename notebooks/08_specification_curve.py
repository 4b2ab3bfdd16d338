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
# # Does any reading of the paper give its table?
#
# [Our backtest](04_backtest.ipynb) is one reading of a paper that leaves much unsaid. A
# *specification curve* runs many defensible readings and shows all the results, so that nobody can
# pick the best one. We run every combination of seven choices:
#
# | Parameter | Why it is open |
# |---|---|
# | `grid_floor` | The paper's λ grid is undefined when its lower end is negative. It can start at the smallest $\lambda_{\max}$ seen (None), or at a share of the top |
# | `grid_stretch` | The top of the paper's grid is the usual pick, so a wider grid lets the errors decide |
# | `folds` | Their number is stated for the illustration, not for the backtest |
# | `global_test` | The paper says "one year (or 520 trading days)", and a year has 260 |
# | `variance_window`, `risk_aversion` | Not stated |
# | `lag` | It does not say whether a trade is made at the signal's own close or at the next |
#
# Some choices stay fixed: how MA and HP turn a trend into a drift, the deviation in the two-trend
# rule, and a training window of four times each trend's own horizon.

# %%
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from l1lib import plots
from l1lib.metrics import HEADINGS
from l1lib.signals import MODELS
from replication import scorecard, specifications
from replication.baseline import load_baseline
from replication.notebook import Notebook
from replication.specifications import CHOICES
from replication.sweep import sweep
from replication.text import listed, say, show

notebook = Notebook("specification_curve")

# %% tags=["parameters"]
choices = notebook.default("choices")  # the values of each; every combination is run
scheduler = notebook.default("scheduler")  # a Dask address, or None for the local cores
baseline = {}  # changes to the backtest section of params.yaml
output_dir = None  # a folder for figures/ and results/

# %%
notebook.start(output_dir, "baseline")
prices, settings = load_baseline(baseline)
choices = notebook.completed("choices", choices)
readings = specifications.readings(choices)
show(pd.DataFrame({"Values": {name: ", ".join(map(str, choices[name])) for name in choices}}))

# %% [markdown]
# Only the grid, the folds and the horizon change a cross-validated trend, which is the costly part.
# Each distinct trend is computed once, and shared by all the readings that use it.

# %%
spread = partial(sweep, scheduler=scheduler)
runs = specifications.backtests(prices, settings, [{}, *readings], spread)
ours = next(runs).table
tables, at_top = [], []
for run in runs:
    tables.append(run.table)
    at_top.append((run.grid_position == settings["grid_size"]).mean(axis=None))
results = pd.concat(tables, keys=range(len(readings)), names=["reading", "model"]).unstack("model")
design = pd.DataFrame(readings).rename_axis("reading")
paper = scorecard.papers_table()

cells = {scorecard.key(model, name): results[name, model] for model in MODELS for name in HEADINGS}
notebook.table("specifications", design.join(pd.DataFrame(cells).round(4)))
top_share = pd.Series(at_top).groupby([(settings | r)["grid_stretch"] for r in readings]).mean()
say(f"""
That is {len(readings)} readings. The top of the grid is picked on
{listed(f"{share:.0%} of days with a stretch of {stretch}" for stretch, share in top_share.items())}.
""")

# %% [markdown]
# ## The curves
#
# For each model, the readings are sorted by performance.

# %%
earned = results["performance"][list(MODELS)]
index = ours.performance["Buy and hold"]
figure, axes = plt.subplots(1, len(MODELS), figsize=(8, 3.8), sharey=True)
for ax, model in zip(axes, MODELS, strict=True):
    ax.plot(
        np.linspace(0, 100, len(earned)), 100 * np.sort(earned[model]), c=plots.COLOURS[model], lw=2
    )
    ax.axhline(100 * paper.performance[model], color="black", linestyle="--", label="The paper")
    ax.axhline(100 * index, color=plots.COLOURS["Data"], label="Buy and hold")
    mine = ours.performance[model]
    ax.plot(
        100 * (earned[model] < mine).mean(), 100 * mine, "ko", mfc="white", label="Our baseline"
    )
    ax.set(title=model, xlabel="Percentile")
axes[0].set_ylabel("Performance (% a year)")
figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
notebook.figure("fig25_specification_curve")

summary = pd.DataFrame(
    {
        "Worst": earned.min(),
        "Median": earned.median(),
        "Best": earned.max(),
        "Baseline": ours.performance,
        "Its percentile": (earned < ours.performance[earned.columns]).mean(),
        "Paper": paper.performance,
        "The paper's percentile": (earned < paper.performance[earned.columns]).mean(),
        "Beat the index": (earned > index).mean(),
    },
    index=MODELS,
)
shares = dict.fromkeys(["Its percentile", "The paper's percentile", "Beat the index"], "{:.0%}")
show(summary, dict.fromkeys(summary, "{:.2%}") | shares)

# %% [markdown]
# The readings pool different global horizons, and that can put the paper in the middle by
# averaging. This is its percentile among the readings of each horizon alone.

# %%
horizon = np.array([(settings | reading)["global_test"] for reading in readings])
by_horizon = (earned < paper.performance[earned.columns]).groupby(horizon).mean()
show(by_horizon.rename("{} days".format), "{:.0%}")

# %% [markdown]
# ## Which choice matters most?
#
# Each cell is the share of the variance of a model's performance that one choice explains on its
# own. What a column lacks of 100% comes from choices acting together.

# %%
explained = earned.apply(specifications.share_explained, design=design).rename(CHOICES).round(4)
ax = plt.subplots(figsize=(6.5, 3.4))[1]
ax.imshow(explained, cmap="Blues", vmin=0, vmax=1, aspect="auto")
for (row, column), share in np.ndenumerate(explained):
    ax.text(column, row, f"{share:.0%}", ha="center", va="center", c="w" if share > 0.6 else "k")
ax.set_xticks(range(len(MODELS)), MODELS)
ax.set_yticks(range(len(explained)), explained.index)
ax.set_title("Share of the variance of performance that each choice explains")
ax.grid(False)
notebook.figure("fig26_choices")
say(f"""
The largest effect is: {listed(f"{choice.lower()} for {model}" for model, choice in explained.idxmax().items())}.
The median performance at each value is:
""")
medians = {
    f"{CHOICES[name]}: {value}": earned[[reading[name] == value for reading in readings]].median()
    for name, values in choices.items()
    for value in values
}
show(pd.DataFrame(medians).T, "{:.1%}")

# %% [markdown]
# ## The nearest reading
#
# Could one reading give the whole table? We measure the root mean square distance from the paper
# over performance, volatility and drawdown for the five models. The winner is **the result of a
# search**, so it is no evidence of what the paper did, and our baseline stays as it is.

# %%
measures = ["performance", "volatility", "drawdown"]
targets = paper.loc[list(MODELS), measures].unstack()
misses = (results[targets.index] - targets.to_numpy()).abs()
distance = np.sqrt((misses**2).mean(axis=1))
nearest = distance.round(9).idxmin()
own_distance = np.sqrt(((ours - paper).loc[list(MODELS), measures] ** 2).mean(axis=None))
say(f"""
The nearest has {listed(f"`{name}` = {value}" for name, value in readings[nearest].items())}. It is
{100 * distance[nearest]:.1f} points from the paper, and the baseline is {100 * own_distance:.1f}.
The paper's values are in brackets.
""")
show(scorecard.beside_paper(tables[nearest]))

# %% [markdown]
# ## Finding

# %%
whole_table = (misses <= 0.01).all(axis=1).sum()
all_returns = (misses["performance"] <= 0.01).all(axis=1).sum()
two_trend_row = (misses.xs("L1 two-trend", axis=1, level=1) <= 0.01).all(axis=1).sum()
for model in MODELS:
    for name in HEADINGS:
        key, values = scorecard.key(model, name), results[name, model]
        notebook.record(**{f"{key}_low": values.min(), f"{key}_high": values.max()})
        notebook.record(**{f"{key}_below_paper": (values < paper.loc[model, name]).mean()})
notebook.record(readings=len(readings), readings_near_whole_table=whole_table)
notebook.record(readings_near_all_returns=all_returns, nearest_distance=distance[nearest])
held = pd.DataFrame([scorecard.rankings(table["performance"]) for table in tables]).mean()
own = summary["Its percentile"]
notebook.record(
    **held.add_suffix("_share"), baseline_rank_low=own.min(), baseline_rank_high=own.max()
)
notebook.finish()
width = 100 * (summary.Best - summary.Worst)
say(f"""
**{"Some readings give" if whole_table else "No reading gives"} the paper's whole table.** Counting a cell
as matched if it is within one percentage point, the {len(readings)} readings include {whole_table} that
match all {len(targets)} cells, {all_returns} that match the five performances, and {two_trend_row} for the
two-trend row.

The unstated choices move a model's performance by {width.min():.0f} to {width.max():.0f} points a year,
while the paper's best model leads its worst by {100 * np.ptp(targets["performance"]):.0f}. Its top three are
the top three in {held["three_models_lead"]:.0%} of readings. Our baseline's performances rank
between percentiles {100 * own.min():.0f} and {100 * own.max():.0f}.
""")

# %% [markdown]
# All of these share one market and one period. [What happens elsewhere?](09_out_of_sample.ipynb)
