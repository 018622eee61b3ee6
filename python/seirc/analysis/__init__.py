"""Questions that take many runs: growth, comparison, sensitivity and fitting."""
