"""The reproduction number on each day of a run."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...base import checks
from ...base.errors import InputError
from ...base.resources import thread_count
from ...engines.equations import check_method
from ...engines.generations import ratios_by_day
from ...engines.jobs import EquationJobs
from ...engines.layout import Layout
from ...engines.layouts import layout_of
from ...engines.plan import Plan, make_plan
from ...models import SEIRTTI
from ...results import Result, SweepResult
from ...results.output import JOB, Output
from ...setting.population import Population

_NUMBERS_AT_ONCE = 2**22


def reproduction_by_day(result: Result, threads: object = None) -> np.ndarray:
    """In the shape of the result's series."""
    plan, workers = _plan_of(result), thread_count(threads)
    layout, jobs = plan.layout, len(result._output.endings)
    replicates = jobs // len(plan.values)
    rows = _rows_of_agents(result, layout) if result.engine == "agents" else None
    own_states = (state for state, name in enumerate(layout.own_states[: layout.reported]) if name)
    unreported = [] if rows is None else sorted(set(layout.in_every_group(own_states)) - rows.keys() - layout.totals)

    parts, unsettled = [], 0
    for part in _parts(jobs, layout.reported * len(plan.times)):
        if rows is None:
            states, events = _solved_again(result, plan.part(part), workers)
        else:
            states, events = _counted(result._output, part, rows, layout.reported)
        parts.append(ratios_by_day(plan, events, states, [job // replicates for job in part], unreported, workers))
        unsettled += (np.isnan(parts[-1]) & ~np.isnan(states[..., 0])).sum()
    if unsettled:
        checks.warn(
            f"R is NaN at {unsettled:,} times, at which the generations did not settle. If groups hardly meet and have "
            "nearly one R, take each alone."
        )
    return np.concatenate(parts).reshape(*result._shape, -1)


def _plan_of(result: Result) -> Plan:
    """The run as the equations would take it."""
    model, population = result.model, result.setting.population
    if isinstance(population, Population) and population.networks:
        raise InputError(
            "reproduction() follows cases by the equations, which take no networks. Count each case's offspring in a "
            "line list instead."
        )
    if isinstance(model, SEIRTTI) and result.engine == "agents":
        model = model.replace(closure="pairs")  # the agents have real links, whatever the closure
    plan = make_plan(model, result.setting)
    if not plan.layout.onsets:
        raise InputError(f"{model} has no Infection, so it has no reproduction number: declare one.")
    if not isinstance(result, SweepResult):
        return plan
    values = result.coords.values()
    columns = np.meshgrid(*values, indexing="ij") if "grid" in result.options else values
    return plan.vary({axis.slot: column.ravel() for axis, column in zip(result._swept, columns, strict=True)})


def _parts(jobs: int, numbers_each: int) -> Iterator[range]:
    size = max(_NUMBERS_AT_ONCE // numbers_each, 1)
    return (range(first, min(first + size, jobs)) for first in range(0, jobs, size))


def _solved_again(result: Result, plan: Plan, threads: int) -> tuple[np.ndarray, np.ndarray]:
    """Every state as [job, time, state], and the events. A result need not have kept them all."""
    options = result.options
    jobs = EquationJobs(plan, None, options["rtol"], options["atol"], method=check_method(options.get("method")))
    output = jobs.run_keeping([(state,) for state in range(plan.layout.reported)], {}, threads, lambda done: None)
    output.blank_failures()
    return output.table.transpose(1, 2, 0), output.events


def _rows_of_agents(result: Result, layout: Layout) -> dict[int, list[int]]:
    """For each state of the equations, the rows of the agents' table that add up to it."""
    if result.options.get("keep") or not result.options.get("by_group", True):
        raise InputError(
            "reproduction() needs the agents' count of every compartment in every group: sweep with no keep= and no "
            "by_group=."
        )
    agents = layout_of(result.model, True, result.setting.population, bool(layout.mixing))
    stored = result._output.columns
    row_of = {
        state: row
        for name in agents.columns
        if name != "Rt"
        for state, row in zip(agents.columns[name], stored[name], strict=True)
    }
    rows: dict[int, list[int]] = {}
    for state, row in row_of.items():
        name = agents.states[state]
        if name not in layout.places:  # SEIR-TTI's agents keep apart those who will never be tested
            name = name.removesuffix("_untested")
        rows.setdefault(layout.places[name], []).append(row)
    return rows


def _counted(output: Output, jobs: range, rows: dict[int, list[int]], width: int) -> tuple[np.ndarray, np.ndarray]:
    """Those jobs' states as [job, time, state], and their events."""
    table = output.table[:, jobs.start : jobs.stop]
    states = np.zeros((*table.shape[1:], width))
    for state, own in rows.items():
        states[..., state] = table[own].sum(axis=0)
    events = output.events[slice(*np.searchsorted(output.events[:, JOB], (jobs.start, jobs.stop)))].copy()
    events[:, JOB] -= jobs.start
    return states, events
