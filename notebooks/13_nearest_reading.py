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
# # How near can Table 1 be brought?
#
# [Our baseline](04_backtest.ipynb) guesses four trading inputs that the paper does not state: the
# variance window, the risk aversion, the lag and the rate on cash. The table's MA and HP rows involve no
# L1 filter, so they can fix those inputs. Do the three L1 rows then fall into place?

# %% tags=["hide-input", "nbval-ignore-output"]
from itertools import product, starmap

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import l1lib
from l1lib import plots
from replication import inference, nearest, parameters, scorecard, specifications
from replication.baseline import arguments, load_baseline
from replication.names import L1_MODELS, MODELS, RIVALS
from replication.notebook import Notebook
from replication.text import show, table_1

notebook = Notebook("13_nearest_reading")

# %% tags=["parameters"]
candidates = {
    "variance_window": [20, 65, 130, 260, 520],
    "risk_aversion": [1, 2, 3, 4, 5, 10],
    "lag": [0, 1, 2],
    "cash": ["constant", "shifted"],
}  # the values of each input; every combination is tried
margin = 0.005  # a candidate within this of the best miss is a runner-up
baseline = {}  # changes to the backtest section of params.yaml
output_dir = None  # a folder for figures/ and results/

# %% tags=["hide-input"]
notebook.start(output_dir, "baseline")
parameters.require_known(candidates["cash"], ["constant", "shifted"], "for cash")
prices, settings = load_baseline(baseline)
paper, trading = scorecard.papers_table(), arguments(l1lib.trade, settings)
windows = arguments(l1lib.estimate_drift, settings) | {
    "lag": max(*candidates["lag"], settings["lag"])
}
drift = l1lib.estimate_drift(prices, **windows)
ours = l1lib.trade(prices, drift, **trading)

# %% [markdown]
# ## The rule
#
# 1. **Cash earns what the table implies.** Each row gives cash = performance − Sharpe ratio × volatility,
#    up to rounding. We take the middle of the range that all six rows share. That fixes the rate's mean and not
#    its path, so there are two candidates: a *constant* rate, and the T-bill rate *shifted* by a constant.
# 2. **MA and HP choose the rest.** Among the `candidates`, take the one with the least *miss*: the root mean
#    square gap to the paper over their performance, volatility and drawdown.
# 3. **The L1 rows are the test.** Trade the baseline's L1 drifts, unchanged, with those inputs.
#
# **This is no blind test.** The rule reads none of our L1 results. But we wrote it, and listed its
# candidates, after seeing the L1 rows of many readings, some of its runners-up among them.

# %%
low, high = nearest.implied_cash(paper)
spread = nearest.spread_that_earns((low + high) / 2, ours)
constant = nearest.rate_that_earns((low + high) / 2, ours.periods_per_year)
rates = {"constant": constant, "shifted": settings["rate"] + spread}


def trade(drift, cash, **inputs):
    return l1lib.trade(prices, drift, **trading | inputs | {"rate": rates[cash]})


inputs = [dict(zip(candidates, values, strict=True)) for values in product(*candidates.values())]
misses = [nearest.miss(trade(drift[list(RIVALS)], **one).table, paper, RIVALS) for one in inputs]
ranked = pd.DataFrame(inputs).assign(miss=np.round(misses, 9)).sort_values("miss", kind="stable")
best = inputs[ranked.index[0]]
run = trade(drift, **best)

# %% tags=["hide-input"]
tables = {"Paper": paper, "Baseline": ours.table, "Nearest": run.table}
figure, axes = plt.subplots(1, 3, figsize=(8, 3), sharey=True)
marks = {
    "Paper": ("D", "k", 0),
    "Baseline": ("o", "w", -0.2),
    "Nearest": ("o", plots.COLOURS["L1-TC"], 0.2),
}
for ax, measure in zip(axes, nearest.MEASURES, strict=True):
    for name, (shape, face, offset) in marks.items():
        values = 100 * tables[name].loc[list(MODELS), measure]
        ax.plot(values, np.arange(5) + offset, f"k{shape}", mfc=face, markersize=5, label=name)
    ax.axhspan(-0.5, 1.5, color="#F2F2F2", zorder=0)
    ax.set(xlabel=f"{measure.capitalize()} (%)", ylim=(4.5, -0.5))
axes[0].set_yticks(range(5), [f"{m} ({'fitted' if m in RIVALS else 'test'})" for m in MODELS])
figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
notebook.figure("fig35_nearest_reading")

stacked = pd.concat({name: table_1(t) for name, t in tables.items()}).swaplevel().loc[paper.index]
show(stacked.set_axis([f"{model}, {name.lower()}" for model, name in stacked.index]))

# %% [markdown]
# ## How well does the table pin its inputs down?

# %% tags=["hide-input"]
runners_up = ranked[ranked.miss <= ranked.miss.iloc[0] + margin].drop(columns="miss")
for name, rows in {"MA and HP miss by": RIVALS, "The L1 rows miss by": L1_MODELS}.items():
    runs = (trade(drift, **inputs[i]) for i in runners_up.index)
    runners_up[name] = [100 * nearest.miss(one.table, paper, rows) for one in runs]
notebook.say("inputs")
places = pd.RangeIndex(1, len(runners_up) + 1, name="Rank")
show(runners_up.set_axis(places), dict.fromkeys(runners_up.columns[-2:], "{:.1f}"))

# %% [markdown]
# The printed information ratios give a check that the rule did not use: they imply each model's *tracking error*,
# the volatility of its gap to the index.

# %% tags=["hide-input"]
implied = nearest.implied_tracking_error(paper).set_axis(["The paper, from", "to"], axis=1)
for name, one in {"Baseline": ours, "Nearest": run}.items():
    earned = inference.returns(one.wealth)
    implied[name] = earned.sub(earned["Buy and hold"], axis=0).std() * np.sqrt(one.periods_per_year)
show(implied, "{:.1%}")
passed = implied.iloc[:, 2:].apply(lambda s: s.between(implied.iloc[:, 0], implied.to)).sum()
notebook.say("tracking")

# %% [markdown]
# ## Chosen after seeing the L1 rows, and no part of the test
#
# The paper's sentence on the training window can also mean that both trends train on $4 T_2$ = 520 days.
# We took that up only because the L1 rows missed. Here the global trend is refitted so, and all else stays
# as in the nearest reading. The paper's values are in brackets.

# %% tags=["hide-input"]
change = {name: value for name, value in best.items() if name != "cash"} | {"training": "shared"}
shared = specifications.study(prices, settings | {"rate": rates[best["cash"]]}, [change], starmap)
afterwards = pd.concat([run.table.iloc[:3], shared.table_1(0).iloc[3:]])
show(scorecard.beside_paper(afterwards).iloc[3:])

# %% [markdown]
# ## Finding

# %% tags=["hide-input"]
tables = {"baseline": ours.table, "nearest": run.table, "afterwards": afterwards}
parts = {"fitted": RIVALS, "test": L1_MODELS, "whole": MODELS}
miss = pd.DataFrame(
    {p: {k: nearest.miss(t, paper, parts[p]) for k, t in tables.items()} for p in parts}
)
notebook.table("table1_nearest", run.table.rename_axis("model"))
notebook.table("table1_afterwards", afterwards.rename_axis("model"))
notebook.record(**scorecard.cells(miss.add_prefix("miss ")))
notebook.record(**scorecard.cells(run.table[["performance"]], " nearest"))
notebook.record(implied_cash_low=low, implied_cash_high=high, nearest_lag=(settings | best)["lag"])
notebook.record(runners_up_miss_high=runners_up.iloc[:, -1].max() / 100)
notebook.finish()
titled = miss.set_axis(["MA and HP", "The L1 rows", "All five"], axis=1).rename(str.capitalize)
show(100 * titled.rename_axis("Miss (points)"), "{:.1f}")
notebook.say("finding")

# %% [markdown]
# The L1 models have open choices of their own. [What do all the readings give?](08_specification_curve.ipynb)
