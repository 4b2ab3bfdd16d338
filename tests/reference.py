"""Independent answers, and the series that the solvers are tried on."""

import cvxpy as cp
import numpy as np
import pandas as pd

EPS = np.finfo(float).eps


def walk(n, seed=0):
    return 7 + np.random.default_rng(seed).normal(0, 0.01, n).cumsum()


def price_series(n, seed=0, freq="B"):
    return pd.Series(np.exp(walk(n, seed)), pd.date_range("2000-01-03", periods=n, freq=freq))


def with_outlier(n, seed):
    y = walk(n, seed)
    y[[0, n // 3, n - 1][seed % 3]] = 1e9
    return y


SHAPES = {
    "walk": walk,
    "noise": lambda n, seed: np.random.default_rng(seed).normal(size=n),
    "constant": lambda n, seed: np.full(n, 0.1 + seed),
    "linear": lambda n, seed: 3 + 0.1 * (1 + seed) * np.arange(n),
    "parabola": lambda n, seed: (np.arange(n) - seed * n / 4) ** 2.0,
    "alternating": lambda n, seed: (-1.0) ** np.arange(n) + seed,
    "ticks": lambda n, seed: np.round(walk(n, seed) * 20) / 20,
    "outlier": with_outlier,
    "offset": lambda n, seed: walk(n, seed) + 1e9,
    "sine": lambda n, seed: np.sin(np.arange(n) * (7 + 30 * seed) / n),
    "cubic": lambda n, seed: (np.arange(n) / n - 0.4 * seed) ** 3,
    "exponential": lambda n, seed: np.exp(20 * np.arange(n) / n - seed),
    "root": lambda n, seed: np.sqrt(seed + np.arange(n)),
    "step": lambda n, seed: seed + (np.arange(n) > 0.3 * n).astype(float),
    "vee": lambda n, seed: seed * np.abs(np.arange(n) / n - 0.3),
    "damped": lambda n, seed: (-1.0) ** np.arange(n) * np.exp(-5 * seed * np.arange(n) / n),
    "saw": lambda n, seed: np.arange(n) % (36.0 + seed),
    "heavy tails": lambda n, seed: np.random.default_rng(seed).standard_cauchy(n),
    "steep": lambda n, seed: walk(n, seed) + 1e3 * np.arange(n),
}


def differences(n, order):
    return np.diff(np.eye(n), order, axis=0)


def objective(y, x, lam_level=0.0, lam_trend=0.0):
    penalty = lam_level * np.abs(np.diff(x)).sum() + lam_trend * np.abs(np.diff(x, 2)).sum()
    return 0.5 * np.sum((y - x) ** 2) + penalty


def clarabel(columns, lam_level=0.0, lam_trend=0.0):
    """Solve the problem as the paper writes it, for one or more series."""
    columns = np.atleast_2d(columns)
    x = cp.Variable(columns.shape[1])
    fit = sum(0.5 * cp.sum_squares(y - x) for y in columns)
    penalty = lam_level * cp.norm1(cp.diff(x)) + lam_trend * cp.norm1(cp.diff(x, 2))
    problem = cp.Problem(cp.Minimize(fit + penalty))
    problem.solve(cp.CLARABEL, tol_gap_abs=1e-12, tol_gap_rel=1e-12, tol_feas=1e-12)
    return x.value


def assert_optimal(y, fit, lam, order):
    """Check the optimality conditions to 1e-6 of λ, or to the rounding of the trend.

    The dual is rebuilt segment by segment, pinned to ±λ at the breaks, so the allowance for
    rounding grows with a segment's length and not with the length of the series.
    """
    x, n, ulp = fit.trend, len(y), 32 * EPS * np.abs(y).max()
    if order == 2:
        pins = np.r_[0, fit.breaks, n - 1]
        np.testing.assert_allclose(x, np.interp(np.arange(n), pins, x[pins]), rtol=0, atol=8 * ulp)
        signs = np.sign(np.diff(np.diff(x[pins]) / np.diff(pins)))
        dual = np.r_[0, (y - x).cumsum().cumsum()[:-1]]
    else:
        pins = np.r_[0, fit.breaks, n]
        np.testing.assert_allclose(x, np.repeat(x[pins[:-1]], np.diff(pins)), rtol=0, atol=8 * ulp)
        signs = np.sign(x[fit.breaks] - x[fit.breaks - 1])
        dual = np.r_[0, (x - y).cumsum()]
    widths = np.diff(pins).astype(float)
    miss = dual[pins] - lam * np.r_[0, signs, 0]
    allowed = 1e-6 * lam + ulp * widths**order
    pinned = dual - np.interp(np.arange(len(dual)), pins, miss)
    assert (np.abs(pinned[:-1]) <= lam + np.repeat(allowed, np.diff(pins))).all()
    # Pinning must have changed nothing: what it did to y - x has to vanish.
    if order == 2:
        change = np.diff(np.r_[0, np.diff(miss) / widths, (y - x).sum()])
        per_step = np.r_[0, allowed / widths, 0]
        assert (np.abs(change) <= per_step[:-1] + per_step[1:]).all()
    else:
        assert (np.abs(np.diff(miss)) <= allowed).all()
