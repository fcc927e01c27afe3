from .long_memory import gph_test as gph_test
from .long_memory import lo_test as lo_test
from .long_memory import rescaled_range_test as rescaled_range_test
from .residuals import residual_diagnostics as residual_diagnostics
from .result import TestResult as TestResult
from .spurious_memory import qu_test as qu_test
