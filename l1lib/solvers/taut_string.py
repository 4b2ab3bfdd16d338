"""The exact L1-C solver: a string pulled taut through a tube, in one pass.

The running sum of the L1-C trend is the shortest path that stays within λ of the running sum
of y (Davies and Kovac 2001; the two-chain form is the idea of Condat 2017). Its slopes are
the levels. From the last corner known for certain we keep the shortest paths to the newest
point of the tube's ceiling and of its floor. When the two cross, the nearer corner is certain.
A point joins and leaves each path once, so the work is O(n) on any input.
"""

import numpy as np

from l1lib.solvers.jit import EPSILON, Floats, Integers, helper, kernel, summing_helper


@helper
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


@helper
def _ends_stretch(y: Floats, lam: float, t: int) -> bool:
    """Say whether t is the last point, or the last before a jump that the trend is sure to make.

    The trend stays within 2λ of y, so it follows any jump above 4λ. Starting afresh there keeps
    an outlier's rounding out of the sums that come after it.
    """
    return t == len(y) - 1 or abs(y[np.uint64(t + 1)] - y[np.uint64(t)]) > 4.0 * lam


@helper
def _pull(
    y: Floats, lam: float, start: int, entry: float, paths: Floats, corners: Integers, count: int
) -> tuple[int, int]:
    """Append the corners of the stretch from `start`. Return the new `count` and its last point.

    A corner is where a level starts, negated for a jump down; `entry` is the dual at `start`.
    The path to the floor is kept upside down, so that slopes rise along both paths.
    """
    up_widths, up_rises, down_widths, down_rises = paths[0], paths[1], paths[2], paths[3]
    up = up_last = down = down_last = 0
    up_width, up_rise, down_width, down_rise = 1.0, lam - entry, 1.0, lam + entry
    origin, t, last_step = y[start], start, False
    while not last_step:
        t += 1
        step = y[np.uint64(t)] - origin
        up_step, down_step = step, -step
        last_step = _ends_stretch(y, lam, t)
        if last_step:  # Here the string's place in the tube is known, so both paths end on it.
            exit_ = lam * np.sign(y[t + 1] - y[t]) if t < len(y) - 1 else 0.0
            up_step, down_step = step + (exit_ - lam), -step - (exit_ + lam)
        up_last, up_width, up_rise = _extend(
            up_widths, up_rises, up, up_last, up_width, up_rise, up_step
        )
        down_last, down_width, down_rise = _extend(
            down_widths, down_rises, down, down_last, down_width, down_rise, down_step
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
    return count, t


@kernel
def _corners(y: Floats, lam: float) -> Integers:
    """Return where each level after the first starts, negated for a jump down."""
    n = len(y)
    paths, corners = np.empty((4, n)), np.empty(n, np.int64)
    count, t, entry = 0, 0, 0.0
    while True:
        if not _ends_stretch(y, lam, t):
            count, t = _pull(y, lam, t, entry, paths, corners, count)
        t += 1
        if t == n:
            return corners[:count]
        corners[count], entry = (t, lam) if y[t] > y[t - 1] else (-t, -lam)
        count += 1


@helper
def _above(value: float, origin: float) -> float:
    """A helper of its own, so that a caller which reorders sums still subtracts first."""
    return value - origin


@summing_helper
def _sum_above_first(y: Floats, start: int, stop: int) -> float:
    total = 0.0
    for t in range(start + 1, stop):
        total += _above(y[np.uint64(t)], y[start])
    return total


@kernel
def solve(y: Floats, lam: float, trend: Floats) -> tuple[Integers, float]:
    """Fill in the L1-C trend of two or more points. Return its breaks and its relative gap.

    Each level is recomputed from its own points, so rounding does not travel along the series.
    """
    n = len(y)
    corners = _corners(y, lam)
    start = count = 0
    way = excess = blur = 0.0
    for i in range(len(corners) + 1):
        stop, next_way = (abs(corners[i]), np.sign(corners[i])) if i < len(corners) else (n, 0)
        entry, exit_ = lam * way, lam * next_way  # The dual, the running sum of x - y, at each end.
        origin, width = y[start], stop - start
        lift = (_sum_above_first(y, start, stop) + (exit_ - entry)) / width
        dual, peak = entry, 0.0
        for t in range(start, stop - 1):
            trend[np.uint64(t)] = origin + lift
            dual += lift - (y[np.uint64(t)] - origin)
            peak = max(peak, abs(dual))
        trend[stop - 1] = origin + lift
        previous_blur, blur = blur, 4 * EPSILON * (abs(origin) + abs(lift))
        excess = max(excess, peak - lam - blur * width)
        # A jump that rounding could explain, or has turned the wrong way, is no break.
        if start and way * (trend[start] - trend[start - 1]) > blur + previous_blur:
            corners[count] = start
            count += 1
        start, way = stop, next_way
    return corners[:count].copy(), excess / (lam + excess) if excess > 0.0 else 0.0
