"""Runs of the agents."""

from __future__ import annotations

import secrets
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _checks, limits
from ._engines import AgentJobs
from ._execution import execute
from ._failures import explain
from ._plan import make_plan
from .errors import InputError, shown
from .interventions import At, When
from .models import Model
from .models.base import check_model
from .results import Result
from .setting import check_setting

Seed = int | np.random.SeedSequence


def simulate(
    model: Model,
    *,
    population: float,
    initial: Mapping[str, float],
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
    replicates, seed, line_list = check_replicates(replicates), check_seed(seed), _checks.flag("line_list", line_list)
    plan = make_plan(model, setting, agents=True)
    jobs = AgentJobs(plan, None, seed, replicates or 1, line_list)
    output = execute(jobs, threads=threads, executor=executor, progress=progress)
    for job in output.failed_jobs():
        raise explain(model, setting, plan, output, job)
    return Result(model, setting, "agents", {"replicates": replicates, "seed": seed, "line_list": line_list}, output)


def check_replicates(replicates: object) -> int | None:
    return None if replicates is None else _checks.whole("replicates", replicates, 1, limits.REPLICATES)


def check_seed(seed: object) -> Seed:
    if seed is None:
        return secrets.randbits(53)  # survives a spreadsheet or JSON reader that holds it as a float
    if isinstance(seed, np.random.SeedSequence):
        return seed
    if isinstance(seed, bool) or not isinstance(seed, (int, np.integer)) or not 0 <= int(seed) < 2**256:
        raise InputError(f"seed={shown(seed)} is not a seed: give an integer of at least 0, or a SeedSequence.")
    return int(seed)
