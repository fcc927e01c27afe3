"""The Monte Carlo studies of Bisognin (2003), as described and as evidently run."""
