"""What a run gives back."""

from .result import Result, SolverStats
from .summary import Summary
from .sweep_result import Failure, SweepResult

__all__ = ["Failure", "Result", "SolverStats", "Summary", "SweepResult"]
