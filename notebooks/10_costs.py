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
# # What is left after costs?
#
# The paper trades for free, at the very close that gives the signal, on an index without its
# dividends. Each of these can flatter a strategy that trades often and is sometimes short. We put them
# back, one at a time, with `trade`'s arguments `cost`, `lag` and `dividend_yield`. None of them changes
# a drift, so the drifts are estimated once.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from l1lib.signals import MODELS
from scipy.optimize import brentq

import l1lib
from l1lib import plots
from replication import scorecard
from replication.baseline import arguments, load_baseline
from replication.notebook import Notebook
from replication.text import as_text, listed, say, show

notebook = Notebook("costs")

# %% tags=["parameters"]
costs = notebook.default("costs")  # fractions of each trade: 0.001 is 10 basis points
lags = notebook.default("lags")  # closes between a signal and its trade
dividend_yield = notebook.default("dividend_yield")  # a fraction a year; an assumption
typical_cost = notebook.default("typical_cost")  # for the last table, with everything at once
typical_lag = notebook.default("typical_lag")
baseline = {}  # changes to the backtest section of params.yaml
output_dir = None  # a folder for figures/ and results/

# %%
notebook.start(output_dir, "baseline")
prices, settings = load_baseline(baseline)
longest = max(*lags, typical_lag, settings["lag"])
drift = l1lib.estimate_drift(prices, **arguments(l1lib.estimate_drift, settings) | {"lag": longest})


def backtest(**changes):
    with warnings.catch_warnings():  # The search for a break-even cost tries absurd ones.
        warnings.filterwarnings("ignore", "a cost of")
        return l1lib.trade(prices, drift, **arguments(l1lib.trade, settings) | changes)


def performance(**changes):
    return backtest(**changes).table["performance"]


# %% [markdown]
# ## A lag
#
# Performance a year, when each trade waits for a later close.

# %%
delayed = pd.DataFrame({f"Lag {lag}": performance(lag=lag) for lag in sorted(lags)})
show(delayed, "{:.2%}")

# %% [markdown]
# ## Turnover and a proportional cost
#
# Turnover is how many times its wealth a model trades in a year, counting the trades that undo a
# day's price move. The opening trade is free for all. The *break-even cost* is the one at which a
# model earns as much as buy and hold; one that trails it for free has none.

# %%
charged = pd.DataFrame({1e4 * cost: performance(cost=cost) for cost in costs}).T
ax = plt.subplots(figsize=(7, 3.8))[1]
for model, values in charged.items():
    ax.plot(100 * values, "o-", color=plots.COLOURS[model], markersize=3, label=model)
ax.set(xlabel="Cost (basis points of each trade)", ylabel="Performance (% a year)")
plots.legend_beside(ax)
notebook.figure("fig28_costs")
show(charged.rename("{:g} bp".format).T, "{:.2%}")


# %%
def break_even(model, **changes):
    def lead(cost):
        earned = performance(cost=cost, **changes)
        return earned[model] - earned["Buy and hold"]

    return 1e4 * brentq(lead, 0, 0.5, xtol=1e-9) if lead(0) > 0 > lead(0.5) else np.nan


table = pd.DataFrame({"Turnover": backtest().turnover[list(MODELS)]})
table["Break-even (bp)"] = [break_even(model) for model in MODELS]
table["With dividends (bp)"] = [
    break_even(model, dividend_yield=dividend_yield) for model in MODELS
]
notebook.table("break_even", table.rename_axis("model"))
cells = as_text(table, dict.fromkeys(table, "{:.0f}") | {"Turnover": "{:.1f}"})
show(cells.replace("", "none"))

# %% [markdown]
# ## Dividends, and everything at once
#
# A holder of the shares earns the dividends, and a short seller pays them. The index leaves them
# out, which understates buy and hold the most. We have no dividend series, so the yield is an
# assumed constant.

# %%
realistic = {"dividend_yield": dividend_yield, "cost": typical_cost, "lag": typical_lag}
steps = pd.DataFrame(
    {
        "Baseline": performance(),
        f"With a yield of {dividend_yield:.1%}": performance(dividend_yield=dividend_yield),
        f"And {1e4 * typical_cost:g} bp and a lag of {typical_lag}": performance(**realistic),
    }
)
notebook.table("frictions", steps.rename_axis("model"))
show(steps, "{:.2%}")

# %% [markdown]
# ## Finding

# %%
lead = 100 * (steps - steps.loc["Buy and hold"]).loc[list(MODELS)]
before, after = lead.iloc[:, 0], lead.iloc[:, -1]
notebook.record(**{scorecard.key(m, "lead_after_frictions"): after[m] / 100 for m in MODELS})
notebook.finish()
ahead = [f"{m} ({before[m]:+.1f} to {after[m]:+.1f})" for m in MODELS if after[m] > 0]
behind = [f"{m} ({before[m]:+.1f} to {after[m]:+.1f})" for m in MODELS if after[m] <= 0]
say(f"""
The models trade {table.Turnover.min():.0f} to {table.Turnover.max():.0f} times their wealth a year.
In brackets is each one's lead over buy and hold, in points a year, before and after dividends, costs
and the lag.

- Still ahead: {listed(ahead)}.
- Behind: {listed(behind)}.
""")

# %% [markdown]
# [Is a lead of that size more than luck?](11_significance.ipynb)
