"""Words for a run that the core gave up on."""

from __future__ import annotations

from typing import Any, cast

import numpy as np

from ..base.errors import ImpossibleRateError, InputError, OutOfMemoryError, SolverError, abridged
from ..models import DeclaredModel, Model
from ..results.output import (
    BACKWARD_TRACING,
    CHATTER,
    CULPRIT,
    FAILURE,
    IMPLICIT_STEPS,
    IMPOSSIBLE_RATES,
    INTERVENTION,
    LAST_DAY,
    OUT_OF_MEMORY,
    TOO_BUSY,
    TOO_LARGE_TO_FACTOR,
    TOO_STIFF,
    Output,
)
from ..setting.setting import Setting
from .alarms import count_below_zero
from .plan import Plan

_MANY_PHASES = 100  # each is left that many times as fast as its stage
NO_BACKWARD_TRACING = (
    "A Trace has infector above 0, and the equations cannot trace backward: run the agents, with seirc.simulate or "
    'engine="agents", or set it to 0.'
)


def explain(model: Model, setting: Setting, plan: Plan, output: Output, job: int) -> SolverError:
    refuse_backward_tracing(output)
    ending = output.endings[job]
    day = f"day {ending[LAST_DAY]:.6g}"
    applied = (events := output.events_of(job))[:, INTERVENTION].astype(int).tolist()
    if ending[FAILURE] == OUT_OF_MEMORY:
        return OutOfMemoryError(
            f"The run needed more memory than is free, on {day}: use a smaller population, fewer threads, "
            "or no line_list."
        )
    if ending[FAILURE] == TOO_LARGE_TO_FACTOR:
        return SolverError(
            f"method='radau' would need too much memory for these {plan.layout.size:,} equations: leave method out, "
            "or use fewer groups or states."
        )
    if ending[FAILURE] == CHATTER:
        culprits = " and ".join(repr(setting.interventions[index]) for index in sorted(set(applied[-8:])))
        return SolverError(
            f"Thresholds chatter without end on {day}: {culprits} keep undoing each other. "
            "Leave a wider gap between their levels, or use once=True."
        )
    values = plan.parameters(job * len(plan.values) // len(output.endings), events, ending[LAST_DAY])
    if ending[FAILURE] == IMPOSSIBLE_RATES:
        moment = f"On {day}, after {setting.interventions[applied[-1]]!r}" if applied else f"On {day}"
        if isinstance(model, DeclaredModel):
            return ImpossibleRateError(f"{moment}. {model._structure.numbers.blame(int(ending[CULPRIT]), values)}")
        return SolverError(
            f"{moment}, cfr is above the share of infections that turn severe, (1 - p_a)(1 - p_m): "
            "set the three together."
        )
    if ending[FAILURE] == TOO_STIFF and output.columns and len(output.endings) == 1:
        reported = slice(np.searchsorted(plan.times, ending[LAST_DAY]))
        if count := count_below_zero(plan, output, reported):
            return SolverError(f"{count}, and the equations cannot go on after {day}. Give a smaller rtol and atol.")
    trouble = "The agents have too many events" if ending[FAILURE] == TOO_BUSY else "The equations are too stiff"
    never_implicit = ending[FAILURE] == TOO_STIFF and not ending[IMPLICIT_STEPS]
    other = " If you gave method='tsit5', leave it out." if never_implicit else ""
    return SolverError(f"{trouble} to finish, from {day}. {_likely_cause(model, values)}, or run fewer days.{other}")


def refuse_backward_tracing(output: Output) -> None:
    if BACKWARD_TRACING in output.endings[:, FAILURE]:
        raise InputError(NO_BACKWARD_TRACING)


def _likely_cause(model: Model, values: dict[str, Any]) -> str:
    if isinstance(model, DeclaredModel):
        suspects = [f"{abridged(number.owner)}, {why}" for number, why in model._structure.numbers.suspects(values)]
        shapes = model._structure.declaration.shapes
        phased = [f"the {count:,} phases of {stage}" for stage, count in shapes.items() if count > _MANY_PHASES]
        return f"The likely cause is {'; or '.join(phased[:2] + suspects)}: slow it"
    units = {name: about.unit for name, about in model.describe().items() if name in values}
    values = {name: (np.min if unit == "days" else np.max)(values[name]) for name, unit in units.items()}
    name = _fastest(model, values)
    remedy = "longer" if model.describe()[name].unit == "days" else "smaller"
    return (
        f"The likely cause is {name}={values[name]:g}, which makes one process far faster than the epidemic: "
        f"make it {remedy}"
    )


def _fastest(model: Model, values: dict[str, float]) -> str:
    """The parameter that speeds a process up the most, measured against its default."""

    def speed(name: str) -> float:
        about = model.describe()[name]
        if about.high == 1 or name == "tau_n":  # shares and delays can make nothing fast
            return 0
        return 1 / values[name] if about.unit == "days" else values[name] / max(cast(float, about.default), 1)

    return max(values, key=speed)
