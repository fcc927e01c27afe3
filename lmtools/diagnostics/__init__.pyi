from .residuals import residual_diagnostics as residual_diagnostics
