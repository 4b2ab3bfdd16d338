"""A notebook's link to the pipeline: its parameters come in, its figures and results go out."""

import io
import json
import math
import re
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import PIL.Image
from IPython import get_ipython
from IPython.display import Image, display

from l1lib import plots
from replication import parameters, prose
from replication.files import write_whole
from replication.text import inert, listed, say

DIGITS = 6  # significant; later ones can differ between processors


def _rounded(value: Any) -> bool | int | float | None:
    value = np.asarray(value).item()
    if isinstance(value, int):
        return value
    return float(f"{value:.{DIGITS}g}") if math.isfinite(value) else None


class Notebook:
    """Files are written only by `finish`, and only if `start` was given a folder.

    `name` is the notebook's, such as 04_backtest. It shows the notebook's answer here, once
    `finish` knows it. Without its number, it is a section of params.yaml and has no passages.
    """

    def __init__(self, name: str, quotes_paper: bool = True) -> None:
        self._name, self._quotes_paper = re.sub(r"^\d+_", "", name), quotes_paper
        self._defaults = parameters.section(self._name)
        self._variables: dict[str, Any] = get_ipython().user_ns if get_ipython() else {}
        self._folder: Path | None = None
        self._numbers: dict[str, Any] = {}
        self._files: dict[str, bytes] = {}
        self._passages = {} if name == self._name else prose.passages(name)
        if self._passages:
            waiting = {"text/markdown": "*The answer appears here once every cell has run.*"}
            self._answer = display(waiting, raw=True, display_id=True)

    def default(self, name: str) -> Any:
        """Return a parameter's value in params.yaml."""
        if name not in self._defaults:
            raise ValueError(f"params.yaml lacks {self._name}.{name}")
        return self._defaults[name]

    def completed(self, name: str, value: Any) -> dict[str, Any]:
        """Return a parameter that is a mapping, with what an override left out from params.yaml."""
        return parameters.merged(self.default(name), value, name)

    def values(self) -> dict[str, Any]:
        """Return the values that the parameters of params.yaml have in this run."""
        return {name: self._variables[name] for name in self._defaults if name in self._variables}

    def start(self, output_dir: str | None, *others: str) -> None:
        """Check and complete the parameters, and set the style. Call it right after their cell.

        `others` names the notebook's parameters that have no value in params.yaml.
        """
        if shell := get_ipython():
            parameters.require_declared(shell.history_manager.input_hist_parsed[:-1])
        written = parameters.section(self._name, find_files=False)
        changed = [n for n in others if isinstance(self._variables[n], dict) and self._variables[n]]
        for name, value in self.values().items():
            self._variables[name] = value = self._checked(name, value, written[name])
            changed += [name] if value != self._defaults[name] else []
        if changed and self._quotes_paper:
            say(f"""
            **This run changes {listed(f"`{name}`" for name in changed)}.** What is quoted from the
            paper, and the words around the numbers, still refer to the study's own settings.
            """)
        self._folder = None if output_dir is None else Path(str(output_dir)).expanduser()
        plt.figure()  # The first figure loads the inline backend, which resets some settings.
        plt.close()
        plt.rcParams.update(plots.STYLE)

    def _checked(self, name: str, value: Any, written: Any) -> Any:
        if value == written:
            return self._defaults[name]
        if isinstance(written, list) and not (isinstance(value, list) and value):
            raise ValueError(f"{name} must be a list; with papermill, write -y '{name}: [...]'")
        return self.completed(name, value) if isinstance(written, dict) else value

    def _passage(self, name: str) -> str:
        return prose.filled(self._passages.get(name, ""), self._variables)

    def say(self, name: str) -> None:
        """Show a passage of notebooks/prose, with this run's results in it."""
        say(self._passage(name))

    def figure(self, name: str) -> None:
        """Show the current figure with its caption, and keep it as figures/NAME.png."""
        printed, on_screen = io.BytesIO(), io.BytesIO()
        plt.savefig(
            printed, format="png", dpi=plots.STYLE["savefig.dpi"], metadata={"Software": None}
        )
        plt.close()
        self._files[f"figures/{name}.png"] = printed.getvalue()
        PIL.Image.open(printed).convert("RGB").reduce(2).save(on_screen, "png")
        caption, alternative = prose.caption_and_alternative(name, self._passage(name))
        display(Image(on_screen.getvalue(), alt=alternative), metadata={"figure": name})
        if caption:
            display({"text/markdown": caption}, raw=True, metadata={"caption": True})

    def table(self, name: str, frame: pd.DataFrame) -> None:
        """Keep a table as results/NAME.csv."""
        frame = frame.rename(index=inert, columns=inert)
        text = frame.to_csv(float_format=f"%.{DIGITS}g", lineterminator="\n")
        self._files[f"results/{name}.csv"] = text.encode()

    def page(self, name: str, text: str) -> None:
        """Keep Markdown as results/NAME.md."""
        self._files[f"results/{name}.md"] = f"{text}\n".encode()

    def record(self, **numbers: Any) -> None:
        """Keep numbers and yes-or-no answers for the scorecard and for `dvc metrics`."""
        self._numbers |= {name: _rounded(value) for name, value in numbers.items()}

    def record_range(self, name: str, value: Any, low: Any, high: Any) -> None:
        """Keep a number with the least and the most that it could be."""
        self.record(**{name: value, f"{name}_low": low, f"{name}_high": high})

    def finish(self) -> None:
        """Show the answer at the top, and write everything that was kept."""
        if self._passages:
            self._answer.update({"text/markdown": self._passage("answer")}, raw=True)
        if self._folder is None:
            return
        numbers = json.dumps(self._numbers, indent=2) + "\n"
        for name, content in {
            **self._files,
            f"results/{self._name}.json": numbers.encode(),
        }.items():
            write_whole(self._folder / name, content)
