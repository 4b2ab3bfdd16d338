"""The rows and columns of Table 1, the type of an array, and the order of the notebooks."""

import numpy as np
from numpy.typing import NDArray

from l1lib import metrics, signals

Floats = NDArray[np.float64]

BENCHMARK = "Buy and hold"
MODELS = signals.MODELS
L1_MODELS, RIVALS = MODELS[2:], MODELS[:2]
ROWS = (BENCHMARK, *MODELS)
HEADINGS = metrics.HEADINGS
GROUPS = {
    "paper": "The paper's sample",
    "others": "The other samples",
    "futures": "The futures",
    "charged": "The futures after costs",
}

READING_ORDER = (
    *("00_overview", "01_simulations", "02_lambda_scaling", "03_cross_validation", "04_backtest"),
    *("05_common_trend", "06_spectral_hp", "07_solver", "13_nearest_reading"),
    *("08_specification_curve", "10_costs", "11_significance", "09_out_of_sample", "14_futures"),
    *("15_head_to_head", "12_your_prices", "16_real_series"),
)
