from .fitting import fit_volatility as fit_volatility
