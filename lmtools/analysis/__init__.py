"""What ``lmtools estimate`` and ``lmtools report`` compute. Not a stable interface."""
