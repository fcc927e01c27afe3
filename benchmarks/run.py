"""Print every comparison as a Markdown table: ``python benchmarks/run.py [TOPIC ...]``."""

import importlib
import os
import sys
from pathlib import Path

from harness import PeerMissingError


def main(topics: list[str]) -> None:
    # One thread a side; the variables must be set before NumPy or R starts.
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    known = sorted(p.stem.removeprefix("bench_") for p in Path(__file__).parent.glob("bench_*.py"))
    if unknown := sorted(set(topics) - set(known)):
        sys.exit(f"unknown topic {unknown[0]!r}; choose from {', '.join(known)}")
    print("| Task, per series | Peer | Peer (ms) | lmtools (ms) | Speed-up | Target |")
    print("|---|---|--:|--:|--:|--:|")
    for topic in topics or known:
        for row in importlib.import_module(f"bench_{topic}").comparisons():
            try:
                theirs = row.theirs()
            except PeerMissingError as reason:
                print(f"| {row.task} | {row.peer} | SKIPPED: {reason} | | | |", flush=True)
                continue
            ours = row.ours()
            missed = "" if theirs / ours >= row.target else " (missed)"
            print(
                f"| {row.task} | {row.peer} | {1e3 * theirs:.3g} | {1e3 * ours:.3g} "
                f"| {theirs / ours:.3g} | {row.target:.3g}{missed} |",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1:])
