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
# # Matching HP to a moving average
#
# *Appendix A.4, Figures 13 and 14.* HP is linear, so it can be described by how much of each
# frequency $\omega$ it lets through. So can a moving average of $T$ days:
#
# $$f^{\mathrm{MA}}(\omega) = \frac{1}{T^2} \left\lvert \sum_{t=0}^{T-1} e^{-i \omega t} \right\rvert^2, \qquad
#   f^{\mathrm{HP}}(\omega) = \big(1 + 4 \lambda (3 - 4 \cos \omega + \cos 2 \omega)\big)^{-2}$$
#
# Their widths are $2\pi / T$ and $(2\lambda)^{-1/4}$, which agree at
# $\lambda_0 = \tfrac12 (T / 2\pi)^4$. The paper says that a least-squares match of the whole
# curves gives $10.27 \lambda_0$, and the backtest relies on that. Is the constant right?

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

import l1lib
from l1lib import plots
from replication.notebook import Notebook
from replication.text import below, say, show

notebook = Notebook("spectral_hp")

# %% tags=["parameters"]
windows = notebook.default("windows")  # values of T; the paper states none
shown = notebook.default("shown")  # those drawn in Figure 13
frequencies = notebook.default("frequencies")  # evenly spaced from 0 to π
output_dir = None  # a folder for figures/ and results/

# %%
notebook.start(output_dir)
omega = np.pi * (np.arange(frequencies) + 0.5) / frequencies


def ma_density(window):
    return (np.sin(window * omega / 2) / (window * np.sin(omega / 2))) ** 2


def hp_density(lam, omega=omega):
    # 3 − 4 cos ω + cos 2ω is 8 sin⁴(ω/2), which keeps its digits near ω = 0.
    return (1 + 32 * lam * np.sin(omega / 2) ** 4) ** -2.0


def width_lambda(window):
    return (window / (2 * np.pi)) ** 4 / 2


def fitted_lambda(window):
    target, unit = ma_density(window), width_lambda(window)
    best = minimize_scalar(lambda c: np.sum((hp_density(c * unit) - target) ** 2), bounds=(1, 100))
    return best.x * unit


# %% [markdown]
# First, the formula against the filter itself: filter a single spike and take the spectrum.

# %%
spike = np.arange(4001) == 2000
spectrum = np.abs(np.fft.rfft(l1lib.hp_filter(spike, 1000).trend)) ** 2
w = 2 * np.pi * np.fft.rfftfreq(len(spike))
as_printed = (1 + 4 * 1000 * (3 - 4 * np.cos(w) + np.cos(2 * w))) ** -2.0
miss = max(np.abs(spectrum - density).max() for density in (as_printed, hp_density(1000, w)))
shortcut_miss = np.abs(spectrum - (1 + 2 * 1000 * w**4) ** -2.0).max()
notebook.record(hp_density_formula=miss < 1e-6, hp_density_shortcut=shortcut_miss < 0.01)
say(f"""
At λ = 1,000 the largest difference is {below(miss)}. For the paper's shortcut, (1 + 2λω⁴)⁻², it is
{shortcut_miss:.4f}.
""")

# %% [markdown]
# ## Figure 13: the two spectra

# %%
axes = plt.subplots(1, len(shown), figsize=(8, 2.9), sharey=True, squeeze=False)[1][0]
for ax, window in zip(axes, shown, strict=True):
    lam = fitted_lambda(window)
    ax.plot(omega, ma_density(window), color=plots.COLOURS["MA"], label="Moving average")
    ax.plot(omega, hp_density(lam), "--", color=plots.COLOURS["HP"], label="Fitted HP")
    ax.set(title=f"T = {window}, λ = {lam:,.0f}", xlabel="ω (radians a day)")
    ax.set_xlim(0, min(np.pi, 4 * np.pi / min(shown)))
axes[0].set_ylabel("Spectral density")
axes[-1].legend()
notebook.figure("fig13_spectral_density")

# %% [markdown]
# ## Figure 14: λ against the window

# %%
fits = pd.DataFrame({"Fitted λ": map(fitted_lambda, windows)}, pd.Index(windows, name="T"))
fits["Ratio to λ₀"] = fits["Fitted λ"] / width_lambda(fits.index)
constant = np.exp(np.log(fits["Ratio to λ₀"]).mean())  # least squares on logarithmic axes

ax = plt.subplots(figsize=(6.5, 3.6))[1]
ax.plot(windows, [l1lib.hp_lambda(window) for window in windows], "k", label="10.27 · ½ (T/2π)⁴")
ax.plot(fits["Fitted λ"], "o", color=plots.COLOURS["HP"], label="Least squares")
ax.set(xlabel="Moving-average window T (days, log scale)", ylabel="HP λ (log scale)")
plots.log_scale(ax, "x")
plots.log_scale(ax, "y")
plots.legend_beside(ax)
notebook.figure("fig14_hp_lambda")
show(fits, {"Fitted λ": "{:.4g}", "Ratio to λ₀": "{:.3f}"})

# %% [markdown]
# ## Finding

# %%
low, high = fits["Ratio to λ₀"].agg(["min", "max"])
worst = np.abs(fits["Ratio to λ₀"] / 10.27 - 1).max()
notebook.record(hp_constant=constant, hp_constant_low=low, hp_constant_high=high)
notebook.record(hp_rule_is_good=worst < 0.01)
notebook.finish()
say(f"""
The constant comes out at {constant:.3f}, and lies between {low:.3f} and {high:.3f} for single windows.
The paper's 10.27 is within {worst:.1%} of every one.
""")

# %% [markdown]
# Next: [how the L1 problems are solved](07_solver.ipynb).
