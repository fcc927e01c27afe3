from .residuals import residual_diagnostics as residual_diagnostics
from .result import TestResult as TestResult
