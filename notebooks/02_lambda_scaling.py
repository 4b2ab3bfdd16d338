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
# # How large should λ be?
#
# *Section 3.4.1 and Appendix A.3, Figures 7 and 8.* At λ = 0 the trend is the signal. As λ grows
# the breaks vanish, and the last one goes at
#
# $$\lambda_{\max} = \lVert (D D^\top)^{-1} D y \rVert_\infty$$
#
# where $D$ is the matrix of differences that the filter penalises, $D_2$ or $D_1$.
# So the $\lambda_{\max}$ of a window of $T$ days is the natural size of λ for trends that last
# about $T$ days. The paper says that it grows as $T^{5/2}$ for L1-T and $T^{3/2}$ for L1-C. Does it?

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import l1lib
from l1lib import plots
from l1lib.sources import load_prices
from replication.baseline import between
from replication.long_short import block_lambda
from replication.notebook import Notebook
from replication.simulations import simulate
from replication.text import below, say, show

notebook = Notebook("lambda_scaling")

# %% tags=["parameters"]
prices = notebook.default("prices")  # a bundled market or a file, for Figure 7
column = notebook.default("column")  # of that file, if it is in doubt
start = notebook.default("start")  # the paper states no period; this is that of its section 4.1
end = notebook.default("end")
seed = notebook.default("seed")
paths = notebook.default("paths")  # simulations of each length
lengths = notebook.default("lengths")  # values of T; the paper states none
processes = notebook.default("processes")  # parameters of model 2
reps = notebook.default("reps")  # bootstrap samples behind each interval
variance_paths = notebook.default("variance_paths")  # Brownian paths for Appendix A.3
variance_length = notebook.default("variance_length")  # and their T
output_dir = None  # a folder for figures/ and results/

# %%
notebook.start(output_dir)
processes = notebook.completed("processes", processes)
rng = np.random.default_rng(seed)

# %% [markdown]
# ## Figure 7: long and short trends
#
# Cut the log prices into $p$ equal blocks (the paper reuses the letter), and take the mean of their $\lambda_{\max}$.
# More blocks give a smaller λ, and so shorter trends.

# %%
y = np.log(between(load_prices(prices, column), start, end))
axes = plt.subplots(2, figsize=(8, 5), sharex=True)[1]
lines = []
for ax, blocks in zip(axes, (2, 6), strict=True):
    lam = block_lambda(y.to_numpy(), blocks)
    fit = l1lib.trend_filter(y, lam)
    lines.append(f"p = {blocks}: λ = {lam:,.0f}, breaks: {len(fit.breaks)}")
    plots.trend(y, fit, log=True, ax=ax).set_title(lines[-1])
    notebook.record(**{f"mean_lambda_{blocks}_blocks": lam})
axes[0].set_xlabel("")
notebook.figure("fig07_influence_of_lambda")
print(*lines, sep="\n")

# %% [markdown]
# The same data show the two limits: no break just above $\lambda_{\max}$, and the signal itself
# at a tiny λ.

# %%
top = l1lib.lambda_max(y)
above, under, tiny = (l1lib.trend_filter(y, share * top) for share in (1.001, 0.999, 1e-12))
distance = np.abs(tiny.trend - y).max()
counts = [len(l1lib.trend_filter(y, top / 10**power).breaks) for power in range(1, 7)]
notebook.record(larger_lambda_fewer_breaks=(np.diff(counts) > 0).all())
notebook.record(
    affine_above_lambda_max=len(above.breaks) == 0 < len(under.breaks),
    small_lambda_returns_signal=distance < 1e-6,
)
print(
    f"λmax = {top:,.0f}. Breaks just above: {len(above.breaks)}; just under: {len(under.breaks)}."
)
print("Breaks at λmax / 10, / 100 and so on:", *counts)
print(f"At λmax / 10¹², the trend is {below(distance)} from the signal.")

# %% [markdown]
# ## Figure 8: the power law
#
# We simulate [model 2](01_simulations.ipynb), average $\lambda_{\max}$ at each length, and fit a
# line on logarithmic axes. The intervals come from resampling the simulations.
#
# The paper does not say which parameters it used, and it has two sets for this model: those of its
# Figure 6 and of its Figure 2. We run both, and the pure Brownian motion of the theory. A drift adds
# a smoother part to the signal, which can raise the powers.

# %%
labels = {
    "figure_6": "Figure 6's parameters",
    "figure_2": "Figure 2's parameters",
    "brownian": "Brownian motion",
}
axes = plt.subplots(1, 2, figsize=(8, 3.8))[1]
powers = {}
for (process, values), marker in zip(processes.items(), "osx", strict=True):
    signals = [[simulate(rng, T, 2, **values)[1] for _ in range(paths)] for T in lengths]
    for ax, name, order in zip(axes, ("L1-T", "L1-C"), (2, 1), strict=True):
        lams = np.array([[l1lib.lambda_max(signal, order) for signal in row] for row in signals])
        power, intercept = np.polyfit(np.log(lengths), np.log(lams.mean(axis=1)), 1)
        resampled = [rng.choice(row, (reps, paths)).mean(axis=1) for row in lams]
        spread = np.polyfit(np.log(lengths), np.log(resampled), 1)[0]
        powers[name, labels[process]] = power, *np.percentile(spread, [2.5, 97.5])
        key = f"power_order_{order}_{process}"
        # Two independent estimates, ours and the paper's, differ by √2 standard errors.
        notebook.record(**{key: power, f"{key}_margin": 1.96 * np.sqrt(2) * spread.std()})
        notebook.record(**{f"{key}_own_margin": 1.96 * spread.std()})
        colour = plots.COLOURS[name]
        ax.plot(lengths, np.exp(intercept) * np.power(lengths, power), color=colour, linewidth=0.7)
        label = f"{labels[process]}: {power:.2f}"
        ax.plot(lengths, lams.mean(axis=1), marker, color=colour, mfc="none", label=label)
        ax.set(title=name, xlabel="Length T (steps, log scale)", ylabel="Mean λmax (log scale)")
for ax in axes:
    plots.log_scale(ax, "x")
    plots.log_scale(ax, "y")
    ax.legend(title="Fitted power", loc="upper center", bbox_to_anchor=(0.5, -0.2))
notebook.figure("fig08_power_law")

powers = pd.DataFrame(powers, ["Power", "95% from", "to"]).T
notebook.table("scaling_powers", powers.rename_axis(["filter", "process"]))
show(powers.set_axis([", ".join(row) for row in powers.index]).sort_index(), "{:.3f}")

# %% [markdown]
# ## Appendix A.3: why those powers
#
# $(D D^\top)^{-1} D$ undoes $D$, so it acts as an integral: once for L1-C and twice for L1-T.
# For a Brownian motion $W$ the paper derives
#
# $$\operatorname{Var} \int_0^T W_t dt = \frac{T^3}{3}, \qquad
#   \operatorname{Var} \int_0^T \int_0^t W_s ds dt = \frac{T^5}{20}$$
#
# whose square roots grow as $T^{3/2}$ and $T^{5/2}$. We integrate simulated paths by the
# trapezoid rule.

# %%
T = variance_length
walks = np.pad(rng.normal(size=(variance_paths, T)).cumsum(axis=1), [(0, 0), (1, 0)])
once = np.trapezoid(walks)
twice = np.trapezoid(walks * np.arange(T, -1, -1))  # a double integral weighs W by the time left
margin = 1.96 * np.sqrt(2 / variance_paths)  # of a normal sample's variance
over_theory = once.var() / (T**3 / 3), twice.var() / (T**5 / 20)
notebook.record(first_integral_variance=over_theory[0], second_integral_variance=over_theory[1])
notebook.record(integral_variance_margin=margin)

# %% [markdown]
# ## Finding

# %%
notebook.finish()
found = {label: powers["Power"].xs(label, level=1) for label in labels.values()}
brownian, sixth, second = (
    "{L1-T:.2f} and {L1-C:.2f}".format(**found[labels[process]])
    for process in ("brownian", "figure_6", "figure_2")
)
say(f"""
The simulated variances are {over_theory[0]:.3f} and {over_theory[1]:.3f} times the formulas, with a
sampling margin of {margin:.3f}. For Brownian motion the powers are {brownian}, against 2.5 and 1.5
in theory. With Figure 6's parameters they are {sixth}, and with Figure 2's they are {second}.
The paper reports 2.51 and 1.52.
""")

# %% [markdown]
# $\lambda_{\max}$ gives the scale. To pick a value on it, the paper uses
# [cross-validation](03_cross_validation.ipynb).
