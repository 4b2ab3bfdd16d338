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
# # A basket of futures since the paper
#
# The paper concludes that L1 trends *compete with the moving average*. One index over 13 years cannot
# tell two estimators apart. How do the five models fare on a basket of many markets, over the years since its sample ended?

# %% tags=["hide-input", "nbval-ignore-output"]
import matplotlib.pyplot as plt
import pandas as pd

import l1lib
from l1lib import datasets, plots
from replication import charts, futures, resampling, scorecard
from replication.baseline import arguments, load_baseline
from replication.names import MODELS
from replication.notebook import Notebook
from replication.text import show, table_1

notebook = Notebook("14_futures")

# %% tags=["parameters"]
least_prices = 4170  # before the start, for a market to be eligible
markets = None  # tickers; None is every eligible market
start = "2011-01-01"
end = None
local_test = 130
global_test = 520
train_ratio = 4
folds = 4
variance_window = 130
risk_aversion = 2
target_volatility = 0.1  # of each market, a year
lag = 1
multiples = [0.25, 1, 4]  # of the fixed λ; see the last section
bootstrap = {
    "block": 65,
    "reps": 20000,
    "most_reps": 2560000,
    "seed": 0,
}  # block in days, samples, seed
scheduler = None  # a Dask address, or None for the local cores
baseline = {}  # changes to the backtest section of params.yaml, for the last section
output_dir = None  # a folder for figures/ and results/

# %% tags=["remove-input"]
notebook.start(output_dir, "baseline")
protocol = notebook.values()

# %% [markdown]
# ## The basket
#
# The parameters above are the protocol: every market with 4,170 prices before 2011, traded from 2011; the paper's
# horizons, with 4 folds; equal weights; and a lag of one day. So that calm and wild markets count alike, the paper's position
# $\alpha_t$ becomes $\alpha_t \times 10\% / \sigma_t$, where $\sigma_t$ is the market's yearly volatility over the last 130 days.
#
# **This is no blind test**: we had run the protocol once and seen its results before writing this
# notebook. It is unchanged since, and every variation that we ran is shown beside it.
#
# The prices are indices of each contract's return above cash, in its own currency.
# [The data page](../docs/data.md#futures) gives their origin, licence and flaws. Here *buy and hold* is a
# long position in every market, scaled to the same target.

# %%
prices, costs = futures.eligible(protocol), datasets.futures("costs")
drift = futures.drifts(prices, protocol, scheduler=scheduler)  # estimate_drift, a market a task

rules = arguments(l1lib.trade, protocol)
free = l1lib.trade(prices, drift, **rules)
charged = l1lib.trade(prices, drift, **rules, cost=costs[prices.columns])

# %% tags=["hide-input"]
charts.beside_index(
    charged.wealth, "Wealth from 1, above cash and after costs (log scale)", log=True
)
notebook.figure("fig36_futures_wealth")

first, last = free.wealth.index[[0, -1]]
paid = 1e4 * costs.loc[first:last, prices.columns]
notebook.say("basket")
more = {"Turnover": free.turnover, "Sharpe after costs": charged.table.sharpe}
shown = table_1(free.table).drop(columns="Information ratio").assign(**more)
show(shown, {"Turnover": "{:.0f}", "Sharpe after costs": "{:.2f}"})

# %% [markdown]
# ## By asset class and by market
#
# These are Sharpe ratios before costs; the result files have them after costs too. Each class is a basket of its own.
# STIR is short-term interest rates, and FX is currencies.

# %% tags=["hide-input"]
about = datasets.futures("markets").loc[prices.columns]
classes = {name: list(group.index) for name, group in about.groupby("asset_class", sort=False)}
by_class = futures.sharpe_ratios(prices, drift, protocol, costs, classes)
by_market = futures.sharpe_ratios(prices, drift, protocol, costs, {name: [name] for name in prices})
shown = by_class.xs("before", level="costs").rename(lambda name: f"{name} ({len(classes[name])})")
show(shown.rename_axis("Class (markets)"), "{:.2f}")

each = by_market.xs("before", level="costs")
ax = plt.subplots(figsize=(8, 3.2))[1]
charts.dot_rows(ax, each, size=14, alpha=0.7)
ax.plot(each[list(MODELS)].median(), range(5), "k|", markersize=22, label="Median market")
ax.plot(free.table.sharpe[list(MODELS)], range(5), "kD", markersize=6, label="The basket")
ax.axvline(0, color="black", linewidth=0.8)
ax.set_xlabel("Sharpe ratio before costs")
plots.legend_beside(ax)
notebook.figure("fig37_futures_markets")

# %% [markdown]
# ## Two checks
#
# The SG Trend index averages large trend-following funds, and owes nothing to our code. If we trade
# trends properly, our monthly returns should move with it, and those of buy and hold should not.
#
# The history of one market, `MES1 Index`, is corrupt before 2000, and its first years of cross-validation read
# that history. So we also leave it out.

# %%
funds = datasets.futures("benchmarks")["SG Trend"].dropna().loc[first:last]
monthly = free.wealth.join(funds, how="inner").resample("ME").last().pct_change().iloc[1:]
alike = monthly.corr()["SG Trend"].drop("SG Trend")
without = futures.trade(prices.drop(columns="MES1 Index", errors="ignore"), drift, protocol)

# %% tags=["hide-input"]
checks = {"Correlation with SG Trend": alike, "Sharpe without MES1": without.table.sharpe}
show(pd.DataFrame(checks), "{:.2f}")

# %% [markdown]
# ## Does cross-validation earn its keep?
#
# Choosing λ afresh each day is nearly all of the method's work. The paper has a simpler rule too, in section
# 3.4.1: the mean $\lambda_{\max}$ of blocks of the series. We apply it to the test blocks, once for each market, from the prices
# up to the start, and never change it. The main comparison is with that λ; its `multiples` show whether the
# answer hangs on it. This rule was fixed before we ran it. The same is done on the paper's own sample.

# %% tags=["hide-input"]
fixed = futures.drifts(prices, protocol, multiples, scheduler=scheduler)
both = drift[list(futures.HORIZONS)].join(fixed)
runs = {
    "The paper's sample": futures.beside_fixed(*load_baseline(baseline), multiples),
    "Futures": futures.trade(prices, both, protocol),
    "Futures after costs": futures.trade(prices, both, protocol, costs),
}
kept = pd.concat(
    {k: futures.against_fixed(run, bootstrap) for k, run in runs.items()}, names=["sample"]
)
shown = {
    "Sharpe": kept.sharpe,
    "Sharpe, fixed": kept.sharpe_fixed,
    "Cross-validated less fixed": kept.apply(resampling.interval_text, axis=1),
    "Detectable": kept.detectable,
    "Turnover": kept.turnover.map("{:.0f}".format),
    "Turnover, fixed": kept.turnover_fixed.map("{:.0f}".format),
}
show(
    pd.DataFrame(shown).set_axis([f"{sample}: {rival}" for sample, _, rival in kept.index]),
    "{:.2f}",
)

# %% [markdown]
# ## Finding

# %% tags=["hide-input"]
after = charged.table[["performance", "sharpe"]].add_suffix("_after_costs")
table = free.table.assign(turnover=free.turnover).join(after)
is_main = kept.index.get_level_values("rival").str.endswith(" at 1×")
main, every = futures.tally(kept[is_main] if is_main.any() else kept), futures.tally(kept)
notebook.record(**every.add_prefix("fixed_"), **main.add_prefix("fixed_main_"))
notebook.table("futures_basket", table.rename_axis("model"))
notebook.table("futures_by_class", by_class.rename_axis(["asset_class", "costs"]))
notebook.table("futures_by_market", by_market.rename_axis(["market", "costs"]))
notebook.table("fixed_lambda", kept)
notebook.record(
    **scorecard.cells(
        table[["sharpe", "sharpe_after_costs"]].assign(like_sg_trend=alike), " basket"
    ),
    futures_markets=len(about),
    futures_first=first.year,
    futures_last=last.year,
)
notebook.finish()
notebook.say("finding")

# %% [markdown]
# [Which of the gaps between the models are more than luck?](15_head_to_head.ipynb)
