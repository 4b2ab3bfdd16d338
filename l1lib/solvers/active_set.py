"""The exact L1-T solver: an active-set search for the knots of a linear spline.

The trend x is optimal when the dual, the double running sum of y - x, stays within ±λ and
equals λ times the sign of the bend at every knot. Each round fits the spline for the current
knots, drops those that bend the wrong way, and adds one wherever the dual breaks its bound.
The first knots are bends too sharp to vanish or, failing those, the knots of block means of y.

Every quantity is measured from the chord between two neighbouring knots. No sum spans the
series, so neither its length nor its offset costs precision.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from l1lib.solvers.jit import EPSILON, Floats, Integers, kernel, summing_kernel

# One knot, with the segment that it starts. The two ends of the series are knots of sign 0.
KNOT = np.dtype(
    [
        ("at", np.int64),
        ("sign", np.float64),  # of the bend; the dual here is sign * λ
        ("residual", np.float64),  # y - x here: the unknown of the spline fit
        ("bend", np.float64),  # sign * change of slope, so negative is wrong
        ("held", np.float64),  # the bend in the last trend that had no wrong sign
        ("ratio", np.float64),  # the elimination factor of the tridiagonal solve
        ("chord", np.float64),  # the slope of y from here to the next knot; NaN if unmeasured
        ("near", np.float64),  # y - chord, summed with weights that fall from 1 to 0
        ("far", np.float64),  # likewise, with weights that rise from 0 to 1
        ("certain", np.bool_),  # known to be a knot of the optimum, so never dropped
    ],
    align=True,
)
PEAK = np.dtype([("at", np.int64), ("dual", np.float64)])
Records = NDArray[Any]

TOLERANCE = 1e-11  # by how much of λ the dual may exceed its bound, rounding aside
FULL_SCAN_EVERY = 8  # rounds
LONG_SEGMENT = 24  # the mean width above which looking near the knots beats a full scan
PATIENCE = 32  # rounds before knots are dropped ever more cautiously
MAX_ROUNDS = 2000
ZOOM = 8  # how much shorter the blocks of each sketch are than those of the one before
FEWEST_BLOCKS = 32  # in the first sketch
KNOTS_AT_A_TIME = 256  # before a stretch ends at the next chance


@kernel
def _off_line(value: float, origin: float, slope: float, steps: int) -> float:
    """A kernel of its own, so that a caller which reorders sums still subtracts `origin` first."""
    return (value - origin) - slope * steps


@summing_kernel
def _moments(y: Floats, start: int, width: int, chord: float) -> tuple[float, float]:
    """Return a segment's `near` and `far` sums."""
    total = weighted = 0.0
    for step in range(1, width):
        off = _off_line(y[np.uint64(start + step)], y[start], chord, step)
        total += off
        weighted += off * step
    return total - weighted / width, weighted / width


@kernel
def _overlaps(width: int) -> tuple[float, float]:
    """Return the inner products, inside a segment, of one end's hat with itself and the other."""
    sixth = (width - 1.0) * (1.0 / width) * (1.0 / 6.0)
    return sixth * (2.0 * width - 1.0), sixth * (width + 1.0)


@kernel
def _fit_spline(y: Floats, lam: float, knots: Records, last: int) -> bool:
    """Set the residual and bend of every knot, and say whether any bend has the wrong sign.

    In the basis of hat functions the normal equations are tridiagonal: one sweep down, one up.
    """
    diagonal, right = 1.0, 0.0
    for i in range(last):
        knot, following = knots[i], knots[i + 1]
        width = following.at - knot.at
        if np.isnan(knot.chord):
            knot.chord = (y[following.at] - y[knot.at]) * (1.0 / width)
            knot.near, knot.far = _moments(y, knot.at, width, knot.chord)
        own, shared = _overlaps(width)
        dual_slope = lam * (following.sign - knot.sign) * (1.0 / width)
        inverse = 1.0 / (diagonal + own)
        knot.ratio = shared * inverse
        knot.residual = (right + dual_slope - knot.near) * inverse
        diagonal = 1.0 + own - shared * shared * inverse
        right = -dual_slope - knot.far - shared * knot.residual

    knots[last].residual = right / diagonal
    any_wrong = False
    next_slope = next_size = 0.0
    for i in range(last - 1, -1, -1):
        knot, following = knots[i], knots[i + 1]
        knot.residual -= knot.ratio * following.residual
        per_step = 1.0 / (following.at - knot.at)
        slope = knot.chord - (following.residual - knot.residual) * per_step
        size = abs(knot.chord) + (abs(following.residual) + abs(knot.residual)) * per_step
        # A bend that is wrong only by rounding counts as right, or ties would cycle.
        following.bend = following.sign * (next_slope - slope) + 8 * EPSILON * (size + next_size)
        if following.certain:
            following.bend = max(following.bend, 0.0)
        any_wrong |= following.bend < 0.0
        next_slope, next_size = slope, size
    return any_wrong


@kernel
def _reach(knot: Any) -> float:
    """How far from the held trend towards the new one this knot's bend keeps its sign."""
    return float(knot.held / (knot.held - knot.bend)) if knot.bend < 0.0 else 2.0


@kernel
def _drop_knots(knots: Records, last: int, spacing: int) -> int:
    """In each cluster of wrong knots, drop the one that turns wrong first. Return the new `last`.

    A cluster ends after `spacing` right knots in a row, or more wrong ones. Distant knots hardly
    interact, so small clusters save solves, but they can cycle. A single cluster is the step of
    Lawson and Hanson, which lowers the objective and so cannot.
    """
    kept = stop = 1
    while stop < last:
        first, closes, reach, wrong = stop, last, 1.0, 0
        while stop < closes and wrong < spacing + 1:
            if knots[stop].bend < 0.0:
                reach, closes = min(reach, _reach(knots[stop])), min(last, stop + 1 + spacing)
                wrong += 1
            stop += 1
        for i in range(first, stop):
            knot = knots[i]
            if _reach(knot) <= reach:
                knots[kept - 1].chord = np.nan
            else:
                knot.held = max(0.0, knot.held + reach * (knot.bend - knot.held))
                knots[kept] = knot
                kept += 1
    knots[kept] = knots[last]
    return kept


@kernel
def _slope(knot: Any, following: Any) -> float:
    """Return the slope of the trend between two neighbouring knots."""
    per_step = 1.0 / (following.at - knot.at)
    return float(knot.chord - (following.residual - knot.residual) * per_step)


@kernel
def _dual_steps(lam: float, knot: Any, following: Any) -> tuple[float, float]:
    """Return the dual's first step into a segment from its left end, and from its right."""
    width = following.at - knot.at
    own, shared = _overlaps(width)
    mean_step = lam * (following.sign - knot.sign) * (1.0 / width)
    return (
        mean_step - (knot.near + own * knot.residual + shared * following.residual),
        -mean_step - (knot.far + own * following.residual + shared * knot.residual),
    )


@kernel
def _climb(
    y: Floats, knot: Any, slope: float, rise: float, way: int, room: int
) -> tuple[int, float]:
    """Walk away from a knot for as long as the dual grows. Return the steps and the growth."""
    steps, growth = 0, 0.0
    while steps < room and knot.sign * rise > 0.0:
        growth += knot.sign * rise
        steps += 1
        at = np.uint64(knot.at + way * steps)
        rise += _off_line(y[at], y[np.uint64(knot.at)], slope, way * steps) + knot.residual
    return steps, growth


@kernel
def _nearby_peaks(y: Floats, lam: float, knots: Records, last: int, peaks: Records) -> int:
    """Record the peaks of the dual next to the knots, and count them.

    Most rounds only nudge knots, and this finds where to without a pass over the series.
    """
    count = 0
    for i in range(last):
        knot, following = knots[i], knots[i + 1]
        room = following.at - knot.at - 1
        slope = _slope(knot, following)
        from_left, from_right = _dual_steps(lam, knot, following)
        ahead, growth = _climb(y, knot, slope, from_left, 1, room)
        if growth > TOLERANCE * lam:
            peaks[count].at, peaks[count].dual = knot.at + ahead, knot.sign
            count += 1
        back, growth = _climb(y, following, slope, from_right, -1, room)
        if growth > TOLERANCE * lam and ahead + back <= room:  # or both found the same peak
            peaks[count].at, peaks[count].dual = following.at - back, following.sign
            count += 1
    return count


@kernel
def _all_peaks(
    y: Floats, lam: float, knots: Records, last: int, peaks: Records
) -> tuple[int, float]:
    """Record the peak of every excursion of the dual beyond ±λ.

    An excursion lasts until the dual passes the opposite bound. If each ripple on it counted,
    the many weak peaks would crowd out the strong one.

    Returns their number, and the largest excess over λ that rounding cannot explain.
    """
    count, excess = 0, 0.0
    for i in range(last):
        knot, following = knots[i], knots[i + 1]
        start, width = knot.at, following.at - knot.at
        if width == 1:
            continue
        origin, residual, slope = y[start], knot.residual, _slope(knot, following)
        rise = _dual_steps(lam, knot, following)[0]
        dual = lam * knot.sign + rise
        first, peak = count, 0.0
        for step in range(1, width):
            if abs(dual) > lam:
                if dual * peak <= 0.0:  # a new excursion
                    count, peak = count + 1, 0.0
                if abs(dual) > abs(peak):
                    peak = dual
                    peaks[count - 1].at, peaks[count - 1].dual = start + step, dual
            rise += _off_line(y[np.uint64(start + step)], origin, slope, step) + residual
            dual += rise

        # The dual should land on its value at the next knot; the miss measures the rounding.
        size = abs(knot.chord) * width + abs(residual) + abs(following.residual)
        miss = abs(dual - lam * following.sign)
        found, count = count, first
        for j in range(first, found):
            over = abs(peaks[j].dual) - lam - EPSILON * size * width * width
            # Aim below the tolerance, or each new knot would tip just its neighbour over it.
            if over > TOLERANCE / 10 * lam + 2.0 * miss:
                peaks[count] = peaks[j]
                count += 1
            else:
                over -= 16 * EPSILON * (size + abs(origin)) * width * width
            excess = max(excess, over)
    return count, excess


@kernel
def _place(knot: Any, at: int, sign: float) -> None:
    knot.at, knot.sign, knot.certain = at, sign, False
    knot.held, knot.bend, knot.chord = 0.0, 0.0, np.nan


@kernel
def _add_knots(knots: Records, last: int, peaks: Records, count: int) -> int:
    """Merge the peaks into the knots, in place from the back. Return the new `last`."""
    i = last
    for j in range(count - 1, -1, -1):
        while knots[i].at > peaks[j].at:
            knots[i + j + 1] = knots[i]
            i -= 1
        knots[i].chord = np.nan
        _place(knots[i + j + 1], peaks[j].at, np.sign(peaks[j].dual))
    return last + count


@kernel
def _search(y: Floats, lam: float, knots: Records, last: int, peaks: Records) -> tuple[int, float]:
    """Improve any knots until they are optimal. Return the new `last` and a bound on the gap.

    The gap is NaN if the search does not end.
    """
    spacing, count, n = 2, 0, knots[last].at - knots[0].at + 1
    for round_ in range(1, MAX_ROUNDS):
        if round_ >= PATIENCE and round_ % 4 == 0 and spacing < n:
            spacing *= 2
        while _fit_spline(y, lam, knots, last):
            last = _drop_knots(knots, last, spacing)
        for i in range(last):
            knots[i].held = knots[i].bend
        settling = 2 * count < last < n // LONG_SEGMENT and round_ % FULL_SCAN_EVERY != 0
        count = _nearby_peaks(y, lam, knots, last, peaks) if settling else 0
        if count == 0:
            count, excess = _all_peaks(y, lam, knots, last, peaks)
            if count == 0 or excess <= TOLERANCE * lam:
                # Shrinking the dual by this share makes it feasible and costs at most that share.
                return last, excess / (lam + excess) if excess > 0.0 else 0.0
        last = _add_knots(knots, last, peaks, count)
    return last, np.nan


@summing_kernel
def _block_means(y: Floats, block: int) -> Floats:
    means = np.empty(len(y) // block)
    for i in range(len(means)):
        total = 0.0
        for t in range(i * block, (i + 1) * block):
            total += _off_line(y[np.uint64(t)], y[0], 0.0, 0)
        means[i] = total / block
    return means


@kernel
def _sketch(y: Floats, lam: float, knots: Records, peaks: Records) -> int:
    """Guess the inner knots from the means of ever shorter blocks. Return the new `last`.

    Means of m points with λ/m² have nearly the same trend as y, and cost m times less to search.
    """
    block, last = 1, 1
    while len(y) >= FEWEST_BLOCKS * ZOOM * block:
        block *= ZOOM
    while block > 1:
        means = _block_means(y, block)
        _place(knots[last], len(means) - 1, 0.0)
        last = _search(means, lam / block**2, knots, last, peaks)[0]
        _place(knots[0], 0, 0.0)
        for i in range(1, last):
            _place(knots[i], knots[i].at * ZOOM + ZOOM // 2, knots[i].sign)
        block //= ZOOM
    return last


@kernel
def _draw(y: Floats, knots: Records, last: int, trend: Floats, breaks: Integers) -> int:
    """Fill in the trend and the breaks that the knots describe, and count the breaks."""
    count, blur = 0, np.inf
    for i in range(last):
        knot, following = knots[i], knots[i + 1]
        start, width = knot.at, following.at - knot.at
        origin, residual, slope = y[start], knot.residual, _slope(knot, following)
        if i > 0 or start == 0:  # or the stretch before has drawn this point
            for step in range(width):
                trend[np.uint64(start + step)] = origin + (slope * step - residual)
        # A bend that rounding could explain is no break.
        previous_blur = blur
        blur = 16 * EPSILON * (abs(origin) + abs(y[following.at]) + abs(residual)) / width
        breaks[count] = start
        count += knot.bend > blur + previous_blur
    trend[knots[last].at] = y[knots[last].at] - knots[last].residual
    return count


@kernel
def _last_slope(knots: Records, last: int) -> float:
    """A record does not keep its array alive, so an array's last use must be a call like this."""
    return _slope(knots[last - 1], knots[last])


@kernel
def _seed(y: Floats, lam: float, knots: Records, last: int, peaks: Records) -> int:
    """Append the first knots of the next stretch, and its end. Return the new `last`.

    The dual can undo a bend of 16 λ at most, so one above 17 λ is a certain knot. Two of those
    side by side cut the problem in two, which at a tiny λ keeps the knots in the cache.
    """
    for t in range(knots[last].at + 1, len(y) - 1):
        bend = (y[np.uint64(t + 1)] - y[np.uint64(t)]) - (y[np.uint64(t)] - y[np.uint64(t - 1)])
        if abs(bend) > 17.0 * lam:
            last += 1
            _place(knots[last], t, np.sign(bend))
            knots[last].certain = True
            if last >= KNOTS_AT_A_TIME and knots[last - 1].at == t - 1:
                return last
    last = last + 1 if last else _sketch(y, lam, knots, peaks)
    _place(knots[last], len(y) - 1, 0.0)
    return last


@kernel
def solve(y: Floats, lam: float, trend: Floats) -> tuple[Integers, float, float]:
    """Fill in the L1-T trend of two or more points. Return its breaks, last slope and gap."""
    n = len(y)
    knots, peaks, breaks = np.empty(n, KNOT), np.empty(n, PEAK), np.empty(n, np.int64)
    _place(knots[0], 0, 0.0)
    last, count, gap = 0, 0, 0.0
    while knots[last].at < n - 1:
        last = _seed(y, lam, knots, last, peaks)
        last, stretch_gap = _search(y, lam, knots, last, peaks)
        gap = np.maximum(gap, stretch_gap)
        count += _draw(y, knots, last, trend, breaks[count:])
        knots[0] = knots[last - 1]  # The next stretch starts with the segment that ends this one.
        knots[1] = knots[last]
        last = 1
    return breaks[:count].copy(), _last_slope(knots, last), gap


@kernel
def _slide(knots: Records, last: int, first_at: int, last_at: int) -> int:
    """Move the ends to a new window and keep the knots inside it. Return the new `last`."""
    kept = 1
    for i in range(1, last):
        if first_at < knots[i].at < last_at:
            knots[kept] = knots[i]
            kept += 1
    knots[kept - 1].chord = np.nan
    _place(knots[0], first_at, 0.0)
    _place(knots[kept], last_at, 0.0)
    return kept


@summing_kernel
def _squared_error(y: Floats, end: int, horizon: int, residual: float, slope: float) -> float:
    error = 0.0
    for step in range(1, horizon + 1):
        error += (_off_line(y[np.uint64(end + step)], y[end], slope, step) + residual) ** 2
    return error


@kernel
def forecast_errors(y: Floats, ends: Integers, lams: Floats, train: int, test: int) -> Floats:
    """For each pair of end and λ, fit the `train` points up to `end` and score the next `test`.

    Each fit starts from the knots of the one before, so similar problems belong side by side.
    An error is NaN where the search did not end.
    """
    knots, peaks = np.empty(train, KNOT), np.empty(train, PEAK)
    errors = np.empty(len(ends))
    last = 0
    for i, end in enumerate(ends):
        if i == 0 or end != ends[i - 1]:
            last = _slide(knots, last, end - train + 1, end)
        last, gap = _search(y, lams[i], knots, last, peaks)
        error = _squared_error(
            y, end, test, knots[last].residual, _slope(knots[last - 1], knots[last])
        )
        errors[i] = np.nan if np.isnan(gap) else error
    return errors
