"""The verdict in a few sentences. Every number and every yes or no comes from the results."""

from itertools import product
from textwrap import fill
from typing import Any

import pandas as pd

from replication import scorecard
from replication.names import BENCHMARK, GROUPS, L1_MODELS, MODELS, RIVALS
from replication.resampling import conclusions, interval_text
from replication.scorecard import key
from replication.text import listed

Numbers = dict[str, Any]


def comparisons(n: Numbers) -> pd.DataFrame:
    """Return the head-to-head's main table from the recorded numbers."""
    columns = "difference", "low", "high", "detectable"
    rows = {
        (name, model, rival): [n[key(model, f"{c} against {rival} {group}")] for c in columns]
        for (group, name), rival, model in product(GROUPS.items(), RIVALS, L1_MODELS)
    }
    index = pd.MultiIndex.from_tuples(rows, names=["sample", "model", "rival"])
    return pd.DataFrame(list(rows.values()), index, list(columns))


def _cases(table: pd.DataFrame) -> str:
    """Name comparisons briefly, such as "L1 local against MA and HP on the futures"."""
    rivals = table.reset_index().groupby(["model", "sample"], sort=False)["rival"].agg(listed)
    places = rivals.reset_index().groupby(["model", "rival"], sort=False)["sample"].agg(listed)
    cases = places.reset_index().to_numpy()
    return "; ".join(f"{m} against {r} on {s.replace('The ', 'the ')}" for m, r, s in cases)


def standings(table: pd.DataFrame) -> str:
    """Say which comparisons are significant, either way, and what the rest could have missed."""
    sides = conclusions(table)
    ahead, behind, unclear = (table[sides == side] for side in (1, -1, 0))
    counts = [f"{len(rows)} ({_cases(rows)})" if len(rows) else "none" for rows in (ahead, behind)]
    return (
        f"An L1 model is significantly ahead in {counts[0]}, and behind in {counts[1]}. The other "
        f"{len(unclear)} could have missed gaps under {unclear['detectable'].min():.2f} to "
        f"{unclear['detectable'].max():.2f}."
    )


def _claims(n: Numbers, scores: pd.DataFrame) -> str:
    counts, missed = scorecard.tally(scores), scores[scores["verdict"] == scorecard.NOT_REPRODUCED]
    slips = missed["reason"].str.startswith(("A misprint", "An error")).sum()
    return f"""**{counts[scorecard.REPRODUCED]} of the paper's {counts.sum()} claims reproduce**,
    mainly the filters' mathematics and the index's own figures. {counts[scorecard.CONSISTENT]} more
    are consistent with it: within what its unstated inputs or sampling error allow, which is weak
    evidence. {counts[scorecard.CLOSE]} are close, {counts[scorecard.NOT_DETERMINABLE]} cannot be
    determined, and {len(missed)} do not reproduce, of which {slips} are misprints or errors in a
    formula."""


def _table_1(n: Numbers, scores: pd.DataFrame) -> str:
    paper = scorecard.papers_table()["performance"]
    earned = [f"{m} {n[key(m, 'performance nearest')]:.1%} ({paper[m]:.1%})" for m in L1_MODELS]
    whole = (
        "Some readings give" if n["readings_near_whole_table"] else "No reading that we tried gives"
    )
    return f"""**{whole} all of Table 1** to within a point. Our baseline misses its cells by
    {100 * n["baseline_miss_whole"]:.1f} points (root mean square). With the unstated trading inputs
    fitted to the MA and HP rows, the L1 rows miss by {100 * n["nearest_miss_test"]:.1f}, and earn,
    with the paper's figures in brackets: {listed(earned)}."""


def _futures(n: Numbers, scores: pd.DataFrame) -> str:
    table, wanted = comparisons(n), (GROUPS["futures"], "L1 global")
    gaps = pd.DataFrame(table.xs(wanted, level=["sample", "model"]))
    words = {1: "is ahead of", 0: "cannot be told from", -1: "is behind"}
    by_side = gaps.index.to_series().groupby(conclusions(gaps).map(words)).agg(" or ".join)
    standing = listed(f"{word} {rivals}" for word, rivals in by_side.items())
    ratios = [
        f"{m} {n[key(m, 'sharpe basket')]:z.2f} ({n[key(m, 'sharpe after costs basket')]:z.2f})"
        for m in (*MODELS, BENCHMARK.lower())
    ]
    less = [f"less {rival}'s {interval_text(row)}" for rival, row in gaps.iterrows()]
    return f"""**On {n["futures_markets"]} futures from {n["futures_first"]} to {n["futures_last"]},
    L1 global {standing}.** The Sharpe ratios, with those after costs in brackets, are
    {listed(ratios)}. With 95% intervals, L1 global's is {listed(less)}; gaps under
    {listed(f"{gap:.2f}" for gap in gaps["detectable"])} could have been missed."""


def _head_to_head(n: Numbers, scores: pd.DataFrame) -> str:
    table = comparisons(n)
    return f"""**The figure has all {len(table)} comparisons with MA and HP**, with {n["samples"]}
    other periods and markets pooled as one. {standings(table)} Those {n["samples"]} one by one
    give {n["singles_ahead"] or "no"} significant wins and {n["singles_behind"] or "no"} losses in
    {n["singles"]} comparisons."""


def _open_questions(n: Numbers, scores: pd.DataFrame) -> str:
    paper = scorecard.papers_table()["sharpe"]
    sizes = [n[key(model, "detectable over index")] for model in MODELS]
    return f"""**What the evidence cannot tell.** On the paper's sample,
    {n["significant_wins_over_index"] or "none"} of the five models beat buy and hold significantly,
    but gains under {min(sizes):.2f} to {max(sizes):.2f} could have been missed, and its largest is
    {paper.max() - paper[BENCHMARK]:.2f}. Cross-validating λ is significantly better than fixing it
    in {n["fixed_losses"] or "none"} of {n["fixed_trials"]} comparisons and worse in
    {n["fixed_wins"] or "none"}; gaps under {n["fixed_detectable_low"]:.2f} to
    {n["fixed_detectable_high"]:.2f} could have been missed."""


def summarise(results: dict[str, Numbers], scores: pd.DataFrame) -> str:
    """Return the Markdown that opens the overview and the README."""
    points = []
    for write in _claims, _table_1, _futures, _head_to_head, _open_questions:
        try:
            points.append(write(scorecard.flatten(results), scores))
        except KeyError as error:  # Results that an earlier release stored lack later numbers.
            points.append(f"A point is left out, as these results lack `{error.args[0]}`.")
    lines = [" ".join(point.split()) for point in points]
    return "\n".join(
        fill(f"- {line}", 110, subsequent_indent="  ", break_on_hyphens=False) for line in lines
    )
