"""The problems that are timed, and a measure of accuracy that trusts no solver."""

from dataclasses import dataclass

import numpy as np

import l1lib
from l1lib.solvers.jit import EPSILON, Floats


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise ½‖y - x‖² + level ‖D₁x‖₁ + trend ‖D₂x‖₁ + hp ‖D₂x‖²."""

    y: Floats
    level: float = 0.0
    trend: float = 0.0
    hp: float = 0.0


def random_walk(name: str, n: int, setting: float, seed: int) -> Problem:
    """Pose a filter's problem on log prices. `setting` is λ/λmax or, for HP, λ itself."""
    y = 7.0 + np.random.default_rng(seed).normal(0.0, 0.01, n).cumsum()
    if name == "HP":
        return Problem(y, hp=setting)
    level = 0.0 if name == "L1-T" else setting * l1lib.lambda_max(y, 1)
    trend = 0.0 if name == "L1-C" else setting * l1lib.lambda_max(y, 2)
    return Problem(y, level, trend)


def objective(problem: Problem, x: Floats) -> float:
    """Return the objective at x.

    A line stored in floats wobbles in its last digit, and a large λ would make that the whole
    error. So differences that small count as zero.
    """
    wobble = 8 * EPSILON * np.abs(x).max()
    steps, bends = np.abs(np.diff(x)), np.abs(np.diff(x, 2))
    return float(
        np.sum((problem.y - x) ** 2) / 2
        + problem.level * steps[steps > wobble].sum()
        + problem.trend * bends[bends > wobble].sum()
        + problem.hp * np.sum(bends**2)
    )


def dual_bound(y: Floats, lam: float, order: int, fit: l1lib.L1Fit) -> float:
    """Return a lower bound on the L1-C (order 1) or L1-T (order 2) objective.

    Any dual within ±λ gives one. The fit only suggests which: a bad fit makes the bound
    loose, never wrong.
    """
    dual = (y - fit.trend).astype(np.longdouble)
    for _ in range(order):
        dual = dual.cumsum()
    dual = np.r_[0.0, dual][: len(y) + 2 - order]
    # Rounding drifts along the sums, so pin them to the bound at each break and to 0 at the ends.
    pins = np.r_[0, fit.breaks, len(dual) - 1]
    signs = (-1) ** order * np.sign(np.diff(fit.trend, order)[fit.breaks - 1])
    miss = dual[pins] - lam * np.r_[0.0, signs, 0.0]
    dual -= np.interp(np.arange(len(dual)), pins, miss.astype(float))
    # What is left over the bound is best clipped at a small λ, and scaled away at a large one.
    feasible = dual[1:-1].clip(-lam, lam), dual[1:-1] * (lam / max(lam, np.abs(dual).max()))
    residuals = (np.diff(np.pad(inner, order), order) for inner in feasible)
    return float(max(np.sum(residual * (y - y[0] - residual / 2)) for residual in residuals))


def errors(problem: Problem, trends: list[Floats | None]) -> list[float]:
    """Return by what share each trend's objective exceeds the minimum; NaN for a failed solver.

    For L1-T and L1-C the minimum is a dual bound. Otherwise it is the least objective found.
    """
    values = np.array([np.nan if x is None else objective(problem, x) for x in trends])
    y, level, trend = problem.y, problem.level, problem.trend
    if trend and not level:
        least = dual_bound(y, trend, 2, l1lib.trend_filter(y, trend))
    elif level and not trend:
        least = dual_bound(y, level, 1, l1lib.level_filter(y, level))
    else:
        least = np.fmin.reduce(values)
    return list(np.maximum(values / least - 1.0, 0.0))
