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
# *Sections 2 to 3.3, Figures 1 to 6.* A signal $y$ is a slow trend $x$ plus noise. Every filter
# in the paper finds $x$ by trading closeness to $y$ against a penalty on roughness:
#
# $$\min_x \tfrac12 \lVert y - x \rVert_2^2 + \text{penalty}(x)$$
#
# With $D_1 x$ the changes of $x$, and $D_2 x$ the changes of its slope:
#
# | Filter | Penalty | The trend is | Call |
# |---|---|---|---|
# | Hodrick-Prescott (HP) | $\lambda \lVert D_2 x \rVert_2^2$ | a smooth curve | `hp_filter` |
# | L1-T | $\lambda \lVert D_2 x \rVert_1$ | straight segments | `trend_filter` |
# | L1-C | $\lambda \lVert D_1 x \rVert_1$ | flat steps | `level_filter` |
# | L1-TC | $\lambda_1 \lVert D_1 x \rVert_1 + \lambda_2 \lVert D_2 x \rVert_1$ | slopes and flats | `mixed_filter` |
#
# An absolute value, unlike a square, sets most differences to exactly zero. The few that remain
# are the *breaks*. Does that recover a known trend better than HP does?

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import l1lib
from l1lib import plots
from replication import scorecard
from replication.notebook import Notebook
from replication.simulations import (
    best_fits,
    fits_by_breaks,
    lambda_for_breaks,
    recovery_error,
    simulate,
)
from replication.text import listed, say, show

notebook = Notebook("simulations")

# %% tags=["parameters"]
seed = notebook.default("seed")  # the paper's is unknown
n = notebook.default("n")  # points in a signal
draws = notebook.default("draws")  # signals of each kind in the comparison
breaks = notebook.default("breaks")  # wanted in Figures 1, 2 and 6
hp_lam = notebook.default("hp_lam")  # the paper's, for Figure 1
level_ratio = notebook.default("level_ratio")  # λ1 over λ2 in L1-TC; the paper gives neither
cases = notebook.default("cases")  # the filter, model and parameters of each figure
output_dir = None  # a folder for figures/ and results/

# %%
notebook.start(output_dir)
cases = notebook.completed("cases", cases)
show(pd.DataFrame(cases).T, "{:g}")

# %% [markdown]
# In each model a regime stays as it is with probability $p$, and is otherwise redrawn evenly
# between $-b/2$ and $b/2$. The noise $\varepsilon_t$ is normal with deviation $\sigma$.
# Two short functions draw a signal and lay out the paper's four panels.

# %%
streams = {case: stream for stream, case in enumerate(cases)}  # of random numbers


def draw(case, number=0):
    process = {name: value for name, value in cases[case].items() if name != "filter"}
    return simulate(np.random.default_rng([seed, streams[case], number]), n, **process)


def compare(case, figure, fits=None):
    x, y = draw(case)
    name, model = cases[case]["filter"], cases[case]["model"]
    if model == 2:
        fits = fits_by_breaks(y, name, breaks, level_ratio)
    fits = fits or best_fits(x, y, model, name, level_ratio)
    axes = plt.subplots(2, 2, figsize=(8, 5), sharex=True, sharey=True)[1].ravel()
    axes[0].plot(x, color="black")
    axes[0].set(title=f"True trend, model {model}", ylabel="Value")
    axes[1].plot(y, color=plots.COLOURS["Data"], linewidth=0.4)
    axes[1].set(title="Noisy signal")
    axes[2].set(ylabel="Value")
    for ax, (label, (lam, fit)) in zip(axes[2:], fits.items(), strict=True):
        ax.plot(x, color="black", linewidth=0.6, linestyle="--")
        ax.plot(fit.trend, color=plots.COLOURS[label], linewidth=1.5)
        ax.set(title=f"{label}, λ = {lam:,.0f} (dashed: true trend)", xlabel="Step")
    notebook.figure(f"{case}_{figure}")
    errors = [f"{k} {recovery_error(fit.trend, x, model):.3f}" for k, (_, fit) in fits.items()]
    say(f"Root mean square error of the {'slope' if model == 2 else 'trend'}: {listed(errors)}.")


# %% [markdown]
# ## Figure 1: straight lines in noise
#
# Model 1 is $y_t = x_t + \varepsilon_t$ with $x_t = x_{t-1} + v_t$, where the slope $v_t$ is the
# regime. The paper chooses the L1 λ that gives a set number of breaks. Several do, and we take the
# smallest, which fits closest.

# %%
y = draw("fig01")[1]
lam = lambda_for_breaks(y, breaks)
fit = l1lib.trend_filter(y, lam)
fits = {"L1-T": (lam, fit), "HP": (hp_lam, l1lib.hp_filter(y, hp_lam))}
compare("fig01", "straight_lines", fits)

# %%
signals = [draw("fig01", number)[1] for number in range(draws)]
low, high = np.percentile([lambda_for_breaks(y, breaks) for y in signals], [5, 95])
papers_lam = float(scorecard.claims().paper["figure_1_lambda"])
counts = [len(l1lib.trend_filter(y, papers_lam).breaks) for y in signals]
notebook.record(figure_1_lambda=lam, figure_1_breaks=len(fit.breaks), fewest_breaks=min(counts))
notebook.record(figure_1_lambda_low=low, figure_1_lambda_high=high)
say(f"""
λ = {lam:,.0f} gives {len(fit.breaks)} breaks here. The value depends on the draw: over {draws} of
them, nine in ten lie between {low:,.0f} and {high:,.0f}. The paper has {papers_lam:,.0f}, which gives
our draws {min(counts)} to {max(counts)} breaks. We count every bend, however slight; the paper does
not say how it counts.
""")

# %% [markdown]
# ## Figure 2: a random walk with drift
#
# Model 2 is $y_t = y_{t-1} + v_t + \varepsilon_t$, which is how a log price behaves. The noise
# accumulates, so no filter can recover the level of $x$. We judge the slope, which is what a
# trader needs. The paper gives no λ from here on. For this model we choose L1's by the number of
# breaks again, and give HP the λ that keeps it as close to the signal.

# %%
compare("fig02", "random_walk")

# %% [markdown]
# ## Figures 3 and 4: levels
#
# For signals that revert to a mean, the penalty moves to the first difference, for HP too.
# In model 3 the regime is the level itself: $y_t = x_t + \varepsilon_t$. In model 4 the signal is
# pulled towards that level: $y_t = y_{t-1} + \theta (x_t - y_{t-1}) + \varepsilon_t$.
#
# Each filter gets its best λ: the one, from a wide grid, that comes nearest the truth. That is
# possible only in a simulation, and it is fair to both.

# %%
compare("fig03", "steps")

# %%
compare("fig04", "mean_reversion")

# %% [markdown]
# ## Figures 5 and 6: both penalties
#
# L1-TC returns to models 1 and 2 with less noise. The extra penalty flattens peaks and troughs.
# The λ shown is $\lambda_2$, chosen as in Figure 3 and then as in Figure 2. Figure 6 is a warning: a
# filter draws convincing trends through a random walk, whether or not they are the true ones.

# %%
compare("fig05", "mixed_straight_lines")

# %%
compare("fig06", "mixed_random_walk")

# %% [markdown]
# ## One draw proves nothing
#
# So we repeat each comparison on many draws, with both filters at their best λ on each.
# A ratio below 1 means that L1 came nearer the truth. The last column compares L1 with a flat
# line through the mean: near 1, there was little trend to find.

# %%
ratios, over_flat = {}, {}
for case, setup in cases.items():
    name, model, errors = setup["filter"], setup["model"], []
    for number in range(draws):
        x, y = draw(case, number)
        trends = [fit.trend for _, fit in best_fits(x, y, model, name, level_ratio).values()]
        errors.append([recovery_error(trend, x, model) for trend in (*trends, y.mean())])
    l1, hp, flat = np.transpose(errors)
    ratios[f"{name}, model {model}"] = np.round(l1 / hp, 6)
    over_flat[f"{name}, model {model}"] = np.mean(l1 / flat)
ratios = pd.DataFrame(ratios)

ax = plt.subplots(figsize=(8, 3.2))[1]
for row, (label, values) in enumerate(ratios.items()):
    colour = plots.COLOURS[label.partition(",")[0]]
    ax.plot(values, row + np.linspace(-0.25, 0.25, draws), ".", color=colour, alpha=0.6)
ax.axvline(1, color="black", linewidth=0.8)
ax.set_yticks(range(len(cases)), ratios.columns)
ax.set(xlabel="Error of L1 / error of HP (a dot for each draw)", ylim=(len(cases) - 0.5, -0.5))
notebook.figure("fig15_recovery_error")

recovery = pd.DataFrame({"Mean ratio": ratios.mean(), "± 2 standard errors": 2 * ratios.sem()})
recovery["L1 wins"] = (ratios < 1).mean()
recovery["L1 / a flat line"] = over_flat
notebook.table("recovery_error", recovery.rename_axis("case"))
show(recovery, dict.fromkeys(recovery, "{:.2f}") | {"L1 wins": "{:.0%}"})

# %% [markdown]
# ## Finding

# %%
mean, margin = recovery["Mean ratio"], recovery["± 2 standard errors"]
better, worse = mean + margin < 1, mean - margin > 1
for case, label in zip(cases, recovery.index, strict=True):
    notebook.record(
        **{f"{case}_error_ratio": mean[label], f"{case}_l1_matches_hp": not worse[label]}
    )
notebook.finish()
outcomes = {"smaller than": better, "larger than": worse, "no different from": ~better & ~worse}
for outcome, chosen in outcomes.items():
    which = [f"{label.replace(',', ' on')} ({mean[label]:.2f})" for label in mean.index[chosen]]
    if which:
        say(f"With λ chosen knowing the truth, the error is {outcome} HP's for {listed(which)}.")
weak = [label.replace(",", " on") for label, ratio in over_flat.items() if ratio > 0.9]
if weak:
    say(f"A flat line does nearly as well, to within a tenth, as {listed(weak)}.")

# %% [markdown]
# Model 2 is the one that resembles prices, so it is the one to keep in mind for the backtest.
# Outside a simulation λ has to come from the data: [how large should it be?](02_lambda_scaling.ipynb)
