"""The unit of work: simulate one chunk of one design and apply the estimators."""

import functools
import sys
import warnings
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from threadpoolctl import ThreadpoolController

from lmtools._validation import FloatArray
from lmtools.montecarlo.study import Design, Study, chunk_generator

Outputs = dict[str, FloatArray]


@dataclass(frozen=True)
class Chunk:
    design_number: int
    number: int
    size: int


def compute(study: Study, seed: int, chunk: Chunk) -> tuple[Chunk, Outputs]:
    design = study.designs[chunk.design_number]
    # A threaded BLAS sums in another order, which would tie the last digits to the machine.
    with _thread_pools(len(sys.modules)).limit(limits=1), warnings.catch_warnings():
        for category in study.expected_warnings:
            warnings.simplefilter("ignore", category)
        try:
            rng = chunk_generator(seed, design, chunk.number)
            return chunk, _estimate(study, design, chunk.size, rng)
        except Exception as error:
            error.add_note(f"in study {study.name!r}, design {dict(design)}")
            raise


@functools.lru_cache(maxsize=1)
def _thread_pools(modules_loaded: int) -> ThreadpoolController:
    """Finding the pools is slow, so it is redone only after an import."""
    return ThreadpoolController()


def _estimate(study: Study, design: Design, size: int, rng: np.random.Generator) -> Outputs:
    sample = study.simulate(design, size, rng)
    outputs: Outputs = {}
    for name, estimator in study.estimators.items():
        found = estimator(sample, design)
        parts = found if isinstance(found, Mapping) else {"": found}
        for key, values in parts.items():
            output = f"{name}.{key}" if key else name
            # A copy, since a view would keep the whole sample alive.
            outputs[output] = np.array(values, dtype=np.float64)
            if outputs[output].shape[:1] != (size,):
                raise ValueError(
                    f"output {output!r} has shape {outputs[output].shape}; "
                    f"it needs one row for each of the {size} replications"
                )
    return outputs
