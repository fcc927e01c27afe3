import numpy as np
import pytest

import lmtools as lm

NILE, RATE = lm.datasets.nile_minima(), lm.datasets.uk_short_rate()


def test_nile_matches_r_fracdiff():
    """fdGPH and fdSperio of fracdiff 1.5.2."""
    gph, spr = lm.gph(NILE), lm.spr(NILE)
    assert (gph.d, gph.se, gph.m) == pytest.approx((0.503829, 0.157017, 25), abs=5e-7)
    assert (spr.d, spr.se, spr.m) == pytest.approx((0.442701, 0.064947, 25), abs=5e-7)


def test_uk_rate_matches_olbermann():
    """Her section 3.4.4."""
    assert lm.spr(RATE).d == pytest.approx(0.7675, abs=5e-5)
    assert lm.gph(RATE, 0.7, trim=1).d == pytest.approx(0.8014, abs=5e-5)
    assert lm.mgph(RATE, m=33).d == pytest.approx(0.8362, abs=1e-4)


def test_lad_ignores_one_spectral_line():
    n = 400
    frequencies = 2 * np.pi * np.arange(1, 31) / n
    amplitudes = (2 * np.sin(frequencies / 2)) ** -0.3
    amplitudes[24] *= 1000
    x = amplitudes @ np.cos(np.outer(frequencies, np.arange(n)))
    assert lm.gph(x, m=30, regression="lad").d == pytest.approx(0.3)
    assert lm.gph(x, m=24).d == pytest.approx(0.3)
    assert lm.gph(x, m=30).d < 0.2


def test_cosine_bell_stops_the_collapse_towards_one():
    x = lm.ARFIMAProcess(d=1.4).simulate(1000, size=200, rng=0)
    assert lm.gph(x, 0.7).d.mean() < 1.15
    assert lm.gph(x, 0.7, taper="cosine", trim=1).d.mean() == pytest.approx(1.4, abs=0.06)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"m": 332}, "Nyquist"),
        ({"bandwidth": 0.99}, "Nyquist"),
        ({"bandwidth": 25}, "pass m="),
        ({"bandwidth": 0.05}, "too small"),
        ({"bandwidth": 0.5, "m": 25}, "not both"),
        ({"m": 25.5}, "whole number"),
        ({"trim": 24}, "too small"),
        ({"trim": -1}, "at least 0"),
        ({"regression": "l1"}, "'lad'"),
        ({"taper": "bell"}, "'cosine'"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        lm.gph(NILE, **options)
