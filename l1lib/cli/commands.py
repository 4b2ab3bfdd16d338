"""What the two commands do: call the library, and say what it was given."""

from argparse import Namespace
from typing import Any

import numpy as np
import pandas as pd

import l1lib
from l1lib.cli import errors, output
from l1lib.cli.options import READING, flag
from l1lib.cli.output import note
from l1lib.data import sources
from l1lib.data.dates import span
from l1lib.filters.checks import label

TRAIN_RATIO = 4
PAPER = {"file": "sp500", "rate": sources.T_BILL, "start": "1998-01-01", "end": "2010-12-31"}
PAPER_WINDOWS = {"local_test": 130, "global_test": 520, "folds": 12, "variance_window": 130}
TRADING = ("cost", "dividend_yield", "risk_aversion", "min_position", "max_position")


def _given(args: Namespace, *names: str) -> dict[str, Any]:
    """Return the flags that were set, so that the library's defaults hold for the rest."""
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def _prices(args: Namespace) -> pd.Series:
    prices = sources.load_prices(args.file, **_given(args, *READING))
    note(prices.attrs["report"])
    return prices


def _rate(args: Namespace) -> float | pd.Series:
    reading = {name: getattr(args, f"rate_{name}") for name in READING}
    try:
        rate, report = sources.load_rate(
            0 if args.rate is None else args.rate, args.rate_unit, **reading
        )
    except ValueError as error:  # Its `column=` is not the prices' --column.
        raise ValueError(errors.reword(error, errors.RATE_FLAGS)) from error
    if isinstance(rate, pd.Series) and "column" in rate.attrs:
        report = f"Cash earns the rate in a file. {report}"
    note(report + " Set its rate with --rate." * (args.rate is None))
    return rate


def _note_settings(args: Namespace, settings: dict[str, Any], origin: str) -> None:
    """Report settings as flags, which can be pasted to repeat or to vary the run."""
    given = _given(args, *settings)
    others = {name: value for name, value in settings.items() if name not in given}
    for title, group in ("Given", given), (origin, others):
        if group:
            note(f"{title}: {' '.join(f'{flag(name)} {group[name]:.10g}' for name in group)}")


def _note_early_start(args: Namespace, prices: pd.Series, test: int, **options: Any) -> None:
    """Warn if --start made the horizon shorter: it is easily taken for the first date to read."""
    if args.start is not None:
        options.pop("start", None)
        longer = l1lib.choose_horizons(prices, **options)["global_test"]
        if longer > test:
            note(
                f"The prices before --start allow a horizon of only {test}. "
                f"Without --start it would be {longer}."
            )


def _trend_windows(args: Namespace, prices: pd.Series) -> dict[str, Any]:
    """Fit a global trend's windows to all the prices or, if causal, to the warm-up."""
    options = {"train_ratio": TRAIN_RATIO, "global_test": args.test}
    options |= _given(args, "folds", "train_ratio", "periods_per_year")
    start = args.start if args.causal else prices.index[-1]
    chosen = l1lib.choose_horizons(prices, start=start, **options)
    windows = {"test": chosen["global_test"], "folds": chosen["folds"]}
    _note_settings(args, windows | _given(args, "train_ratio"), "Chosen from the dates")
    if args.causal:
        _note_early_start(args, prices, windows["test"], **options)
    return {"train": options["train_ratio"] * windows["test"], **windows}


def _causal_trend(args: Namespace, prices: pd.Series, y: pd.Series) -> tuple[l1lib.Fit, Any]:
    windows = _trend_windows(args, prices)
    daily = l1lib.rolling_trend(y, start=args.start, threads=args.threads, **windows)
    note("Each row uses only the prices up to its date.")
    return l1lib.Fit(daily["trend"], daily["slope"].iloc[-1]), daily[["slope", "lam"]]


def _full_trend(args: Namespace, prices: pd.Series, y: pd.Series) -> tuple[l1lib.Fit, Any]:
    lam = args.lam
    if lam is None:
        lam = l1lib.cross_validate(y, **_trend_windows(args, prices)).lam
    fit = l1lib.trend_filter(y, lam)
    origin = "cross-validated" if args.lam is None else "given"
    note(f"With --lam {lam:.10g} ({origin}), breaks: {len(fit.breaks):,}.")
    note(
        "This trend looks ahead: each row is fitted to later prices too, so it could not have "
        "been traded. Use --causal for what was known on each day."
    )
    slope = fit.trend.diff().bfill().fillna(0.0)
    return fit, pd.DataFrame({"slope": slope, "break": y.index.isin(fit.breaks).astype(int)})


def trend(args: Namespace) -> None:
    """Write the trend of log prices as CSV."""
    prices = _prices(args)
    first, stop = span(pd.DatetimeIndex(prices.index), args.start, args.end)
    prices = prices.iloc[None if args.causal else first : stop]
    y = prices.apply(np.log)
    fit, columns = (_causal_trend if args.causal else _full_trend)(args, prices, y)
    rows = len(columns)
    note(f"Slope on {label(y.index[-1])}: {fit.slope:+.4%} a period, in log terms.")
    if args.plot:
        name = "L1-T, causal" if args.causal else "L1-T"
        output.write_plot(
            args.plot,
            lambda plots, ax: plots.trend(y.iloc[-rows:], fit, label=name, log=True, ax=ax),
        )
    levels = pd.DataFrame({"price": prices.iloc[-rows:], "trend": np.exp(fit.trend)})
    output.write_csv(levels.join(columns), "date")


def backtest(args: Namespace) -> None:
    """Write the table of a backtest."""
    is_paper = args.file is None
    if is_paper:
        args = Namespace(**vars(args) | PAPER | _given(args, *PAPER))
    prices, rate = _prices(args), _rate(args)
    options = _given(args, "start", "end", "lag", "train_ratio", "periods_per_year")
    kept: dict[str, Any] = (PAPER_WINDOWS if is_paper else {}) | _given(args, *PAPER_WINDOWS)
    windows = l1lib.choose_horizons(prices, **options, **kept)
    settings: dict[str, Any] = windows | _given(args, "train_ratio", "lag", *TRADING)
    _note_settings(args, settings, "Baseline" if is_paper else "Chosen from the dates")
    if not is_paper:
        _note_early_start(args, prices, windows["global_test"], **options, **kept)

    run = l1lib.backtest(prices, rate=rate, threads=args.threads, **options | settings)
    first, last = (label(day) for day in run.positions.index[[0, -1]])
    origin = "read from the dates" if args.periods_per_year is None else "given"
    note(
        f"Traded from {first} to {last}: {len(run.positions) - 1:,} periods, "
        f"at {run.periods_per_year:g} a year ({origin})."
    )
    held = run.positions.iloc[-1].iloc[1:]
    shares = ", ".join(f"{model} {share:+.0%}" for model, share in held.items())
    note(f"Position at the close of {last}, as a share of wealth: {shares}.")
    if args.plot:
        output.write_plot(args.plot, lambda plots, ax: plots.wealth(run, ax=ax))
    if args.format == "csv":
        output.write_csv(run.table, "model")
    else:
        output.write_table(run.table)
