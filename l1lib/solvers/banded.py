"""The pentadiagonal system I + D1ᵀW1D1 + D2ᵀW2D2, and the two solvers that rest on it.

HP is one solve with constant weights. The interior-point method for L1-T, L1-C and L1-TC is
two solves a step, with weights that the barrier sets.

A Cholesky factor of the band loses the I once the weights pass 10¹⁶. So we eliminate in terms
of level and slope instead (a Riccati recursion), where the factor needs no subtraction at all.
Arrays with two rows hold the first differences in row 0 and the second in row 1.
"""

from typing import Any

import numpy as np

from l1lib._jit import Floats, Integers, kernel, summing_kernel

TARGET_GAP = 1e-11
MAX_STEPS = 200

# A bound |dual| <= λ has a slack and a multiplier on each side. The difference of the
# multipliers is the penalised difference of the trend.
SLACK_UP, SLACK_DOWN, PUSH_UP, PUSH_DOWN = 0, 1, 2, 3


@kernel
def _factor(weight: Floats, factor: Floats) -> None:
    """Eliminate from the last point back.

    The cost of all points from t on is a quadratic in the level and slope at t. Its matrix is
    [[level, cross], [cross, slope]]; the determinant is carried along, not formed.
    """
    level, cross, slope, determinant = 1.0, 0.0, 0.0, 0.0
    for t in range(weight.shape[1] - 2, -1, -1):
        slope += 2.0 * cross + level  # Step back one point,
        cross += level
        level += 1.0  # fit it,
        determinant += slope + weight[0, t] * level
        slope += weight[0, t]  # pay for its slope,
        if t == 0:
            break
        inverse = 1.0 / (slope + weight[1, t - 1])  # and choose the best bend.
        kept = weight[1, t - 1] * inverse
        factor[t, 0], factor[t, 1], factor[t, 2], factor[t, 3] = cross, slope, inverse, kept
        level = determinant * inverse + level * kept
        cross, slope, determinant = cross * kept, slope * kept, determinant * kept
    factor[0, 0], factor[0, 1], factor[0, 2], factor[0, 3] = cross, slope, level, determinant


@kernel
def _smooth(
    weight: Floats, factor: Floats, data: Floats, aim: Floats, x: Floats, force: Floats
) -> float:
    """Set x to minimise |x - data|² + Σ weight (Dx - aim)², and return its last slope.

    Also sets `force` to weight (Dx - aim), which differencing x would lose to rounding.
    """
    n = len(data)
    on_level, on_slope = data[n - 1], 0.0
    for t in range(n - 2, -1, -1):
        on_slope += on_level + weight[0, t] * aim[0, t]
        on_level += data[t]
        if t == 0:
            break
        cross, slope, inverse, kept = factor[t, 0], factor[t, 1], factor[t, 2], factor[t, 3]
        x[t] = on_slope  # kept here until the sweep forward
        on_level -= cross * kept * aim[1, t - 1] + cross * inverse * on_slope
        on_slope = kept * on_slope - kept * slope * aim[1, t - 1]

    cross, slope, level, determinant = factor[0, 0], factor[0, 1], factor[0, 2], factor[0, 3]
    here = (slope * on_level - cross * on_slope) / determinant
    step = (level * on_slope - cross * on_level) / determinant
    x[0] = here
    for t in range(1, n - 1):
        force[0, t - 1] = weight[0, t - 1] * (step - aim[0, t - 1])
        cross, slope, inverse, kept = factor[t, 0], factor[t, 1], factor[t, 2], factor[t, 3]
        here += step
        pull, aimed = x[t] - cross * here, step + aim[1, t - 1]
        force[1, t - 1] = kept * (pull - slope * aimed)
        x[t], step = here, kept * aimed + inverse * pull
    force[0, n - 2] = weight[0, n - 2] * (step - aim[0, n - 2])
    x[n - 1] = here + step
    return float(step)


@kernel
def hodrick_prescott(y: Floats, lam: float, order: int) -> tuple[Floats, float]:
    """Return (I + 2λ DᵀD)⁻¹ y for two or more points, and its last slope."""
    n = len(y)
    weight, factor, trend = np.zeros((2, n)), np.empty((n, 4)), np.empty(n)
    weight[order - 1] = 2.0 * min(lam, 1e100)  # as good as infinite, and safe from overflow
    _factor(weight, factor)
    return trend, _smooth(weight, factor, y, np.zeros((2, n)), trend, np.empty((2, n)))


@kernel
def _weigh(bounds: Floats, size: int, weight: Floats) -> None:
    """Set the barrier's weights: huge where the trend should be straight, tiny at a break."""
    for t in range(size):
        up, down = bounds[SLACK_UP, t], bounds[SLACK_DOWN, t]
        weight[t] = up * down / (bounds[PUSH_UP, t] * down + bounds[PUSH_DOWN, t] * up)


@kernel
def _aim(bounds: Floats, size: int, centre: float, move: Floats, aim: Floats) -> None:
    """Set the multipliers' moves that bring slack * multiplier to `centre` if the dual stays put.

    A `centre` above 0 marks the corrector, which allows for the predictor's second-order term.
    """
    second_order = 1.0 if centre > 0.0 else 0.0
    for slack, push in ((SLACK_UP, PUSH_UP), (SLACK_DOWN, PUSH_DOWN)):
        for t in range(size):
            product = centre - second_order * move[slack, t] * move[push, t]
            move[push, t] = product / bounds[slack, t] - bounds[push, t]
    for t in range(size):
        aim[t] = move[PUSH_UP, t] - move[PUSH_DOWN, t]


@kernel
def _follow(bounds: Floats, size: int, dual_move: Floats, move: Floats) -> float:
    """Complete `move` from the dual's, and return the longest step that keeps all positive."""
    for slack, push, side in ((SLACK_UP, PUSH_UP, 1.0), (SLACK_DOWN, PUSH_DOWN, -1.0)):
        for t in range(size):
            move[slack, t] = -side * dual_move[t]
            move[push, t] += side * dual_move[t] * bounds[push, t] / bounds[slack, t]
    length = 2.0
    for row in range(4):
        for t in range(size):
            if bounds[row, t] + length * move[row, t] < 0.0:
                length = -bounds[row, t] / move[row, t]
    return length


@summing_kernel
def _complementarity(bounds: Floats, size: int, move: Floats, length: float) -> float:
    """Return the sum of slack * multiplier after a step of this length."""
    total = 0.0
    for slack, push in ((SLACK_UP, PUSH_UP), (SLACK_DOWN, PUSH_DOWN)):
        for t in range(size):
            moved = bounds[slack, t] + length * move[slack, t]
            total += moved * (bounds[push, t] + length * move[push, t])
    return total


@summing_kernel
def _penalty_and_gap(bounds: Floats, size: int) -> tuple[float, float]:
    """Return Σ |Dx| and Σ λ |Dx| - dual * Dx."""
    penalty = gap = 0.0
    for t in range(size):
        difference = bounds[PUSH_UP, t] - bounds[PUSH_DOWN, t]
        penalty += abs(difference)
        gap += max(difference * bounds[SLACK_UP, t], -difference * bounds[SLACK_DOWN, t])
    return penalty, gap


@summing_kernel
def _half_square(values: Floats) -> float:
    total = 0.0
    for t in range(len(values)):
        total += values[t] * values[t]
    return total / 2.0


@kernel
def _subtract_dual(bounds: Floats, row: int, dual: Floats, imbalance: Floats) -> None:
    """Subtract Dᵀ dual from `imbalance`. `dual` is scratch space, two longer than the series."""
    n = len(imbalance)
    dual[:2], dual[n:] = 0.0, 0.0
    for t in range(n - 1 - row):
        dual[t + 2] = (bounds[SLACK_DOWN, t] - bounds[SLACK_UP, t]) / 2.0
    for t in range(n):
        falls = dual[t + 1] - dual[t + 2]
        imbalance[t] -= (dual[t] - dual[t + 1]) - falls if row else falls


@kernel
def _start(y: Floats, lams: Floats, rows: Integers, bounds: Floats) -> Floats:
    """Fill `bounds` for the better of the trends 0 and y, and return its residual y - x."""
    n = len(y)
    differences = np.zeros((2, n))
    differences[0, : n - 1] = y[1:] - y[:-1]
    differences[1, : n - 2] = differences[0, 1 : n - 1] - differences[0, : n - 2]
    objective = lams[0] * np.abs(differences[0]).sum() + lams[1] * np.abs(differences[1]).sum()
    residual = np.zeros(n)
    if _half_square(y) < objective:
        objective = _half_square(y)
        residual[:], differences[:] = y, 0.0
    for row in rows:
        push = objective / (n * lams[row])
        for t in range(n):
            bounds[row, SLACK_UP, t] = bounds[row, SLACK_DOWN, t] = lams[row]
            bounds[row, PUSH_UP, t] = push + max(differences[row, t], 0.0)
            bounds[row, PUSH_DOWN, t] = push + max(-differences[row, t], 0.0)
    return residual


@kernel
def interior_point(y: Floats, lams: Floats) -> tuple[Floats, np.ndarray, Floats]:
    """Minimise ½|y - x|² + lams[0] |D1 x|₁ + lams[1] |D2 x|₁ by primal-dual Newton steps.

    y has three or more points and is of order 1. Each step is Mehrotra's: a predictor measures
    how far the barrier can be lowered, and a corrector goes there with the same factor.
    Returns y - x, which differences of x are not zero, and the relative gap before each step.
    """
    n = len(y)
    rows: Any = np.flatnonzero(lams)
    bounds, move = np.empty((2, 4, n)), np.zeros((2, 4, n))
    weight, aim, dual_move = np.zeros((2, n)), np.zeros((2, n)), np.empty((2, n))
    factor, x_move, dual = np.empty((n, 4)), np.empty(n), np.empty(n + 2)
    imbalance, gaps = np.empty(n), np.empty(MAX_STEPS)
    residual = _start(y, lams, rows, bounds)

    for step in range(MAX_STEPS):
        for t in range(n):
            imbalance[t] = residual[t]
        objective, gap, products = _half_square(residual), 0.0, 0.0
        for row in rows:
            _subtract_dual(bounds[row], row, dual, imbalance)
            penalty, row_gap = _penalty_and_gap(bounds[row], n - 1 - row)
            objective, gap = objective + lams[row] * penalty, gap + row_gap
            products += _complementarity(bounds[row], n - 1 - row, move[row], 0.0)
            _weigh(bounds[row], n - 1 - row, weight[row])
        gaps[step] = (gap + _half_square(imbalance)) / objective
        if not min(gaps[step], 100.0 * products / objective) > TARGET_GAP:
            break

        _factor(weight, factor)
        centre = length = 0.0
        for predictor in (True, False):
            for row in rows:
                _aim(bounds[row], n - 1 - row, centre, move[row], aim[row])
            _smooth(weight, factor, imbalance, aim, x_move, dual_move)
            length = 1.0
            for row in rows:
                room = _follow(bounds[row], n - 1 - row, dual_move[row], move[row])
                length = min(length, 0.99 * room)
            if predictor:
                left = 0.0
                for row in rows:
                    left += _complementarity(bounds[row], n - 1 - row, move[row], length)
                centre = (left / products) ** 3 * products / (2 * n * len(rows))
        for t in range(n):
            residual[t] -= length * x_move[t]
        for row in rows:
            for part in range(4):
                for t in range(n - 1 - row):
                    bounds[row, part, t] += length * move[row, part, t]

    # At a break the slack vanishes and the multiplier stays; elsewhere it is the reverse.
    nonzero = np.zeros((2, n), np.bool_)
    for row in rows:
        for slack, push in ((SLACK_UP, PUSH_UP), (SLACK_DOWN, PUSH_DOWN)):
            for t in range(n - 1 - row):
                slack_rate = move[row, slack, t] / bounds[row, slack, t]
                nonzero[row, t] |= move[row, push, t] / bounds[row, push, t] > slack_rate
    return residual, nonzero, gaps[: step + 1]
