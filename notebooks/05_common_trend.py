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
# # One trend for several markets
#
# *Section 5 and Appendix A.1.4.* The paper fits one trend $x$ to $m$ signals:
#
# $$\min_x \tfrac12 \sum_{i=1}^m \lVert y^{(i)} - x \rVert_2^2 + \lambda \lVert D_2 x \rVert_1$$
#
# It says that this is the ordinary L1-T filter on their mean $\bar y$, and that comparing each
# market with the common trend could drive a long/short strategy. It shows neither. Do they hold?

# %%
from functools import partial
from pathlib import Path

import cvxpy as cp
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import l1lib
from l1lib import metrics, plots
from l1lib.market import infer_periods_per_year
from l1lib.sources import load_prices
from replication import inference, long_short
from replication.baseline import between
from replication.notebook import Notebook
from replication.text import below, listed, say, show

notebook = Notebook("common_trend")

# %% tags=["parameters"]
markets = notebook.default("markets")  # bundled markets or files
start = notebook.default("start")  # of the illustration; the strategy uses every shared date
end = notebook.default("end")
window = notebook.default("window")  # days that the strategy looks back
blocks = notebook.default("blocks")  # λ is the mean λmax of this many blocks
bootstrap = notebook.default("bootstrap")  # mean block in days, samples, seed
output_dir = None  # a folder for figures/ and results/

# %%
notebook.start(output_dir)
bootstrap = notebook.completed("bootstrap", bootstrap)
if isinstance(markets, str) or len({Path(market).stem for market in markets}) < max(
    2, len(markets)
):
    raise ValueError(f"markets must list two or more different markets or files, not {markets!r}")
loaded = {Path(market).stem: load_prices(market) for market in markets}
prices = pd.concat(loaded, axis=1, join="inner")
print(*(series.attrs["report"] for series in loaded.values()), sep="\n")

# %% [markdown]
# ## The equivalence
#
# The sum of squares is $m \lVert \bar y - x \rVert^2$ plus a constant. Dividing through by $m$
# leaves the L1-T problem on $\bar y$, but **with $\lambda / m$**; the paper keeps λ. To check, we hand
# the problem as written to a general convex solver, on standardised log prices.

# %%
signals = np.log(between(prices, start, end)).apply(long_short.standardised)
mean, m = signals.mean(axis=1), signals.shape[1]
lam = m * long_short.block_lambda(mean.to_numpy(), blocks)

x = cp.Variable(len(signals))
misfit = sum(cp.sum_squares(signal - x) for signal in signals.to_numpy().T) / 2
problem = cp.Problem(cp.Minimize(misfit + lam * cp.norm1(cp.diff(x, 2))))
problem.solve(cp.CLARABEL, tol_gap_abs=1e-11, tol_gap_rel=1e-11, tol_feas=1e-11)

common, as_printed = l1lib.common_trend(signals, lam), l1lib.trend_filter(mean, lam)
ours_off, printed_off = (np.abs(fit.trend - x.value).max() for fit in (common, as_printed))
notebook.record(mean_series_with_same_lambda=printed_off < 1e-4, same_lambda_miss=printed_off)
notebook.record(mean_series_with_lambda_over_m=ours_off < 1e-4)

ax = plt.subplots()[1]
ax.set_prop_cycle(color=[plots.COLOURS[name] for name in ("Data", "MA", "L1 local", "L1-C", "HP")])
for name, signal in signals.items():
    title = loaded[name].name if name in l1lib.datasets.MARKETS else name
    ax.plot(signal, linewidth=0.5, label=plots.printable(title, "A market"))
ax.plot(common.trend, color=plots.COLOURS["L1-T"], linewidth=1.8, label="Common trend: λ/m")
ax.plot(as_printed.trend, "--", color="black", label="As printed: λ")
ax.set(xlabel="Date", ylabel="Log price (standard deviations)")
plots.legend_beside(ax)
notebook.figure("fig20_common_trend")
say(f"""
At λ = {lam:,.0f}, the largest distance from the general solver's answer is {below(ours_off, 1e-4)}
with λ/m, and {below(printed_off, 1e-4)} with λ.
""")

# %% [markdown]
# ## The long/short idea
#
# The paper gives no rule, so we try the two plain ones. At each close we take the last `window` days
# alone, standardise them, and fit each market's own trend and the common one.
#
# - **Follow the slopes**: buy the markets whose trend is steeper than the common one, and sell the rest.
# - **Bet on convergence**: buy those whose trend ends below the common one, and sell the rest.
#
# Positions are in proportion to the difference, with half of wealth long and half short, or none
# on a day when all markets are on one side. They earn the next day's return. There are no costs, and returns are those above cash.

# %%
held = long_short.positions(prices, window, blocks)
profits = long_short.profits(prices, held)
year = infer_periods_per_year(profits.index)

ax = plt.subplots(figsize=(8, 3.5))[1]
for (rule, daily), colour in zip(profits.items(), ("L1-T", "L1-TC"), strict=True):
    ax.plot((1 + daily).cumprod(), color=plots.COLOURS[colour], label=rule)
ax.set(xlabel="Date", ylabel="Wealth from 1, above cash")
plots.legend_beside(ax)
notebook.figure("fig21_long_short")

sharpe = partial(metrics.sharpe, cash=np.zeros(1), periods_per_year=year)
table = inference.interval(sharpe, profits, **bootstrap).set_axis(profits.columns)
table.insert(0, "performance", metrics.annual_return(profits.to_numpy(), year))
notebook.table("long_short", table.rename_axis("rule"))
shown = table.set_axis(["Performance", "Sharpe", "95% from", "to"], axis=1)
show(shown, {**dict.fromkeys(shown, "{:.2f}"), "Performance": "{:.2%}"})

# %% [markdown]
# ## Finding

# %%
notebook.record(slopes_sharpe=table.estimate.iloc[0], convergence_sharpe=table.estimate.iloc[1])
notebook.finish()
say(f"""
The common trend {"is" if ours_off < 1e-4 else "is not"} the filter of the mean series with λ/m. With
the paper's λ it is off by {below(printed_off, 1e-4)} standard deviations. From
{profits.index[0]:%Y} to {profits.index[-1]:%Y}, {listed(table.index[table.low > 0].map("“{}”".format), "neither rule")}
has a Sharpe ratio above zero by more than sampling error.
""")

# %% [markdown]
# Next, the appendices: [where HP's λ comes from](06_spectral_hp.ipynb).
