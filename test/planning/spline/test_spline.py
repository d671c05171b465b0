"""The tuned spline against SciPy's."""

import numpy as np
import pytest
import shapely
from scipy import interpolate
from support.geometry import steps
from support.internals import Spline, resample, trace


def random_spline(*anchors):
    points, anchored = np.cumsum(np.random.default_rng(1).uniform(2, 9, (9, 2)), axis=0), np.zeros(9, bool)
    anchored[[0, *anchors, -1]] = True
    return Spline(points, anchored, np.arange(9.0))


def test_the_spline_is_scipy_s_uniform_b_spline():
    spline = random_spline()
    mirrored = np.pad(spline.points, ((1, 1), (0, 0)), "reflect", reflect_type="odd")
    curve = trace(spline, np.arange(3, 11))
    assert curve[:, :2] == pytest.approx(interpolate.BSpline(np.arange(-3, 12), mirrored, 3)(curve[:, 2]))


def test_resampling_is_even_stays_on_the_curve_and_meets_the_anchors():
    spline = random_spline(4)
    points, places = resample(spline, 1.0)
    curve = shapely.linestrings(trace(spline, np.full(8, 500))[:, :2])
    assert shapely.distance(curve, shapely.points(points)).max() < 0.005
    assert points[np.isin(places, (0, 4, 8))].tolist() == spline.points[spline.anchored].tolist()
    assert steps(points).max() <= 1 and np.ptp(steps(points[places <= 4])) < 0.002
