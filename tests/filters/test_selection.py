"""Choosing λ by the number of breaks or by BIC, against a fine sweep of the path."""

import numpy as np
import pytest

import l1lib
from reference import SHAPES, rough_sample, walk

FILTERS = {1: l1lib.level_filter, 2: l1lib.trend_filter}
both_orders = pytest.mark.parametrize("order", FILTERS)


def sweep(y, order, **options):
    lams = l1lib.lambda_max(y, order, **options) * np.geomspace(1e-7, 1.0, 1500)
    return [FILTERS[order](y, lam, **options) for lam in lams]


@both_orders
@pytest.mark.parametrize("seed", range(4))
def test_any_count_of_breaks_is_found(order, seed):
    y, weights, x = rough_sample(400, seed) if seed else (walk(400), None, None)
    options = {"weights": weights} | ({"x": x} if order == 2 else {})
    for wanted in (*range(12), 60):
        fit = FILTERS[order](y, breaks=wanted, **options)
        assert len(fit.breaks) == wanted
        np.testing.assert_array_equal(FILTERS[order](y, fit.lam, **options).trend, fit.trend)


@both_orders
@pytest.mark.parametrize("shape", ["ticks", "alternating", "saw", "step", "vee", "sine", "linear"])
def test_where_ties_skip_a_count_the_most_below_it_is_found(order, shape):
    y = SHAPES[shape](90, 1)
    counts = {len(fit.breaks) for fit in sweep(y, order)}
    for wanted in (*range(10), 1000):
        found = len(FILTERS[order](y, breaks=wanted).breaks)
        assert max(count for count in counts if count <= wanted) <= found <= wanted


@both_orders
@pytest.mark.parametrize("seed", range(8))
def test_bic_is_no_worse_than_a_sweep(order, seed):
    rng, n = np.random.default_rng(seed), 200
    signal = np.repeat(rng.normal(size=4), n // 4)
    weights = 10 ** rng.uniform(-1, 1, n) * (rng.random(n) < 0.8) if seed % 2 else np.ones(n)
    noise = rng.normal(0, 0.3, n) / np.sqrt(np.maximum(weights, 0.1))
    y, count = (signal if order == 1 else signal.cumsum() / 10) + noise, np.count_nonzero(weights)

    def bic(fit):
        return count * np.log(weights @ (y - fit.trend) ** 2) + np.log(count) * len(fit.breaks)

    path = [f for f in sweep(y, order, weights=weights) if len(f.breaks) + order <= count // 2]
    fit = FILTERS[order](y, "bic", weights=weights)
    assert bic(fit) <= min(map(bic, path)) + 0.01
    assert 1 <= len(fit.breaks) <= 15


@both_orders
@pytest.mark.parametrize("y", [[3.0], [1.0, 2.0], [0.0] * 50, [1e9 + 0.1] * 50, [1.0, 5.0, 2.0]])
def test_bic_finds_no_break_in_flat_or_tiny_series(order, y):
    assert len(FILTERS[order](y, "bic").refit().breaks) == 0


def test_bic_finds_the_breaks_of_a_signal_without_noise():
    assert list(l1lib.level_filter(np.repeat([1.0, 4.0, 2.0], 20), "bic").breaks) == [20, 40]
    fit = l1lib.trend_filter(np.abs(np.arange(60.0) - 20), "bic")
    assert list(fit.breaks) == [20] and fit.slope == pytest.approx(1.0)


@both_orders
def test_the_lambda_for_no_breaks_survives_printing(order):
    for seed in range(20):
        printed = f"{FILTERS[order](walk(80, seed), breaks=0).lam:.10g}"
        assert len(FILTERS[order](walk(80, seed), float(printed)).breaks) == 0
