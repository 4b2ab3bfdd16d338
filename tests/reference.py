"""Independent answers, and the series that the solvers are tried on."""

from itertools import pairwise

import cvxpy as cp
import numpy as np
import pandas as pd
from scipy import sparse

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


def rough_sample(n, seed, shape="walk"):
    """Return y, weights over six orders of magnitude with long gaps, and very uneven x."""
    rng = np.random.default_rng(seed)
    y, weights = SHAPES[shape](n, seed % 3), 10 ** rng.uniform(-3, 3, n)
    x = np.cumsum(10 ** rng.uniform(-2, 2, n))
    for start in rng.integers(n, size=2):
        weights[start : start + n // 6] = 0
    weights[: n // 10 * (seed % 2)] = weights[n - n // 10 * (seed % 3) :] = 0
    return np.where(weights > 0, y, np.nan), weights, x


def penalised(x, order):
    """Return the sparse matrix that gives the jumps (order 1) or the changes of slope (order 2)."""

    def steps(n):
        return sparse.diags([-1.0, 1.0], [0, 1], shape=(n - 1, n))

    n = len(x)
    return steps(n) if order == 1 else steps(n - 1) @ sparse.diags(1 / np.diff(x)) @ steps(n)


def weighted_objective(y, weights, x, lam, order, trend):
    """Changes within the rounding of the stored trend count as none."""
    matrix = penalised(x, order)
    changes, wobble = np.abs(matrix @ trend), 8 * EPS * (abs(matrix) @ np.abs(trend))
    return np.nansum(weights * (y - trend) ** 2) / 2 + lam * changes[changes > wobble].sum()


def weighted_minimum(y, weights, x, lam, order):
    """Return cvxpy's least objective, with a variable for every row, gaps included."""
    centred = np.nan_to_num(y - np.nanmean(y))
    scale = np.abs(centred).max() or 1.0
    trend, slopes = cp.Variable(len(y)), cp.Variable(len(y) - 1)
    steps = np.diff(x) if order == 2 else 1.0
    penalty = cp.norm1(cp.diff(slopes) if order == 2 else slopes)
    cost = weights @ cp.square(centred / scale - trend) / 2 + lam / scale * penalty
    problem = cp.Problem(cp.Minimize(cost), [cp.diff(trend) == cp.multiply(steps, slopes)])
    problem.solve(cp.CLARABEL, tol_gap_abs=1e-12, tol_gap_rel=1e-12, tol_feas=1e-12)
    return problem.value * scale**2


def assert_optimal_on_grid(y, weights, x, fit, order):
    """Check the optimality conditions on the rows with weight, a segment at a time.

    They must hold to 1e-6 of λ, or to the rounding of the trend.
    """
    rows, lam = np.flatnonzero(weights), fit.lam
    assert np.isin(fit.breaks, rows).all()
    y, w, x, trend = (np.asarray(a, np.longdouble)[rows] for a in (y, weights, x, fit.trend))
    ulp, force = 64 * EPS * max(np.abs(y).max(), np.abs(trend).max()), w * (y - trend)
    pins = np.r_[0, rows.searchsorted(fit.breaks), len(y) + 1 - order]
    if order == 1:
        duals = lam * np.r_[0, np.sign(np.diff(trend[pins[:-1]])), 0]
        for a, b, entry, exit_ in zip(pins, pins[1:], duals, duals[1:], strict=False):
            dual, allowed = entry - force[a:b].cumsum(), 1e-6 * lam + ulp * w[a:b].sum()
            assert np.ptp(trend[a:b]) <= ulp
            assert np.abs(dual).max() <= lam + allowed and abs(dual[-1] - exit_) <= allowed
        return
    duals = lam * np.r_[0, np.sign(np.diff(np.diff(trend[pins]) / np.diff(x[pins]))), 0]
    imbalance, room = force[pins], ulp * w[pins]
    for i, (a, b) in enumerate(pairwise(pins)):
        length, inner = x[b] - x[a], force[a + 1 : b]
        share = (x[a : b + 1] - x[a]) / length
        # A bend is no break if the rounding of the slope over a short step could explain it.
        slopes = np.diff(trend[a : b + 1]) / (steps := np.diff(x[a : b + 1]))
        assert (np.abs(np.diff(slopes)) <= ulp / steps[1:] + ulp / steps[:-1]).all()
        dual = np.r_[0, (np.r_[0, inner.cumsum()] * np.diff(x[a : b + 1])).cumsum()]
        tilt = duals[i + 1] - duals[i] - dual[-1]
        allowed = 1e-6 * lam + ulp * w[a + 1 : b].sum() * length
        assert np.abs(duals[i] + dual + tilt * share)[1:-1].max(initial=0) <= lam + allowed
        # At a knot, the dual's slope must change by that point's own force.
        imbalance[i : i + 2] += -tilt / length, tilt / length + inner.sum()
        room[i : i + 2] += allowed / length
    assert (np.abs(imbalance) <= room).all()
