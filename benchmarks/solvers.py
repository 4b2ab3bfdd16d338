"""Who races whom: the public call of each of our solvers, and of its peer."""

import warnings
from typing import Any

import condat_tv
import cvxpy as cp
import numpy as np
from statsmodels.tsa.filters.hp_filter import hpfilter

import l1lib
from benchmarks.filters import SHARES, SIZES, TINY_SHARES, Contest
from benchmarks.problems import WEIGHTED, Problem, weighted_fit

with warnings.catch_warnings(action="ignore"):  # It imports the deprecated pkg_resources.
    import cyl1tf


def kim_koh_boyd(problem: Problem) -> Any:
    return cyl1tf.calc_fit(problem.y, scale=problem.trend)


def _minimise(cost: Any, x: Any) -> Any:
    """Return x at Clarabel's default tolerances, or None if it gives up."""
    with warnings.catch_warnings(action="ignore"):  # The error column shows any inaccuracy.
        try:
            cp.Problem(cp.Minimize(cost)).solve(cp.CLARABEL)
        except cp.SolverError:
            return None
    return x.value


def clarabel(problem: Problem) -> Any:
    x = cp.Variable(len(problem.y))
    penalty = problem.level * cp.norm1(cp.diff(x)) + problem.trend * cp.norm1(cp.diff(x, 2))
    return _minimise(cp.sum_squares(problem.y - x) / 2 + penalty, x)


def weighted_clarabel(problem: Problem) -> Any:
    x, roots = cp.Variable(len(problem.y)), np.sqrt(np.asarray(problem.weights))
    slopes = cp.multiply(1 / np.diff(np.asarray(problem.times)), cp.diff(x))
    squares = cp.sum_squares(cp.multiply(roots, problem.y - x))
    return _minimise(squares / 2 + problem.trend * cp.norm1(cp.diff(slopes)), x)


CONTESTS = (
    Contest(
        "L1-T",
        ours={
            "exact": lambda p: l1lib.trend_filter(p.y, p.trend).trend,
            "interior point": lambda p: (
                l1lib.trend_filter(p.y, p.trend, method="interior-point").trend
            ),
        },
        peer=("cyl1tf", kim_koh_boyd),
        settings=SHARES,
        extra_settings=TINY_SHARES,
    ),
    Contest(
        WEIGHTED,
        ours={"exact": lambda p: weighted_fit(p).trend},
        peer=("cvxpy + Clarabel", weighted_clarabel),
        settings=SHARES,
        sizes=SIZES[:-1],  # Clarabel would take minutes over the longest.
    ),
    Contest(
        "L1-C",
        ours={"exact": lambda p: l1lib.level_filter(p.y, p.level).trend},
        peer=("condat-tv", lambda p: condat_tv.tv_denoise(p.y, p.level)),
        settings=SHARES,
    ),
    Contest(
        "L1-TC",
        ours={"interior point": lambda p: l1lib.mixed_filter(p.y, p.level, p.trend).trend},
        peer=("cvxpy + Clarabel", clarabel),
        settings=SHARES,
    ),
    Contest(
        "HP",
        ours={"banded": lambda p: l1lib.hp_filter(p.y, p.hp).trend},
        peer=("statsmodels", lambda p: hpfilter(p.y, 2 * p.hp)[1]),
        settings=(800.0, l1lib.hp_lambda(130), l1lib.hp_lambda(520)),
    ),
)
