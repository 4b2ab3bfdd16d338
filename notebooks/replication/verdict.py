"""The verdict in a few sentences. Every number and every yes or no comes from the results."""

from textwrap import fill
from typing import Any

import pandas as pd

from l1lib.signals import MODELS
from replication import scorecard
from replication.text import listed


def summarise(results: dict[str, dict[str, Any]], scores: pd.DataFrame) -> str:
    """Return the Markdown that opens the overview and the README."""
    n = scorecard.flatten(results)
    paper = scorecard.papers_table()["performance"]
    earned = {model: n[scorecard.key(model, "performance")] for model in paper.index}
    beside = [f"{m} {earned[m]:.2%} ({paper[m]:.2%})" for m in ("L1 global", "L1 two-trend")]
    inside = [m for m in MODELS if 0.05 < n[scorecard.key(m, "performance_below_paper")] < 0.95]
    ahead = [m for m in MODELS if n[scorecard.key(m, "lead_after_frictions")] > 0]
    counts, missed = scorecard.tally(scores), scores[scores["verdict"] == scorecard.NOT_REPRODUCED]
    matches = n["readings_near_whole_table"]
    travels, significant = n["l1_wins"] > n["l1_trials"] / 2, n["search_p_value"] < 0.05
    points = [
        f"""**Table 1 {"can be" if matches else "does not"} reproduce{"d" if matches else ""}.**
        With the paper's figures in brackets, the index earns {earned["Buy and hold"]:.2%}
        ({paper["Buy and hold"]:.2%}) a year, {listed(beside)}. Of {n["readings"]} readings of what
        the paper leaves unsaid, {matches or "none"} {"match" if matches > 1 else "matches"} the
        whole table to within a point, though {len(inside)} of its {len(MODELS)} strategies' returns, taken
        one at a time, lie within the middle 90% of the readings.""",
        f"""**The gain over buy and hold {"is" if significant else "is not"} significant**: p =
        {n["search_p_value"]:.2f} for the best reading, allowing for the search. After dividends,
        costs and a lag, {listed(ahead, "no model")} {"stay" if len(ahead) > 1 else "stays"}
        ahead in the paper's years.""",
        f"""**It {"carries" if travels else "does not carry"} over.** In {n["samples"]} other
        periods and markets, an L1 model has a higher Sharpe ratio than buy and hold
        {n["l1_wins"]} times out of {n["l1_trials"]}.""",
        f"""**Of the paper's {counts.sum()} testable claims**,
        {listed(f"{count} are {name}" for name, count in counts.items())}. Cells of Table 1 make up
        {(missed["section"] == "Table 1").sum()} of those not reproduced.""",
    ]
    lines = [" ".join(point.split()) for point in points]
    return "\n".join(
        fill(f"- {line}", 110, subsequent_indent="  ", break_on_hyphens=False) for line in lines
    )
