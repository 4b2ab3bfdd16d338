"""The paper's filters. A trend fitted to the whole sample looks ahead."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from l1lib.filters.checks import as_count, as_number, as_order, as_series, is_series, one_series
from l1lib.solvers import active_set, banded, polynomial, taut_string
from l1lib.solvers.jit import EPSILON, Floats, Integers
from l1lib.solvers.one_sided import hodrick_prescott as forward_hp

Method = Literal["exact", "interior-point"]

ACCEPTED_GAP = 1e-8
LONGEST_FORECAST = 10**7


class ConvergenceError(RuntimeError):
    """A solver could not certify its answer."""


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted trend.

    Attributes
    ----------
    trend : ndarray or Series
        The paper's x; a Series on the same index if y was one.
    slope : float
        The change per step along the last segment; 0 for the filters that fit levels.
    """

    trend: Any
    slope: float

    def forecast(self, steps: int) -> Floats:
        """Extend the last segment, and return its next `steps` values."""
        ahead = np.arange(1.0, as_count(steps, "steps", 0, LONGEST_FORECAST) + 1)
        return float(np.asarray(self.trend)[-1]) + self.slope * ahead


@dataclass(frozen=True, eq=False)
class L1Fit(Fit):
    """A trend fitted by an L1 filter: a `Fit` that also says where it breaks and how exact it is.

    Attributes
    ----------
    breaks : ndarray or Index
        Where the trend bends or, for L1-C, where each new level starts: positions, or index
        labels if y was a Series.
    gap : float
        The relative duality gap. Rounding aside, the objective is within this share of its minimum.
    gap_history : tuple of float
        The gap before each interior-point step, and after the last; empty for the exact solvers.
    """

    breaks: Any
    gap: float
    gap_history: tuple[float, ...] = ()


def _like(y: Any, trend: Floats) -> Any:
    if not is_series(y):
        return trend
    import pandas as pd

    return pd.Series(trend, y.index, name=y.name, copy=False)


def _certified(
    y: Any, trend: Floats, breaks: Integers, slope: float, gap: float, gaps: tuple[float, ...] = ()
) -> L1Fit:
    if not gap <= ACCEPTED_GAP:
        raise ConvergenceError(
            f"the solver stopped at a relative duality gap of {gap:.1e}, above {ACCEPTED_GAP}; "
            "docs/solvers.md gives the range in which each solver succeeds"
        )
    where = y.index[breaks] if is_series(y) else breaks
    return L1Fit(_like(y, trend), slope, where, gap, gaps)


def _exact(y: Any, values: Floats, lam: float, order: int) -> L1Fit:
    if len(values) == 1:
        return _certified(y, values.copy(), np.empty(0, np.int64), 0.0, 0.0)
    trend = np.empty(len(values))  # NumPy asks for huge pages, which numba does not.
    if order == 2:
        return _certified(y, trend, *active_set.solve(values, lam, trend))
    breaks, gap = taut_string.solve(values, lam, trend)
    return _certified(y, trend, breaks, 0.0, gap)


def _straight(y: Any, values: Floats, lam_level: float, lam_trend: float) -> L1Fit | None:
    """Return the least-squares line, its slope shrunk by λ₁, if a λ is too large for any break."""
    n = len(values)
    residual, tilt = polynomial.residuals(values, 2)
    shrink = math.copysign(min(abs(tilt), 12.0 * lam_level / (n * (n + 1.0))), tilt)
    if not (lam_level and lam_level >= polynomial.lambda_max(values, 1)):
        # Along a line the first differences' dual is constant, so it pulls on the two ends alone.
        pulled, pull = residual.copy(), shrink * n * (n + 1.0) / 12.0
        pulled[0], pulled[-1] = pulled[0] + pull, pulled[-1] - pull
        if not lam_trend or lam_trend < polynomial.lambda_max(pulled, 2):
            return None
    trend = values - (residual + shrink * (np.arange(n) - (n - 1) / 2))
    return _certified(y, trend, np.empty(0, np.int64), tilt - shrink, 0.0)


def _interior_point(y: Any, values: Floats, lam_level: float, lam_trend: float) -> L1Fit:
    # Where the answer is a straight line, or y to within rounding, there is no interior to cross.
    if line := _straight(y, values, lam_level, lam_trend):
        return line
    order = 1 if lam_level else 2  # The polynomial of this order is free of the penalty.
    lam, n = lam_level or lam_trend, len(values)
    centred = polynomial.residuals(values, order)[0]
    scale = float(np.abs(centred).max())
    if n == 2 or scale < 4 * EPSILON * np.abs(values).max() or lam + lam_trend < 1e-20 * scale:
        return _exact(y, values, lam, order)

    lams = np.array([lam_level, lam_trend]) / scale
    lams[lams > 0] = np.maximum(lams[lams > 0], 1e-20 * lams.max())  # Smaller would underflow.
    residual, nonzero, gaps = banded.interior_point(centred / scale, lams)
    residual *= scale
    breaks = np.flatnonzero(nonzero[1 if lam_trend else 0]) + 1
    slope = 0.0
    if lam_trend and (nonzero[0, n - 2] or not lam_level):
        bend = breaks[-1] if len(breaks) else 0
        slope = ((values[-1] - values[bend]) - (residual[-1] - residual[bend])) / (n - 1 - bend)
    history = tuple(gaps.tolist())
    return _certified(y, values - residual, breaks, float(slope), history[-1], history)


def _l1_filter(y: Any, lam: float, order: int, method: Method) -> L1Fit:
    y = one_series(y)
    values, lam = as_series(y), as_number(lam, "lam")
    if method == "exact" or (method == "interior-point" and lam == 0):
        return _exact(y, values, lam, order)
    if method == "interior-point":
        return _interior_point(y, values, *((lam, 0.0) if order == 1 else (0.0, lam)))
    raise ValueError(f"method must be 'exact' or 'interior-point', not {method!r}")


def trend_filter(y: ArrayLike, lam: float, *, method: Method = "exact") -> L1Fit:
    """Fit straight segments: the L1-T filter, which minimises ½‖y - x‖² + λ‖D₂x‖₁.

    Parameters
    ----------
    y : list, array or Series
        The signal, at equal steps. For prices, pass their logarithm.
    lam : float
        λ ≥ 0. At 0 the trend is y; from `lambda_max(y)` up it is one straight line.
    method : {"exact", "interior-point"}
        The active-set solver, or the paper's algorithm (Appendix A.2).
    """
    return _l1_filter(y, lam, 2, method)


def level_filter(y: ArrayLike, lam: float, *, method: Method = "exact") -> L1Fit:
    """Fit flat steps: the L1-C filter, which minimises ½‖y - x‖² + λ‖D₁x‖₁.

    Parameters
    ----------
    y : list, array or Series
        The signal, at equal steps.
    lam : float
        λ ≥ 0. At 0 the trend is y; from `lambda_max(y, order=1)` up it is the mean.
    method : {"exact", "interior-point"}
        The taut-string solver, or the paper's algorithm (Appendix A.2).
    """
    return _l1_filter(y, lam, 1, method)


def mixed_filter(y: ArrayLike, lam_level: float, lam_trend: float) -> L1Fit:
    """Fit flats and slopes: the L1-TC filter, which minimises ½‖y - x‖² + λ₁‖D₁x‖₁ + λ₂‖D₂x‖₁.

    Parameters
    ----------
    y : list, array or Series
        The signal, at equal steps.
    lam_level, lam_trend : float
        λ₁ ≥ 0 and λ₂ ≥ 0. If one is 0, the result is that of the other's own filter.
    """
    y = one_series(y)
    values = as_series(y)
    lam_level, lam_trend = as_number(lam_level, "lam_level"), as_number(lam_trend, "lam_trend")
    if lam_level == 0:
        return _exact(y, values, lam_trend, 2)
    if lam_trend == 0:
        return _exact(y, values, lam_level, 1)
    return _interior_point(y, values, lam_level, lam_trend)


def hp_filter(y: ArrayLike, lam: float, order: int = 2, *, one_sided: bool = False) -> Fit:
    """Fit a smooth curve: the Hodrick-Prescott filter, which minimises ½‖y - x‖² + λ‖Dx‖².

    Parameters
    ----------
    y : list, array or Series
        The signal, at equal steps.
    lam : float
        λ ≥ 0; see `hp_lambda`. Because of the ½, statsmodels' `lamb` is 2λ.
    order : {2, 1}
        D is the second difference, or the first (section 3.2), whose forecast is flat.
    one_sided : bool
        If true, each point of the trend is the last point of the filter of y up to there, with
        the same λ, and so uses no later data. `slope` is the same either way.
    """
    y = one_series(y)
    values, lam, order = as_series(y), as_number(lam, "lam"), as_order(order)
    if len(values) == 1:
        return Fit(_like(y, values.copy()), 0.0)
    solve = forward_hp if one_sided else banded.hodrick_prescott
    trend, slope = solve(values - values[0], lam, order)
    trend += values[0]
    return Fit(_like(y, trend), slope if order == 2 else 0.0)


def common_trend(frame: Any, lam: float, *, method: Method = "exact") -> L1Fit:
    """Fit one L1-T trend to m series: minimise ½ Σᵢ‖yᵢ - x‖² + λ‖D₂x‖₁ (section 5).

    This is `trend_filter` on the mean series with λ/m.

    Parameters
    ----------
    frame : DataFrame or 2-D array
        A row for each date and a column for each series, already on a common scale.
    lam : float
        λ ≥ 0.
    method : {"exact", "interior-point"}
        As in `trend_filter`.
    """
    import pandas as pd

    is_frame = isinstance(frame, pd.DataFrame)
    table = frame if is_frame else np.asarray(frame, dtype=object if type(frame) is list else None)
    if table.ndim != 2 or table.shape[1] == 0:
        raise ValueError(f"frame needs a column for each series, but has shape {table.shape}")
    columns = frame.items() if is_frame else enumerate(table.T)
    mean = np.mean([as_series(values, f"frame column {key!r}") for key, values in columns], axis=0)
    y = pd.Series(mean, frame.index) if is_frame else mean
    return trend_filter(y, as_number(lam, "lam") / table.shape[1], method=method)
