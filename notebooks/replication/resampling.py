"""Intervals for a difference of Sharpe ratios, from blocks of dates drawn for all markets at once.

A Sharpe ratio depends on a few sums alone, so a drawn block adds its sums and not its days.
That makes tens of thousands of draws cheap.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse, stats

import l1lib
from replication.inference import returns
from replication.names import Floats

# A true difference of this many standard errors gives a 95% interval clear of 0 four times in five.
DETECTABLE = stats.norm.ppf(0.975) + stats.norm.ppf(0.8)


class Sample(NamedTuple):
    """The returns of each model and of cash, and the periods in a year."""

    earned: pd.DataFrame
    cash: pd.Series
    year: float


def sample_of(run: l1lib.Backtest) -> Sample:
    """Return the returns behind a backtest's table."""
    return Sample(returns(run.wealth), returns(run.cash), run.periods_per_year)


def _terms(sample: Sample) -> pd.DataFrame:
    earned = sample.earned.to_numpy()
    growth = np.log(np.maximum(1.0 + earned, 1e-300))  # Ruin stays finite.
    columns = growth, earned, earned**2, np.log1p(sample.cash), np.ones(len(earned))
    return pd.DataFrame(np.column_stack(columns), sample.earned.index)


def _sharpe(sums: Floats, year: float) -> Floats:
    """Return Table 1's Sharpe ratios from each row of summed terms."""
    growth, total, squares = np.split(sums[:, :-2], 3, axis=1)
    cash, n = sums[:, -2:-1], sums[:, -1:]
    variance = (squares - total**2 / n) / (n - 1) * year
    risk = np.sqrt(np.where(variance > 1e-18, variance, np.nan))
    return np.asarray((np.exp(growth * year / n) - np.exp(cash * year / n)) / risk)


def _drawn_sums(terms: Floats, block: int, reps: int, rng: np.random.Generator) -> Floats:
    """Return the sums of `reps` histories as long as this one, by the circular block bootstrap."""
    n = len(terms)
    block = min(block, n)
    count = round(n / block)
    running = np.vstack([np.zeros_like(terms[:1]), terms, terms[: block - 1]]).cumsum(axis=0)
    starts = rng.integers(n, size=reps * count)
    weights = np.full(len(starts), n / (count * block))
    drawn = sparse.csr_array((weights, starts, count * np.arange(reps + 1)), shape=(reps, n))
    return np.asarray(drawn @ (running[block:] - running[:-block]))


def sharpe_differences(
    samples: Sequence[Sample], pairs: Sequence[tuple[str, str]], *, block: int, reps: int, seed: int
) -> pd.DataFrame:
    """Return each model's Sharpe ratio less its rival's, averaged over the samples.

    `low` to `high` is the 95% percentile interval, and `detectable` the smallest true difference
    that it would find four times in five. Samples that overlap are resampled on the same dates:
    the calendar is cut wherever one begins or ends, and each stretch is drawn by itself.
    """
    if not (block >= 1 and reps >= 2):
        raise ValueError(f"a bootstrap needs block >= 1 and reps >= 2, not {block} and {reps}")
    rng, own = np.random.default_rng(seed), [_terms(sample) for sample in samples]
    together = pd.concat(own, axis=1, sort=True).fillna(0.0)
    ends = {together.index.get_indexer(t.index[[k]])[0] - k for t in own for k in (0, -1)}
    terms, sums = together.to_numpy(), np.zeros((reps, together.shape[1]))
    for first, stop in pairwise(sorted(ends)):
        live = np.flatnonzero(terms[first:stop].any(axis=0))
        if len(live):
            sums[:, live] += _drawn_sums(terms[first:stop, live], block, reps, rng)

    parts = np.split(np.vstack([terms.sum(axis=0), sums]), len(samples), axis=1)
    ratios = np.mean(
        [_sharpe(part, s.year) for part, s in zip(parts, samples, strict=True)], axis=0
    )
    left, right = (
        samples[0].earned.columns.get_indexer(pd.Index(side)) for side in zip(*pairs, strict=True)
    )
    found, drawn = np.split(ratios[:, left] - ratios[:, right], [1])
    low, high = np.quantile(drawn, [0.025, 0.975], axis=0)
    columns = {"difference": found[0], "low": low, "high": high}
    table = pd.DataFrame(columns, pd.MultiIndex.from_tuples(pairs, names=["model", "rival"]))
    return table.assign(detectable=DETECTABLE * drawn.std(axis=0, ddof=1))


def conclusions(table: pd.DataFrame) -> pd.Series:
    """Return 1 where an interval lies above 0, -1 where it lies below, and 0 where it holds 0."""
    return (table["low"] > 0).astype(int) - (table["high"] < 0).astype(int)


def interval_text(row: pd.Series) -> str:
    """Write a difference with its interval."""
    return f"{row['difference']:+.2f} ({row['low']:+.2f} to {row['high']:+.2f})"
