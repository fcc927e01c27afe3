"""Runs a study: cached chunks are read, and the rest go to the workers."""

import hashlib
import os
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import joblib
import numpy as np
from joblib.externals.loky import get_reusable_executor

from lmtools._validation import as_count
from lmtools.montecarlo import cache as disk
from lmtools.montecarlo.chunk import Chunk, Outputs, compute
from lmtools.montecarlo.cluster import compute_on_cluster
from lmtools.montecarlo.fingerprint import fingerprint
from lmtools.montecarlo.result import StudyResult
from lmtools.montecarlo.study import Study, design_key


def run(
    study: Study,
    *,
    seed: int,
    replications: int | None = None,
    jobs: int | None = None,
    cache: str | Path | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> StudyResult:
    """Run every design of a study. The numbers do not depend on ``jobs`` or ``scheduler``.

    Parameters
    ----------
    study
        What to run.
    seed
        A non-negative integer. Each design derives its own stream from it.
    replications
        Replaces the study's own count.
    jobs
        Worker processes; all cores by default.
    cache
        A folder for finished chunks, from which an interrupted run resumes. Functions
        defined in a notebook or in the main script are not cached, as their code has no
        module whose edits could be detected.
    scheduler
        The address of a Dask scheduler, used in place of local workers.
    progress
        Called with the chunks finished and their total.

    Examples
    --------
    >>> study = Study(
    ...     "sample mean",
    ...     designs=[{"n": 100}],
    ...     simulate=lambda design, size, rng: rng.normal(size=(size, design["n"])),
    ...     estimators={"mean": lambda sample, design: sample.mean(axis=1)},
    ...     replications=2000,
    ... )
    >>> round(float(run(study, seed=1, jobs=1).at(n=100)["mean"].std()), 2)
    0.1
    """
    seed = as_count(seed, "seed", minimum=0)
    count = study.replications if replications is None else as_count(replications, "replications")
    jobs = joblib.cpu_count() if jobs is None else as_count(jobs, "jobs")
    chunks = [
        Chunk(design, number, min(study.chunk_size, count - start))
        for design in range(len(study.designs))
        for number, start in enumerate(range(0, count, study.chunk_size))
    ]
    code = fingerprint(study)
    if code.edited and jobs > 1:
        get_reusable_executor(reuse=True).shutdown()  # Its workers hold the old code.
    folder = Path(cache) / code.digest[:32] if cache is not None and code.digest else None
    draws: list[Outputs] = [{} for _ in study.designs]

    def entry(chunk: Chunk) -> Path:
        assert folder is not None
        key = (design_key(study.designs[chunk.design_number]), seed, chunk.number, chunk.size)
        return folder / f"{hashlib.sha256(repr(key).encode()).hexdigest()[:32]}.npz"

    def keep(chunk: Chunk, outputs: Outputs) -> None:
        start = chunk.number * study.chunk_size
        kept = draws[chunk.design_number]
        for name, values in outputs.items():
            if name not in kept:
                kept[name] = np.full((count, *values.shape[1:]), np.nan)
            kept[name][start : start + chunk.size] = values

    missing = []
    for chunk in chunks:
        if folder and (outputs := disk.load(entry(chunk))) is not None:
            keep(chunk, outputs)
        else:
            missing.append(chunk)
    finished = _compute_all(study, seed, missing, jobs, scheduler)
    for done, (chunk, outputs) in enumerate(finished, len(chunks) - len(missing) + 1):
        keep(chunk, outputs)
        if folder:
            disk.store(entry(chunk), outputs)
        if progress:
            progress(done, len(chunks))
    return StudyResult(study, seed, count, tuple(draws))


def _compute_all(
    study: Study, seed: int, chunks: Sequence[Chunk], jobs: int, scheduler: str | None
) -> Iterable[tuple[Chunk, Outputs]]:
    if scheduler and chunks:
        return compute_on_cluster(scheduler, study, seed, chunks)
    if jobs == 1 or len(chunks) <= 1:
        return (compute(study, seed, chunk) for chunk in chunks)
    workers = joblib.Parallel(
        jobs,
        return_as="generator_unordered",
        max_nbytes=None,
        initializer=_exit_with,
        initargs=(os.getpid(),),
    )
    return workers(joblib.delayed(compute)(study, seed, chunk) for chunk in chunks)


def _exit_with(parent: int) -> None:
    """Run in each worker, which would otherwise outlive a killed build by minutes."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    # On Windows the parent's id never changes, and a launcher may stand in between.
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
