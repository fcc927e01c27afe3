"""Autocovariances against closed forms and high-precision computations."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import gamma, poch

from lmtools import ARFIMAProcess, SARFIMAProcess
from lmtools.processes import autocovariance


def noise_acovf(d, k):
    d, k = mp.mpf(d), abs(k)
    return mp.gamma(1 - 2 * d) / mp.gamma(1 - d) ** 2 * mp.rf(d, k) / mp.rf(1 - d, k)


def hosking_ar1(d, phi, k):
    """Hosking's (1981) hypergeometric formula for ARFIMA(1, d, 0)."""
    d, phi = mp.mpf(d), mp.mpf(phi)
    sums = mp.hyp2f1(1, d + k, 1 - d + k, phi) + mp.hyp2f1(1, d - k, 1 - d - k, phi) - 1
    return noise_acovf(d, k) * sums / (1 - phi**2)


def by_quadrature(process, k):
    """Integrate the spectrum, written out afresh, with QUADPACK's weights for the poles."""
    s, d, D = process.period, process.d, process.D

    def gain(coefficients, sign, z):
        return abs(1 + sign * sum(c * z ** (j + 1) for j, c in enumerate(coefficients))) ** 2

    def smooth(t, pole, side):
        x = pole + side * t
        z = np.exp(1j * x)
        arma = gain(process.ma, 1, z) * gain(process.seasonal_ma, 1, z**s)
        arma /= gain(process.ar, -1, z) * gain(process.seasonal_ar, -1, z**s)
        regular = 2 * np.sin(x / 2) if pole else np.sinc(t / (2 * np.pi))
        seasonal = s * np.sinc(s * t / (2 * np.pi))
        return arma * regular ** (-2 * d) * seasonal ** (-2 * D) * np.cos(k * x)

    total = 0.0
    for piece in range(s):
        pole = 2 * np.pi * ((piece + 1) // 2) / s
        total += quad(
            smooth, 0, np.pi / s, args=(pole, (-1) ** piece), weight="alg",
            wvar=(-2 * (D if pole else d + D), 0), epsabs=1e-11, epsrel=1e-11, limit=500,
        )[0]  # fmt: skip
    return process.sigma2 * total / np.pi


@pytest.mark.parametrize("d", [-0.99, -0.5, -0.499999, -0.2, 1e-9, 0.3, 0.499999])
def test_fractional_noise_has_the_closed_form(d):
    lags = [0, 1, 2, 50, 4999]
    expected = [float(2.5 * noise_acovf(d, k)) for k in lags]
    assert_allclose(ARFIMAProcess(d, sigma2=2.5).acovf(5000)[lags], expected, rtol=1e-10)


@pytest.mark.parametrize("phi", [-0.99999, -0.6, 0.5, 0.98, 0.995, 0.9999999])
@pytest.mark.parametrize("d", [-0.4999, -0.2, 0.3, 0.4999])
def test_one_root_matches_the_hypergeometric_formula(d, phi):
    lags = [0, 1, 7, 60]
    with mp.workdps(30):
        expected = [float(hosking_ar1(d, phi, k)) for k in lags]
    acovf = ARFIMAProcess(d, [phi]).acovf(61)[lags]
    assert_allclose(acovf, expected, rtol=1e-9, atol=1e-11 * expected[0])


@pytest.mark.parametrize("root", [0.5, 1 - 2.0**-10])
@pytest.mark.parametrize("d", [-0.3, 0.4])
def test_a_repeated_root_is_the_limit_of_two(d, root):
    with mp.workdps(50):
        a, b = mp.mpf(root), root - mp.mpf("1e-20")
        # Partial fractions of the two-sided filter.
        expected = [
            float((a * hosking_ar1(d, a, k) - b * hosking_ar1(d, b, k)) / (a - b) / (1 - a * b))
            for k in (0, 1, 9)
        ]
    acovf = ARFIMAProcess(d, [2 * root, -(root**2)]).acovf(10)
    assert_allclose(acovf[[0, 1, 9]], expected, rtol=1e-9)


@pytest.mark.parametrize(
    "process",
    [
        ARFIMAProcess(0.35, [1.2, -0.7], [0.4, -0.3], sigma2=3.0),
        ARFIMAProcess(-0.4, [1.0, -0.998], [1.5]),
        ARFIMAProcess(0.2, [1.5, -0.75, 0.125]),
        ARFIMAProcess(0.0, [0.5], [0.2, 0.1]),
        SARFIMAProcess(0.1, 0.3, 12),
        SARFIMAProcess(-0.3, 0.499, 2),
        SARFIMAProcess(0.8, -0.31, 5),
        SARFIMAProcess(-0.5, -0.45, 4),
        SARFIMAProcess(0.0, 0.4, 3, ar=[0.6]),
        SARFIMAProcess(0.2, 0.25, 7, [0.5], [0.3], [-0.4], [0.6], 0.5),
        SARFIMAProcess(0.15, 0.3, 4, [-0.3], [0.2], [0.995], [-0.5]),
        SARFIMAProcess(0.3, 0.0, 3, seasonal_ar=[0.99]),
        SARFIMAProcess(0.0, -0.3, 3, seasonal_ar=[0.99]),
    ],
    ids=repr,
)
def test_acovf_is_the_fourier_transform_of_the_spectrum(process):
    lags = [0, 1, 4, 12, 37]
    expected = [by_quadrature(process, k) for k in lags]
    assert_allclose(process.acovf(38)[lags], expected, rtol=0, atol=1e-9 * expected[0])


def test_the_seasonal_recurrence_stays_accurate_at_long_lags():
    d, D, s, k = 0.15, 0.3, 4, 200_000
    poles = [
        (d + D, s ** (-2 * D), 1),
        (D, s ** (-2 * D) * 2**-d, 2),
        (D, s ** (-2 * D) * 4**-d, 1),
    ]
    expected = sum(
        count * height * gamma(1 - 2 * m) * np.sin(np.pi * m) / np.pi / poch(k + m, 1 - 2 * m)
        for m, height, count in poles
    )
    assert SARFIMAProcess(d, D, s).acovf(k + 1)[k] == pytest.approx(expected, rel=1e-7)


def test_the_number_of_lags_does_not_change_them():
    process = SARFIMAProcess(0.1, 0.2, 12, ar=[0.999], seasonal_ma=[0.5])
    for lags in (1, 2, 13):
        assert_allclose(process.acovf(lags), process.acovf(2000)[:lags], rtol=1e-10)


def test_kernels_agree_with_their_plain_python():
    ar = np.array([1.0, -0.5, 0.2])
    assert autocovariance._run_in(ar, 500) == autocovariance._run_in.py_func(ar, 500) < 500
    compiled, plain = np.ones(40), np.ones(40)
    autocovariance._extend(compiled, 3, 0.1, 0.2, 4)
    autocovariance._extend.py_func(plain, 3, 0.1, 0.2, 4)
    assert_allclose(compiled, plain, rtol=1e-13)
    cross = autocovariance._cross_covariances
    assert_allclose(cross(plain, ar, plain[:2]), cross.py_func(plain, ar, plain[:2]))
    ma = np.array([1.0, 0.4, 0.0, -0.3])
    two_sided = np.convolve(np.r_[plain[3:0:-1], plain], np.convolve(ma, ma[::-1]), "valid")
    assert_allclose(autocovariance._apply_ma(plain, ma), two_sided)
