"""Runs of the agents."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ..base import checks, limits
from ..base.seeds import Seed, check_seed
from ..models import Model
from ..models.base import check_model
from ..results import Result
from ..setting.interventions import At, When
from ..setting.population import Population
from ..setting.setting import check_setting
from .execution import execute
from .failures import explain
from .jobs import AgentJobs
from .plan import make_plan


def simulate(
    model: Model,
    *,
    population: float | Population,
    initial: Mapping[str, Any],
    days: float = 365,
    interventions: Iterable[At | When] = (),
    step: float = 1,
    start: Any = None,
    replicates: int | None = None,
    seed: Seed | None = None,
    line_list: bool = False,
    threads: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Result:
    """Simulates the model person by person, exactly, in continuous time.

    The setting is as for `solve`. With `replicates`, arrays gain a first axis of runs. For one `seed`, run k is
    the same whatever the threads, the executor, the step or the number of replicates. Without a seed, one is
    drawn and kept as `result.seed`. `line_list=True` records every infection in `result.line_list`.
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
    replicates, seed, line_list = check_replicates(replicates), check_seed(seed), checks.flag("line_list", line_list)
    plan = make_plan(model, setting, agents=True)
    jobs = AgentJobs(plan, None, seed, replicates or 1, line_list)
    output = execute(jobs, threads=threads, executor=executor, progress=progress)
    for job in output.failed_jobs():
        raise explain(model, setting, plan, output, job)
    return Result(model, setting, "agents", {"replicates": replicates, "seed": seed, "line_list": line_list}, output)


def check_replicates(replicates: object) -> int | None:
    return None if replicates is None else checks.whole("replicates", replicates, 1, limits.REPLICATES)
