from .result import MemoryEstimate as MemoryEstimate
