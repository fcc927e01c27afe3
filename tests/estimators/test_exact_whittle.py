import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from lmtools import datasets, exact_local_whittle, fracdiff
from lmtools.exceptions import BoundaryWarning, DataWarning

NILE = datasets.nile_minima().to_numpy()
SERIES = {
    "nile": (NILE, 68),
    "uk": (datasets.uk_short_rate().to_numpy(), 25),
    "cumulated nile": (np.cumsum(NILE - NILE.mean()), 68),
}
OPTIONS = [
    {"mean": "none"},
    {"mean": "sample"},
    {"mean": "first"},
    {"two_step": True},
    {"two_step": True, "trend": 1},
]
# pyelw 1.0.2: ELW with mean_est none, mean and init; TwoStepELW with trend_order 0 and 1.
PYELW = {
    "nile": [0.0170417, 0.4074585, 0.408302, 0.4074585, 0.3970666],
    "uk": [0.5266573, 0.7589242, 0.5593838, 0.6584795, 0.5512887],
    "cumulated nile": [1.4074585, 1.2691395, 1.4068896, 1.4071217, 1.4067856],
}


def plain_objective(d, x, m, mean):
    """The definition, with a direct convolution."""
    n = x.size
    weight = (1 + np.cos(4 * np.pi * np.clip(d, 0.5, 0.75))) / 2
    level = weight * x.mean() + (1 - weight) * x[0] if mean == "adaptive" else 0
    k = np.arange(1, n)
    filtered = np.convolve(x - level, np.r_[1, np.cumprod((k - 1 - d) / k)])[:n]
    power = np.abs(np.fft.fft(filtered)[1 : m + 1]) ** 2
    return np.log(power.mean()) - 2 * d * np.log(2 * np.pi * np.arange(1, m + 1) / n).mean()


def plain_minimum(x, m, mean, bounds):
    grid = np.linspace(*bounds, 401)
    best = grid[np.argmin([plain_objective(d, x, m, mean) for d in grid])]
    around = np.clip([best - 0.01, best + 0.01], *bounds)
    return minimize_scalar(
        plain_objective, bounds=around, args=(x, m, mean), options={"xatol": 1e-9}
    ).x


def noise(shape, d):
    return fracdiff(np.random.default_rng(3).standard_normal(shape), -d)


def test_nile_value_of_baum_hurn_and_lindsay():
    estimate = exact_local_whittle(NILE)
    assert estimate.m == 68
    assert estimate.d == pytest.approx(0.407459, abs=1e-6)


@pytest.mark.parametrize("name", SERIES)
def test_equals_pyelw(name):
    x, m = SERIES[name]
    ours = [exact_local_whittle(x, m=m, bounds=(-1, 2.2), **options).d for options in OPTIONS]
    assert ours == pytest.approx(PYELW[name], abs=1e-6)


@pytest.mark.parametrize("mean", ["adaptive", "none"])
@pytest.mark.parametrize("d", [-0.5, 0.3, 0.62, 1.0, 1.7, 2.5])
def test_finds_the_global_minimum_of_the_definition(d, mean):
    x = noise(151, d) + 5
    expected = plain_minimum(x, 30, mean, (-1, 3))
    assert exact_local_whittle(x, m=30, mean=mean).d == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("d", "bounds"), [(-1.4, (-2.5, -0.2)), (2.6, (1.1, 3.9)), (0.3, (0, 1))])
def test_any_range_gives_the_minimum_of_the_definition(d, bounds):
    x = noise(200, d)
    estimate = exact_local_whittle(x, m=40, mean="none", bounds=bounds)
    assert estimate.d == pytest.approx(plain_minimum(x, 40, "none", bounds), abs=1e-6)


@pytest.mark.parametrize("two_step", [False, True])
@pytest.mark.parametrize("d", [-0.5, 0.4, 0.9, 1.5, 2.5])
def test_is_centred_with_an_honest_error_despite_a_mean(d, two_step):
    estimate = exact_local_whittle(100 + noise((300, 400), d), two_step=two_step)
    assert estimate.d.mean() == pytest.approx(d, abs=0.025)
    assert estimate.d.std() == pytest.approx(estimate.se[0], rel=0.15)


def test_two_step_stays_in_the_valley_of_the_first_step():
    # With its mean left in, the Nile has a deep false valley near 0 and another far from it.
    local = exact_local_whittle(NILE, mean="none", two_step=True).d
    heights = [plain_objective(local + step, NILE, 68, "none") for step in (-1e-3, 0, 1e-3)]
    assert local > 0.5
    assert np.argmin(heights) == 1
    assert heights[1] > plain_objective(PYELW["nile"][0], NILE, 68, "none")


@pytest.mark.parametrize(("scale", "shift"), [(1e-200, 0), (-1e200, 0), (1, 1e12)])
def test_ignores_units_and_level(scale, shift):
    assert exact_local_whittle(scale * NILE + shift).d == pytest.approx(0.407459, abs=1e-6)


def test_ignores_the_trend_that_it_fits():
    t = np.arange(NILE.size)
    expected = exact_local_whittle(NILE, trend=2).d
    assert exact_local_whittle(NILE + 3 * t - t**2, trend=2).d == pytest.approx(expected, abs=1e-6)


def test_a_batch_of_several_chunks_equals_its_rows():
    batch = noise((9, 20_000), 1.3)
    rows = [exact_local_whittle(row).d for row in batch[::4]]
    assert exact_local_whittle(batch).d[::4] == pytest.approx(rows, abs=1e-6)


def test_a_long_steep_series_keeps_its_digits():
    # Summing once moves the whole objective by one.
    x = noise(100_000, 0.4)
    once = exact_local_whittle(x, mean="none").d
    assert exact_local_whittle(x.cumsum().cumsum(), mean="none").d == pytest.approx(
        once + 2, abs=1e-5
    )


def test_reports_a_bound():
    with pytest.warns(BoundaryWarning):
        estimate = exact_local_whittle(NILE, bounds=(-0.5, 0.2))
    assert estimate.flagged
    assert estimate.d == pytest.approx(0.2)


def test_reports_a_row_that_is_all_trend():
    with pytest.warns(DataWarning, match="1 of 2"):
        estimate = exact_local_whittle([NILE, 0.1 * np.arange(NILE.size)], trend=1, two_step=True)
    assert np.isnan(estimate.d).tolist() == estimate.flagged.tolist() == [False, True]


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (NILE, {"mean": "median"}, "mean must be one of"),
        (NILE, {"trend": 4}, "trend must be one of"),
        (NILE, {"trend": 1, "mean": "none"}, "includes a mean"),
        (NILE, {"m": 400}, "Nyquist"),
        (NILE, {"bounds": (1, 0)}, "lower < upper"),
        (np.ones(50), {}, "constant"),
        (np.tile([1.0, -1.0], 50), {}, "undefined"),
        (np.r_[NILE, np.nan], {}, "position 663"),
    ],
)
def test_refuses_bad_input(x, options, message):
    with pytest.raises(ValueError, match=message):
        exact_local_whittle(x, **options)


@pytest.mark.parametrize("n", [97, 200])
@pytest.mark.parametrize("bounds", [(-1, 3), (-2, -0.1), (1.1, 4)])
@pytest.mark.filterwarnings("ignore::lmtools.exceptions.BoundaryWarning")
def test_a_large_batch_takes_another_path_to_the_same_estimates(n, bounds):
    x = fracdiff(np.random.default_rng(1).standard_normal((90, n)), -np.linspace(-0.4, 2.4, 90))
    alone = [exact_local_whittle(row, bounds=bounds).d for row in x[::9]]
    np.testing.assert_allclose(exact_local_whittle(x, bounds=bounds).d[::9], alone, atol=1e-6)
