"""One run of the equations, and their right-hand side for other solvers."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..base import checks, core
from ..base.errors import InputError, UnknownNameError, choices, shown
from ..models import Model
from ..models.base import check_model
from ..results import Result
from ..results.output import FAILURE, Output
from ..setting.following import AnyIntervention
from ..setting.population import Population
from ..setting.setting import check_setting
from .alarms import warn_of_alarms
from .failures import explain
from .layout import chosen_instruction_set
from .layouts import layout_of
from .plan import Plan, make_plan

RTOL = 1e-6
METHODS = ("auto", "tsit5", "radau")  # in the core's order
AUTO = METHODS.index("auto")
_ATOL_A_PERSON = 1e-9
_ATOL_A_CASE = 1e-4


def solve(
    model: Model,
    *,
    population: float | Population,
    initial: Mapping[str, Any],
    days: float = 365,
    interventions: Iterable[AnyIntervention] = (),
    step: float = 1,
    start: Any = None,
    rtol: float | None = None,
    atol: float | None = None,
    method: str | None = None,
) -> Result:
    """Solves the model's equations.

    `population` is a number, or a `Population` of groups. `initial` gives the people in each stage or compartment on
    day 0; everyone else is susceptible. The run lasts `days`, under `interventions`: a list of `At`, `When` and
    `Follow`. Results are reported every `step` days, which has no effect on the solver's own steps. `start` is the
    date of day 0.

    Each step's error in each compartment is held within `atol` people plus `rtol` of the compartment.
    `method` is "tsit5", which is explicit; "radau", for rates far faster than the epidemic; or by default "auto", which
    changes between them as it pays. `result.stats.method` says which ran.
    """
    setting = check_setting(
        check_model(model),
        population=population,
        initial=initial,
        days=days,
        step=step,
        start=start,
        interventions=interventions,
    )
    plan = make_plan(model, setting)
    rtol, atol = check_tolerances(rtol, atol, plan)
    method = check_method(method)
    layout = plan.layout
    plan.check_size(layout.reported)
    states, (events, endings, alarms) = core.solve(
        layout.subject, chosen_instruction_set(), plan.compiled(), rtol, atol, METHODS.index(method), layout.reported
    )
    output = Output(states.T[:, None], layout.columns, events, endings, alarms=alarms)
    if endings[0, FAILURE]:
        raise explain(model, setting, plan, output, 0)
    warn_of_alarms(plan, output, may_be_below_zero=False)
    return Result(model, setting, "equations", solver_options(rtol, atol, method), output)


def check_method(method: object) -> str:
    return "auto" if method is None else checks.one_of("method", method, METHODS)


def solver_options(rtol: float, atol: float, method: str) -> dict[str, Any]:
    """Without the default method, so that the reference solver takes them too."""
    return {"rtol": rtol, "atol": atol} | ({} if method == "auto" else {"method": method})


def check_tolerances(rtol: object, atol: object, plan: Plan) -> tuple[float, float]:
    """By default `atol` is small beside the first cases too, as an early error grows with the epidemic.

    The core's own rule, for the cases of the moment, does not do in its place: it loosens as they grow.
    """
    if atol is None:
        atol = min(_ATOL_A_PERSON * plan.row["population"], _ATOL_A_CASE * plan.fewest_cases() or np.inf)
        atol = max(atol, 1e-100)
    return RTOL if rtol is None else checks.number("rtol", rtol, 1e-14, 0.1), checks.number("atol", atol, 1e-100)


@dataclasses.dataclass(frozen=True, eq=False)
class RightHandSide:
    """A model's compiled equations, for any solver: call it as `f(t, y)`, starting from `y0`.

    `names` says what each entry of `y` is. Links of a pair closure are named `infector>infectee`. With groups,
    each name ends in its group, as in `S[75+]`. `model` and `population` are those given to `right_hand_side`.
    """

    names: tuple[str, ...] = dataclasses.field(repr=False)
    y0: np.ndarray = dataclasses.field(repr=False)
    model: Model
    population: float | Population

    def __post_init__(self) -> None:
        setting = check_setting(self.model, population=self.population, initial={}, days=0)
        plan = make_plan(self.model, setting)
        layout = layout_of(self.model, population=setting.population, every_link=True)
        states = [layout.places[name] for name in self.names]
        compiled = core.Derivative(
            layout.subject, chosen_instruction_set(), plan.compiled(), np.empty((0, 3)), 0, states
        )
        rows = {state: row for row, state in enumerate(states)}
        vars(self).update(_compiled=compiled, _columns=layout.columns, _rows=rows)

    def __reduce__(self) -> Any:
        return type(self), (self.names, self.y0, self.model, self.population)

    def __call__(self, t: float, y: np.ndarray) -> np.ndarray:
        try:
            return vars(self)["_compiled"](y)
        except (TypeError, ValueError):
            raise InputError(f"y={shown(y)} is not a state: give {len(self.names)} numbers, as in y0.") from None

    def read(self, name: str, y: np.ndarray) -> np.ndarray:
        """The series of a `name` that results have, such as "infectious", from states along the first axis of `y`."""
        columns, rows = vars(self)["_columns"], vars(self)["_rows"]
        if not isinstance(name, str) or name not in columns or not rows.keys() >= set(columns[name]):
            known = [key for key, states in columns.items() if rows.keys() >= set(states)]
            raise UnknownNameError(f"name={shown(name)} is not among these equations. {choices(name, known)}")
        return np.asarray(y)[[rows[state] for state in columns[name]]].sum(axis=0)


def right_hand_side(
    model: Model, *, population: float | Population, initial: Mapping[str, Any], totals: bool = False
) -> RightHandSide:
    """The model's equations as a callable, for a solver of your own.

    `population` and `initial` are as for `solve`. `totals=True` adds the equations of the running totals and `Rt`. A
    total that a rate reads is always among them.
    """
    setting = check_setting(check_model(model), population=population, initial=initial, days=0)
    plan = make_plan(model, setting)
    plan.check_size(plan.layout.size)
    states = layout_of(model, population=setting.population, every_link=True).states
    left_out = () if checks.flag("totals", totals) else plan.layout.totals - plan.layout.read_by_rates
    kept = [index for index, name in enumerate(states) if name and index not in left_out]
    start, outcomes = core.solve(
        plan.layout.subject, chosen_instruction_set(), plan.compiled(), RTOL, 1, AUTO, plan.layout.reported
    )
    if outcomes[1][0, FAILURE]:
        raise explain(model, setting, plan, Output(start, {}, *outcomes[:2]), 0)
    y0 = np.pad(start[0], (0, len(states) - plan.layout.reported))  # there are no links yet
    return RightHandSide(tuple(states[index] for index in kept), y0[kept], model, setting.population)
