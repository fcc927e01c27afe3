import numpy as np
import pytest

from lmtools import ARFIMAProcess
from lmtools.breaks import BreakProcess

NOISE = ARFIMAProcess(0.2)


def test_a_draw_follows_the_equation():
    process = BreakProcess(
        NOISE, const=1, trend=2, shift=3, slope_change=4, w=5, position=0.25, variance_position=12
    )
    t = np.arange(1, 21)
    x = NOISE.simulate(20, size=2, rng=1)
    expected = 1 + 2 * t + (t >= 6) * (3 + 4 * (t - 6)) + np.where(t >= 13, 6, 1) * x
    np.testing.assert_allclose(process.simulate(20, size=2, rng=1), expected)


@pytest.mark.parametrize(
    ("noise", "options", "message"),
    [
        (0.3, {}, "ARFIMAProcess"),
        (NOISE, {"w": -1}, "exceed -1"),
        (NOISE, {"shift": np.nan}, "finite"),
        (NOISE, {"position": 20}, "between 1 and 19"),
        (NOISE, {"position": 1.5}, "fraction"),
    ],
)
def test_bad_input(noise, options, message):
    with pytest.raises(ValueError, match=message):
        BreakProcess(noise, **options).simulate(20)
