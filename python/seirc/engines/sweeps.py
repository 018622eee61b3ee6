"""Many scenarios in one call."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from ..base import checks, limits
from ..base.errors import InputError, shown
from ..base.frames import as_pandas, is_frame
from ..base.seeds import Seed, check_seed
from ..models import Model
from ..models.base import check_model
from ..results import SweepResult
from ..setting.axes import Axis, find_axes
from ..setting.following import AnyIntervention
from ..setting.population import Population
from ..setting.replacing import Draws, warn_of_replaced
from ..setting.setting import Setting, check_setting
from .agents import check_replicates
from .alarms import warn_of_alarms
from .equations import check_method, check_tolerances, solver_options
from .execution import check_jobs_fit, execute
from .failures import explain
from .jobs import AgentJobs, EquationJobs, Jobs
from .plan import Plan, make_plan

ENGINES = ("equations", "agents")


def sweep(
    model: Model,
    *,
    grid: Mapping[str, Any] | None = None,
    samples: Mapping[str, Any] | None = None,
    keep: Iterable[str] | None = None,
    by_group: bool = True,
    population: float | Population,
    initial: Mapping[str, Any],
    days: float = 365,
    interventions: Iterable[AnyIntervention] = (),
    step: float = 1,
    start: Any = None,
    engine: str = "equations",
    rtol: float | None = None,
    atol: float | None = None,
    method: str | None = None,
    replicates: int | None = None,
    seed: Seed | None = None,
    independent: bool = False,
    threads: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> SweepResult:
    """Runs every combination of the values in `grid`, or each row of the paired `samples`, which may be a table.

    Their keys are parameters, `population`, `initial.I`, or a part of an intervention: `lockdown.d_q` and
    `lockdown.time` for one with `name="lockdown"`, and `interventions[0].d_q` for any. Only the names in `keep`
    are stored (by default, all). A scenario that fails is NaN, and is listed in `result.failures`.

    With groups, `cfr[75+]` is one group's value, and `closure.contacts[school]` an intervention's factor on a setting.
    `networks[home].traced` and `networks[home].share` are a network's numbers. What is kept is kept for each group,
    unless `by_group=False`.

    With `engine="agents"`, each scenario has `replicates` runs from `seed`. Run k draws on the same random stream in
    every scenario, so that it equals run k of `simulate`. `independent=True` gives every run of every scenario its own.

    `threads`, `executor` and `progress` are as for `simulate`, and the other arguments as for `solve`.
    """
    agents = checks.one_of("engine", engine, ENGINES) == "agents"
    setting = check_setting(
        check_model(model),
        population=population,
        initial=initial,
        days=days,
        step=step,
        start=start,
        interventions=interventions,
        agents=agents,
    )
    independent, by_group = checks.flag("independent", independent), checks.flag("by_group", by_group)
    unused = (
        {"rtol": rtol, "atol": atol, "method": method}
        if agents
        else {"replicates": replicates, "seed": seed, "independent": independent or None}
    )
    refuse_unused(unused, engine)

    plan = make_plan(model, setting, agents)
    keep = None if keep is None else checks.names("keep", keep, plan.layout.columns)
    kind, axes, values, plan = _scenarios(
        model, setting, plan, grid, samples, agents, lambda count: check_jobs_fit(plan, keep, by_group, count)
    )
    if setting.interventions and not isinstance(samples, Draws):
        warn_of_replaced(axes, setting, constant=[name for name in values if not np.ptp(values[name])])
    options: dict[str, Any] = {kind: values, "keep": keep, "engine": engine} | ({} if by_group else {"by_group": False})
    jobs: Jobs
    if agents:
        options |= {"replicates": check_replicates(replicates), "seed": check_seed(seed), "independent": independent}
        jobs = AgentJobs(
            plan,
            options["keep"],
            options["seed"],
            options["replicates"] or 1,
            own_streams=independent,
            by_group=by_group,
        )
    else:
        jobs = EquationJobs(plan, keep, *check_tolerances(rtol, atol, plan), by_group, check_method(method))
        options |= solver_options(jobs.rtol, jobs.atol, jobs.method)
    output = execute(jobs, threads=threads, executor=executor, progress=progress)
    output.blank_failures()
    errors = [str(explain(model, setting, plan, output, job)) for job in output.failed_jobs()]
    result = SweepResult(model, setting, engine, options, output, errors)
    if errors:
        checks.warn(f"{len(errors)} of {len(output.endings)} runs failed, and are NaN. The first: {result.failures[0]}")
    warn_of_alarms(plan, output)
    return result


def refuse_unused(arguments: Mapping[str, object], engine: str) -> None:
    for name, value in arguments.items():
        if value is not None:
            raise InputError(f"{name}={shown(value)} has no use with engine={engine!r}: drop it, or change the engine.")


def _scenarios(
    model: Model,
    setting: Setting,
    plan: Plan,
    grid: object,
    samples: object,
    agents: bool,
    check_count: Callable[[int], object],
) -> tuple[str, list[Axis], dict[str, np.ndarray], Plan]:
    if (grid is None) == (samples is None):
        raise InputError("sweep needs either grid= (every combination) or samples= (paired values): give exactly one.")
    kind, given = ("grid", grid) if samples is None else ("samples", samples)
    if is_frame(given) and not isinstance(given, Mapping):
        table = as_pandas(given)
        if table.columns.has_duplicates:
            repeated = table.columns[table.columns.duplicated()][0]
            raise InputError(f"{kind} has two columns for {shown(repeated)}: keep one.")
        given = dict(table.items())
    given = checks.mapping(kind, given, "{'R0': [2, 2.5, 3]}")
    if not 0 < len(given) <= (limits.GRID_AXES if kind == "grid" else math.inf):
        raise InputError(f"{kind} has {len(given)} names: give at least one, and at most {limits.GRID_AXES} in a grid.")
    axes = find_axes(model, setting, list(given), kind)
    values = {axis.name: axis.checked(given[axis.name], setting, agents).copy() for axis in axes}
    lengths = {name: len(column) for name, column in values.items()}
    if kind == "samples" and len(set(lengths.values())) > 1:
        raise InputError(f"samples has lists of different lengths, {lengths}: make them equal, or use grid=.")
    count = math.prod(lengths.values()) if kind == "grid" else max(lengths.values())
    if count > limits.SCENARIOS:
        raise InputError(f"{kind} makes {count:,} scenarios: give at most {limits.SCENARIOS:,} in one call.")
    check_count(count)
    columns = np.meshgrid(*values.values(), indexing="ij", copy=False) if kind == "grid" else values.values()
    slots = {axis.slot: column.ravel() for axis, column in zip(axes, columns, strict=True)}
    return kind, axes, values, plan.vary(slots)
