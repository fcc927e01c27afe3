"""Dating a break, against R's strucchange."""

import numpy as np
from harness import Comparison, cpu_seconds, r_seconds

import lmtools as lm


def comparisons() -> list[Comparison]:
    batch = np.random.default_rng(1).normal(size=(2000, 300)) + np.repeat([0, 1], 150)
    return [
        Comparison(
            task="Date one break in level, n = 300, in a batch",
            peer="R strucchange::breakpoints",
            target=100,
            ours=lambda: cpu_seconds(lambda: lm.find_breaks(batch, 1, 0.15), per=len(batch)),
            theirs=lambda: r_seconds(
                "strucchange",
                "y <- matrix(rnorm(300 * 30), 300) + rep(0:1, each = 150)",
                "breakpoints(y[, i] ~ 1, h = 0.15, breaks = 1)",
                calls=30,
            ),
        )
    ]
