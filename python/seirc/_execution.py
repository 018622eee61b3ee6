"""Runs jobs on this machine's threads, or in parts on an executor."""

from __future__ import annotations

import concurrent.futures
import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import _checks
from ._engines import Jobs, Progress
from ._output import JOB, Output
from ._plan import Plan
from ._progress import progress_bar
from ._resources import check_output_size, thread_count
from .errors import InputError, shown

_PARTS = 64  # enough to balance a few dozen workers, and to lose little with one
_MOST_NUMBERS_IN_A_PART = 2**24


def execute(jobs: Jobs, *, threads: object, executor: object, progress: object) -> Output:
    count = len(jobs.plan.values) * jobs.replicates
    numbers = check_jobs_fit(jobs.plan, jobs.keep, count)
    workers = thread_count(1 if threads is None and executor is not None else threads)
    with progress_bar(progress, count, jobs.label) as update:
        if executor is None:
            return jobs.run(workers, update)
        size = max(min(count // _PARTS, _MOST_NUMBERS_IN_A_PART // numbers), 1)
        return _on_executor(_as_executor(executor), jobs, size, workers, update)


def check_execution(threads: object, executor: object, progress: object) -> None:
    """For work that turns out too small to need them."""
    thread_count(threads)
    if executor is not None:
        _as_executor(executor)
    if progress is not None:
        _checks.flag("progress", progress)


def check_jobs_fit(plan: Plan, keep: list[str] | None, count: int) -> int:
    """Returns how many numbers each job leaves."""
    numbers = (len(plan.layout.selection(keep)[0]) + 1) * len(plan.times) + 16
    check_output_size(count * numbers, "run fewer, report less often with step=, or name what you need in keep=")
    return numbers


def _as_executor(executor: Any) -> concurrent.futures.Executor:
    if hasattr(executor, "get_executor"):  # a Dask Client
        executor = executor.get_executor(pure=False)
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise InputError(
            f"executor={shown(executor)} cannot take work: give a concurrent.futures executor or a Dask Client."
        )
    return executor


def _parts(jobs: Jobs, size: int) -> Iterator[tuple[int, Jobs]]:
    """Runs of about `size` consecutive jobs, each with the number of its first."""
    scenarios, runs = range(len(jobs.plan.values)), range(jobs.replicates)
    scenarios_each = max(size // len(runs), 1)
    for scenario in scenarios[::scenarios_each]:
        for run in runs[::size]:
            part = jobs.part(scenarios[scenario : scenario + scenarios_each], runs[run : run + size])
            yield scenario * len(runs) + run, part


def _run_part(part: Jobs, threads: int) -> Output:
    return part.run(threads, lambda done: None)


def _on_executor(
    executor: concurrent.futures.Executor, jobs: Jobs, size: int, threads: int, update: Progress
) -> Output:
    count = len(jobs.plan.values) * jobs.replicates
    pending: dict[concurrent.futures.Future[Output], int] = {}
    try:
        for first, part in _parts(jobs, size):
            pending[executor.submit(_run_part, part, threads)] = first
        whole = None
        lists: dict[int, tuple[np.ndarray, np.ndarray | None]] = {}
        done = 0
        for future in concurrent.futures.as_completed(pending):
            first, output = pending.pop(future), future.result()
            whole = whole or _room_for(count, output)
            place = slice(first, first + len(output.endings))
            whole.table[:, place], whole.endings[place] = output.table, output.endings
            if whole.rt is not None:
                whole.rt[place] = output.rt
            events = output.events.copy()  # what a worker sends may be read-only
            events[:, JOB] += first
            lists[first] = events, output.cases
            update(done := done + len(output.endings))
    finally:
        for future in pending:
            future.cancel()
    assert whole is not None
    all_events, all_cases = zip(*(lists[first] for first in sorted(lists)), strict=True)
    cases = None if whole.cases is None else np.concatenate(all_cases)
    return dataclasses.replace(whole, events=np.concatenate(all_events), cases=cases)


def _room_for(count: int, like: Output) -> Output:
    rows, _, times = like.table.shape
    return dataclasses.replace(
        like,
        table=np.empty((rows, count, times), like.table.dtype),
        endings=np.empty((count, like.endings.shape[1])),
        rt=None if like.rt is None else np.empty((count, times)),
    )
