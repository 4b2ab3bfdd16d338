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
# You do not need to have read it. It makes three claims:
#
# 1. **A filter.** Penalising the absolute size of a trend's bends, and not their squares, splits a
#    noisy series into straight segments or flat steps.
# 2. **A calibration.** The penalty λ can be chosen by cross-validation from the investor's horizon,
#    and the trend then forecasts the market's direction over three months.
# 3. **A strategy.** Trading the S&P 500 on that trend, or on a mix of a short and a long one, beats
#    the index from 1998 to 2010, and competes with a moving average (MA) and with the smooth
#    Hodrick-Prescott trend (HP).

# %%
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

from l1lib.signals import MODELS
from replication import ROOT, charts, scorecard
from replication.notebook import Notebook
from replication.text import say, show
from replication.verdict import summarise

notebook = Notebook("overview")

# %% tags=["parameters"]
close_share = notebook.default("close_share")  # a miss within this share of the value is "close"
results_dir = ROOT / "results"  # where the other notebooks' results are
output_dir = None  # a folder for figures/ and results/

# %%
notebook.start(output_dir, "results_dir")
results = scorecard.recorded(Path(results_dir))
scores = scorecard.score(results, close_share)
counts = scorecard.tally(scores)

# %% [markdown]
# ## The verdict

# %%
verdict = summarise(results, scores)
notebook.page("verdict", verdict)
say(verdict)

readings = pd.read_csv(Path(results_dir, "specifications.csv"))
keys = [scorecard.key(model, "performance") for model in MODELS]
elsewhere = pd.read_csv(Path(results_dir, "out_of_sample_sharpe_gain.csv"))
paper, ours = scorecard.papers_table()["performance"], results["backtest"]

figure, (left, right) = plt.subplots(1, 2, figsize=(8, 3.4), sharey=True, width_ratios=[3, 2])
charts.dot_rows(left, 100 * readings[keys].set_axis(MODELS, axis=1), size=7, alpha=0.5)
left.plot(100 * paper[list(MODELS)], range(5), "kD", markersize=6, label="The paper")
left.plot([100 * ours[key] for key in keys], range(5), "ko", mfc="white", label="Our baseline")
left.axvline(100 * ours["buy_and_hold_performance"], color="k", linewidth=0.8, label="Buy and hold")
left.set(title=f"1998 to 2010, under {len(readings)} readings", xlabel="Performance (% a year)")
charts.dot_rows(right, elsewhere, size=18)
right.axvline(0, color="black", linewidth=0.8)
right.set(title=f"In {len(elsewhere)} other periods and markets")
right.set(xlabel="Sharpe ratio less that of buy and hold")
figure.legend(loc="outside lower center", ncols=3)
notebook.figure("fig31_verdict")

# %% [markdown]
# ## Where to find what
#
# The notebooks are meant to be read in order. Figures 1 to 14 are the paper's, and later ones are ours;
# the one above is 31.
#
# | Notebook | In the paper | Our figures |
# |---|---|---|
# | [What the L1 filter does](01_simulations.ipynb) | Sections 2 to 3.3; Figures 1 to 6 | 15 |
# | [How large should λ be?](02_lambda_scaling.ipynb) | Section 3.4.1, Appendix A.3; Figures 7 and 8 | |
# | [Choosing λ, and forecasting](03_cross_validation.ipynb) | Sections 3.4.2 and 4.1; Algorithms 1 and 2; Figures 9 to 12 | |
# | [The backtest](04_backtest.ipynb) | Section 4.2; Table 1 | 16 to 19 |
# | [One trend for several markets](05_common_trend.ipynb) | Section 5, Appendix A.1.4 | 20, 21 |
# | [Matching HP to a moving average](06_spectral_hp.ipynb) | Appendix A.4; Figures 13 and 14 | |
# | [How the filters are solved](07_solver.ipynb) | Appendices A.1, A.2 and A.5 | 22 to 24 |
# | [Does any reading give the table?](08_specification_curve.ipynb) | | 25, 26 |
# | [Does it work anywhere else?](09_out_of_sample.ipynb) | | 27 |
# | [What is left after costs?](10_costs.ipynb) | | 28 |
# | [Is it more than luck?](11_significance.ipynb) | | 29, 30 |
# | [Your own prices](12_your_prices.ipynb) | | 32 to 34 |
#
# ## The scorecard
#
# [claims.csv](claims.csv) lists the paper's numbers and testable statements, each with a tolerance
# that comes from rounding or from sampling error. Code joins it to what the notebooks computed:
#
# - **reproduced**: within the tolerance;
# - **close**: within twice the tolerance, or within `close_share` of the paper's value;
# - **not reproduced**: further off, under [our stated choices](../docs/reading-the-paper.md). Other
#   choices might come nearer, and the reason says how far they reach;
# - **not determinable from the paper**: it leaves out something for which no choice can be defended
#   over another, such as a seed.
#
# Values that we took from the paper, or calibrated to it, are listed but not counted.

# %%
notebook.table("scorecard", scores)
notebook.record(**{scorecard.key(name, "claims"): count for name, count in counts.items()})
notebook.finish()
show(counts.to_frame("Claims").rename_axis(None))

# %%
links = {file.stem[3:]: f"{file.stem}.ipynb" for file in (ROOT / "notebooks").glob("[0-9]*.py")}
shown = scores.assign(
    claim=[
        f"[{r.claim}]({links[r.notebook]})" if r.notebook else r.claim for r in scores.itertuples()
    ],
    tolerance=[": ".join(filter(None, (r.basis, r.tolerance))) for r in scores.itertuples()],
    verdict=scores.verdict.replace(scorecard.NOT_REPRODUCED, f"**{scorecard.NOT_REPRODUCED}**"),
)
columns = ["section", "claim", "paper", "ours", "verdict", "tolerance", "reason"]
show(shown[columns].rename(columns=str.capitalize).set_index("Section"))

# %% [markdown]
# Start with [what the L1 filter does](01_simulations.ipynb).
