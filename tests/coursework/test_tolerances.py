import numpy as np
import pytest

from lmtools.coursework.topics import answers as key


@pytest.mark.parametrize(
    ("expected", "statistic", "draw"),
    [
        (key.simulated_mean, np.mean, lambda rng: rng.exponential(size=1000)),
        (key.simulated_rmse, lambda e: np.mean(e**2) ** 0.5, lambda rng: rng.normal(1, 1, 1000)),
        (key.simulated_share, np.mean, lambda rng: rng.random(1000) < 0.4),
        (key.simulated_share, np.mean, lambda rng: rng.random(1000) < 0.03),
    ],
)
def test_a_simulation_tolerance_is_four_and_a_half_standard_errors(expected, statistic, draw):
    rng = np.random.default_rng(1)
    pairs = [(expected(draw(rng)), statistic(draw(rng))) for _ in range(1000)]
    assert all(right.accepts(answer) for right, answer in pairs)
    used = [(answer - right.value) / right.tolerance for right, answer in pairs]
    assert np.std(used) == pytest.approx(1 / 4.5, rel=0.1)


def test_a_share_of_one_in_the_key_leaves_room_for_a_few_misses():
    right = key.simulated_share(np.ones(1000, bool))
    assert right.accepts(0.995)
    assert right.accepts(1.0)
    assert not right.accepts(0.97)


def test_covering_takes_both_ends_and_no_more():
    right = key.covering([0.30, 0.34], 0.005)
    assert [right.accepts(x) for x in (0.29, 0.296, 0.344, 0.35)] == [False, True, True, False]
