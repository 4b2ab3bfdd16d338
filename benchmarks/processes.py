"""What only a new process can show: the time to a first fit, and peak memory."""

import subprocess
import sys
import time

from benchmarks.filters import LONG_SIZES, SHARES
from benchmarks.timing import race

FIRST_FIT = "import l1lib; l1lib.trend_filter([1.0, 3.0, 2.0, 5.0, 4.0], 0.1)"
LONG_FIT = """
import resource, l1lib
from benchmarks.problems import random_walk
problem = random_walk("L1-T", {n}, {share}, 0)
l1lib.trend_filter(problem.y, problem.trend)
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def _run(code: str) -> str:
    return subprocess.check_output([sys.executable, "-c", code], text=True)


def start_up_seconds() -> float:
    """Return the wall-clock time to start Python, import l1lib, fit a list once and exit."""
    _run(FIRST_FIT)  # Warm the compile cache.
    return race([lambda: _run(FIRST_FIT)], time.perf_counter, longest=30.0)[0][0]


def peak_bytes() -> int:
    """Return the most that a process holds while it fits L1-T to the longest series.

    λ = 0 is tried too, because a break at every point takes the most room.
    """
    peaks = [int(_run(LONG_FIT.format(n=LONG_SIZES[-1], share=share))) for share in (0.0, *SHARES)]
    return max(peaks) * (1 if sys.platform == "darwin" else 1024)
