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
# error bars. We add them, then test the best of [all our readings](08_specification_curve.ipynb) in a
# way that allows for the search. Last, we check both procedures on prices where the truth is known.

# %%
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from l1lib import plots
from replication import inference, parameters, planted, specifications
from replication.baseline import load_baseline
from replication.notebook import Notebook
from replication.sweep import sweep
from replication.text import listed, say, show

notebook = Notebook("significance")

# %% tags=["parameters"]
bootstrap = notebook.default("bootstrap")  # mean block in days, samples, seed
check = notebook.default("check")  # the simulated histories; see the last section
scheduler = notebook.default("scheduler")  # a Dask address, or None for the local cores
choices = {}  # changes to the choices of the specification curve
baseline = {}  # changes to the backtest section of params.yaml
output_dir = None  # a folder for figures/ and results/

# %%
notebook.start(output_dir, "baseline", "choices")
bootstrap, check = notebook.completed("bootstrap", bootstrap), notebook.completed("check", check)
prices, settings = load_baseline(baseline)
choices = parameters.merged(
    parameters.section("specification_curve")["choices"], choices, "choices"
)
readings = [{}, *specifications.readings(choices)]
spread = partial(sweep, scheduler=scheduler, reuse=True)  # the specification curve's trends
runs = list(specifications.backtests(prices, settings, readings, spread))

# %% [markdown]
# ## Intervals for the baseline
#
# The *stationary bootstrap* of Politis and Romano rebuilds the history from blocks of days of random
# length, which keeps calm and stormy spells together. All models are resampled on the same days.
# Each line is a 95% interval for a difference of two Sharpe ratios.

# %%
rivals = ["Buy and hold", "MA", "HP"]
table = inference.sharpe_differences(runs[0], rivals, **bootstrap)
axes = plt.subplots(1, 3, figsize=(8, 2.8), sharex=True, sharey=True)[1]
models = list(table.index.unique("model"))
for (model, rival), row in table.iterrows():
    ax, height, colour = axes[rivals.index(rival)], models.index(model), plots.COLOURS[model]
    ax.plot([row.low, row.high], [height, height], color=colour, linewidth=2)
    ax.plot(row.estimate, height, "o", color=colour)
for ax, rival in zip(axes, ("buy and hold", "MA", "HP"), strict=True):
    ax.axvline(0, color="black", linewidth=0.8)
    ax.set(title=f"Against {rival}", xlabel="Difference in Sharpe ratio")
axes[0].set_yticks(range(len(models)), models)
axes[0].set_ylim(len(models) - 0.5, -0.5)
notebook.figure("fig29_sharpe_intervals")

notebook.table("sharpe_intervals", table)
cells = table.apply(lambda r: f"{r.estimate:+.2f} ({r.low:+.2f} to {r.high:+.2f})", axis=1)
show(cells.unstack().loc[models, rivals].add_prefix("Against ").rename_axis(None))

# %% [markdown]
# ## Allowing for the search
#
# The best of many strategies looks good by chance. Hansen's test of *superior predictive ability*
# asks how often the best would look this good if none were truly better than buy and hold. We run it
# on excess returns divided by their volatility, so that it compares Sharpe ratios (of arithmetic
# means, where Table 1 uses geometric ones). The volatilities are taken as known, and the
# statistic is not studentised further. A small p-value would be evidence of skill.

# %%
index, strategies = inference.excess_returns(runs)
gains = strategies.mean() / strategies.std() - index.mean() / index.std()
best_model, best_reading = gains.round(9).idxmax()
p_search = inference.search_p_value(index, strategies, **bootstrap)
p_alone = inference.search_p_value(index, strategies[[(best_model, best_reading)]], **bootstrap)
say(f"""
The readings hold {strategies.shape[1]:,} distinct strategies. The best is {best_model} with
{listed((f"`{name}` = {value}" for name, value in readings[best_reading].items()), "the baseline")}.
Its Sharpe ratio is {gains.max() * np.sqrt(runs[0].periods_per_year):+.2f} from buy and hold's. Taken alone,
it has p = {p_alone:.2f}. Allowing for the search, **p = {p_search:.2f}**.
""")

# %% [markdown]
# ## Would we have found a real trend?
#
# A test that never finds anything proves nothing. So we simulate histories as long as the paper's,
# in which the expected return switches between plus and minus a planted drift, in spells of random
# length. A drift of 0 is a random walk. Each history goes through the same backtest, intervals and
# search test. To save time the prices are weekly, with fewer folds, candidates, readings and bootstrap
# samples. All lengths in this table are in weeks.

# %%
show(pd.DataFrame({"Value": {name: str(value) for name, value in check.items()}}))
seeds = bootstrap["seed"] + np.arange(check["histories"])
tasks = [(int(seed), drift, check, settings) for drift in check["drifts"] for seed in seeds]
outcomes = pd.DataFrame(sweep(planted.trial, tasks, scheduler=scheduler))
found = outcomes.groupby(pd.Index(np.repeat(check["drifts"], len(seeds)), name="drift")).mean()

ax = plt.subplots(figsize=(7, 3.4))[1]
for name, share in found.items():
    label = name if name == "Search test" else f"Interval, {name}"
    ax.plot(100 * found.index, 100 * share, "o-", c=plots.COLOURS.get(name, "k"), ms=3, label=label)
ax.set(
    xlabel="Planted drift (% a year)", ylabel="Histories with a significant win (%)", ylim=(-3, 100)
)
plots.legend_beside(ax)
notebook.figure("fig30_planted_trend")
notebook.table("planted_trend", found)
show(found.rename(lambda drift: f"Drift of {drift:.0%}").rename_axis(None), "{:.0%}")

# %% [markdown]
# ## Finding

# %%
wins, losses = table.index[table.low > 0], table.index[table.high < 0]
close = table.index[table.low.abs() < 0.02]
against_index = table.xs("Buy and hold", level="rival")
power = found["Search test"]
notebook.record(strategies=strategies.shape[1], search_p_value=p_search, best_alone_p_value=p_alone)
notebook.record(significant_wins_over_index=(against_index.low > 0).sum())
notebook.record(false_alarms=power.get(0, np.nan), strongest_trend_found=power[power.index.max()])
over_ma = table.loc["L1 global", "MA"]
notebook.record(global_over_ma=over_ma.estimate, global_over_ma_low=over_ma.low)
notebook.record(global_over_ma_high=over_ma.high)
notebook.finish()
say(f"""
- Significant wins in the baseline: {listed(f"{model} over {rival}" for model, rival in wins)}.
  Significant losses: {listed(f"{model} to {rival}" for model, rival in losses)}.
  With a lower end within 0.02 of zero, so that another seed could decide: {listed(f"{model} over {rival}" for model, rival in close)}.
- The best of {strategies.shape[1]:,} strategies {"beats" if p_search < 0.05 else "does not beat"} buy and
  hold by more than luck would (p = {p_search:.2f}).
- On {check["histories"]} simulated histories each, the search test finds a win in
  {listed(f"{share:.0%} with a drift of {drift:.0%}" for drift, share in power.items())}. It should
  find one in no more than about 5% of random walks.
""")

# %% [markdown]
# Thirteen years are short beside the noise, so only a strong trend shows reliably.
# So a test that finds nothing means that the evidence is
# too weak to tell, and not that momentum is worthless. The [overview](00_overview.ipynb) sums up, and
# the last notebook runs the method on [your own prices](12_your_prices.ipynb).
