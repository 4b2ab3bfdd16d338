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
# # Does it work anywhere else?
#
# The paper's period has two long bear markets, in which any slow trend follower gets to be short.
# A real effect should also show in other years and other markets. We run
# [the baseline](04_backtest.ipynb) there, unchanged.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import l1lib
from l1lib import plots
from replication import charts
from replication.baseline import load_baseline
from replication.notebook import Notebook
from replication.samples import sample_table
from replication.sweep import sweep
from replication.text import listed, say, show

notebook = Notebook("out_of_sample")

# %% tags=["parameters"]
periods = notebook.default("periods")  # long histories: each is a change to the baseline
markets = notebook.default("markets")  # short histories: bundled markets or files
markets_end = notebook.default(
    "markets_end"
)  # where the T-bill series ends; None if baseline sets a rate
scheduler = notebook.default("scheduler")  # a Dask address, or None for the local cores
baseline = {}  # changes to the backtest section of params.yaml
output_dir = None  # a folder for figures/ and results/

# %%
notebook.start(output_dir, "baseline")
if {"prices", "start", "end"} & set(baseline):
    raise ValueError(
        "here `periods` and `markets` set the prices and dates; leave them out of baseline"
    )

# %% [markdown]
# ## The samples
#
# The S&P 500 and the Dow Jones are long enough for the paper's windows, which need 8,320 days before
# the first trade. The Dow is cut where its calendar changes (it traded on Saturdays until 1952) and
# where the T-bill series begins and ends; outside that series, cash earns nothing.
#
# The other markets are shorter, so `choose_horizons` [fits the windows to their length](../docs/command.md#short-histories)
# without looking at returns. Gold, silver and oil are spot prices, which leave out the cost of
# storing the goods or of rolling futures.

# %%
tasks = [load_baseline(baseline | period) for period in periods]
given = {"local_test", "global_test", "folds", "variance_window"} & set(baseline)
for market in markets:
    prices, settings = load_baseline(
        baseline | {"prices": market, "start": None, "end": markets_end}
    )
    limits = {name: settings[name] for name in ("end", "train_ratio", "lag", *given)}
    tasks.append((prices, settings | l1lib.choose_horizons(prices, **limits)))

tables = sweep(sample_table, tasks, scheduler=scheduler)
names = [
    f"{plots.printable(prices.name, 'A market')}, {table.start.iloc[0][:7]} to {table.end.iloc[0][:7]}"
    for (prices, _), table in zip(tasks, tables, strict=True)
]
results = pd.concat(tables, keys=names, names=["sample"])
notebook.table("out_of_sample", results)
used = results.xs("Buy and hold", level="model").rename_axis(None)
show(used[["local_test", "global_test", "folds", "periods_per_year"]], "{:g}")

# %% [markdown]
# ## Performance a year

# %%
earned = results["performance"].unstack("model").loc[names, tables[0].index]
show(earned.rename_axis(None), "{:.1%}")

# %% [markdown]
# ## Sharpe ratio against buy and hold
#
# The models hold less risk than the index, so the Sharpe ratio is the fairer test.
# A dot to the right of the line is a win.

# %%
gain = charts.over_index(results, "sharpe")
ax = plt.subplots(figsize=(8, 1 + 0.33 * len(gain)))[1]
for offset, (model, values) in zip(np.linspace(-0.24, 0.24, 5), gain.items(), strict=True):
    ax.plot(values, np.arange(len(gain)) + offset, "o", c=plots.COLOURS[model], ms=4, label=model)
ax.axvline(0, color="black", linewidth=0.8)
ax.set_yticks(range(len(gain)), gain.index)
ax.set_yticks(np.arange(len(gain)) + 0.5, minor=True)
ax.grid(False, axis="y")
ax.grid(True, "minor", axis="y")
ax.tick_params(axis="y", which="both", length=0)
ax.set(xlabel="Sharpe ratio less that of buy and hold", ylim=(len(gain) - 0.5, -0.5))
plots.legend_beside(ax)
notebook.figure("fig27_out_of_sample")
show(gain.rename_axis(None), "{:+.2f}")

# %% [markdown]
# ## Finding

# %%
# The paper's very years, on a like index, are no new evidence.
papers_years = gain.index.str.endswith("1998-01 to 2010-12")
fresh = gain[~papers_years]
wins = (fresh > 0).sum()
l1 = fresh.filter(like="L1")
notebook.record(samples=len(fresh), l1_trials=l1.size, l1_wins=(l1 > 0).sum().sum())
notebook.record(l1_median_sharpe_gain=l1.median(axis=None))
notebook.table("out_of_sample_sharpe_gain", fresh)
notebook.finish()
say(f"""
**The L1 models {"usually beat" if (l1 > 0).mean(axis=None) > 0.5 else "usually trail"} buy and hold.** Of the
{len(fresh)} samples that are not exactly 1998 to 2010, the number in which a model has the higher
Sharpe ratio is {listed(f"{count} for {model}" for model, count in wins.items())}. The median L1
difference is {l1.median(axis=None):+.2f}.
""")

# %% [markdown]
# The samples overlap each other and the paper's years, so these are not independent trials.
# None is charged for trading, either: [what do costs do?](10_costs.ipynb)
