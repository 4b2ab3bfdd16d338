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
# # Does it work in other periods and markets?
#
# The paper's period has two long bear markets, in which any slow trend follower gets to be short. A real
# effect should also show elsewhere. We run [the baseline](04_backtest.ipynb) there. Do the L1 models keep up with
# MA, as the paper concludes, and with HP? Does any model beat buy and hold?

# %% tags=["hide-input", "nbval-ignore-output"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from l1lib import plots
from replication import samples
from replication.names import BENCHMARK, L1_MODELS, MODELS, RIVALS
from replication.notebook import Notebook
from replication.text import plain, show

notebook = Notebook("09_out_of_sample")

# %% tags=["parameters"]
periods = [
    {"prices": "sp500", "start": "1984-01-01", "end": "1997-12-31"},
    {"prices": "sp500", "start": "2011-01-01", "end": "2018-11-30"},
    {"prices": "sp500", "start": "2018-12-01", "end": None, "rate": 0},
    {"prices": "dow_jones", "start": None, "end": "1926-06-30", "rate": 0},
    {"prices": "dow_jones", "start": "1926-07-01", "end": "1952-05-31"},
    {"prices": "dow_jones", "start": "1952-06-01", "end": "1997-12-31"},
    {"prices": "dow_jones", "start": "1998-01-01", "end": "2010-12-31"},
    {"prices": "dow_jones", "start": "2011-01-01", "end": "2018-11-30"},
    {"prices": "dow_jones", "start": "2018-12-01", "end": None, "rate": 0},
]  # long histories: each is a change to the baseline
markets = ["nasdaq", "gold", "silver", "wti"]  # short histories: bundled markets or files
markets_end = "2018-11-30"  # where the T-bill series ends; None if baseline sets a rate
scheduler = None  # a Dask address, or None for the local cores
baseline = {}  # changes to the backtest section of params.yaml
output_dir = None  # a folder for figures/ and results/

# %% tags=["remove-input"]
notebook.start(output_dir, "baseline")

# %% [markdown]
# ## The samples
#
# The S&P 500 and the Dow Jones are long enough for the paper's windows, which need 8,320 days before
# the first trade. They are cut where the Dow's calendar changes (it traded on Saturdays until 1952) and
# where the T-bill series begins and ends; outside that series, cash earns nothing.
#
# The other markets are shorter, so `choose_horizons` [fits the windows to their length](../docs/command.md#short-histories)
# without looking at returns. Gold, silver and oil are spot prices, which leave out the cost of
# storing the goods or of rolling futures.

# %%
runs = samples.backtests(periods, markets, markets_end, baseline, scheduler=scheduler)
sharpe = pd.DataFrame({name: run.table.sharpe for name, (run, _) in runs.items()}).T

# %% tags=["hide-input"]
ax = plt.subplots(figsize=(8, 1 + 0.36 * len(sharpe)))[1]
rows = np.arange(len(sharpe))
ax.vlines(sharpe[BENCHMARK], rows - 0.42, rows + 0.42, color="black", label=BENCHMARK)
for offset, model in zip(np.linspace(-0.26, 0.26, 5), MODELS, strict=True):
    ax.plot(sharpe[model], rows + offset, "o", c=plots.COLOURS[model], markersize=4, label=model)
ax.set_yticks(rows, sharpe.index)
ax.set_yticks(rows + 0.5, minor=True)
ax.grid(False, axis="y")
ax.grid(True, "minor", axis="y")
ax.tick_params(axis="y", which="both", length=0)
ax.set(xlabel="Sharpe ratio", ylim=(len(sharpe) - 0.5, -0.5))
plots.legend_beside(ax)
notebook.figure("fig27_out_of_sample")

results = samples.tables(runs)
used = results.xs(BENCHMARK, level="model")[["local_test", "global_test", "folds"]]
windows = used.astype(str).agg(", ".join, axis=1).rename("Horizons, folds")
show(sharpe.join(windows).rename(plain).rename_axis("Sharpe ratio"), "{:.2f}")

# %% [markdown]
# ## Who beats whom?
#
# Each cell counts the samples in which the row has a higher Sharpe ratio than the column. Every sample counts.

# %%
wins = pd.DataFrame(
    {rival: sharpe.gt(sharpe[rival], axis=0).sum() for rival in (BENCHMARK, *RIVALS)}
)

# %% tags=["hide-input"]
show(
    wins.loc[list(MODELS)]
    .rename_axis(f"Of {len(sharpe)}")
    .mask(lambda w: np.equal.outer(w.index.to_numpy(), w.columns.to_numpy())),
    "{:.0f}",
)

# %% [markdown]
# ## Finding

# %% tags=["hide-input"]
gain = sharpe[list(MODELS)].sub(sharpe[BENCHMARK], axis=0)
l1_wins, trials = wins.loc[list(L1_MODELS)].sum(), len(L1_MODELS) * len(sharpe)
notebook.table("out_of_sample", results)
notebook.table("out_of_sample_sharpe_gain", gain.rename_axis("sample"))
notebook.record(samples=len(sharpe), l1_trials=trials, l1_wins=l1_wins[BENCHMARK])
notebook.record(l1_wins_over_ma=l1_wins["MA"], l1_wins_over_hp=l1_wins["HP"])
notebook.record(rival_wins=wins[BENCHMARK][list(RIVALS)].sum())
notebook.record(l1_median_sharpe_gain=gain[list(L1_MODELS)].median(axis=None))
notebook.finish()
notebook.say("finding")

# %% [markdown]
# The samples overlap each other and the paper's years, so these counts are not independent trials, and one market
# says little. [A basket of futures](14_futures.ipynb) says more.
