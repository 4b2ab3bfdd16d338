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
# [Our backtest](04_backtest.ipynb) is one reading of a paper that leaves much unsaid. A *specification
# curve* runs every combination of the open choices and shows all the results, so that nobody can pick
# the best one. How far do the choices move Table 1, and does the paper lie within their reach?

# %% tags=["hide-input", "nbval-ignore-output"]
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from l1lib import plots
from replication import reach, scorecard, specifications
from replication.baseline import load_baseline
from replication.names import L1_MODELS, MODELS
from replication.notebook import Notebook
from replication.specifications import CHOICES
from replication.sweep import sweep
from replication.text import show

notebook = Notebook("08_specification_curve")

# %% tags=["parameters"]
choices = {
    "grid_floor": [None, 0.01],
    "grid_stretch": [1, 32],
    "folds": [4, 8, 12],
    "global_test": [260, 520],
    "variance_window": [20, 65, 130, 260, 520],
    "risk_aversion": [1, 2, 3, 5],
    "lag": [0, 1],
    "training": ["own", "shared"],
    "ma_drift": ["log_returns", "simple_returns", "crossover"],
    "hp_drift": ["last_slope", "one_sided"],
}  # the values of each; every combination is run
scheduler = None  # a Dask address, or None for the local cores
baseline = {}  # changes to the backtest section of params.yaml
output_dir = None  # a folder for figures/ and results/

# %% tags=["hide-input"]
notebook.start(output_dir, "baseline")
prices, settings = load_baseline(baseline)
paper = scorecard.papers_table()

# %% [markdown]
# ## The choices
#
# | Choice | Why it is open |
# |---|---|
# | `grid_floor` | The paper's λ grid is undefined when its lower end is negative. It can start at the smallest $\lambda_{\max}$ seen (None), or at a share of the top |
# | `folds` | Their number is stated for the illustration, not for the backtest |
# | `variance_window`, `risk_aversion` | Not stated. The only window that the paper names for an average is 520 days |
# | `lag` | A trade may be made at the signal's own close, or at the next |
# | `training` | The global trend and HP train on four times their `own` horizon, or on the local trend's window (`shared`) |
# | `ma_drift` | The mean of the log returns, or of the simple returns, or the price's lead over its moving average (`crossover`) |
# | `hp_drift` | The last slope of today's HP trend, or the change in its end since yesterday (`one_sided`) |
#
# Two more values **contradict the paper's text**, and we set their readings apart: a `grid_stretch` that takes
# the grid past Algorithm 1's, and a `global_test` of 260 days (the paper says one year, but also 520 days and four times
# 130). The rest are the *allowed* readings. The 520-day variance window, the risk aversion of 3 and the shared
# training window were added after we had seen that they come nearer the table, and the other definitions of MA and HP
# after we had seen the baseline miss it.

# %% tags=["hide-input"]
readings = specifications.readings(choices)
contradicted = np.array([specifications.contradicts_paper(r, settings) for r in readings])
study = specifications.study(prices, settings, [{}, *readings], partial(sweep, scheduler=scheduler))

# %% tags=["hide-input"]
ours, every = study.table_1(0), study.without_first()
allowed = every.only(~contradicted)
earned = {model: allowed.distinct(model).performance for model in MODELS}
figure, axes = plt.subplots(1, len(MODELS), figsize=(8, 3.6), sharey=True)
for ax, (model, values) in zip(axes, earned.items(), strict=True):
    ax.plot(np.linspace(0, 100, len(values)), 100 * np.sort(values), c=plots.COLOURS[model], lw=2)
    ax.axhline(100 * paper.performance[model], color="black", linestyle="--", label="The paper")
    ax.axhline(100 * ours.performance.iloc[0], color=plots.COLOURS["Data"], label="Buy and hold")
    mine = ours.performance[model]
    ax.plot(100 * (values < mine).mean(), 100 * mine, "ko", mfc="white", label="Our baseline")
    ax.set(title=model, xlabel="Percentile")
axes[0].set_ylabel("Performance (% a year)")
figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
summary = reach.summary(allowed, ours, paper)
notebook.figure("fig25_specification_curve")

# %% [markdown]
# A choice that does not touch a model repeats its result, so each model's *distinct* readings are counted.
# [The explorer](../docs/site.md#the-explorer) shows the whole table of any one reading.

# %% tags=["hide-input"]
show(summary.rename_axis("Allowed"), reach.FORMATS)
if contradicted.any():
    apart = reach.summary(every.only(contradicted), ours, paper, apart_from=allowed)
    show(apart.rename_axis("Contradicted"), reach.FORMATS)

# %% [markdown]
# ## Which choice matters most?

# %% tags=["hide-input"]
design = pd.DataFrame(readings).rename_axis("reading")
open_choices = design[~contradicted].loc[:, lambda d: d.nunique(dropna=False) > 1]
outcomes = allowed.measure("performance")[list(MODELS)]
explained = (
    outcomes.apply(specifications.share_explained, design=open_choices).rename(CHOICES).round(4)
)
ax = plt.subplots(figsize=(6.5, 3.4))[1]
ax.imshow(explained, cmap="Blues", vmin=0, vmax=1, aspect="auto")
for (row, column), share in np.ndenumerate(explained):
    ax.text(column, row, f"{share:.0%}", ha="center", va="center", c="w" if share > 0.6 else "k")
ax.set_xticks(range(len(MODELS)), MODELS)
ax.set_yticks(range(len(explained)), explained.index)
ax.set_title("Share of the variance of performance that each choice explains")
ax.grid(False)
notebook.figure("fig26_choices")

# %% [markdown]
# ## Could one reading give the whole table?
#
# Each cell may be within reach while no one reading gives them all. We measure the root mean square miss over the five
# models' performance, volatility and drawdown. The winner is **the result of a search over the L1 rows too**, so unlike
# [the nearest reading](13_nearest_reading.ipynb) it tests nothing. (That one fits the rate on cash too, so it is not among these.)
# The paper's values are in brackets.

# %% tags=["hide-input"]
gaps = reach.gaps(every, paper)
miss = np.sqrt((gaps**2).mean(axis=1)).round(9)
winner = miss[~contradicted].idxmin()
matched, returns_match = ((cells <= 0.01).all(axis=1) for cells in (gaps, gaps["performance"]))
show(scorecard.beside_paper(every.table_1(winner)))
notebook.say("winner")

# %% [markdown]
# ## Finding

# %% tags=["hide-input"]
remarks = pd.DataFrame(scorecard.rankings(outcomes))
held, level = remarks.mean(), outcomes[list(L1_MODELS)].ge(outcomes.MA, axis=0).mean()
notebook.record(**scorecard.cells(level.to_frame("matches MA")))
notebook.record(**remarks.all().add_suffix("_low"), **remarks.any().add_suffix("_high"))
notebook.table("specifications", design.assign(contradicted=contradicted).join(reach.cells(every)))
notebook.record(**reach.ranges(allowed, paper), **held.add_suffix("_share"))
notebook.record(**scorecard.cells(summary[["Distinct"]], " readings"))
notebook.record(
    readings=len(readings),
    allowed_readings=(~contradicted).sum(),
    readings_near_whole_table=matched.sum(),
    readings_near_all_returns=returns_match.sum(),
    nearest_distance=miss[winner],
    baseline_rank_low=summary["Baseline's percentile"].min(),
    baseline_rank_high=summary["Baseline's percentile"].max(),
)
notebook.finish()
notebook.say("finding")

# %% [markdown]
# None of these readings includes trading costs. [What is left after costs?](10_costs.ipynb)
