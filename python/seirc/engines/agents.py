"""Runs of the agents."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

from ..base import checks, limits
from ..base.errors import InputError, abridged
from ..base.seeds import Seed, check_seed
from ..models import DeclaredModel, Model
from ..models.base import check_model
from ..results import Result
from ..results.output import Output
from ..setting.following import AnyIntervention
from ..setting.population import Population
from ..setting.setting import Setting, check_setting
from .alarms import warn_of_alarms
from .execution import execute
from .failures import explain
from .jobs import AgentJobs
from .plan import Plan, make_plan


def simulate(
    model: Model,
    *,
    population: float | Population,
    initial: Mapping[str, Any],
    days: float = 365,
    interventions: Iterable[AnyIntervention] = (),
    step: float = 1,
    start: Any = None,
    replicates: int | None = None,
    seed: Seed | None = None,
    line_list: bool = False,
    stop_at: int | None = None,
    threads: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Result:
    """Simulates the model person by person, exactly, in continuous time.

    `population`, `initial`, `days`, `interventions`, `step` and `start` are as for `solve`, with whole people, who
    may also have networks. With `replicates`, arrays gain a first axis of runs. For one `seed`, run k is
    the same whatever the threads, the executor, the step or the number of replicates. Without a seed, one is
    drawn and kept as `result.seed`. `line_list=True` records every infection in `result.line_list`. Where a few first
    cases are spread over groups, each run draws its own.

    `stop_at` ends each run once it has had so many cases, those of day 0 included. Its series are NaN from then on,
    and `result.stopped` has the day.

    The runs are shared among `threads`, by default one for each core; or else go to `executor`, one of
    `concurrent.futures` or a Dask `Client`. `progress` turns the bar on or off: by default it appears after a second,
    in a terminal or a notebook.
    """
    setting = check_setting(
        check_model(model),
        population=population,
        initial=initial,
        days=days,
        step=step,
        start=start,
        interventions=interventions,
        agents=True,
    )
    plan = make_plan(model, setting, agents=True)
    how = {"threads": threads, "executor": executor, "progress": progress}
    return run_plan(model, setting, plan, replicates, check_seed(seed), line_list, stop_at, **how)


def run_plan(
    model: Model,
    setting: Setting,
    plan: Plan,
    replicates: object,
    seed: Seed,
    line_list: object = False,
    stop_at: object = None,
    **how: object,
) -> Result:
    options: dict[str, Any] = {
        "replicates": check_replicates(replicates),
        "seed": seed,
        "line_list": checks.flag("line_list", line_list),
    }
    jobs = AgentJobs(plan, None, seed, options["replicates"] or 1, options["line_list"])
    if stop_at is not None:
        options["stop_at"] = check_stop(stop_at, plan)
        jobs = dataclasses.replace(jobs, most_infections=options["stop_at"] - first_cases(plan))
    output = finish(model, setting, jobs, **how)
    if stop_at is not None:
        output.blank_after_stops(plan.times)
    return Result(model, setting, "agents", options, output)


def finish(model: Model, setting: Setting, jobs: AgentJobs, **how: object) -> Output:
    """Runs jobs of which none may fail."""
    if jobs.line_list and isinstance(model, DeclaredModel) and (flows := model._structure.doubts.contagions):
        checks.warn(
            f"The cases of {abridged(flows[0][0])} have no infector in the line list, and are nobody's offspring: "
            "declare it as an Infection."
        )
    output = execute(jobs, **how)
    for job in output.failed_jobs():
        raise explain(model, setting, jobs.plan, output, job)
    warn_of_alarms(jobs.plan, output)
    return output


def first_cases(plan: Plan) -> int:
    return round(sum(plan.row[slot] for slot in plan.case_slots))


def check_stop(stop_at: object, plan: Plan) -> int:
    cases = checks.whole("stop_at", stop_at, 1, limits.POPULATION)
    if cases <= first_cases(plan):
        raise InputError(f"stop_at={cases} has been reached by the {first_cases(plan):,} cases of day 0: give more.")
    return cases


def check_replicates(replicates: object) -> int | None:
    return None if replicates is None else checks.whole("replicates", replicates, 1, limits.REPLICATES)
