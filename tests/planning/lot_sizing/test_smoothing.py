import numpy as np
import pytest
from scipy import ndimage

from app.planning.lot_sizing.methods.lagrangian.smoothing import smoothed


@pytest.mark.parametrize("periods", [1, 2, 7, 40])
def test_it_agrees_with_scipy(periods):
    rows = np.random.default_rng(periods).normal(size=(3, periods))
    assert smoothed(rows, 3) == pytest.approx(ndimage.gaussian_filter1d(rows, 3, axis=1))
