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
# # Does L1 compete with the moving average?
#
# That is the paper's conclusion, so it is the claim to test. We compare each L1 model with MA, and with
# HP, in Sharpe ratio: on [the paper's sample](04_backtest.ipynb), on
# [the other samples](09_out_of_sample.ipynb) and on [the futures](14_futures.ipynb). Which gaps are more than luck?

# %% tags=["hide-input", "nbval-ignore-output"]
import pandas as pd

import l1lib
from l1lib import datasets
from replication import (
    charts,
    coverage,
    futures,
    parameters,
    resampling,
    samples,
    scorecard,
    verdict,
)
from replication.baseline import load_baseline
from replication.names import GROUPS, L1_MODELS, RIVALS
from replication.notebook import Notebook
from replication.sweep import sweep
from replication.text import show

notebook = Notebook("15_head_to_head")

# %% tags=["parameters"]
bootstrap = {
    "block": 65,
    "reps": 20000,
    "most_reps": 2560000,
    "seed": 0,
}  # block in days, draws, seed
other_seeds = 3  # how many more to try
check = {
    "histories": 400,
    "reps": 1000,
    "cases": [
        {"years": 13, "markets": 1, "drift": 0},
        {"years": 13, "markets": 1, "drift": 0.2},
        {"years": 4, "markets": 1, "drift": 0.2},
        {"years": 15, "markets": 5, "drift": 0.1},
    ],
}  # the simulated histories; see the last section
scheduler = None  # a Dask address, or None for the local cores
baseline = {}  # changes to the backtest section of params.yaml
elsewhere = {}  # changes to its out_of_sample section
protocol = {}  # changes to its futures section
output_dir = None  # a folder for figures/ and results/

# %% tags=["hide-input"]
notebook.start(output_dir, "baseline", "elsewhere", "protocol")
elsewhere = parameters.merged(parameters.section("out_of_sample"), elsewhere, "elsewhere")
protocol = parameters.merged(parameters.section("futures"), protocol, "protocol")
shared = {"scheduler": scheduler, "reuse": True}  # the trends of those two notebooks

prices, settings = load_baseline(baseline)
others = samples.backtests(**elsewhere | shared, baseline=baseline)
contracts = futures.eligible(protocol)
drift = futures.drifts(contracts, protocol, **shared)
runs = [
    [l1lib.backtest(prices, **settings)],
    [run for run, _ in others.values()],
    [futures.trade(contracts, drift, protocol)],
    [futures.trade(contracts, drift, protocol, datasets.futures("costs"))],
]
groups = dict(zip(GROUPS.values(), runs, strict=True)) | {
    k: [run] for k, (run, _) in others.items()
}
groups = {name: [resampling.sample_of(run) for run in group] for name, group in groups.items()}

# %% [markdown]
# ## The main comparisons
#
# Each interval is a 95% percentile interval from a circular block bootstrap. The history is rebuilt from
# blocks of dates, the same for every model and market, which keeps their dependence and their storms.
# An interval that holds 0 does not show that two models are equal. So each comes with its
# **detectable** difference: the smallest true one that it would find four times in five, or 2.8 standard errors.
#
# Each sample is traded under one reading: the baseline, but with fewer folds on the futures and on
# [the shorter markets](09_out_of_sample.ipynb). The futures also have a lag and a volatility target. That matters, since
# [the folds move the L1 models most](08_specification_curve.ipynb). The other samples are pooled by the mean of their differences, and where
# they overlap, they are resampled on the same dates.

# %%
pairs = [(model, rival) for rival in RIVALS for model in L1_MODELS]


def compare(seed):
    draws = bootstrap | {"seed": seed}
    found = {k: resampling.sharpe_differences(group, pairs, **draws) for k, group in groups.items()}
    return pd.concat(found, names=["sample"])


table = compare(bootstrap["seed"])

# %% tags=["hide-input"]
main, outcome = table.loc[list(GROUPS.values())], resampling.conclusions(table)
sides = outcome[main.index]
charts.against_rivals(main)
notebook.figure("fig38_head_to_head")

cells = main.apply(lambda r: f"{resampling.interval_text(r)}; {r.detectable:.2f}", axis=1)
cells = cells.unstack("rival").loc[main.index.droplevel("rival").unique(), list(RIVALS)]
cells = cells.add_prefix("Less ").add_suffix(" (95% interval); detectable")
show(cells.set_axis(cells.index.map(": ".join)))

# %% [markdown]
# ## Each of the other samples

# %% tags=["hide-input"]
singles = table.loc[list(others)]
charts.against_rivals(singles)
notebook.figure("fig39_head_to_head_samples")

# %% [markdown]
# ## Can the intervals be trusted?
#
# First, the seed should not matter. Where an end lies so near 0 that it might, the draws are doubled until it does
# not, up to `most_reps`. To check, we redraw every interval with other seeds.

# %%
redrawn = [compare(bootstrap["seed"] + 1 + number) for number in range(other_seeds)]
changed = {
    key for other in redrawn for key in table.index[resampling.conclusions(other) != outcome]
}

# %% tags=["remove-input"]
notebook.say("seeds")

# %% [markdown]
# Second, a 95% interval should hold the truth 95 times in 100. We simulate markets with storms, heavy tails
# and spells of `drift`, and compare a 130-day moving average with a 520-day one through the same `trade` and
# the same bootstrap. They stand in for the L1 models, whose hundreds of backtests would take too long. The
# truth is their difference over all the histories joined. *Power* is how often a true difference of the
# detectable size is found, which should be 80%.

# %% tags=["hide-input"]
tasks = [
    (case, check["histories"], bootstrap | {"reps": check["reps"], "most_reps": 0})
    for case in check["cases"]
]
tried = pd.DataFrame(check["cases"]).join(
    pd.DataFrame(sweep(coverage.trials, tasks, scheduler=scheduler))
)
formats = {"Drift": "{:.0%}", "Truth": "{:+.2f}", "Coverage": "{:.1%}", "Power": "{:.0%}"}
show(tried.rename(columns=str.capitalize).set_index("Years"), formats)

# %% [markdown]
# ## Finding

# %% tags=["hide-input"]
notebook.table("head_to_head", table)
notebook.table("interval_coverage", tried.rename_axis("case"))
for group, name in GROUPS.items():
    for rival in RIVALS:
        own = table.loc[name].xs(rival, level="rival")
        notebook.record(**scorecard.cells(own, f" against {rival} {group}"))
notebook.record(coverage_low=tried.coverage.min(), coverage_high=tried.coverage.max())
notebook.record(conclusions_changed_by_seed=len(changed))
alone = outcome[singles.index]
notebook.record(
    singles=len(alone), singles_ahead=(alone > 0).sum(), singles_behind=(alone < 0).sum()
)
notebook.record(singles_detectable=singles.detectable.median())
standings = verdict.standings(main)
notebook.finish()
notebook.say("finding")

# %% [markdown]
# That ends the study, which the [overview](00_overview.ipynb) sums up. Now try the method on
# [your own prices](12_your_prices.ipynb).
