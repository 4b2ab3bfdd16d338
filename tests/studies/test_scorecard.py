"""The scorecard's rules, and that what the README and the docs quote has not drifted."""

import re

import pandas as pd
import pytest

from replication import ROOT, scorecard

RESULTS = scorecard.recorded(ROOT / "results")
SCORES = pd.read_csv(ROOT / "results/scorecard.csv", dtype=str, keep_default_na=False, index_col=0)


@pytest.mark.parametrize(
    ("ours", "expected"),
    [(10.05, "reproduced"), (9.6, "close"), (10.6, "not reproduced"), (None, "not reproduced")],
)
def test_verdicts(ours, expected):
    assert scorecard.verdict(10, ours, tolerance=0.05, close_share=0.05) == expected


def test_a_verdict_follows_its_result():
    changed = RESULTS | {"backtest": RESULTS["backtest"] | {"buy_and_hold_drawdown": 0.3}}
    assert SCORES.verdict["buy_and_hold_drawdown"] == "reproduced"
    assert scorecard.score(changed, 0.05).verdict["buy_and_hold_drawdown"] == "not reproduced"


def test_every_cell_of_table_1_is_scored():
    assert scorecard.papers_table().count().sum() == (SCORES.section == "Table 1").sum() == 29


def test_every_miss_has_a_reason_and_every_tolerance_a_basis():
    claims = scorecard.claims()
    assert claims.index.is_unique
    assert (claims.reason[SCORES.verdict != "reproduced"] != "").all()
    assert (claims.basis[claims.kind == ""] != "").all()


def test_no_two_notebooks_record_the_same_name():
    assert sum(map(len, RESULTS.values())) == len(scorecard.flatten(RESULTS))


def test_the_readme_quotes_the_generated_verdict():
    verdict = (ROOT / "results/verdict.md").read_text("utf-8")
    assert verdict in (ROOT / "README.md").read_text("utf-8"), "paste results/verdict.md into it"


def test_every_relative_link_leads_somewhere():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("notebooks/[0-9]*.py")]
    links = [
        page.parent / target
        for page in pages
        for target in re.findall(
            r"\]\((?!https?:)([\w./-]+\.\w+)(?:#[\w-]+)?\)", page.read_text("utf-8")
        )
    ]
    assert len(links) > 30
    assert [link for link in links if not link.exists()] == []
