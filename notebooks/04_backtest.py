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
# # The backtest
#
# *Section 4.2, Table 1.* The paper trades the S&P 500 from 1998 to 2010 on five estimates of its
# trend, and finds that three of them earn over 6% a year where the index earns 2%. Do they?
#
# ## The strategy
#
# An investor who trades mean against variance holds this share of wealth in the index, with the
# rest in cash at the rate $r_t$:
#
# $$\alpha_t = \frac{1}{\lambda W_0} \frac{\mu_t}{\sigma_t^2} \text{ within } [-1, 1], \qquad
#   \frac{W_{t+1}}{W_t} = 1 + \alpha_t \left(\frac{S_{t+1}}{S_t} - 1\right) + (1 - \alpha_t) r_t$$
#
# Here $S$ is the index and $W$ is wealth. $\lambda W_0$ is risk aversion, not a filter's λ, and $\sigma_t^2$ is the recent mean squared
# log return. The position set at a close uses prices up to that close and earns the next return.
# The models differ only in the drift $\mu_t$, the slope of a trend in log prices. The paper's
# short horizon $T_2$ is 130 days, and its long one $T_3$ is 520.
#
# | Model | $\mu_t$ is the last slope of |
# |---|---|
# | MA | the moving average over $T_3$ days |
# | HP | the HP trend of $4 T_3$ days, with λ [matched to that average](06_spectral_hp.ipynb) |
# | L1 local | the L1-T trend of $4 T_2$ days, with λ [cross-validated](03_cross_validation.ipynb) that day for a horizon of $T_2$ |
# | L1 global | likewise, for the longer horizon $T_3$ |
# | L1 two-trend | the local trend while the price is within a standard deviation of the global one, else the global |

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from l1lib.metrics import HEADINGS
from l1lib.sources import load_prices, load_rate

import l1lib
from l1lib import metrics, plots
from replication import inference, scorecard
from replication.baseline import arguments
from replication.notebook import Notebook
from replication.text import listed, markdown, say, show

notebook = Notebook("backtest")

# %% tags=["parameters"]
prices = notebook.default("prices")  # a bundled market or a file
column = notebook.default("column")  # of that file, if it is in doubt
rate = notebook.default("rate")  # on cash: t-bill, a number or a file; not stated in the paper
rate_unit = notebook.default("rate_unit")  # percent or fraction, for a number or a file
start = notebook.default("start")
end = notebook.default("end")
local_test = notebook.default("local_test")  # T2
global_test = notebook.default("global_test")  # T3
train_ratio = notebook.default("train_ratio")  # training window over horizon
folds = notebook.default("folds")  # stated for section 3.4 only
grid_size = notebook.default("grid_size")  # likewise
grid_floor = notebook.default("grid_floor")  # share of the top; None for the smallest λmax seen
grid_stretch = notebook.default("grid_stretch")  # multiplies the top of the grid
variance_window = notebook.default("variance_window")  # not stated
risk_aversion = notebook.default("risk_aversion")  # not stated; see below
min_position = notebook.default("min_position")
max_position = notebook.default("max_position")
lag = notebook.default("lag")  # closes between a signal and its trade; not stated
cost = notebook.default("cost")  # a fraction of each trade; the paper has none
periods_per_year = notebook.default("periods_per_year")  # None reads it from the dates
output_dir = None  # a folder for figures/ and results/

# %%
notebook.start(output_dir)
settings = {
    "start": start,
    "end": end,
    "local_test": local_test,
    "global_test": global_test,
    "train_ratio": train_ratio,
    "folds": folds,
    "grid_size": grid_size,
    "grid_floor": grid_floor,
    "grid_stretch": grid_stretch,
    "variance_window": variance_window,
    "risk_aversion": risk_aversion,
    "min_position": min_position,
    "max_position": max_position,
    "lag": lag,
    "cost": cost,
    "periods_per_year": periods_per_year,
}
closes = load_prices(prices, column)
cash_rate, about_cash = load_rate(rate, rate_unit)
print(closes.attrs["report"], about_cash, sep="\n")
show(pd.DataFrame({"Value": {name: str(value) for name, value in settings.items()}}))

# %% [markdown]
# The paper leaves several of these open; [one page](../docs/reading-the-paper.md) gives the reason
# for each of our choices. Conventions, such as 260 days a year, are inferred from its other numbers.
# One value is tuned to its strategies' results: **risk aversion is calibrated** to the volatility
# column, as shown under the table.
#
# ## Table 1
#
# Performance is the geometric return a year. The Sharpe ratio is performance above cash over
# volatility, and the information ratio is performance above the index over tracking error.
# Drawdown is the largest loss from a peak. Each cell has our value, then **the paper's in brackets**.

# %%
run = l1lib.backtest(closes, rate=cash_rate, **settings)
paper = scorecard.papers_table()
beside = scorecard.beside_paper(run.table)
notebook.table("table1", run.table.rename_axis("model"))
notebook.page("table1", markdown(beside))
show(beside)
days = len(run.positions)
trading = arguments(l1lib.trade, settings) | {"rate": cash_rate, "start": None}
tables = {
    k: l1lib.trade(closes, run.drift, **trading | {"risk_aversion": k}).table for k in (1, 2, 5)
}
misses = {k: (table - paper).volatility[1:].abs().mean() for k, table in tables.items()}
say(f"""
These {days:,} days, at {run.periods_per_year:g} a year, took {2 * days * folds * grid_size:,} L1 fits
to cross-validate. The strategies' volatility misses the paper's, on average, by
{listed(f"{100 * miss:.1f} points with a risk aversion of {k}" for k, miss in misses.items())}.
""")

# %% [markdown]
# ## Where the money is made and lost

# %%
plots.wealth(run)
notebook.figure("fig16_wealth")
yearly = (1 + inference.returns(run.wealth)).groupby(lambda day: day.year).prod() - 1
show(yearly, "{:+.0%}")

# %%
plots.drawdown(run)
notebook.figure("fig17_drawdown")

# %% [markdown]
# ## Positions
#
# A position of 1 is fully invested, and −1 is fully short.

# %%
models = run.drift.columns
axes = plt.subplots(len(models), figsize=(8, 6.5), sharex=True, sharey=True)[1]
for ax, model in zip(axes, models, strict=True):
    plots.positions(run, model, ax=ax).label_outer()
notebook.figure("fig18_positions")

held = run.positions[models]
habits = {
    "Mean position": held.mean(),
    "Days short": (held < 0).mean(),
    "Days at a limit": held.isin([min_position, max_position]).mean(),
}
show(pd.DataFrame(habits), "{:.0%}")

# %% [markdown]
# ## The chosen λ
#
# If cross-validation keeps choosing its largest candidate, then the grid is setting λ, and the
# forecast errors are not.

# %%
plots.chosen_lambda(run)
notebook.figure("fig19_chosen_lambda")
at_top = (run.grid_position == grid_size).mean()
chosen = pd.DataFrame({"Median λ": run.lam.median(), "Days at the top of the grid": at_top})
show(chosen, {"Median λ": "{:,.1f}", "Days at the top of the grid": "{:.0%}"})

# %% [markdown]
# ## Finding

# %%
for model, row in run.table.iterrows():
    notebook.record(**{scorecard.key(model, name): row[name] for name in HEADINGS})
earned = run.table["performance"]
ranked = earned[models].sort_values(ascending=False)
cash = metrics.annual_return(inference.returns(run.cash).to_numpy(), run.periods_per_year)
printed_formula = np.maximum(np.minimum(held, min_position), max_position)
moves = np.log(run.wealth["Buy and hold"]).diff().dropna()
notebook.record(
    **scorecard.rankings(earned),
    position_formula_as_printed=np.allclose(printed_formula, held),
    index_has_no_clear_trend=abs(moves.mean()) < 2 * moves.sem(),
    cash_return=cash,
    papers_cash_return=(paper.performance - paper.sharpe * paper.volatility).mean(),
    local_at_top=at_top["L1 local"],
    global_at_top=at_top["L1 global"],
    global_horizon_years=global_test / run.periods_per_year,
)
notebook.finish()


def against_paper(names):
    return listed(f"{m} {earned[m]:.2%} (paper: {paper.performance[m]:.2%})" for m in names)


index = earned["Buy and hold"]
say(f"""
- The index earns {index:.2%} a year (paper: {paper.performance["Buy and hold"]:.2%}).
- Ahead of it: {against_paper(ranked.index[ranked > index])}.
- Behind it: {against_paper(ranked.index[ranked <= index])}.
- {(ranked < paper.performance[ranked.index]).sum()} of the {len(models)} models earn less than the
  paper reports.
""")

# %% [markdown]
# Is the difference down to our choices? The [specification curve](08_specification_curve.ipynb)
# tries hundreds of others. The paper itself goes on to [several assets at once](05_common_trend.ipynb).
