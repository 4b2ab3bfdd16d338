"""Set the models side by side: as rows of dots, or as differences from buy and hold."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from l1lib.plots import COLOURS
from replication.names import BENCHMARK, MODELS


def dot_rows(ax: Axes, values: pd.DataFrame, size: float, alpha: float = 1.0) -> None:
    """Draw a row of dots for each model, spread upright so that they do not hide each other."""
    spread = (np.arange(len(values)) * 0.618034 % 1 - 0.5) * 0.6
    for row, model in enumerate(MODELS):
        ax.scatter(values[model], row + spread, size, COLOURS[model], alpha=alpha, linewidths=0)
    ax.set_yticks(range(len(MODELS)), MODELS)
    ax.set_ylim(len(MODELS) - 0.5, -0.5)


def over_index(table: pd.DataFrame, measure: str) -> pd.DataFrame:
    """From rows by sample and model, return each model's measure less that of buy and hold."""
    wide = table[measure].unstack("model").loc[table.index.unique("sample")]
    return wide[list(MODELS)].sub(wide[BENCHMARK], axis=0)
