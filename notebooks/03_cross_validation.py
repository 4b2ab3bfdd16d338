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
# # Choosing λ, and forecasting with it
#
# *Sections 3.4.2 and 4.1, Algorithms 1 and 2, Figures 9 to 12.* A trend is a forecast once its
# last segment is extended. The paper picks the λ whose past forecasts were best, and says that
# the result calls the market's direction 70% of the time over three months. Does it?

# %% tags=["hide-input", "nbval-ignore-output"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import l1lib
from l1lib import plots, sources
from replication import diagrams, hits
from replication.baseline import between
from replication.notebook import Notebook
from replication.text import show

notebook = Notebook("03_cross_validation")

# %% tags=["parameters"]
prices = "sp500"  # a bundled market or a file
column = None  # of that file, if it is in doubt
start = "2007-01-01"  # of the sample
end = "2010-12-31"  # "today": the last close before the forecast
train = 400  # T1
test = 50  # T2
folds = 12  # m and p
grid_size = 15  # n
paper_lam_level = 2.46  # the paper's choice for L1-C
paper_lam_trend = 15.94  # and for L1-T
hit_start = "1998-01-01"  # of a longer period for the hit rates
long_horizon = 65  # three months, in days
short_horizon = 5  # one week
train_ratio = 4  # T1 over T2 for the hit rates, as in the backtest
bootstrap = {"block": 130, "reps": 2000, "seed": 0}  # mean block in days, samples, seed
output_dir = None  # a folder for figures/ and results/

# %% tags=["hide-input"]
notebook.start(output_dir)
history = np.log(sources.load_prices(prices, column))
y = between(history, start, end)
grid = {"folds": folds, "grid_size": grid_size}
diagrams.folds(train, test, folds)
notebook.figure("fig09_cross_validation_windows")

# %% [markdown]
# ## Algorithm 1
#
# 1. Cut the recent past into $m$ adjacent test blocks of $T_2$ days, the last ending today.
# 2. Take each block's [$\lambda_{\max}$](02_lambda_scaling.ipynb), and spread $n$ candidates geometrically over their
#    mean ± 2 standard deviations. That lower end is often negative, which the paper does not mention.
#    We then start from the smallest $\lambda_{\max}$ seen.
# 3. For each candidate and block, filter the $T_1$ days before the block, extend the last segment,
#    and add up the squared errors. The candidate with the least error is $\lambda^\star$.
#
# The paper does not say what it filters. Our `y` is the log price, because with that, the paper's λ gives the paper's forecast.

# %%
cv = l1lib.cross_validate(y, train, test, **grid)  # the fast one; the rest is the same, in full

cuts = len(y) - test * np.arange(1, folds + 1)
splits = [(y.to_numpy()[cut - train : cut], y.to_numpy()[cut : cut + test]) for cut in cuts]
tops = pd.Series([l1lib.lambda_max(block) for _, block in splits])
low, high = tops.mean() - 2 * tops.std(), tops.mean() + 2 * tops.std()
candidates = np.geomspace(low if low > 0 else tops.min(), high, grid_size + 1)[1:]


def error(lam):
    misses = [l1lib.trend_filter(past, lam).forecast(test) - block for past, block in splits]
    return np.sum(np.square(misses))


errors = np.array([error(lam) for lam in candidates])

# %% tags=["hide-input"]
top, bottom = plt.subplots(2, figsize=(8, 5.5))[1]
plots.cross_validation(cv, ax=top).set_title("Error of each candidate")
plots.trend(y, cv.fit, log=True, ax=bottom).set_title("The trend at λ*")
notebook.figure("fig10_calibration")

wide = l1lib.cross_validate(y, train, test, **grid, grid_stretch=1000)
ends = range(train + folds * test, len(y) + 1)
placed = {
    order: pd.Series(
        [l1lib.cross_validate(y.iloc[:n], train, test, order=order, **grid).lam for n in ends]
    )
    for order in (1, 2)
}
largest = max(map(l1lib.lambda_max, y.to_numpy()[train : ends[0]].reshape(folds, test)))
notebook.say("calibration")

# %% [markdown]
# ## Algorithm 2
#
# The *two-trend* model runs Algorithm 1 twice: with a short horizon $T_2$ for a local trend $x^L$, and a long
# one $T_3$ for a global trend $x^G$. It follows the local trend while $\lvert y_t - x^G_t \rvert < \sigma(y - x^G)$,
# and the global trend once the price strays further.

# %%
past = between(history, None, end)
short, long = (l1lib.cross_validate(past, train_ratio * t, t, **grid).fit for t in (test, 4 * test))
residual = (past - long.trend).dropna()
slope = short.slope if abs(residual.iloc[-1]) < residual.std() else long.slope

fast = l1lib.two_trend(past, test, 4 * test, train_ratio=train_ratio, **grid)

# %% tags=["hide-input"]
notebook.say("two_trend")
diagrams.two_trends()
notebook.figure("fig11_two_trend_windows")

# %% [markdown]
# ## The forecast for the next $T_2$ days
#
# A forecast is the last slope times $T_2$, as a log return. The paper gives no λ for HP, so we use the rule of
# [Appendix A.4](06_spectral_hp.ipynb) for a window of $T_2$.


# %%
def filters(lam_level, lam_trend, recent=y.iloc[-train:]):
    return {
        "L1-T": l1lib.trend_filter(recent, lam_trend),
        "L1-C": l1lib.level_filter(recent, lam_level),
        "L1-TC": l1lib.mixed_filter(recent, lam_level, lam_trend),
        "HP": l1lib.hp_filter(recent, l1lib.hp_lambda(test)),
    }


ours = l1lib.cross_validate(y, train, test, order=1, **grid).lam, cv.lam
lams = {"The paper's λ": (paper_lam_level, paper_lam_trend), "Our λ": ours}
fits = {whose: filters(*pair) for whose, pair in lams.items()}
forecasts = pd.DataFrame(fits).map(lambda fit: test * fit.slope)

# %% tags=["hide-input"]
future = history.loc[history.index > y.index[-1]].iloc[:test]
if len(future) < test:
    raise ValueError(f"the forecast needs {test} prices after end={end}; there are {len(future)}")
axes = plt.subplots(2, figsize=(8, 6), sharex=True)[1]
for ax, (whose, (on_level, on_slope)) in zip(axes, lams.items(), strict=True):
    ax.plot(
        np.exp(pd.concat([y.iloc[-train:], future])), c=plots.COLOURS["Data"], lw=0.6, label="Data"
    )
    for name, fit in fits[whose].items():
        ax.plot(np.exp(fit.trend), color=plots.COLOURS[name], label=name)
        ax.plot(future.index, np.exp(fit.forecast(test)), "--", color=plots.COLOURS[name])
    ax.axvline(y.index[-1], color="black", linewidth=0.6)
    ax.set(title=f"{whose}: {on_level:.4g} on levels, {on_slope:.4g} on slopes", ylabel="Price")
    plots.legend_beside(ax)
axes[1].set_xlabel("Date")
realised, from_next_close = future.iloc[-1] - y.iloc[-1], future.iloc[-1] - future.iloc[0]
hp_double = test * l1lib.hp_filter(y.iloc[-train:], l1lib.hp_lambda(2 * test)).slope
notebook.figure("fig12_forecasts")
show(forecasts, "{:.2%}")
notebook.say("forecast")

# %% [markdown]
# ## How often is the direction right?
#
# On each day we run Algorithm 1 on the data so far, and compare the sign of the slope with the sign of the
# next $T_2$ days' return. The paper states no period for this, so we judge it on the period of its section, and
# show a longer one beside it; we had seen both when we chose. Shares tend to rise, so "always up" is a harder rival than a coin.


# %%
def right(horizon, first):
    daily = l1lib.rolling_trend(past, train_ratio * horizon, horizon, start=first, **grid)
    rose = (history.shift(-horizon) - history).loc[daily.index].dropna() > 0
    return pd.DataFrame({"L1-T": (daily["slope"].loc[rose.index] > 0) == rose, "Always up": rose})


days = [
    right(horizon, first)
    for first in (start, hit_start)
    for horizon in (long_horizon, short_horizon)
]

# %% [markdown]
# Neighbouring forecasts overlap, so the 95% intervals resample long blocks of days.

# %% tags=["hide-input"]
horizons = [long_horizon, short_horizon] * 2
names = [f"{h} days, from {own.index[0]:%Y}" for h, own in zip(horizons, days, strict=True)]
rates = pd.concat(
    [hits.rates(own, bootstrap) for own in days], keys=names, names=["horizon", "forecast"]
)
gain = hits.lead(days[0]["L1-T"], days[1]["L1-T"], bootstrap)
cells = rates.apply(lambda r: f"{r.estimate:.0%} ({r.low:.0%} to {r.high:.0%})", axis=1)
show(cells.groupby(level=[0, 1], sort=False).first().unstack(sort=False).rename_axis(None))

# %% [markdown]
# ## Finding

# %% tags=["hide-input"]
at_papers = forecasts["The paper's λ"]
notebook.table("forecasts", forecasts.rename_axis("filter"))
notebook.table("hit_rates", rates)
for key, order in {"section_3": 2, "section_4": 2, "level": 1}.items():
    notebook.record_range(
        f"best_lambda_{key}", placed[order].iloc[-1], *placed[order].agg(["min", "max"])
    )
for key, row in {"long": 0, "short": 3, "long_longer": 6}.items():
    notebook.record_range(f"hit_rate_{key}", *rates.iloc[row])
    notebook.record(**{f"always_up_{key}": rates.estimate.iloc[row + 1]})
notebook.record_range("long_horizon_is_better", *gain > 0)
notebook.record_range("hit_gain", *gain)
notebook.record(
    best_lambda_wide=wide.lam,
    largest_block_lambda=largest,
    forecast_l1_t=at_papers["L1-T"],
    forecast_hp=at_papers["HP"],
    forecast_l1_tc=at_papers["L1-TC"],
    forecast_hp_double_window=hp_double,
    realised_return=realised,
    realised_from_next_close=from_next_close,
)
notebook.finish()
notebook.say("finding")

# %% [markdown]
# A forecast can miss often and still pay, if it catches the large moves. The
# [backtest](04_backtest.ipynb) trades it.
