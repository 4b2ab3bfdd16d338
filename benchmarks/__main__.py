"""Measure everything, write the page and the plot, and print the verdicts."""

import os
import sys
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"


def main() -> None:
    # BLAS reads these as it loads, so the imports have to wait.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"
    from benchmarks import backtest, filters, plot, processes, report, solvers, targets

    print("Start-up and memory", file=sys.stderr)
    # These come first: on Linux a child's peak memory starts from its parent's.
    start_up, memory = processes.start_up_seconds(), processes.peak_bytes()
    races, growth = filters.against_peers(solvers.CONTESTS), filters.growth(solvers.CONTESTS)
    print("Backtest", file=sys.stderr)
    daily = backtest.measure(solvers.kim_koh_boyd)

    verdicts = targets.judge(races, growth, daily, start_up, memory)
    page = report.page(verdicts, races, growth, daily, report.hardware())
    report.rewrite(DOCS / "performance.md", page)
    plot.draw(races, growth, DOCS / "performance.png")
    print(report.verdict_table(verdicts))


if __name__ == "__main__":
    main()
