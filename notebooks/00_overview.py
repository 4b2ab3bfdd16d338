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
# # Momentum Strategies with L1 Filter: what holds?
#
# These notebooks replicate Tung-Lam Dao's paper ([arXiv:1403.4069](https://arxiv.org/abs/1403.4069)).
# You do not need to have read it. It makes three claims. Do they hold?
#
# 1. **A filter.** Penalising the absolute size of a trend's bends, and not their squares, splits a
#    noisy series into straight segments or flat steps. The penalty's weight is λ.
# 2. **A calibration.** λ can be chosen by cross-validation, as the value whose past forecasts over the
#    investor's horizon were best.
# 3. **A strategy.** Trading the S&P 500 on the last slope of a short trend (*L1 local*), a long one (*L1 global*)
#    or a mix (*two-trend*) competes with a moving average (*MA*). Its Table 1 shows them from 1998 to 2010, beside the
#    smooth Hodrick-Prescott trend (*HP*).
#
# The *Sharpe ratio* is the return above cash for each unit of risk. A *reading* is one way to fill in what the paper leaves
# unsaid, and our *baseline* is [the one that we defend](../docs/reading-the-paper.md).

# %% tags=["hide-input", "nbval-ignore-output"]
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

from replication import ROOT, charts, scorecard, verdict
from replication.names import MODELS
from replication.notebook import Notebook

notebook = Notebook("00_overview")

# %% tags=["parameters"]
close_share = 0.05  # a miss within this share of the value is "close"
results_dir = None  # where the other notebooks' results are; None is results/
output_dir = None  # a folder for figures/ and results/

# %% tags=["hide-input"]
notebook.start(output_dir, "results_dir")
folder = Path(results_dir or ROOT / "results")
results = scorecard.recorded(folder)
numbers, scores = scorecard.flatten(results), scorecard.score(results, close_share)
summary = verdict.summarise(results, scores)

top, bottom = plt.figure(figsize=(8, 6.2)).subfigures(2)
readings = pd.read_csv(folder / "specifications.csv")
readings = readings[~readings.get("contradicted", readings.grid_stretch > 1)]
keys, ax = [scorecard.key(model, "performance") for model in MODELS], top.subplots()
distinct = {model: readings[key].drop_duplicates() for model, key in zip(MODELS, keys, strict=True)}
charts.dot_rows(ax, 100 * pd.DataFrame(distinct), size=7, alpha=0.5)
ax.plot(100 * scorecard.papers_table().performance[1:], range(5), "kD", ms=6, label="The paper")
ax.plot([100 * numbers[key] for key in keys], range(5), "ko", mfc="white", label="Our baseline")
if "nearest_reading" in results:
    nearest = [100 * numbers[f"{key}_nearest"] for key in keys]
    ax.plot(nearest, range(5), "k^", mfc="white", label="Inputs fitted to MA and HP")
ax.axvline(100 * numbers["buy_and_hold_performance"], color="k", lw=0.8, label="Buy and hold")
ax.set_xlabel("Performance on the S&P 500, 1998 to 2010 (% a year)")
top.suptitle("How near is Table 1? Each dot is a reading of the paper", x=0.01, ha="left")
top.legend(loc="outside lower center", ncols=4)
if "head_to_head" in results:
    bottom.suptitle("Does L1 compete? Differences with 95% intervals", x=0.01, ha="left")
    charts.against_rivals(verdict.comparisons(numbers), bottom)
notebook.figure("fig31_verdict")

# %% [markdown]
# Neither the fitted inputs nor the futures are a blind test, and no allowance is made for the number of comparisons.
#
# ## The notebooks, in reading order
#
# Figures 1 to 14 are the paper's, and later ones are ours.
#
# | Notebook | In the paper |
# |---|---|
# | [What the L1 filter does](01_simulations.ipynb) | Sections 2 to 3.3; Figures 1 to 6 |
# | [How large should λ be?](02_lambda_scaling.ipynb) | Section 3.4.1, Appendix A.3; Figures 7 and 8 |
# | [Choosing λ, and forecasting](03_cross_validation.ipynb) | Sections 3.4.2 and 4.1; Algorithms 1 and 2; Figures 9 to 12 |
# | [The backtest](04_backtest.ipynb) | Section 4.2; Table 1 |
# | [One trend for several markets](05_common_trend.ipynb) | Section 5, Appendix A.1.4 |
# | [Matching HP to a moving average](06_spectral_hp.ipynb) | Appendix A.4; Figures 13 and 14 |
# | [How the filters are solved](07_solver.ipynb) | Appendices A.1, A.2 and A.5 |
# | [How near can Table 1 be brought?](13_nearest_reading.ipynb) | |
# | [Does any reading give the table?](08_specification_curve.ipynb) | |
# | [What is left after costs?](10_costs.ipynb) | |
# | [Is it more than luck?](11_significance.ipynb) | |
# | [Does it work in other periods and markets?](09_out_of_sample.ipynb) | |
# | [A basket of futures since the paper](14_futures.ipynb) | |
# | [Does L1 compete with the moving average?](15_head_to_head.ipynb) | Its conclusion |
# | [Your own prices](12_your_prices.ipynb) | |
# | [Real series: gaps, uneven dates, and a λ that you can choose](16_real_series.ipynb) | |
#
# ## The scorecard
#
# [claims.csv](claims.csv) lists the paper's numbers and testable statements; the list and its tolerances are model-labelled,
# that is, drawn up by a language model. Code derives each verdict from the notebooks' results. *Ours* is the baseline's value.
#
# - **reproduced**: within rounding or sampling error. The L1-T forecast, and the index's return and volatility, rest on
#   [conventions](../docs/reading-the-paper.md#choices-where-it-is-silent) that we inferred from those same numbers;
# - **consistent**: within the range that the unsaid inputs, or a short sample, allow. That range can be wide, so it shows
#   only that the claim could be right; for a yes or no, one reading is enough. Every cell of Table 1 is judged by this one rule, over
#   [the allowed readings](08_specification_curve.ipynb);
# - **close**: off by no more than twice the tolerance, or `close_share` of the paper's value;
# - **not reproduced**: further off;
# - **not determinable from the paper**: it leaves out something that we cannot bound, such as a seed.
#
# Values that we took from the paper, or calibrated to it, are listed but not counted.

# %% tags=["hide-input"]
counts = scorecard.tally(scores)
notebook.page("verdict", summary)
notebook.table("scorecard", scores)
notebook.record(**{scorecard.key(name, "claims"): count for name, count in counts.items()})
notebook.finish()
tables = scorecard.for_reading(scores)
notebook.say("scorecard")

# %% [markdown]
# Start with [what the L1 filter does](01_simulations.ipynb).
