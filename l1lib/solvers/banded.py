"""The pentadiagonal system I + D1ᵀW1D1 + D2ᵀW2D2, and the two solvers that rest on it.

HP is one solve with constant weights. The interior-point method for L1-T, L1-C and L1-TC is
two solves a step, with weights that the barrier sets.

A Cholesky factor of the band loses the I once the weights pass 10¹⁶. So we eliminate in terms
of level and slope instead (a Riccati recursion), where the factor needs no subtraction at all.
Arrays with two rows hold the first differences in row 0 and the second in row 1.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from l1lib.solvers.jit import EPSILON, Floats, Integers, helper, kernel, summing_helper

TARGET_GAP = 1e-11
MAX_STEPS = 200

# A bound |dual| <= λ has a slack and a multiplier on each side. The difference of the
# multipliers is the penalised difference of the trend.
SLACK_UP, SLACK_DOWN, PUSH_UP, PUSH_DOWN = 0, 1, 2, 3
PREDICTOR, CORRECTOR = 0, 1
Flags = NDArray[np.bool_]


@kernel
def _factor(weight: Floats, masses: Floats | None, factor: Floats) -> None:
    """Eliminate from the last point back. `masses`, if given, takes the place of the I.

    The cost of all points from t on is a quadratic in the level and slope at t. Its matrix is
    [[level, cross], [cross, slope]]; the determinant is carried along, not formed.
    """
    level, cross, slope, determinant = 1.0 if masses is None else masses[-1], 0.0, 0.0, 0.0
    for t in range(weight.shape[1] - 2, -1, -1):
        slope += 2.0 * cross + level  # Step back one point,
        cross += level
        mass = 1.0 if masses is None else masses[t]
        level += mass  # fit it,
        determinant += (slope if masses is None else mass * slope) + weight[0, t] * level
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


def _two_cells(first: float, second: float, n: int) -> Floats:
    """Return what looks like two rows of n values, but holds one value for each row."""
    cells = np.array([first, second])
    return np.ndarray((2, n), buffer=cells, strides=(cells.itemsize, 0))


def hodrick_prescott(y: Floats, lam: float, order: int) -> tuple[Floats, float]:
    """Return (I + 2λ DᵀD)⁻¹ y for two or more points, and its last slope."""
    n = len(y)
    stiffness = 2.0 * min(lam, 1e100)  # as good as infinite, and safe from overflow
    weight = _two_cells(stiffness, 0.0, n) if order == 1 else _two_cells(0.0, stiffness, n)
    aim, unused_force = _two_cells(0.0, 0.0, n), _two_cells(0.0, 0.0, n)
    factor, trend = np.empty((n, 4)), np.empty(n)
    _factor(weight, None, factor)
    return trend, _smooth(weight, factor, y, aim, trend, unused_force)


def weighted_hodrick_prescott(
    y: Floats, masses: Floats, lam: float, order: int
) -> tuple[Floats, float]:
    """Return (M + 2λ DᵀD)⁻¹ M y for the diagonal M of `masses`, and its last slope."""
    n, heaviest = len(y), float(masses.max())
    masses = masses / heaviest
    # Only the penalty holds the trend inside a gap, so it must not vanish.
    softest = 1e-14 * max(masses[masses > 0.0].min(), 1e-10)
    stiffness = min(max(2.0 * lam / heaviest, softest), 1e100)
    weight = _two_cells(stiffness, 0.0, n) if order == 1 else _two_cells(0.0, stiffness, n)
    aim, unused_force = np.zeros((2, n)), np.empty((2, n))
    factor, trend, move = np.empty((n, 4)), np.zeros(n), np.empty(n)
    _factor(weight, masses, factor)
    for _ in range(2):  # A weak penalty magnifies rounding in a gap; the second pass removes it.
        aim[order - 1, : n - order] = -np.diff(trend, order)
        slope = float(trend[-1] - trend[-2])
        slope += _smooth(weight, factor, masses * (y - trend), aim, move, unused_force)
        trend += move
    return trend, slope


@summing_helper
def _weigh(bounds: Floats, size: int, weight: Floats) -> tuple[float, float, float]:
    """Set the barrier's weights: huge where the trend should be straight, tiny at a break.

    Returns Σ |Dx|, Σ λ |Dx| - dual * Dx, and Σ slack * multiplier.
    """
    penalty = gap = products = 0.0
    for t in range(size):
        up, down = bounds[SLACK_UP, t], bounds[SLACK_DOWN, t]
        push_up, push_down = bounds[PUSH_UP, t], bounds[PUSH_DOWN, t]
        weight[t] = up * down / (push_up * down + push_down * up)
        difference = push_up - push_down
        penalty += abs(difference)
        gap += max(difference * up, -difference * down)
        products += up * push_up + down * push_down
    return penalty, gap, products


@helper
def _push_move(slack: float, push: float, centre: float, predicted: float, move: float) -> float:
    """Return the multiplier's move that brings slack * multiplier to `centre` as its slack moves.

    A `centre` above 0 marks the corrector, which allows for the product of the predictor's moves.
    """
    inverse = 1.0 / slack
    product = -predicted * push * (1.0 + predicted * inverse) if centre > 0.0 else 0.0
    return (centre - product - push * move) * inverse - push


@helper
def _push_moves(
    bounds: Floats, t: int, centre: float, predicted: float, dual_move: float
) -> tuple[float, float]:
    """Return the moves of both multipliers at t. Working them out anew beats storing them."""
    return (
        _push_move(bounds[SLACK_UP, t], bounds[PUSH_UP, t], centre, -predicted, -dual_move),
        _push_move(bounds[SLACK_DOWN, t], bounds[PUSH_DOWN, t], centre, predicted, dual_move),
    )


@helper
def _aim(bounds: Floats, size: int, centre: float, predicted: Floats, aim: Floats) -> None:
    """Set how far Dx should move if the dual stays put."""
    for t in range(size):
        up, down = _push_moves(bounds, t, centre, predicted[t], 0.0)
        aim[t] = up - down


@helper
def _shorten(length: float, value: float, move: float) -> float:
    return -value / move if value + length * move < 0.0 else length


@helper
def _room(
    bounds: Floats, size: int, centre: float, predicted: Floats, dual_move: Floats
) -> tuple[float, float]:
    """Return the longest step that keeps all positive, and Σ slack's move * multiplier's move."""
    length, products = 2.0, 0.0
    for t in range(size):
        up, down = _push_moves(bounds, t, centre, predicted[t], dual_move[t])
        products += dual_move[t] * (down - up)
        length = _shorten(length, bounds[SLACK_UP, t], -dual_move[t])
        length = _shorten(length, bounds[SLACK_DOWN, t], dual_move[t])
        length = _shorten(length, bounds[PUSH_UP, t], up)
        length = _shorten(length, bounds[PUSH_DOWN, t], down)
    return length, products


@helper
def _advance(
    bounds: Floats,
    size: int,
    centre: float,
    predicted: Floats,
    dual_moves: Floats,
    length: float,
    nonzero: Flags,
) -> None:
    """Take a step of this length, and mark where Dx is not heading for zero."""
    for t in range(size):
        dual_move = dual_moves[t]
        up, down = _push_moves(bounds, t, centre, predicted[t], dual_move)
        bounds[SLACK_UP, t] -= length * dual_move
        bounds[SLACK_DOWN, t] += length * dual_move
        bounds[PUSH_UP, t] += length * up
        bounds[PUSH_DOWN, t] += length * down
        # At a break the slack vanishes and the multiplier stays; elsewhere it is the reverse.
        nonzero[t] = (up * bounds[SLACK_UP, t] > -dual_move * bounds[PUSH_UP, t]) | (
            down * bounds[SLACK_DOWN, t] > dual_move * bounds[PUSH_DOWN, t]
        )


@summing_helper
def _half_square(values: Floats) -> float:
    total = 0.0
    for t in range(len(values)):
        total += values[t] * values[t]
    return total / 2.0


@helper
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
def _iterate(
    y: Floats, lams: Floats, bounds: Floats, pairs: Floats, singles: Floats, factor: Floats
) -> tuple[Floats, Flags, Floats]:
    n = len(y)
    rows: Any = np.flatnonzero(lams)
    weight, aim, moves = pairs[0], pairs[1], pairs[2:]
    x_move, imbalance, dual = singles[0, :n], singles[1, :n], singles[2]
    nonzero, gaps = np.zeros((2, n), np.bool_), np.empty(MAX_STEPS)
    residual = _start(y, lams, rows, bounds)

    for step in range(MAX_STEPS):
        for t in range(n):
            imbalance[t] = residual[t]
        objective, gap, products = _half_square(residual), 0.0, 0.0
        for row in rows:
            _subtract_dual(bounds[row], row, dual, imbalance)
            penalty, row_gap, row_products = _weigh(bounds[row], n - 1 - row, weight[row])
            objective += lams[row] * penalty
            gap, products = gap + row_gap, products + row_products
        gaps[step] = (gap + _half_square(imbalance)) / objective
        if not min(gaps[step], 100.0 * products / objective) > TARGET_GAP:
            break

        _factor(weight, None, factor)
        centre = length = 0.0
        for stage in (PREDICTOR, CORRECTOR):
            predicted, move = moves[PREDICTOR], moves[stage]
            for row in rows:
                _aim(bounds[row], n - 1 - row, centre, predicted[row], aim[row])
            _smooth(weight, factor, imbalance, aim, x_move, move)
            length, second_order = 1.0, 0.0
            for row in rows:
                room, moved = _room(bounds[row], n - 1 - row, centre, predicted[row], move[row])
                length, second_order = min(length, 0.99 * room), second_order + moved
            if stage == PREDICTOR:
                share_left = 1.0 - length + length**2 * second_order / products
                centre = max(share_left, EPSILON) ** 3 * products / (2 * n * len(rows))
        for t in range(n):
            residual[t] -= length * x_move[t]
        for row in rows:
            _advance(
                bounds[row], n - 1 - row, centre, predicted[row], move[row], length, nonzero[row]
            )
    return residual, nonzero, gaps[: step + 1]


def interior_point(y: Floats, lams: Floats) -> tuple[Floats, Flags, Floats]:
    """Minimise ½|y - x|² + lams[0] |D1 x|₁ + lams[1] |D2 x|₁ by primal-dual Newton steps.

    y has three or more points and is of order 1. Each step is Mehrotra's: a predictor measures
    how far the barrier can be lowered, and a corrector goes there with the same factor.
    Returns y - x, which differences of x are not zero, and the relative gap before each step.
    """
    n = len(y)  # NumPy makes the work space because it asks for huge pages, which numba does not.
    space = np.empty((2, 4, n)), np.zeros((4, 2, n)), np.empty((3, n + 2)), np.empty((n, 4))
    return _iterate(y, lams, *space)
