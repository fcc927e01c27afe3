"""Exact local Whittle in a batch against pyelw, on the same series and the same options."""

import numpy as np
from harness import Comparison, cpu_seconds, require_python

import lmtools as lm

N, M, BATCH, PEER_SERIES = 500, 56, 500, 40
BOUNDS = (-1.0, 2.2)


def compare(task: str, peer_class: str, peer_options: dict, **options: object) -> Comparison:
    series = 10 + lm.fracdiff(np.random.default_rng(1).standard_normal((BATCH, N)), -1.2)

    def estimates() -> np.ndarray:
        return lm.exact_local_whittle(series, m=M, bounds=BOUNDS, **options).d

    def theirs() -> float:
        require_python("pyelw")
        import pyelw

        model = getattr(pyelw, peer_class)(bounds=BOUNDS, **peer_options)

        def peer_estimates() -> list[float]:
            return [model.fit(row, m=M).d_hat_ for row in series[:PEER_SERIES]]

        np.testing.assert_allclose(estimates()[:PEER_SERIES], peer_estimates(), atol=1e-5, rtol=0)
        return cpu_seconds(peer_estimates, per=PEER_SERIES)

    return Comparison(
        f"{task}, n = {N}", "pyelw", 10, lambda: cpu_seconds(estimates, per=BATCH), theirs
    )


def comparisons() -> list[Comparison]:
    return [
        compare("Exact local Whittle", "ELW", {"mean_est": "init"}, mean="first"),
        compare("Two-step exact local Whittle", "TwoStepELW", {}, two_step=True),
    ]
