"""Words for a run that the core gave up on."""

from __future__ import annotations

from ._output import CHATTER, FAILURE, IMPOSSIBLE_RATES, INTERVENTION, LAST_DAY, OUT_OF_MEMORY, Output
from ._plan import Plan
from .errors import OutOfMemoryError, SolverError
from .models import Model
from .setting import Setting


def explain(model: Model, setting: Setting, plan: Plan, output: Output, job: int) -> SolverError:
    ending = output.endings[job]
    day = f"day {ending[LAST_DAY]:.6g}"
    applied = output.events_of(job)[:, INTERVENTION].astype(int).tolist()
    if ending[FAILURE] == OUT_OF_MEMORY:
        return OutOfMemoryError(
            f"The run needed more memory than is free, on {day}: use a smaller population, fewer threads, "
            "or no line_list."
        )
    if ending[FAILURE] == CHATTER:
        culprits = " and ".join(repr(setting.interventions[index]) for index in sorted(set(applied[-8:])))
        return SolverError(
            f"Thresholds chatter without end on {day}: {culprits} keep undoing each other. "
            "Leave a wider gap between their levels, or use once=True."
        )
    if ending[FAILURE] == IMPOSSIBLE_RATES:
        cause = f", after {setting.interventions[applied[-1]]!r}" if applied else ""
        return SolverError(
            f"On {day}{cause}, cfr is above the share of infections that turn severe, (1 - p_a)(1 - p_m): "
            "set the three together."
        )
    row = plan.scenario(job * len(plan.values) // len(output.endings))
    values = {name: row[name] for name in plan.layout.parameters}
    for index in applied:
        values |= {name: row[index, name] for name in setting.interventions[index].changes}
    name = _fastest(model, values)
    remedy = "longer" if model.describe()[name].unit == "days" else "smaller"
    return SolverError(
        f"The equations are too stiff to finish, from {day}. The likely cause is {name}={values[name]:g}, which makes "
        f"one process far faster than the epidemic: make it {remedy}, or solve fewer days."
    )


def _fastest(model: Model, values: dict[str, float]) -> str:
    """The parameter that speeds a process up the most, measured against its default."""

    def speed(name: str) -> float:
        about = model.describe()[name]
        if about.high == 1 or name == "tau_n":  # shares and delays can make nothing fast
            return 0
        return 1 / values[name] if about.unit == "days" else values[name] / max(float(about.default), 1)

    return max(values, key=speed)
