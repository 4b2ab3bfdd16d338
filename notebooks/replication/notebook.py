"""A notebook's link to the pipeline: its parameters come in, its figures and results go out."""

import io
import json
import math
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import PIL.Image
from IPython import get_ipython
from IPython.display import Image, display

from l1lib import plots
from replication import parameters
from replication.files import write_whole
from replication.text import listed, say

DIGITS = 6  # significant; later ones can differ between processors


def _rounded(value: Any) -> bool | int | float | None:
    value = np.asarray(value).item()
    if isinstance(value, int):
        return value
    return float(f"{value:.{DIGITS}g}") if math.isfinite(value) else None


class Notebook:
    """Files are written only by `finish`, and only if `start` was given a folder."""

    def __init__(self, name: str, quotes_paper: bool = True) -> None:
        self._name, self._quotes_paper = name, quotes_paper
        self._defaults = parameters.section(name)
        self._read = {"output_dir"}
        self._folder: Path | None = None
        self._numbers: dict[str, Any] = {}
        self._files: dict[str, bytes] = {}

    def default(self, name: str) -> Any:
        """Return a parameter's value in params.yaml."""
        if name not in self._defaults:
            raise ValueError(f"params.yaml lacks {self._name}.{name}")
        self._read.add(name)
        return self._defaults[name]

    def completed(self, name: str, value: Any) -> dict[str, Any]:
        """Return a parameter that is a mapping, with what an override left out from params.yaml."""
        return parameters.merged(self.default(name), value, name)

    def start(self, output_dir: str | None, *others: str) -> None:
        """Refuse unknown parameters and set the style. Call it right after the parameters.

        `others` names the notebook's parameters that have no value in params.yaml.
        """
        known = {*self._read, *parameters.added().get(self._name, ())}  # An older copy reads fewer.
        parameters.require_known(self._defaults, known, f"under {self._name} in params.yaml")
        if shell := get_ipython():
            overridden = parameters.injected_names(shell.history_manager.input_hist_raw[:-1])
            parameters.require_known(overridden, {*self._read, *others}, "for this notebook")
            self._review({name: shell.user_ns[name] for name in overridden if name != "output_dir"})
        self._folder = None if output_dir is None else Path(str(output_dir)).expanduser()
        plt.figure()  # The first figure loads the inline backend, which resets some settings.
        plt.close()
        plt.rcParams.update(plots.STYLE)

    def _review(self, overrides: dict[str, Any]) -> None:
        changed = {k: value for k, value in overrides.items() if value != self._defaults.get(k)}
        for name, value in changed.items():
            if isinstance(self._defaults.get(name), list) and not (
                isinstance(value, list) and value
            ):
                raise ValueError(f"{name} must be a list; with papermill, write -y '{name}: [...]'")
        if changed and self._quotes_paper:
            say(f"""
            **This run changes {listed(f"`{name}`" for name in changed)}.** What is quoted from the
            paper still refers to its own data and settings.
            """)

    def figure(self, name: str) -> None:
        """Show the current figure, and keep it as figures/NAME.png."""
        printed, on_screen = io.BytesIO(), io.BytesIO()
        plt.savefig(
            printed, format="png", dpi=plots.STYLE["savefig.dpi"], metadata={"Software": None}
        )
        plt.close()
        self._files[f"figures/{name}.png"] = printed.getvalue()
        PIL.Image.open(printed).convert("RGB").reduce(2).save(on_screen, "png")
        display(Image(on_screen.getvalue()))

    def table(self, name: str, frame: pd.DataFrame) -> None:
        """Keep a table as results/NAME.csv."""
        text = frame.to_csv(float_format=f"%.{DIGITS}g", lineterminator="\n")
        self._files[f"results/{name}.csv"] = text.encode()

    def page(self, name: str, text: str) -> None:
        """Keep Markdown as results/NAME.md."""
        self._files[f"results/{name}.md"] = f"{text}\n".encode()

    def record(self, **numbers: Any) -> None:
        """Keep numbers and yes-or-no answers for the scorecard and for `dvc metrics`."""
        self._numbers |= {name: _rounded(value) for name, value in numbers.items()}

    def finish(self) -> None:
        """Write everything that was kept."""
        if self._folder is None:
            return
        numbers = json.dumps(self._numbers, indent=2) + "\n"
        for name, content in {
            **self._files,
            f"results/{self._name}.json": numbers.encode(),
        }.items():
            write_whole(self._folder / name, content)
