"""The one-sided HP trend is the end of the two-sided one, refitted at each point."""

import numpy as np
import pytest
from statsmodels.tsa.filters.hp_filter import hpfilter

import l1lib
from reference import price_series, walk


def test_it_is_statsmodels_on_each_prefix_with_twice_the_lambda():
    y = np.log(price_series(60))
    expected = [*y.iloc[:2], *(hpfilter(y.iloc[:n], 1600)[1].iloc[-1] for n in range(3, 61))]
    trend = l1lib.hp_filter(y, 800, one_sided=True).trend
    assert trend.index.equals(y.index)
    np.testing.assert_allclose(trend, expected, rtol=1e-10)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("lam", [0, 1e-20, 0.3, 1e8, 1e20, 1e300])
@pytest.mark.parametrize("n", [1, 2, 3, 400])
def test_it_holds_at_any_lambda(order, lam, n):
    y = walk(n)
    fit = l1lib.hp_filter(y, lam, order, one_sided=True)
    refits = [l1lib.hp_filter(y[:stop], lam, order) for stop in range(1, n + 1)]
    np.testing.assert_allclose(fit.trend, [refit.trend[-1] for refit in refits], rtol=1e-12)
    assert fit.slope == pytest.approx(refits[-1].slope, abs=1e-12)
