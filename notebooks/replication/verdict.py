"""The verdict in a few sentences. Every number and every yes or no comes from the results."""

from textwrap import fill
from typing import Any

import pandas as pd

from replication import scorecard
from replication.names import MODELS
from replication.text import listed


def summarise(results: dict[str, dict[str, Any]], scores: pd.DataFrame) -> str:
    """Return the Markdown that opens the overview and the README."""
    n = scorecard.flatten(results)
    paper = scorecard.papers_table()["performance"]
    earned = {model: n[scorecard.key(model, "performance")] for model in paper.index}
    beside = [f"{m} {earned[m]:.2%} ({paper[m]:.2%})" for m in ("L1 global", "L1 two-trend")]
    ahead = [m for m in MODELS if n[scorecard.key(m, "lead_after_frictions")] > 0]
    counts, missed = scorecard.tally(scores), scores[scores["verdict"] == scorecard.NOT_REPRODUCED]
    matches = n["readings_near_whole_table"]
    travels, significant = n["l1_wins"] > n["l1_trials"] / 2, n["search_p_value"] < 0.05
    points = [
        f"""**Table 1 {"can be reproduced" if matches else "does not reproduce"}.** With the paper's
        figures in brackets, the index earns {earned["Buy and hold"]:.2%}
        ({paper["Buy and hold"]:.2%}) a year, {listed(beside)}. The paper leaves choices open, so we
        tried {n["readings"]} readings of it; our baseline's returns rank between percentiles
        {100 * n["baseline_rank_low"]:.0f} and {100 * n["baseline_rank_high"]:.0f} of them.
        To within a percentage point, {n["readings_near_all_returns"] or "no"} readings match the
        paper's five returns, and {matches or "none"} match its volatilities and drawdowns too.""",
        f"""**The gain over buy and hold {"is" if significant else "is not"} significant**: p =
        {n["search_p_value"]:.2f} for the best reading, allowing for the search. L1 global's Sharpe
        ratio less MA's is {n["global_over_ma"]:+.2f} (95% interval
        {n["global_over_ma_low"]:+.3f} to {n["global_over_ma_high"]:+.2f}). After dividends, costs
        and a lag, {listed(ahead, "no model")} {"stay" if len(ahead) > 1 else "stays"} ahead of the
        index.""",
        f"""**It {"carries" if travels else "does not carry"} over.** In {n["samples"]} other
        periods and markets, an L1 model has a higher Sharpe ratio than buy and hold
        {n["l1_wins"]} times out of {n["l1_trials"]}.""",
        f"""**The scorecard** of {counts.sum()} claims:
        {listed(f"{count} {name}" for name, count in counts.items())}. Of those not reproduced,
        {(missed["section"] == "Table 1").sum()} are cells of Table 1 and
        {missed["reason"].str.startswith("A misprint").sum()} are misprints.""",
    ]
    lines = [" ".join(point.split()) for point in points]
    return "\n".join(
        fill(f"- {line}", 110, subsequent_indent="  ", break_on_hyphens=False) for line in lines
    )
