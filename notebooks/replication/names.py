"""The rows and columns of Table 1, and the type of an array."""

import numpy as np
from numpy.typing import NDArray

from l1lib import metrics, signals

Floats = NDArray[np.float64]

BENCHMARK = "Buy and hold"
MODELS = signals.MODELS
ROWS = (BENCHMARK, *MODELS)
HEADINGS = metrics.HEADINGS
