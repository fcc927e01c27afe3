"""The ledger: a verdict on each printed number of the five works."""

from lmtools.replication.ledger import NO_DATA, VERDICTS, Evidence, Ledger, Variant, score
from lmtools.replication.measures import Z_LIMIT, Exact, Simulated
from lmtools.replication.printed import WORKS, Cell, published

__all__ = [
    "NO_DATA",
    "VERDICTS",
    "WORKS",
    "Z_LIMIT",
    "Cell",
    "Evidence",
    "Exact",
    "Ledger",
    "Simulated",
    "Variant",
    "published",
    "score",
]
