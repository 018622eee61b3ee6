"""Questions that take many runs: growth, reproduction, comparison, sensitivity, fits, forecasts and policies."""

from ..results import Result, SweepResult
from .growth_map import growth_rates
from .reproducing import reproduction_by_day

# Results may not import from here.
Result._find_reproduction = staticmethod(reproduction_by_day)
SweepResult._find_growth = staticmethod(growth_rates)
