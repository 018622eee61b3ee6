"""Testing, tracing and isolation in an epidemic, on equations or on exact agents."""

from . import reference, seiar
from ._layout import instruction_sets
from ._version import __version__
from .agents import simulate
from .comparison import Comparison, compare
from .equations import RightHandSide, right_hand_side, solve
from .errors import InputError, OutOfMemoryError, SolverError
from .fitting import Fit, fit
from .growth import critical, growth_rate
from .interventions import At, Event, When
from .models import SEIR, SEIRC, SEIRT, SEIRTTI, Model, SEIRCCompact, SEIRCSustained
from .results import Result, SweepResult
from .scenario import Scenario, load_scenario
from .series import read_series
from .sobol import Sensitivity, sensitivity
from .storage import load
from .sweeps import sweep

__all__ = [
    "SEIR",
    "SEIRC",
    "SEIRT",
    "SEIRTTI",
    "At",
    "Comparison",
    "Event",
    "Fit",
    "InputError",
    "Model",
    "OutOfMemoryError",
    "Result",
    "RightHandSide",
    "SEIRCCompact",
    "SEIRCSustained",
    "Scenario",
    "Sensitivity",
    "SolverError",
    "SweepResult",
    "When",
    "__version__",
    "compare",
    "critical",
    "fit",
    "growth_rate",
    "instruction_sets",
    "load",
    "load_scenario",
    "read_series",
    "reference",
    "right_hand_side",
    "seiar",
    "sensitivity",
    "simulate",
    "solve",
    "sweep",
]
