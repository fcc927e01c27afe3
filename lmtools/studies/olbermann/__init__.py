"""Olbermann (2002): non-stationary ARFIMA series and Manneville-Pomeau processes."""
