"""Warnings for a run that finished, but left what its engine can describe."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..base import checks
from ..models.seirtti import REMEMBERS_TOO_MANY
from ..results.output import BELOW_ZERO, CASES_DIED_OUT, EVENT_DAY, INTERVENTION, NOBODY_TO_IMPORT, Output
from ..setting.axes import whole_of
from .generations import might_grow_after
from .head_starts import FIRST_HEAD_START, warn_of_head_starts
from .plan import Plan

_VALUES_SHOWN, _MOST_LOOKED_INTO = 6, 1000


def warn_of_alarms(plan: Plan, output: Output, may_be_below_zero: bool = True) -> None:
    """A single solve raises an alarm if any count is below zero, and so need not be searched for one."""
    alarms, has_overdrawn = output.alarms, False
    if alarms is not None and len(alarms):
        kinds = alarms[:, INTERVENTION]
        raised = set(kinds.tolist())
        if min(raised) <= FIRST_HEAD_START:
            warn_of_head_starts(plan, output, alarms[kinds <= FIRST_HEAD_START])
        if NOBODY_TO_IMPORT in raised:
            when = _when(alarms[kinds == NOBODY_TO_IMPORT], output)
            checks.warn(
                f"Fewer cases were imported than were asked for, from {when}: "
                "each is one of the free susceptibles, and too few were left. Import fewer, or end them sooner."
            )
        if CASES_DIED_OUT in raised and len(doubtful := _that_might_return(plan, alarms[kinds == CASES_DIED_OUT])):
            when = _when(doubtful, output)
            checks.warn(
                f"The infection died out, at least in one group or strain, on {when}: "
                "its cases fell below 1e-280, too few to follow. It might have grown again later. To let it return, "
                "import cases, as with At(0, import_rate=0.001)."
            )
        may_be_below_zero |= BELOW_ZERO in raised
        has_overdrawn = max(raised) >= 0 and _warn_of_overdrafts(plan, alarms[kinds >= 0])
    if may_be_below_zero and not has_overdrawn and (count := count_below_zero(plan, output)):
        checks.warn(f"{count}, so the results from then on are wrong. Give a smaller rtol and atol.")


def _that_might_return(plan: Plan, alarms: np.ndarray) -> np.ndarray:
    """The core only knows that something changed after each extinction. The first few are looked into."""
    looked_into = [might_grow_after(plan, int(job), day) for job, day, _ in alarms[:_MOST_LOOKED_INTO].tolist()]
    return np.delete(alarms, np.flatnonzero(np.logical_not(looked_into)), axis=0)


def _when(alarms: np.ndarray, output: Output) -> str:
    runs = f", in {len(alarms):,} of {len(output.endings):,} runs" if len(output.endings) > 1 else ""
    return f"day {alarms[:, EVENT_DAY].min():.5g}{runs}"


def count_below_zero(plan: Plan, output: Output, times: slice = slice(None)) -> str:
    """Says which count is first well below zero, if any is. The default tolerances allow far less."""
    people = plan.row["population"]
    if "population" in plan.varied:
        people = plan.values[:, plan.varied.index("population")].max()
    lowest, table = -max(min(1e-6 * people, 1), 1e-8 * people), output.table[..., times]
    if table.dtype != float or table.min(initial=0) >= lowest or not (is_below := table < lowest).any():
        return ""
    time = is_below.any(axis=(0, 1)).argmax()
    row, job = np.argwhere(is_below[..., time])[0]
    holding = [name for name, rows in output.columns.items() if row in rows]
    name = min(holding, key=lambda name: (len(output.columns[name]), len(name)), default="A count")
    deepest = np.nanmin(table[row, job])
    return f"{name} goes below zero by day {plan.times[time]:g}{_at_values(plan, job)}, as far as {deepest:.3g}"


def _at_values(plan: Plan, job: int) -> str:
    values = ", ".join(f"{value:g}" for value in plan.values[job][:_VALUES_SHOWN])
    if plan.values.shape[1] > _VALUES_SHOWN:
        values += ", ..."
    return f" (at the swept values {values})" if values else ""


def _warn_of_overdrafts(plan: Plan, alarms: np.ndarray) -> bool:
    """SEIR-TTI's published equations can remember more contacts than there are people. Returns whether it warned."""
    texts, traces = list(plan.layout.alarms), _traces(plan)
    first: dict[str, tuple[float, int]] = {}
    for job, day, alarm in alarms.tolist():
        text = texts[int(alarm)]
        if text not in first and (text != REMEMBERS_TOO_MANY or traces[int(job)]):  # or else CIS moves nobody
            first[text] = day, int(job)

    def said(text: str) -> str:
        day, job = first[text]
        return f"{text} by day {day:.4g}{_at_values(plan, job)}"

    # Those who let the milder warning pass must still hear of a compartment below zero.
    for group in ([text for text in first if text != REMEMBERS_TOO_MANY], first.keys() & {REMEMBERS_TOO_MANY}):
        if group:
            checks.warn(
                f"{', and '.join(map(said, group))}: the published equations then isolate people who are not there, "
                'and can take other compartments below zero. Use closure="pairs".'
            )
    return bool(first)


def _traces(plan: Plan) -> list[bool]:
    """For each scenario, whether all three rates of tracing are ever above 0."""
    ever: dict[object, Any] = {"theta": False, "eta": False, "chi": False}
    for slot, values in (plan.row | dict(zip(plan.varied, plan.values.T, strict=True))).items():
        whole = whole_of(slot)
        if (name := whole[1] if isinstance(whole, tuple) else whole) in ever:
            ever[name] = ever[name] | (values > 0)
    followed = {parameter for item in plan.interventions if item.table for parameter, _, _ in item.changes}
    ever |= {name: True for name in ever if plan.layout.parameters.index(str(name)) in followed}
    every = ever["theta"] & ever["eta"] & ever["chi"]
    return every.tolist() if isinstance(every, np.ndarray) else [every] * len(plan.values)
