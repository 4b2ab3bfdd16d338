"""Share the days among threads, in batches whose bounds move no digit of the result."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from l1lib.filters.checks import as_count
from l1lib.filters.columns import cores
from l1lib.solvers.jit import Floats
from l1lib.trading.progress import progress_bar

# A batch of days is what a thread takes at a time, and all that it finishes after Ctrl-C.
POINTS_PER_BATCH = 50_000_000
DAYS_PER_BATCH = 128


def split(days: range, earliest: int, points_per_day: int) -> list[range]:
    """Cover the days with batches, of which the first may open before them.

    A warm fit's last digit depends on where its batch opens. So batches are counted from the
    `earliest` day with enough history, whichever days are asked for.
    """
    size = min(DAYS_PER_BATCH, 1 + POINTS_PER_BATCH // points_per_day)
    opening = days.start - (days.start - earliest) % size
    return [range(day, min(day + size, days.stop)) for day in range(opening, days.stop, size)]


def run(
    work: Callable[[range], Floats], batches: list[range], threads: int | None, title: str | None
) -> Floats:
    """Stack the rows that `work` returns for each batch. With a `title`, show the progress."""
    pool = ThreadPoolExecutor(cores() if threads is None else as_count(threads, "threads", 1))
    done = []
    try:
        with progress_bar(sum(map(len, batches)), title or "", "day", bool(title)) as bar:
            for rows in pool.map(work, batches):
                done.append(rows)
                bar.update(len(rows))
    finally:
        # After Ctrl-C, do not wait for a thread that may have a long compilation ahead.
        pool.shutdown(wait=False, cancel_futures=True)
    return np.concatenate(done)
