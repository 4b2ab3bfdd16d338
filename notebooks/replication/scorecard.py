"""Join the paper's claims to the notebooks' numbers, and derive each verdict."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from replication import ROOT
from replication.names import HEADINGS, MODELS, ROWS
from replication.text import table_1

CLAIMS = ROOT / "notebooks" / "claims.csv"
VERDICTS = REPRODUCED, CLOSE, NOT_REPRODUCED, NOT_DETERMINABLE = (
    "reproduced",
    "close",
    "not reproduced",
    "not determinable from the paper",
)
INPUT = "input, not counted"


def claims() -> pd.DataFrame:
    """Return the claims as written, so that a number keeps the digits that the paper prints."""
    return pd.read_csv(CLAIMS, dtype=str, keep_default_na=False, index_col="key")


def key(model: str, measure: str) -> str:
    """Return the name under which a model's number is recorded, such as l1_global_sharpe."""
    return f"{model} {measure}".lower().replace(" ", "_").replace("-", "_")


def number(text: str) -> float:
    """Read a claim's value: "yes", a number, or a percentage."""
    return 1.0 if text == "yes" else float(text.rstrip("%")) / (100 if text.endswith("%") else 1)


def papers_table() -> pd.DataFrame:
    """Return the paper's Table 1 in the shape of `Backtest.table`."""
    printed = claims()["paper"]
    cells = [[number(printed.get(key(row, column), "nan")) for column in HEADINGS] for row in ROWS]
    return pd.DataFrame(cells, list(ROWS), list(HEADINGS))


def beside_paper(table: pd.DataFrame) -> pd.DataFrame:
    """Return a backtest's table as text, with the paper's values in brackets."""
    return (table_1(table) + " (" + table_1(papers_table()) + ")").replace(" ()", "")


def rankings(earned: pd.Series) -> dict[str, bool]:
    """Test the paper's remarks on Table 1 against one column of performances."""
    ranked = earned[list(MODELS)].sort_values(ascending=False)
    leaders = earned[["L1 global", "HP", "L1 two-trend"]]
    return {
        "three_models_lead": set(ranked.index[:3]) == set(leaders.index),
        "leaders_are_similar": leaders.max() - leaders.min() < 0.01,
        "local_is_worst": ranked.index[-1] == "L1 local",
        "two_trend_beats_local": earned["L1 two-trend"] > earned["L1 local"],
        "l1_competes_with_ma": earned.filter(like="L1").min() >= earned["MA"],
    }


def recorded(folder: Path) -> dict[str, dict[str, Any]]:
    """Return each notebook's numbers, by its name."""
    files = sorted(folder.glob("*.json"))
    return {file.stem: json.loads(file.read_text("utf-8")) for file in files}


def flatten(results: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """Return all the notebooks' numbers under one set of names."""
    return {name: value for notebook in results.values() for name, value in notebook.items()}


def verdict(paper: float, ours: float | None, tolerance: float, close_share: float) -> str:
    """Judge a number: within its tolerance, within a share of the paper's value, or neither."""
    miss = float("inf") if ours is None else abs(ours - paper)
    if miss <= tolerance * (1 + 1e-9):
        return REPRODUCED
    return CLOSE if miss <= max(2 * tolerance, close_share * abs(paper)) else NOT_REPRODUCED


def _like_paper(value: Any, printed: str) -> str:
    """Write a value in the paper's unit, with one more digit."""
    if value is None:
        return "undefined"
    if printed == "yes":
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    decimals = len(printed.rstrip("%").partition(".")[2]) + 1
    return f"{value:,.{decimals}{'%' if printed.endswith('%') else 'f'}}"


def _row(name: str, claim: Any, numbers: dict[str, Any], close_share: float) -> dict[str, str]:
    if claim["kind"] == "setting":
        return {"ours": "", "tolerance": "", "verdict": INPUT, "reason": claim["reason"]}
    ours, tolerance = numbers[name], claim["tolerance"] or "0"
    allowed = numbers[tolerance] if tolerance in numbers else number(tolerance)
    outcome = {"calibrated": INPUT, "unstated": NOT_DETERMINABLE}.get(claim["kind"]) or verdict(
        number(claim["paper"]), ours, allowed, close_share
    )
    reason = claim["reason"].format(**numbers) or "No reason is recorded for these parameters."
    return {
        "claim": claim["claim"].format(**numbers),
        "ours": _like_paper(ours, claim["paper"]),
        "tolerance": _like_paper(allowed, claim["paper"])
        if tolerance in numbers
        else claim["tolerance"],
        "verdict": outcome,
        "reason": "" if outcome == REPRODUCED else reason,
    }


def score(results: dict[str, dict[str, Any]], close_share: float) -> pd.DataFrame:
    """Return a row for each claim, with our value, the verdict and, unless reproduced, why."""
    numbers = flatten(results)
    sources = {name: notebook for notebook, values in results.items() for name in values}
    table = claims()
    rows = [
        {**claim.to_dict(), **_row(str(name), claim, numbers, close_share)}
        for name, claim in table.iterrows()
    ]
    scored = pd.DataFrame(rows, table.index).assign(notebook=table.index.map(sources).fillna(""))
    columns = ["section", "claim", "paper", "ours", "tolerance", "basis", "verdict", "reason"]
    return scored[[*columns, "notebook"]]


def tally(scores: pd.DataFrame) -> pd.Series:
    """Count the claims with each verdict, leaving out the inputs."""
    return scores["verdict"].value_counts().reindex(VERDICTS, fill_value=0)
