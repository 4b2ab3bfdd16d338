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
# # Is it more than luck?
#
# Thirteen years of a slow strategy hold only a handful of independent bets, and the paper gives no
# error bars. Is any model's lead over the index more than luck, and could we tell if it were?

# %% tags=["hide-input", "nbval-ignore-output"]
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from l1lib import plots
from replication import inference, parameters, planted, resampling, scorecard, specifications
from replication.baseline import load_baseline
from replication.names import BENCHMARK, MODELS
from replication.notebook import Notebook
from replication.sweep import sweep
from replication.text import show

notebook = Notebook("11_significance")

# %% tags=["parameters"]
draws = 40000  # resampled histories behind each interval
bootstrap = {
    "block": 65,
    "reps": 1000,
    "seed": 0,
}  # block in days, samples for the search test, seed
check = {
    "histories": 40,
    "weeks": 676,
    "volatility": 0.2,
    "drifts": [0, 0.1, 0.4, 0.8],
    "spell": 208,
    "windows": {
        "local_test": 26,
        "global_test": 104,
        "variance_window": 26,
        "folds": 4,
        "grid_size": 8,
    },
    "choices": {"risk_aversion": [1, 5], "variance_window": [4, 52]},
    "block": 13,
    "reps": 300,
}  # the simulated histories; lengths are in weeks
scheduler = None  # a Dask address, or None for the local cores
choices = {}  # changes to the choices of the specification curve
baseline = {}  # changes to the backtest section of params.yaml
output_dir = None  # a folder for figures/ and results/

# %% tags=["hide-input"]
notebook.start(output_dir, "baseline", "choices")
prices, settings = load_baseline(baseline)
choices = parameters.merged(
    parameters.section("specification_curve")["choices"], choices, "choices"
)
allowed = [
    r for r in specifications.readings(choices) if not specifications.contradicts_paper(r, settings)
]
spread = partial(sweep, scheduler=scheduler, reuse=True)  # the specification curve's trends
study = specifications.study(prices, settings, [{}, *allowed], spread)

# %% [markdown]
# ## Intervals for the baseline
#
# A *block bootstrap* rebuilds the history from blocks of days, which keeps calm and stormy spells together.
# All models are resampled on the same days. An interval that holds 0 does not show that there is no gain, so each
# comes with the *detectable* difference: the smallest true one that it would find four times in five.

# %%
pairs = [(model, BENCHMARK) for model in MODELS]
table = resampling.sharpe_differences([study.sample(0)], pairs, **bootstrap | {"reps": draws})

# %% tags=["hide-input"]
table, paper = table.droplevel("rival"), scorecard.papers_table().sharpe
claimed = (paper - paper[BENCHMARK])[list(MODELS)]
ax = plt.subplots(figsize=(8, 2.6))[1]
colours = [plots.COLOURS[model] for model in MODELS]
ax.hlines(MODELS, table.low, table.high, colours, linewidth=2)
ax.scatter(table.difference, MODELS, c=colours, zorder=2)
ax.plot(claimed, np.arange(5) - 0.25, "kD", markersize=4, label="The paper")
ax.axvline(0, color="black", linewidth=0.8)
ax.set(xlabel="Sharpe ratio less that of buy and hold", ylim=(4.5, -0.6))
plots.legend_beside(ax)
notebook.figure("fig29_sharpe_intervals")
shown = {"Gain (95% interval)": table.apply(resampling.interval_text, axis=1)}
show(
    pd.DataFrame(shown).assign(Detectable=table.detectable, Paper=claimed).rename_axis(None),
    "{:.2f}",
)

# %% [markdown]
# ## Allowing for the search
#
# The best of [many readings](08_specification_curve.ipynb) looks good by chance. Hansen's test of *superior predictive
# ability* asks how often the best would look this good if none were truly better than buy and hold. We run it
# on excess returns divided by their volatility, so that it compares Sharpe ratios (of arithmetic
# means, where Table 1 uses geometric ones). The volatilities are taken as known, and the
# statistic is not studentised further. A small p-value would be evidence of skill.

# %%
index, strategies = study.excess_returns()
gains = strategies.mean() / strategies.std() - index.mean() / index.std()
p_alone = inference.search_p_value(index, strategies[[gains.round(9).idxmax()]], **bootstrap)
p_search = inference.search_p_value(index, strategies, **bootstrap)

# %% tags=["remove-input"]
notebook.say("search")

# %% [markdown]
# ## Would we have found a real trend?
#
# A test that never finds anything proves nothing. So we simulate histories as long as the paper's,
# in which the expected return switches between plus and minus a planted drift, in spells of random
# length. A drift of 0 is a random walk. Each history goes through the same backtest, intervals and
# search test. To save time the prices are weekly, with fewer folds, candidates, readings and bootstrap samples.

# %% tags=["hide-input"]
seeds = range(bootstrap["seed"], bootstrap["seed"] + check["histories"])
tasks = [(seed, drift, check, settings) for drift in check["drifts"] for seed in seeds]
outcomes = pd.DataFrame(sweep(planted.trial, tasks, scheduler=scheduler))
found = outcomes.groupby(pd.Index([task[1] for task in tasks], name="drift")).mean()

ax = plt.subplots(figsize=(7, 3.4))[1]
for name, share in found.items():
    label = name if name == "Search test" else f"Interval, {name}"
    ax.plot(100 * found.index, 100 * share, "o-", c=plots.COLOURS.get(name, "k"), ms=3, label=label)
ax.set(
    xlabel="Planted drift (% a year)", ylabel="Histories with a significant win (%)", ylim=(-3, 100)
)
plots.legend_beside(ax)
power = found["Search test"]
notebook.figure("fig30_planted_trend")

# %% [markdown]
# ## Finding

# %% tags=["hide-input"]
stored = table.rename(columns={"difference": "estimate"}).assign(rival=BENCHMARK)
notebook.table("sharpe_intervals", stored.set_index("rival", append=True))
notebook.table("planted_trend", found)
notebook.record(**scorecard.cells(table, " over index"))
notebook.record(strategies=strategies.shape[1], search_p_value=p_search, best_alone_p_value=p_alone)
notebook.record(significant_wins_over_index=(table.low > 0).sum())
notebook.record(false_alarms=power.get(0, np.nan), strongest_trend_found=power[power.index.max()])
notebook.finish()
notebook.say("finding")

# %% [markdown]
# One market and one period cannot say whether the method works. [Does it elsewhere?](09_out_of_sample.ipynb)
