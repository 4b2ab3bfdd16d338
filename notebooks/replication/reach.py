"""How far a set of readings reaches, and where the paper lies within it."""

import pandas as pd

from replication import nearest, scorecard
from replication.names import HEADINGS, MODELS, ROWS
from replication.specifications import Study

DIGITS = 4  # as the paper prints a percentage, and as the result file keeps it
FORMATS = dict.fromkeys(["Worst", "Median", "Best", "Paper"], "{:.2%}") | {
    "Distinct": "{:,}",
    "Paper's percentile": "{:.0%}",
    "Baseline's percentile": "{:.0%}",
    "Beat the index": "{:.0%}",
}


def summary(
    study: Study, ours: pd.DataFrame, paper: pd.DataFrame, apart_from: Study | None = None
) -> pd.DataFrame:
    """Describe each model's distinct performances, less any that `apart_from` has too."""
    rows = {}
    for model in MODELS:
        earned = study.distinct(model)["performance"]
        if apart_from is not None:
            earned = earned.drop(apart_from.distinct(model).index, errors="ignore")
        rows[model] = {
            "Distinct": len(earned),
            "Worst": earned.min(),
            "Median": earned.median(),
            "Best": earned.max(),
            "Paper": paper["performance"][model],
            "Paper's percentile": (earned.round(DIGITS) < paper["performance"][model]).mean(),
            "Baseline's percentile": (earned < ours["performance"][model]).mean(),
            "Beat the index": (earned > ours["performance"].iloc[0]).mean(),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def gaps(study: Study, paper: pd.DataFrame) -> pd.DataFrame:
    """Return each reading's distance from the paper, a column for each (measure, model)."""
    misses = {name: (study.measure(name) - paper[name])[list(MODELS)] for name in nearest.MEASURES}
    return pd.concat(misses, axis=1).abs()


def cells(study: Study) -> pd.DataFrame:
    """Return each reading's Table 1 as one row."""
    tables = {name: study.measure(name).round(DIGITS) for name in HEADINGS}
    return pd.DataFrame({scorecard.key(m, n): tables[n][m] for m in MODELS for n in HEADINGS})


def ranges(study: Study, paper: pd.DataFrame) -> dict[str, float]:
    """Return each cell's least and greatest value, and the share of readings under the paper's.

    The rate on cash is unstated too, so each Sharpe ratio's range also takes in the rate that the
    paper's own table implies.
    """
    found: dict[str, float] = {}
    implied = sum(nearest.implied_cash(paper)) / 2
    for model in ROWS:
        table = study.distinct(model)
        other_rate = table.assign(sharpe=(table["performance"] - implied) / table["volatility"])
        for name in HEADINGS:
            key, both = scorecard.key(model, name), pd.concat([table, other_rate])[name]
            found |= {f"{key}_low": both.min(), f"{key}_high": both.max()}
            found[f"{key}_below_paper"] = (table[name].round(DIGITS) < paper[name][model]).mean()
    return found
