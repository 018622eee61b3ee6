"""Testing, tracing and isolation in an epidemic, on equations or on exact agents."""

from . import reference, seiar
from .analysis.comparison import Comparison, compare
from .analysis.critical import critical
from .analysis.fitting import Fit, fit
from .analysis.forecasting import Backtest, Forecast, backtest, forecast
from .analysis.growth import growth_rate
from .analysis.inference.reporting import Reporting
from .analysis.policies import (
    Boundary,
    Cheapest,
    Outbreaks,
    PolicyComparison,
    boundary,
    cheapest,
    compare_policies,
    outbreaks,
)
from .analysis.reproducing import Reproduction, reproduction
from .analysis.sobol import Sensitivity, sensitivity
from .base.errors import InputError, OutOfMemoryError, SolverError
from .base.version import __version__
from .engines.agents import simulate
from .engines.equations import RightHandSide, right_hand_side, solve
from .engines.layout import instruction_sets
from .engines.sweeps import sweep
from .files.series import read_series
from .models import (
    SEIR,
    SEIRC,
    SEIRT,
    SEIRTTI,
    DeclaredModel,
    Flow,
    Infection,
    Model,
    Parameter,
    SEIRCCompact,
    SEIRCSustained,
    SEIRTTIRules,
    Trace,
    define,
)
from .results import Result, SweepResult
from .scenario import Scenario, load_scenario
from .setting.following import Follow
from .setting.interventions import At, Event, When
from .setting.networks import Network
from .setting.population import Population
from .setting.reading import read_population
from .storage import load

__all__ = [
    "SEIR",
    "SEIRC",
    "SEIRT",
    "SEIRTTI",
    "At",
    "Backtest",
    "Boundary",
    "Cheapest",
    "Comparison",
    "DeclaredModel",
    "Event",
    "Fit",
    "Flow",
    "Follow",
    "Forecast",
    "Infection",
    "InputError",
    "Model",
    "Network",
    "OutOfMemoryError",
    "Outbreaks",
    "Parameter",
    "PolicyComparison",
    "Population",
    "Reporting",
    "Reproduction",
    "Result",
    "RightHandSide",
    "SEIRCCompact",
    "SEIRCSustained",
    "SEIRTTIRules",
    "Scenario",
    "Sensitivity",
    "SolverError",
    "SweepResult",
    "Trace",
    "When",
    "__version__",
    "backtest",
    "boundary",
    "cheapest",
    "compare",
    "compare_policies",
    "critical",
    "define",
    "fit",
    "forecast",
    "growth_rate",
    "instruction_sets",
    "load",
    "load_scenario",
    "outbreaks",
    "read_population",
    "read_series",
    "reference",
    "reproduction",
    "right_hand_side",
    "seiar",
    "sensitivity",
    "simulate",
    "solve",
    "sweep",
]
