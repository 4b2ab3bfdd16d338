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

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import l1lib
from l1lib import plots
from l1lib.sources import load_prices
from replication import diagrams, inference
from replication.baseline import between
from replication.notebook import Notebook
from replication.text import say, show

notebook = Notebook("cross_validation")

# %% tags=["parameters"]
prices = notebook.default("prices")  # a bundled market or a file
column = notebook.default("column")  # of that file, if it is in doubt
start = notebook.default("start")  # of the sample
end = notebook.default("end")  # "today": the last close before the forecast
train = notebook.default("train")  # T1
test = notebook.default("test")  # T2
folds = notebook.default("folds")  # m and p
grid_size = notebook.default("grid_size")  # n
paper_lam_level = notebook.default("paper_lam_level")  # the paper's choice for L1-C
paper_lam_trend = notebook.default("paper_lam_trend")  # and for L1-T
hit_start = notebook.default("hit_start")  # of the hit rates; the paper states no period
long_horizon = notebook.default("long_horizon")  # three months, in days
short_horizon = notebook.default("short_horizon")  # one week
train_ratio = notebook.default("train_ratio")  # T1 over T2 for the hit rates, as in the backtest
bootstrap = notebook.default("bootstrap")  # mean block in days, samples, seed
output_dir = None  # a folder for figures/ and results/

# %%
notebook.start(output_dir)
bootstrap = notebook.completed("bootstrap", bootstrap)
history = np.log(load_prices(prices, column))
y = between(history, start, end)
grid = {"folds": folds, "grid_size": grid_size}

# %% [markdown]
# ## Algorithm 1 and Figure 9
#
# 1. Cut the recent past into $m$ adjacent test blocks of $T_2$ days, the last ending today.
# 2. Take each block's $\lambda_{\max}$, and spread $n$ candidates geometrically over their mean ± 2
#    standard deviations. That lower end is often negative, which the paper does not mention.
#    We then start from the smallest $\lambda_{\max}$ seen.
# 3. For each candidate and block, filter the $T_1$ days before the block, extend the last segment,
#    and add up the squared errors.
# 4. Filter the last $T_1$ days with the best candidate, $\lambda^\star$. Ties go to the larger.

# %%
diagrams.folds(train, test, folds)
notebook.figure("fig09_cross_validation_windows")

# %% [markdown]
# ## Figure 10: the calibration
#
# The paper does not say what it filters. We use log prices, because its λ then gives its forecast.

# %%
trend_cv = l1lib.cross_validate(y, train, test, **grid)
level_cv = l1lib.cross_validate(y, train, test, order=1, **grid)
top, bottom = plt.subplots(2, figsize=(8, 5.5))[1]
plots.cross_validation(trend_cv, ax=top).set_title("Error of each candidate")
plots.trend(y, trend_cv.fit, log=True, ax=bottom).set_title("The trend at λ*")
notebook.figure("fig10_calibration")

wide = l1lib.cross_validate(y, train, test, **grid, grid_stretch=1000)
notebook.record(sample_days=len(y), best_lambda_section_3=trend_cv.lam, best_lambda_wide=wide.lam)
notebook.record(best_lambda_section_4=trend_cv.lam, best_lambda_level=level_cv.lam)
notebook.record(trend_grid_top=trend_cv.grid[-1], level_grid_top=level_cv.grid[-1])
say(f"""
On these {len(y):,} days the L1-T grid runs from {trend_cv.grid[0]:.4g} to {trend_cv.grid[-1]:.4g},
the error from {trend_cv.errors[0]:.3f} to {trend_cv.errors[-1]:.3f}, and λ* is {trend_cv.lam:.4g}.
A grid that reaches 1,000 times higher picks {wide.lam:,.0f}, with an error of {wide.errors.min():.3f}.
For L1-C the grid ends at {level_cv.grid[-1]:.4g} and λ* is {level_cv.lam:.4g}.
""")

# %% [markdown]
# The paper gives two values of $\lambda^\star$ for this one calibration: 7.03 in section 3.4 and
# 15.94 in section 4.1. For L1-C it gives 2.46.
#
# ## Algorithm 2 and Figure 11
#
# The *two-trend* model runs Algorithm 1 twice: with a short horizon $T_2$ for a local trend $x^L$,
# and a long one $T_3$ for a global trend $x^G$. It follows the local trend while
# $\lvert y_t - x^G_t \rvert < \sigma(y - x^G)$, and the global trend once the price strays further.
# `l1lib.two_trend` does this for one day, and the [backtest](04_backtest.ipynb) for every day.

# %%
diagrams.two_trends()
notebook.figure("fig11_two_trend_windows")

# %% [markdown]
# ## Figure 12: the forecast for the next $T_2$ days
#
# Each filter sees the last $T_1$ days, first at the paper's λ and then at ours. The paper gives no
# λ for HP, so both panels use the rule of [Appendix A.4](06_spectral_hp.ipynb) for a window of $T_2$.
# A forecast is the last slope times $T_2$, as a log return.

# %%
recent, future = y.iloc[-train:], history.loc[history.index > y.index[-1]].iloc[:test]
if len(future) < test:
    raise ValueError(f"the forecast needs {test} prices after end={end}; there are {len(future)}")
choices = {
    "The paper's λ": (paper_lam_level, paper_lam_trend),
    "Our λ": (level_cv.lam, trend_cv.lam),
}
forecasts = {}
axes = plt.subplots(2, figsize=(8, 6), sharex=True)[1]
for ax, (whose, (lam_level, lam_trend)) in zip(axes, choices.items(), strict=True):
    fits = {
        "L1-T": l1lib.trend_filter(recent, lam_trend),
        "L1-C": l1lib.level_filter(recent, lam_level),
        "L1-TC": l1lib.mixed_filter(recent, lam_level, lam_trend),
        "HP": l1lib.hp_filter(recent, l1lib.hp_lambda(test)),
    }
    forecasts[whose] = {name: test * fit.slope for name, fit in fits.items()}
    ax.plot(np.exp(pd.concat([recent, future])), color=plots.COLOURS["Data"], lw=0.6, label="Data")
    for name, fit in fits.items():
        ax.plot(np.exp(fit.trend), color=plots.COLOURS[name], label=name)
        ax.plot(future.index, np.exp(fit.forecast(test)), "--", color=plots.COLOURS[name])
    ax.axvline(y.index[-1], color="black", linewidth=0.6)
    title = f"{whose}: {lam_level:.4g} on levels, {lam_trend:.4g} on slopes (dashed: forecast)"
    ax.set(title=title, ylabel="Price")
    plots.legend_beside(ax)
axes[1].set_xlabel("Date")
notebook.figure("fig12_forecasts")

forecasts = pd.DataFrame(forecasts)
notebook.table("forecasts", forecasts.rename_axis("filter"))
show(forecasts, "{:.2%}")

# %%
hp_double = test * l1lib.hp_filter(recent, l1lib.hp_lambda(2 * test)).slope
realised, from_next_close = future.iloc[-1] - y.iloc[-1], future.iloc[-1] - future.iloc[0]
at_papers = forecasts["The paper's λ"]
notebook.record(forecast_l1_t=at_papers["L1-T"], forecast_hp=at_papers["HP"])
notebook.record(forecast_l1_c=at_papers["L1-C"], forecast_l1_tc=at_papers["L1-TC"])
notebook.record(forecast_hp_double_window=hp_double, realised_return=realised)
notebook.record(realised_from_next_close=from_next_close)
notebook.record(forecast_ends_on_15_march=future.index[-1].strftime("%F") == "2011-03-15")
say(f"""
HP with twice the window forecasts {hp_double:.2%}. Up to {future.index[-1]:%F}, the realised log
return was {realised:.3%} from the close of {y.index[-1]:%F}, and {from_next_close:.2%} from the next.
""")

# %% [markdown]
# ## How often is the direction right?
#
# On each day we run Algorithm 1 on the data so far, and compare the sign of the slope with the
# sign of the next $T_2$ days' return. Shares tend to rise, so the rival to beat is "always up" and
# not a coin. Neighbouring forecasts overlap, so the intervals resample long blocks of days.

# %%
past = between(history, None, end)


def hits(horizon):
    daily = l1lib.rolling_trend(past, train_ratio * horizon, horizon, start=hit_start, **grid)
    rose = (history.shift(-horizon) - history).loc[daily.index].dropna() > 0
    return pd.DataFrame({"L1-T": (daily["slope"].loc[rose.index] > 0) == rose, "Always up": rose})


def rates(days):
    return np.array([*days.mean(axis=0), days[:, 0].mean() - days[:, 1].mean()])


long, short = hits(long_horizon), hits(short_horizon)
samples = {
    f"{long_horizon} days": long,
    f"{short_horizon} days": short,
    f"{long_horizon} days, from {y.index[0]:%Y} only": long.loc[y.index[0] :],
}
rows = ["L1-T", "Always up", "L1-T less always up"]
tables = [inference.interval(rates, days, **bootstrap).set_axis(rows) for days in samples.values()]
hit_rates = pd.concat(tables, keys=samples, names=["horizon", "forecast"])
notebook.table("hit_rates", hit_rates)
cells = hit_rates.apply(lambda r: f"{r.estimate:.0%} ({r.low:.0%} to {r.high:.0%})", axis=1)
show(cells.unstack(sort=False))

# %% [markdown]
# ## Finding

# %%
for name, table in zip(("long", "short", "recent"), tables, strict=True):
    rate, always_up = table.loc["L1-T"], table.estimate["Always up"]
    notebook.record(**{f"hit_rate_{name}": rate.estimate, f"always_up_{name}": always_up})
    notebook.record(**{f"hit_rate_{name}_margin": (rate.high - rate.low) / 2})
both = pd.concat([long["L1-T"], short["L1-T"]], axis=1, join="inner")
gain = inference.interval(rates, both, **bootstrap).iloc[2]
notebook.record(long_horizon_is_better=gain.low > 0, hit_gain=gain.estimate)
notebook.record(hit_gain_low=gain.low, hit_gain_high=gain.high)
notebook.finish()
at_top = "the top of its grid" if trend_cv.lam == trend_cv.grid[-1] else "inside its grid"
say(f"""
At the paper's λ, L1-T forecasts {at_papers["L1-T"]:.2%}; the paper says 7.34%. Algorithm 1 itself
picks λ = {trend_cv.lam:.4g}, {at_top}. Over {long_horizon} days the direction is right
{cells.iloc[0]} of the time, where the paper says 70% and "always up" scores
{tables[0].estimate["Always up"]:.0%}. From {y.index[0]:%Y} alone it is {cells.iloc[6]}.
Over {short_horizon} days it is right {cells.iloc[3]} of the time.
""")

# %% [markdown]
# A forecast can miss often and still pay, if it catches the large moves. The
# [backtest](04_backtest.ipynb) trades it.
