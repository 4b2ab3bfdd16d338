"""The exact L1-C solver: a string pulled taut through a tube, in one pass.

The running sum of the L1-C trend is the shortest path that stays within λ of the running sum
of y (Davies and Kovac 2001; the two-chain form is the idea of Condat 2017). Its slopes are
the levels. From the last corner known for certain we keep the shortest paths to the newest
point of the tube's ceiling and of its floor. When the two cross, the nearer corner is certain.
A point joins and leaves each path once, so the work is O(n) on any input.
"""

import numpy as np

from l1lib._jit import EPSILON, Floats, Integers, kernel, summing_kernel


@kernel
def _extend(
    widths: Floats, rises: Floats, first: int, last: int, width: float, rise: float, step: float
) -> tuple[int, float, float]:
    """Add a step to a path whose slopes must rise, and return its new `last`, `width` and `rise`.

    The path is the stored pieces from `first` to before `last`, then the newest piece, which
    stays in registers because most steps just join it.
    """
    if step * width > rise:
        widths[np.uint64(last)], rises[np.uint64(last)] = width, rise
        return last + 1, 1.0, step
    width, rise = width + 1.0, rise + step
    while last > first and rises[np.uint64(last - 1)] * width >= rise * widths[np.uint64(last - 1)]:
        last -= 1
        width, rise = width + widths[np.uint64(last)], rise + rises[np.uint64(last)]
    return last, width, rise


@kernel
def _corners(y: Floats, lam: float) -> Integers:
    """Return where each level after the first starts, negated for a jump down.

    The path to the floor is kept upside down, so that slopes rise along both paths.
    """
    n = len(y)
    up_widths, up_rises, down_widths, down_rises = (
        np.empty(n),
        np.empty(n),
        np.empty(n),
        np.empty(n),
    )
    corners = np.empty(n, np.int64)
    up = up_last = down = down_last = count = start = 0
    up_width, up_rise, down_width, down_rise = 1.0, lam, 1.0, lam
    for t in range(1, n):
        step = y[t] - y[0]
        closing = lam if t == n - 1 else 0.0  # The string ends in the middle of the tube.
        up_last, up_width, up_rise = _extend(
            up_widths, up_rises, up, up_last, up_width, up_rise, step - closing
        )
        down_last, down_width, down_rise = _extend(
            down_widths, down_rises, down, down_last, down_width, down_rise, -step - closing
        )
        # Only a path that has just become one straight piece can cross the other.
        if down == down_last:
            while up < up_last and up_rises[up] * down_width < -down_rise * up_widths[up]:
                down_width, down_rise = down_width - up_widths[up], down_rise + up_rises[up]
                start += int(up_widths[up])
                corners[count] = start
                count, up = count + 1, up + 1
        elif up == up_last:
            while down < down_last and down_rises[down] * up_width < -up_rise * down_widths[down]:
                up_width, up_rise = up_width - down_widths[down], up_rise + down_rises[down]
                start += int(down_widths[down])
                corners[count] = -start
                count, down = count + 1, down + 1
    return corners[:count]


@kernel
def _above(value: float, origin: float) -> float:
    """A kernel of its own, so that a caller which reorders sums still subtracts first."""
    return value - origin


@summing_kernel
def _sum_above_first(y: Floats, start: int, stop: int) -> float:
    total = 0.0
    for t in range(start + 1, stop):
        total += _above(y[np.uint64(t)], y[start])
    return total


@kernel
def solve(y: Floats, lam: float) -> tuple[Floats, Integers, float]:
    """Return the L1-C trend of two or more points, its breaks and its relative gap.

    Each level is recomputed from its own points, so rounding does not travel along the series.
    """
    n = len(y)
    corners = _corners(y, lam)
    trend = np.empty(n)
    start = count = 0
    entry = excess = 0.0  # The dual is the running sum of x - y, and ±λ at a jump.
    for i in range(len(corners) + 1):
        stop, exit_ = (abs(corners[i]), lam * np.sign(corners[i])) if i < len(corners) else (n, 0.0)
        origin = y[start]
        lift = (_sum_above_first(y, start, stop) + (exit_ - entry)) / (stop - start)
        dual, peak = entry, 0.0
        for t in range(start, stop - 1):
            trend[np.uint64(t)] = origin + lift
            dual += lift - (y[np.uint64(t)] - origin)
            peak = max(peak, abs(dual))
        trend[stop - 1] = origin + lift
        rounding = 4 * EPSILON * (abs(origin - y[0]) + abs(lift)) * (stop - start)
        excess = max(excess, peak - lam - rounding)
        # A jump that rounding could explain is no break.
        if start and abs(trend[start] - trend[start - 1]) > 4 * EPSILON * (abs(origin) + abs(lift)):
            corners[count] = start
            count += 1
        start, entry = stop, exit_
    return trend, corners[:count].copy(), excess / (lam + excess) if excess > 0.0 else 0.0
