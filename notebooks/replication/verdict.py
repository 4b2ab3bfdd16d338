"""The verdict in a few sentences. Every number and every yes or no comes from the results."""

from collections.abc import Iterable
from itertools import product
from textwrap import fill, indent
from typing import Any

import numpy as np
import pandas as pd

from replication import scorecard
from replication.names import BENCHMARK, GROUPS, L1_MODELS, MODELS, RIVALS, ROWS
from replication.resampling import conclusions, interval_text
from replication.scorecard import key
from replication.text import listed, markdown, some

Numbers = dict[str, Any]
MATHEMATICS = (
    *("trend_is_straight_segments", "level_is_steps", "lambda_max_formula"),
    *("dual_l1_t", "dual_l1_c", "dual_l1_tc", "interior_point_converges"),
)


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


def _reliable(low: float, high: float) -> str:
    """Say what tests could have missed, from the range of their detectable differences."""
    return f"the smallest gap that each would reliably find is {low:.2f} to {high:.2f}"


def _missable(unclear: pd.DataFrame) -> str:
    sizes = _reliable(unclear["detectable"].min(), unclear["detectable"].max())
    return f"The other {len(unclear)} do not show equality: {sizes}."


def standings(table: pd.DataFrame) -> str:
    """Say which comparisons are significant, either way, and what the rest could have missed."""
    *decided, unclear = _by_side(table)
    ahead, behind = (f"{len(rows)} ({_cases(rows)})" if len(rows) else "none" for rows in decided)
    found = f"An L1 model is significantly ahead in {ahead}, and behind in {behind}."
    return f"{found} {_missable(unclear)}"


def _claims(n: Numbers, scores: pd.DataFrame) -> str:
    counts, missed = scorecard.tally(scores), scores[scores["verdict"] == scorecard.NOT_REPRODUCED]
    slips = missed["reason"].str.startswith(("A misprint", "An error")).sum()
    holds = (scores.loc[list(MATHEMATICS), "verdict"] == scorecard.REPRODUCED).all()
    return f"""**The filters {"" if holds else "do not all "}work as the paper says.** Of the
    {counts.sum()} claims that we score, {counts[scorecard.REPRODUCED]} reproduce, most of them
    mathematical. Another {counts[scorecard.CONSISTENT]} lie within what unstated inputs or sampling
    error allow, which is weak evidence. {counts[scorecard.CLOSE]} are close,
    {counts[scorecard.NOT_DETERMINABLE]} cannot be determined and {len(missed)} fail, {slips} of
    them as misprints or errors in a formula."""


def _calibration(n: Numbers, scores: pd.DataFrame) -> str:
    trials, wins, losses = (n[f"fixed_main_{name}"] for name in ("trials", "losses", "wins"))
    others = [n[f"fixed_{name}"] - n[f"fixed_main_{name}"] for name in ("losses", "wins", "trials")]
    return f"""**Cross-validating λ is {"" if wins > losses else "not "}shown to beat fixing it.**
    Against a λ set in advance, it trades more in {some(n["fixed_main_trades_less"], trials)}
    comparisons. Its Sharpe ratio is significantly better in {wins or "none"} and worse in
    {losses or "none"}, though
    {_reliable(n["fixed_main_detectable_low"], n["fixed_main_detectable_high"])}. Against larger and
    smaller fixed λ, it significantly wins {others[0]} and loses {others[1]} of {others[2]}."""


def _table_1(n: Numbers, scores: pd.DataFrame) -> str:
    cells = scores[scores["section"] == "Table 1"]
    reached = cells["verdict"].isin([scorecard.REPRODUCED, scorecard.CONSISTENT]).sum()
    whole = (
        "Some readings give" if n["readings_near_whole_table"] else "No reading that we tried gives"
    )
    lag = f"That takes a {n['nearest_lag']}-day lag, which the paper does not suggest. "
    return f"""**{whole} the whole of Table 1** to within a percentage point. One at a time,
    {some(reached, len(cells))} cells are within the readings' range, which we widened after seeing
    the table. Our baseline misses its returns, volatilities and drawdowns by
    {100 * n["baseline_miss_whole"]:.1f} points (root mean square), and the best
    allowed reading by {100 * n["nearest_distance"]:.1f}. With the trading inputs fitted to the
    MA and HP rows alone, the L1 rows miss by {100 * n["nearest_miss_test"]:.1f}.
    {lag * bool(n["nearest_lag"])}Fits that are almost as good leave them up to
    {100 * n["runners_up_miss_high"]:.1f} away."""


def _buy_and_hold(n: Numbers, scores: pd.DataFrame) -> str:
    paper, wins = scorecard.papers_table()["sharpe"], n["significant_wins_over_index"]
    sizes = [n[key(model, "detectable over index")] for model in MODELS]
    return f"""**The paper's sample {"can barely" if wins else "cannot"} tell whether a model beats
    buy and hold.** The gain in Sharpe ratio is significant for {some(wins, len(MODELS))} models.
    But only a gain of about {np.mean(sizes):.1f} would show reliably, and the largest in Table 1 is
    {paper.max() - paper[BENCHMARK]:.2f}."""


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


def _head_to_head(n: Numbers, scores: pd.DataFrame) -> str:
    table = comparisons(n)
    top, (ahead, behind, unclear) = table.nlargest(1, "difference"), _by_side(table)
    losers = behind.index.unique("model")
    places = behind.index.unique("sample").str.replace("The ", "the ")
    losses = f"The losses are those of {listed(losers)}, on {listed(places)}. " * bool(len(behind))
    return f"""**In the figure's {len(table)} comparisons with MA and HP, an L1 model is
    significantly ahead in {len(ahead) or "none"} and behind in {len(behind) or "none"}.**
    {losses}{_missable(unclear)} L1's largest lead there is {interval_text(top.iloc[0])}, for
    {_cases(top)}. Taken singly, the {n["samples"]} other samples give {n["singles_ahead"] or "no"}
    significant wins and {n["singles_behind"] or "no"} significant losses in {n["singles"]}
    comparisons, which reliably find only gaps of about {n["singles_detectable"]:.1f}."""


def _futures(n: Numbers, scores: pd.DataFrame) -> str:
    every = comparisons(n)
    free, charged = (pd.DataFrame(every.xs(GROUPS[g])) for g in ("futures", "charged"))
    sizes = listed(f"{gap:.2f}" for gap in free["detectable"]["L1 global"])
    ratios = {
        title: {row: n[key(row, f"{name} basket")] for row in ROWS}
        for title, name in {"Sharpe ratio": "sharpe", "After costs": "sharpe after costs"}.items()
    }
    gaps = pd.Series({pair: interval_text(row) for pair, row in free.iterrows()}).unstack()
    table = pd.DataFrame(ratios).join(gaps[list(RIVALS)].add_prefix("Less ").add_suffix("'s"))
    return f"""**On {n["futures_markets"]} futures from {n["futures_first"]} to {n["futures_last"]},
    {_places(free, ["L1 global"])}**, though gaps under {sizes} could have been missed.
    {_places(free, ["L1 local", "L1 two-trend"])}. After assumed costs,
    {_places(charged, L1_MODELS)}. The gaps below are before costs, with 95% intervals.
    \n\n{markdown(table.rename_axis("Futures"), "{:.2f}")}"""


def _bullet(point: str) -> str:
    """Wrap a point's text, and keep as it is any table that follows a blank line."""
    text, *tables = point.split("\n\n")
    line = "- " + " ".join(text.split())
    wrapped = fill(line, 110, subsequent_indent="  ", break_on_hyphens=False)
    return wrapped + "".join(f"\n\n{indent(table, '  ')}\n" for table in tables)


def summarise(results: dict[str, Numbers], scores: pd.DataFrame) -> str:
    """Return the Markdown that opens the overview and the README."""
    numbers, points = scorecard.flatten(results), []
    for write in _claims, _table_1, _futures, _head_to_head, _calibration, _buy_and_hold:
        try:
            points.append(write(numbers, scores))
        except KeyError as error:  # Results that an earlier release stored lack later numbers.
            points.append(f"A point is left out, as these results lack `{error.args[0]}`.")
    return "\n".join(map(_bullet, points))
