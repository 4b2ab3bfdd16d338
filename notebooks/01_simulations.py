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
# # What the L1 filter does
#
# *Sections 2 to 3.3, Figures 1 to 6.* A filter splits a noisy signal into a slow trend and the rest.
# What kind of trend does the paper's L1 filter draw, and how near does it come to one that we know?

# %% tags=["hide-input", "nbval-ignore-output"]
import cvxpy as cp
import matplotlib.pyplot as plt
import numpy as np

import l1lib
from l1lib import plots
from replication import scorecard
from replication.notebook import Notebook
from replication.simulations import Study, lambda_for_breaks
from replication.text import show

notebook = Notebook("01_simulations")

# %% tags=["parameters"]
seed = 0  # the paper's is unknown
n = 2000  # points in a signal
draws = 100  # signals of each kind in the last comparison
breaks = 10  # wanted in Figures 1, 2 and 6
hp_lam = 1217464  # the paper's, for Figure 1
level_ratio = 0.02  # λ1 over λ2 in L1-TC; the paper gives neither
cases = {
    "fig01": {"filter": "L1-T", "model": 1, "p": 0.99, "b": 0.5, "sigma": 15},
    "fig02": {"filter": "L1-T", "model": 2, "p": 0.993, "b": 5, "sigma": 15},
    "fig03": {"filter": "L1-C", "model": 3, "p": 0.998, "b": 50, "sigma": 8},
    "fig04": {"filter": "L1-C", "model": 4, "p": 0.9985, "b": 20, "sigma": 2, "theta": 0.1},
    "fig05": {"filter": "L1-TC", "model": 1, "p": 0.99, "b": 0.5, "sigma": 5},
    "fig06": {"filter": "L1-TC", "model": 2, "p": 0.99, "b": 0.5, "sigma": 5},
}  # the paper's settings for each figure
output_dir = None  # a folder for figures/ and results/

# %% tags=["hide-input"]
notebook.start(output_dir)
study = Study(cases, seed, n, breaks, level_ratio)

# %% [markdown]
# ## Straight lines in noise
#
# The trend $x$ should stay close to the signal $y$, and seldom turn. With $D_2 x$ for the changes in its
# slope, the L1 trend filter (L1-T) and the older Hodrick-Prescott filter (HP) minimise
#
# $$\text{L1-T: } \tfrac12 \lVert y - x \rVert_2^2 + \lambda \lVert D_2 x \rVert_1, \qquad
#   \text{HP: } \tfrac12 \lVert y - x \rVert_2^2 + \lambda \lVert D_2 x \rVert_2^2$$
#
# So λ is the price of turning. HP squares each change of slope, which makes small ones nearly free, and
# it turns a little everywhere. L1-T adds their absolute values, which sets most of them to exactly zero.
# The few that remain are its *breaks*.
#
# To see this, we simulate. The paper's model 1 is $y_t = x_t + \varepsilon_t$ with $x_t = x_{t-1} + v_t$. The
# noise $\varepsilon_t$ is normal, with deviation $\sigma$. The slope $v_t$ is a *regime*: at each step it stays with
# probability $p$, and is otherwise redrawn evenly between $-b/2$ and $b/2$.

# %%
x, y = study.draw("fig01")
lam = lambda_for_breaks(y, breaks)  # the smallest λ that gives so many breaks
straight, smooth = l1lib.trend_filter(y, lam), l1lib.hp_filter(y, hp_lam)

# %% tags=["hide-input"]
error = study.panels("fig01", {"L1-T": (lam, straight), "HP": (hp_lam, smooth)})
notebook.figure("fig01_straight_lines")
signals = [study.draw("fig01", number)[1] for number in range(draws)]
low, high = np.percentile([lambda_for_breaks(signal, breaks) for signal in signals], [5, 95])
papers_lam = float(scorecard.claims().paper["figure_1_lambda"])
counts = [len(l1lib.trend_filter(signal, papers_lam).breaks) for signal in signals]
notebook.say("papers_lambda")

# %% [markdown]
# ## The four filters, in plain code
#
# The paper adds two more filters, which penalise $D_1 x$, the changes of $x$ itself.
#
# | Filter | Penalty | The trend is | In `l1lib` |
# |---|---|---|---|
# | HP | $\lambda \lVert D_2 x \rVert_2^2$ | A smooth curve | `hp_filter` |
# | L1-T | $\lambda \lVert D_2 x \rVert_1$ | Straight segments | `trend_filter` |
# | L1-C | $\lambda \lVert D_1 x \rVert_1$ | Flat steps | `level_filter` |
# | L1-TC | $\lambda_1 \lVert D_1 x \rVert_1 + \lambda_2 \lVert D_2 x \rVert_1$ | Slopes and flats | `mixed_filter` |
#
# HP is one linear system, $x = (I + 2 \lambda D_2^\top D_2)^{-1} y$. The L1 filters have no such formula, but a
# general convex solver takes them as they are written.


# %%
def hp(y, lam):
    D2 = np.diff(np.eye(len(y)), 2, axis=0)
    return np.linalg.solve(np.eye(len(y)) + 2 * lam * D2.T @ D2, y)


def l1(y, lam_1, lam_2):
    x = cp.Variable(len(y))
    penalty = lam_1 * cp.norm1(cp.diff(x, 1)) + lam_2 * cp.norm1(cp.diff(x, 2))
    cp.Problem(cp.Minimize(cp.sum_squares(y - x) / 2 + penalty)).solve(cp.CLARABEL)
    return x.value


# %% tags=["hide-input"]
short, lam_1 = y[:2000], level_ratio * lam  # A dense matrix needs a short signal.
apart = [
    hp(short, hp_lam) - l1lib.hp_filter(short, hp_lam).trend,
    l1(short, 0, lam) - l1lib.trend_filter(short, lam).trend,
    l1(short, lam_1, 0) - l1lib.level_filter(short, lam_1).trend,
    l1(short, lam_1, lam) - l1lib.mixed_filter(short, lam_1, lam).trend,
]
notebook.say("plain")

# %% [markdown]
# ## A random walk with drift
#
# Model 2 is $y_t = y_{t-1} + v_t + \varepsilon_t$, which is how a log price behaves. The noise now piles up,
# so no filter can recover the level of $x$. We judge the slope, which is what a trader needs.
#
# The paper gives no λ from here on. For this model we choose L1's by the number of breaks again, and give
# HP the λ that keeps it as close to the signal.

# %% tags=["hide-input"]
error = study.panels("fig02")
notebook.figure("fig02_random_walk")

# %% [markdown]
# ## Levels
#
# Some signals hover around a level, and L1-C is made for them. In model 3 the regime is the level itself:
# $y_t = x_t + \varepsilon_t$. HP's penalty moves to $D_1 x$ too. Each filter gets the λ, from a wide grid, that
# comes nearest the truth. That is fair to both, and possible only in a simulation.

# %% tags=["hide-input"]
error = study.panels("fig03")
notebook.figure("fig03_steps")

# %% [markdown]
# In model 4 the signal is only pulled towards that level: $y_t = y_{t-1} + \theta (x_t - y_{t-1}) + \varepsilon_t$.

# %% tags=["hide-input"]
error = study.panels("fig04")
notebook.figure("fig04_mean_reversion")

# %% [markdown]
# ## Both penalties
#
# L1-TC pays for moving as well as for turning, so it flattens peaks and troughs. The paper tries it on models
# 1 and 2 with less noise. The λ shown is $\lambda_2$, chosen as in Figure 3 and then as in Figure 2.

# %% tags=["hide-input"]
error = study.panels("fig05")
notebook.figure("fig05_mixed_straight_lines")

# %% tags=["hide-input"]
error = study.panels("fig06")
notebook.figure("fig06_mixed_random_walk")

# %% [markdown]
# ## Our addition: which comes nearer?
#
# The paper shows one draw of each case, and measures no errors. One draw cannot rank two filters, so we
# repeat each case many times, with both at their best λ on every draw.

# %% tags=["hide-input"]
ratios, recovery = study.ratios(draws)
ax = plt.subplots(figsize=(8, 3.2))[1]
for row, (label, values) in enumerate(ratios.items()):
    colour = plots.COLOURS[label.partition(",")[0]]
    ax.plot(values, row + np.linspace(-0.25, 0.25, draws), ".", color=colour, alpha=0.6)
ax.axvline(1, color="black", linewidth=0.8)
ax.set_yticks(range(len(cases)), ratios.columns)
ax.set(xlabel="Error of L1 / error of HP (a dot for each draw)", ylim=(len(cases) - 0.5, -0.5))
ratio, margin, _, over_flat = (column for _, column in recovery.items())
notebook.figure("fig15_recovery_error")

# %% [markdown]
# The last column sets L1's error against that of a flat line through the mean. Near 1, there was little
# trend to find.

# %% tags=["hide-input"]
show(recovery, dict.fromkeys(recovery, "{:.2f}") | {"L1 wins": "{:.0%}"})

# %% [markdown]
# ## Finding

# %% tags=["hide-input"]
notebook.table("recovery_error", recovery.rename_axis("case"))
notebook.record(
    figure_1_lambda=lam,
    figure_1_breaks=len(straight.breaks),
    fewest_breaks=min(counts),
    figure_1_lambda_low=low,
    figure_1_lambda_high=high,
    **{f"{case}_error_ratio": value for case, value in zip(cases, ratio, strict=True)},
)
walks = np.array([setup["model"] == 2 for setup in cases.values()])
notebook.finish()
notebook.say("finding")

# %% [markdown]
# Outside a simulation nobody knows the truth, and λ has to come from the data.
# [How large should it be?](02_lambda_scaling.ipynb)
