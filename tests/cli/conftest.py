"""Run the command in this process, in a folder that holds prices.csv."""

import io
import shlex
from typing import NamedTuple

import pandas as pd
import pytest

from l1lib.cli import main
from reference import price_series


class Result(NamedTuple):
    status: int
    out: str
    err: str

    def frame(self):
        assert self.status == 0, self.err
        return pd.read_csv(io.StringIO(self.out), index_col=0)

    def error(self):
        """Return the one line of a clean failure."""
        assert self.status in (1, 2)
        assert self.out == ""
        assert self.err.count("l1lib: error: ") == 1
        line = self.err.splitlines()[-1]
        assert line.startswith("l1lib: error: ")
        return line


@pytest.fixture(autouse=True)
def _in_a_folder_with_prices(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    price_series(400).round(2).rename("Close").rename_axis("date").to_csv("prices.csv")


@pytest.fixture
def run(capsys):
    def run(line):
        try:
            status = main(shlex.split(line))
        except SystemExit as stop:
            status = stop.code
        return Result(status, *capsys.readouterr())

    return run
