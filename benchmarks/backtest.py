"""Time the daily backtest, and a peer on a sample of the same fits."""

import time
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

import l1lib
from benchmarks.filters import Solver
from benchmarks.problems import Problem
from benchmarks.timing import race
from l1lib.filters.calibration import Scheme, score_grids
from l1lib.solvers.jit import Floats

START, END = "1998-01-01", "2010-12-31"
LOCAL, GLOBAL = (Scheme(4 * test, test, 12, 15, None, 1.0) for test in (130, 520))
SAMPLE = 200  # fits for each horizon


@dataclass(frozen=True)
class Timing:
    """Wall-clock seconds for the whole backtest. The peer's is scaled up from `sampled` fits."""

    fits: int
    sampled: int
    peer: float
    one_thread: float
    two_threads: float
    same_table: bool


def sample_fits(y: Floats, days: range, scheme: Scheme, count: int) -> list[Problem]:
    """Draw fits of the cross-validation, with every day, fold and λ equally likely."""
    rng = np.random.default_rng(0)
    chosen = np.sort(rng.choice(days, count))
    problems = []
    for day, grid in zip(chosen, score_grids(y, chosen, scheme)[0], strict=True):
        stop = day + 1 - scheme.test * rng.integers(1, scheme.folds + 1)
        problems.append(Problem(y[stop - scheme.train : stop], trend=float(rng.choice(grid))))
    return problems


def measure(peer: Solver) -> Timing:
    prices, rate = l1lib.datasets.sp500().loc[:END], l1lib.datasets.risk_free()
    y = np.log(prices.to_numpy())

    def table(threads: int) -> pd.DataFrame:
        return l1lib.backtest(
            prices, rate=rate, start=START, end=END, threads=threads, progress=False
        ).table

    first_run = l1lib.backtest(prices, rate=rate, start=START, end=END, threads=3, progress=False)
    days = range(len(y) - len(first_run.positions), len(y))
    sample = [fit for s in (LOCAL, GLOBAL) for fit in sample_fits(y, days, s, SAMPLE)]
    fits = len(days) * sum(s.folds * s.grid_size + 1 for s in (LOCAL, GLOBAL))

    jobs = (partial(table, 1), partial(table, 2), lambda: [peer(fit) for fit in sample])
    (one, two, sampled), results = race(jobs, time.perf_counter, longest=60.0)
    same = all(first_run.table.equals(result) for result in results[:2])
    return Timing(fits, len(sample), sampled * fits / len(sample), one, two, same)
