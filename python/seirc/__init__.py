"""Testing, tracing and isolation in an epidemic, on equations or on exact agents."""

from . import reference, seiar
from ._layout import instruction_sets
from ._version import __version__
from .agents import simulate
from .comparison import Comparison, compare
from .equations import RightHandSide, right_hand_side, solve
from .errors import InputError, OutOfMemoryError, SolverError
from .growth import critical, growth_rate
from .interventions import At, Event, When
from .models import SEIR, SEIRC, SEIRT, SEIRTTI, Model, SEIRCCompact, SEIRCSustained
from .results import Result, SweepResult
from .series import read_series
from .sobol import Sensitivity, sensitivity
from .sweeps import sweep
