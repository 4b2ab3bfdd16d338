"""The scorecard's rules, and that what the README and the docs quote has not drifted."""

import re

import pandas as pd
import pytest

from replication import ROOT, scorecard, verdict

RESULTS = scorecard.recorded(ROOT / "results")
SCORES = pd.read_csv(ROOT / "results/scorecard.csv", dtype=str, keep_default_na=False, index_col=0)


@pytest.mark.parametrize(
    ("ours", "expected"),
    [(10.05, "reproduced"), (9.6, "close"), (10.6, "not reproduced"), (None, "not reproduced")],
)
def test_verdicts(ours, expected):
    assert scorecard.verdict(10, ours, tolerance=0.05, close_share=0.05) == expected


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [
        (9.97, 10.02, "reproduced"),
        (5, 15, "consistent"),
        (5, 9.96, "consistent"),
        (5, 9.6, "close"),
        (11, 15, "not reproduced"),
    ],
)
def test_verdicts_on_a_range(low, high, expected):
    assert scorecard.within_reach(10, low, high, tolerance=0.05, close_share=0.05) == expected


def test_a_verdict_follows_its_result():
    changed = RESULTS | {"spectral_hp": RESULTS["spectral_hp"] | {"hp_density_formula": False}}
    assert SCORES.verdict["hp_density_formula"] == "reproduced"
    assert scorecard.score(changed, 0.05).verdict["hp_density_formula"] == "not reproduced"


def test_todays_results_lack_nothing():
    assert scorecard.ABSENT not in set(SCORES.verdict)
    assert "left out" not in verdict.summarise(RESULTS, SCORES)


def test_the_verdicts_words_follow_the_intervals():
    bounds = {"l1_global_low_against_ma_futures": 0.1, "l1_global_high_against_hp_futures": -0.1}
    changed = RESULTS | {"head_to_head": RESULTS["head_to_head"] | bounds}
    text = " ".join(verdict.summarise(changed, SCORES).split())
    assert "L1 global is ahead of MA and is behind HP" in text


def test_the_verdict_on_the_filters_follows_the_scores():
    failed = SCORES.assign(verdict=SCORES.verdict.mask(SCORES.index == "dual_l1_t", "close"))
    assert "The filters work as" in verdict.summarise(RESULTS, SCORES)
    assert "The filters do not all work as" in verdict.summarise(RESULTS, failed)


def test_the_overview_shows_every_claim_once():
    rows = [line for line in scorecard.for_reading(SCORES).splitlines() if line.startswith("| ")]
    assert len(rows) == len(SCORES) + SCORES.verdict.nunique()  # and a heading for each verdict


def test_every_cell_of_table_1_is_scored():
    assert scorecard.papers_table().count().sum() == (SCORES.section == "Table 1").sum() == 29
    assert set(scorecard.claims().kind[SCORES.section == "Table 1"]) == {"range"}


def test_every_miss_has_a_reason_and_every_tolerance_a_basis():
    claims = scorecard.claims()
    assert claims.index.is_unique
    assert (claims.reason[SCORES.verdict != "reproduced"] != "").all()
    assert (claims.basis[claims.kind.isin(["", "range"])] != "").all()


def test_no_two_notebooks_record_the_same_name():
    assert sum(map(len, RESULTS.values())) == len(scorecard.flatten(RESULTS))


def test_the_readme_quotes_the_generated_verdict():
    generated = (ROOT / "results/verdict.md").read_text("utf-8")
    assert generated in (ROOT / "README.md").read_text("utf-8"), "paste results/verdict.md into it"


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
