"""The estimators of d against R's fracdiff and pyelw.

``python benchmarks/bench_estimators.py`` prints their time and memory on one long series.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from harness import Comparison, cpu_seconds, r_seconds, require_python

import lmtools as lm

BATCH = 1000
LONG_SERIES_CALLS: list[tuple[str, dict[str, Any]]] = [
    ("gph", {}),
    ("gph", {"m": 499_000, "regression": "lad", "taper": "cosine", "trim": 1}),
    ("mgph", {"regression": "lad"}),
    ("spr", {"se": "correlated"}),
    ("local_whittle", {}),
    ("local_whittle", {"taper": "hurvich-chen"}),
    ("wavelet", {"basis": "db4"}),
    ("wavelet", {"basis": "mexican-hat"}),
    ("rescaled_range", {}),
    ("rescaled_range", {"block_sizes": [4, 8, 16, 32, 64, 128], "regression": "lad"}),
    ("variance_plot", {}),
    ("partial_sum_variance", {}),
    ("whittle", {}),
    ("whittle", {"order": (1, 1)}),
]


def simulate_and_regress() -> float:
    def work() -> None:
        x = lm.ARFIMAProcess(d=0.3).simulate(1000, size=BATCH, rng=1)
        lm.gph(x)
        lm.spr(x)

    return cpu_seconds(work, per=BATCH)


def short_series() -> np.ndarray:
    return lm.ARFIMAProcess(d=0.3).simulate(500, size=BATCH, rng=1)


def local_whittle(taper: str | None) -> float:
    return cpu_seconds(partial(lm.local_whittle, short_series(), taper=taper), per=BATCH)


def pyelw_local_whittle(taper: str | None) -> float:
    require_python("pyelw")
    from pyelw import LW

    x = short_series()[:200]

    def work() -> list[float]:
        return [LW(taper="hc" if taper else "none").fit(row).d_hat_ for row in x]

    np.testing.assert_allclose(lm.local_whittle(x, taper=taper).d, work(), rtol=0, atol=1e-5)
    return cpu_seconds(work, per=len(x))


def comparisons() -> list[Comparison]:
    in_r = "x <- fracdiff.sim(1000, d = 0.3)$series; fdGPH(x); fdSperio(x)"
    return [
        Comparison(
            "Simulate, GPH and SPR, n = 1000",
            "R fracdiff",
            200,
            simulate_and_regress,
            partial(r_seconds, "fracdiff", "", in_r, calls=30),
        ),
        *(
            Comparison(
                f"{name}, n = 500",
                "pyelw",
                10,
                partial(local_whittle, taper),
                partial(pyelw_local_whittle, taper),
            )
            for name, taper in [("Local Whittle", None), ("Tapered local Whittle", "hurvich-chen")]
        ),
    ]


def long_series_cost(name: str, options: dict[str, Any], n: int) -> tuple[float, float]:
    """Processor seconds of one call, and the peak megabytes of the whole process."""
    estimator, x = getattr(lm, name), np.random.default_rng(1).standard_normal(n)
    start = time.process_time()
    estimator(x, **options)
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)


def print_long_series_costs() -> None:
    lengths = (1_000_000, 1_000_003)  # A prime length is the FFT's worst case.
    print("| Call | " + " | ".join(f"Seconds, n = {n:,} | Peak MB" for n in lengths) + " |")
    print("|---|" + "--:|--:|" * len(lengths))
    # A new process for each call, because the peak never falls.
    with ProcessPoolExecutor(max_workers=1, max_tasks_per_child=1) as pool:
        for name, options in LONG_SERIES_CALLS:
            costs = [pool.submit(long_series_cost, name, options, n).result() for n in lengths]
            call = ", ".join(["x", *(f"{key}={value!r}" for key, value in options.items())])
            figures = " | ".join(f"{seconds:.2f} | {peak:.0f}" for seconds, peak in costs)
            print(f"| `{name}({call})` | {figures} |", flush=True)


if __name__ == "__main__":
    print_long_series_costs()
