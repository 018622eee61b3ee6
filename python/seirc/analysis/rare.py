"""A model's equations while infection is rare, on which its growth and its reproduction number rest."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Mapping
from typing import Any, SupportsFloat, TypeVar

import numpy as np

from ..base import checks, core
from ..base.errors import InputError, SolverError, shown
from ..engines.equations import AUTO
from ..engines.failures import explain
from ..engines.layout import chosen_instruction_set
from ..engines.plan import make_plan
from ..models import DeclaredModel, Model
from ..models.form import Form
from ..results.output import FAILURE, Output
from ..setting.interventions import At
from ..setting.setting import check_setting

RTOL = 1e-10
SETTLED = 1e-9
_SIZES = (1000, 10_000_000_000)
_Found = TypeVar("_Found", bound=SupportsFloat)


def for_any_size(
    model: Model, population: object, initial: object, quantity: str, find: Callable[[object, object], _Found]
) -> _Found:
    """What `find(population, initial)` gives. With no population, its size must not matter to that `quantity`."""
    if population is not None:
        return find(population, {} if initial is None else initial)
    if initial is not None:
        raise InputError(f"initial={shown(initial)} counts people, but population=None: give population=.")
    if not (isinstance(model, DeclaredModel) and model._structure.may_depend_on_size):
        return find(1, {})
    try:
        small, large = (find(size, {}) for size in _SIZES)
    except SolverError:  # as where false positives alone outgrow a limit
        raise InputError(
            f"The {quantity} of {model} may depend on its size, and was not found without it: give population=."
        ) from None
    if not math.isclose(small, large, rel_tol=1e-6, abs_tol=1e-8):
        raise InputError(
            f"The {quantity} of {model} depends on its size: {float(small):.3g} among {_SIZES[0]:,} people, and "
            f"{float(large):.3g} among {_SIZES[1]:,}. Give population=."
        )
    return large


class RareInfection:
    """`factors` are those on contacts and on all transmission, as `At` takes them."""

    def __init__(self, model: Model, population: object, initial: object, factors: Mapping[str, Any]) -> None:
        self.model = model
        changes = [At(0, **factors)] if factors else []
        self.setting = check_setting(model, population=population, initial=initial, days=1, interventions=changes)
        self.events = np.zeros((len(changes), 3))  # the first intervention, on day 0 of the only job
        self.plan = make_plan(model, self.setting)
        self.layout = layout = self.plan.layout
        self.plan.check_size(layout.size)
        self.sizes = np.full(layout.size, self.setting.people)  # of the group that each state is in
        if layout.mixing:
            own = range(len(layout.own_states))
            self.sizes[layout.in_every_group(own)] = layout.mixing.sizes.repeat(len(own))
        # A total that a rate reads is part of the state, as when doses stop once a stock is gone.
        forgotten = (layout.totals - layout.read_by_rates) | set(layout.columns["infections"])
        self.carried = np.array([bool(name) and place not in forgotten for place, name in enumerate(layout.states)])
        if not layout.onsets or not layout.cases:
            raise InputError(f"{model} has no Infection, so nothing in it grows: declare one.")

    def run(self, state: np.ndarray, days: float, atol: float, rtol: float = RTOL) -> np.ndarray:
        """The full states, links included, at the start, middle and end. An empty `state` is the setting's start."""
        plan = dataclasses.replace(self.plan, times=np.array([0, days / 2, days])).compiled(state)
        states, (events, endings, _) = core.solve(
            self.layout.subject, chosen_instruction_set(), plan, rtol, atol, AUTO, len(self.sizes)
        )
        if endings[0, FAILURE]:
            raise explain(self.model, self.setting, self.plan, Output(states, {}, events, endings), 0)
        return states

    def without_disease(self) -> np.ndarray:
        """The state at which people settle. Tests keep some of them isolated even so, and vaccines make some immune."""
        size = self.sizes[self.sizes > 0].min()
        state = np.where(self.carried, self.run(np.empty(0), 0, 1)[0], 0)
        for days in 16 * 2.0 ** np.arange(16):
            _, middle, state = np.where(self.carried, self.run(state, days, size * RTOL / 100), 0)
            if state[sorted(self.layout.cases)].any():
                raise InputError(
                    f"{self.model} has cases before any is added, so infection is never rare: import "
                    "none, leave them out of initial, and put the susceptible stage first."
                )
            if (np.abs(state - middle) <= 10 * SETTLED * self.sizes).all():
                return state
        raise SolverError(
            f"With no infection, {self.model} never settles: shorten its longest durations, or raise any limit."
        )

    def warn_of_empty_sources(self) -> None:
        layout = self.layout
        if self.setting.initial or not isinstance(layout.runs_as, Form):
            return
        reached = layout.runs_as.reached_from_first()
        unreached = (source for source, _ in layout.onsets if source not in reached)
        if empty := {layout.own_states[source].partition("#")[0] for source in unreached}:
            checks.warn(
                f"The growth of {self.model} counts nobody in {', '.join(sorted(empty)[:8])}, to which no flow leads: "
                "to put people there, give population= and initial=."
            )
