"""A stopwatch that lets noise hit every contestant alike."""

import time
from collections.abc import Callable, Sequence
from typing import Any

ROUNDS = 3
SHORTEST_RACE, LONGEST_RACE = 0.3, 3.0  # seconds


def race(
    jobs: Sequence[Callable[[], Any]],
    clock: Callable[[], float] = time.process_time,
    longest: float = LONGEST_RACE,
) -> tuple[list[float], list[Any]]:
    """Run the jobs in turn, round after round. Return each one's least time and last result.

    Quick jobs get more than `ROUNDS` rounds, and no round starts after `longest` seconds.
    """
    least = [float("inf")] * len(jobs)
    results: list[Any] = [None] * len(jobs)
    rounds, spent = 0, 0.0
    while spent < (longest if rounds < ROUNDS else SHORTEST_RACE):
        for i, job in enumerate(jobs):
            results[i] = None  # Free the last result off the clock.
            start = clock()
            results[i] = job()
            seconds = clock() - start
            least[i], spent = min(least[i], seconds), spent + seconds
        rounds += 1
    return least, results
