"""The reproduction number on each day of a run."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...base import checks
from ...base.errors import InputError
from ...base.resources import thread_count
from ...engines.equations import check_method
from ...engines.generations import ratios_by_day
from ...engines.jobs import EquationJobs
from ...engines.layout import Layout, Sums
from ...engines.layouts import layout_of
from ...engines.plan import Plan, make_plan
from ...models import SEIRTTI
from ...results import Result, SweepResult
from ...results.output import JOB, Output
from ...setting.population import Population

_NUMBERS_AT_ONCE = 2**22
_States = Callable[[range], tuple[np.ndarray, np.ndarray]]  # some jobs' states as [job, time, state], and their events


def reproduction_by_day(result: Result) -> np.ndarray:
    """In the shape of the result's series."""
    plan, options, output = _plan_of(result), result.options, result._output
    if result.engine != "agents":
        method = check_method(options.get("method"))
        ratios = of_equations(EquationJobs(plan, None, options["rtol"], options["atol"], method=method))
        return ratios.reshape(*result._shape, -1)
    layout, rows = plan.layout, _rows_of_agents(result, plan.layout)
    own_states = (state for state, name in enumerate(layout.own_states[: layout.reported]) if name)
    unreported = sorted(set(layout.in_every_group(own_states)) - rows.keys() - layout.totals)
    ratios = _in_parts(
        plan, len(output.endings), lambda jobs: _counted(output, jobs, rows, layout.reported), unreported
    )
    return ratios.reshape(*result._shape, -1)


def of_equations(jobs: EquationJobs, threads: object = None, only_at: int | None = None) -> np.ndarray:
    """[scenario, time]; or NaN but `only_at` one time. It solves them again, as a result need not keep every state."""

    def solved(scenarios: range) -> tuple[np.ndarray, np.ndarray]:
        every_state: Sums = [(state,) for state in range(jobs.plan.layout.reported)]
        output = jobs.part(scenarios, range(1)).run_keeping(every_state, {}, thread_count(threads), lambda done: None)
        output.blank_failures()
        if only_at is not None:
            output.table[..., np.arange(len(jobs.plan.times)) != only_at] = np.nan
        return output.table.transpose(1, 2, 0), output.events

    return _in_parts(jobs.plan, len(jobs.plan.values), solved, [], threads)


def _in_parts(plan: Plan, jobs: int, states_of: _States, unreported: list[int], threads: object = None) -> np.ndarray:
    size, replicates = max(_NUMBERS_AT_ONCE // (plan.layout.reported * len(plan.times)), 1), jobs // len(plan.values)
    parts, unsettled = [], 0
    for part in (range(first, min(first + size, jobs)) for first in range(0, jobs, size)):
        states, events = states_of(part)
        scenarios = [job // replicates for job in part]
        parts.append(ratios_by_day(plan, events, states, scenarios, unreported, thread_count(threads)))
        unsettled += (np.isnan(parts[-1]) & ~np.isnan(states[..., 0])).sum()
    if unsettled:
        checks.warn(
            f"R is NaN at {unsettled:,} times, at which the generations did not settle. If groups hardly meet and have "
            "nearly one R, take each alone."
        )
    return np.concatenate(parts)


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
    if not isinstance(result, SweepResult):
        return plan
    values = result.coords.values()
    columns = np.meshgrid(*values, indexing="ij") if "grid" in result.options else values
    return plan.vary({axis.slot: column.ravel() for axis, column in zip(result._swept, columns, strict=True)})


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
        if name != "Rt" and name in stored  # older releases had fewer totals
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
    table = output.table[:, jobs.start : jobs.stop]
    states = np.zeros((*table.shape[1:], width))
    for state, own in rows.items():
        states[..., state] = table[own].sum(axis=0)
    events = output.events[slice(*np.searchsorted(output.events[:, JOB], (jobs.start, jobs.stop)))].copy()
    events[:, JOB] -= jobs.start
    return states, events
