"""The verdict in a few sentences. Every number and every yes or no comes from the results."""

from collections.abc import Iterable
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


def _by_side(table: pd.DataFrame) -> list[pd.DataFrame]:
    """Split comparisons into the significant wins, the significant losses and the rest."""
    return [table[conclusions(table) == side] for side in (1, -1, 0)]


def _missable(unclear: pd.DataFrame) -> str:
    low, high = unclear["detectable"].min(), unclear["detectable"].max()
    return f"The {len(unclear)} undecided could have missed gaps under {low:.2f} to {high:.2f}."


def standings(table: pd.DataFrame) -> str:
    """Say which comparisons are significant, either way, and what the rest could have missed."""
    *decided, unclear = _by_side(table)
    ahead, behind = (f"{len(rows)} ({_cases(rows)})" if len(rows) else "none" for rows in decided)
    found = f"An L1 model is significantly ahead in {ahead}, and behind in {behind}."
    return f"{found} {_missable(unclear)}"


def _claims(n: Numbers, scores: pd.DataFrame) -> str:
    counts, missed = scorecard.tally(scores), scores[scores["verdict"] == scorecard.NOT_REPRODUCED]
    slips = missed["reason"].str.startswith(("A misprint", "An error")).sum()
    return f"""**Of the {counts.sum()} claims that we score, {counts[scorecard.REPRODUCED]}
    reproduce**, mainly the filters' mathematics and the index's own figures. Another
    {counts[scorecard.CONSISTENT]} lie within what unstated inputs or sampling error allow,
    which is weak evidence. {counts[scorecard.CLOSE]} are close,
    {counts[scorecard.NOT_DETERMINABLE]} cannot be determined and {len(missed)} fail, {slips} of
    them as misprints or errors in a formula."""


def _table_1(n: Numbers, scores: pd.DataFrame) -> str:
    paper, cells = scorecard.papers_table()["performance"], scores[scores["section"] == "Table 1"]
    reached = cells["verdict"].isin([scorecard.REPRODUCED, scorecard.CONSISTENT]).sum()
    earned = [f"{m} {n[key(m, 'performance nearest')]:.1%} ({paper[m]:.1%})" for m in L1_MODELS]
    whole = (
        "Some readings give" if n["readings_near_whole_table"] else "No reading that we tried gives"
    )
    return f"""**{whole} the whole of Table 1** to within a percentage point. One at a time,
    {"all" if reached == len(cells) else reached} of its cells are within the readings' range. Our
    baseline misses the L1 rows by {100 * n["baseline_miss_test"]:.1f} points (root mean square).
    With the unstated trading inputs fitted to the MA and HP rows, the miss is
    {100 * n["nearest_miss_test"]:.1f}. The yearly returns, with the paper's in brackets, are then
    {listed(earned)}."""


def _places(table: pd.DataFrame, models: Iterable[str]) -> str:
    """Say how models stand, such as "L1 local and L1 two-trend are behind MA and HP"."""
    words = {1: "is ahead of", 0: "cannot be told from", -1: "is behind"}
    alike: dict[str, list[str]] = {}
    for model in models:
        sides = conclusions(table.loc[[model]].droplevel("model"))
        phrases = (
            f"{words[int(side)]} {(' and ' if side else ' or ').join(sides.index[sides == side])}"
            for side in sides.unique()
        )
        alike.setdefault(listed(phrases), []).append(model)
    return "; ".join(
        f"{listed(names)} {place.replace('is ', 'are ') if len(names) > 1 else place}"
        for place, names in alike.items()
    )


def _futures(n: Numbers, scores: pd.DataFrame) -> str:
    free, charged = (pd.DataFrame(comparisons(n).xs(GROUPS[g])) for g in ("futures", "charged"))
    gaps = pd.DataFrame(free.xs("L1 global"))
    ratios = [
        f"{m} {n[key(m, 'sharpe basket')]:z.2f} ({n[key(m, 'sharpe after costs basket')]:z.2f})"
        for m in (*MODELS, BENCHMARK.lower())
    ]
    leads = [f"over {rival} is {interval_text(row)}" for rival, row in gaps.iterrows()]
    return f"""**On {n["futures_markets"]} futures from {n["futures_first"]} to {n["futures_last"]},
    {_places(free, ["L1 global"])}. After costs, {_places(charged, ["L1 local", "L1 two-trend"])}.**
    The Sharpe ratios before (and after) costs are {listed(ratios)}. Before costs, with 95%
    intervals, L1 global's lead {listed(leads)}. True gaps under
    {listed(f"{gap:.2f}" for gap in gaps["detectable"])} could have been missed."""


def _head_to_head(n: Numbers, scores: pd.DataFrame) -> str:
    table = comparisons(n)
    top, (ahead, behind, unclear) = table.nlargest(1, "difference"), _by_side(table)
    return f"""**In the figure's {len(table)} comparisons with MA and HP, an L1 model is
    significantly ahead in {len(ahead) or "none"} and behind in {len(behind) or "none"}.** L1's best
    result is {interval_text(top.iloc[0])}, for {_cases(top)}. {_missable(unclear)} The figure pools
    {n["samples"]} other periods and markets; taken singly, they give {n["singles_ahead"] or "no"}
    significant wins and {n["singles_behind"] or "no"} losses in {n["singles"]} comparisons."""


def _open_questions(n: Numbers, scores: pd.DataFrame) -> str:
    paper = scorecard.papers_table()["sharpe"]
    sizes = [n[key(model, "detectable over index")] for model in MODELS]
    return f"""**The evidence is weak on two questions.** Do the models beat buy and hold on the
    paper's sample? {n["significant_wins_over_index"] or "None"} of the five do so significantly,
    but it takes a gain in Sharpe ratio of {min(sizes):.2f} to {max(sizes):.2f} to show reliably,
    and the paper claims at most {paper.max() - paper[BENCHMARK]:.2f}. Does cross-validating λ beat
    fixing it? It is significantly better in {n["fixed_losses"] or "none"} of {n["fixed_trials"]}
    comparisons and worse in {n["fixed_wins"] or "none"}, and gaps under
    {n["fixed_detectable_low"]:.2f} to {n["fixed_detectable_high"]:.2f} could have been missed."""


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
