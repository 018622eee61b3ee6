"""Runs jobs on this machine's threads, or in parts on an executor."""

from __future__ import annotations

from ..base import checks
from ..base.resources import check_output_size, thread_count
from ..results.output import Output
from .executors import as_executor, run_in_parts
from .jobs import Jobs
from .plan import Plan
from .progress import progress_bar

_PARTS = 64  # enough to balance a few dozen workers, and to lose little with one
_MOST_NUMBERS_IN_A_PART = 2**24


def execute(jobs: Jobs, *, threads: object = None, executor: object = None, progress: object = None) -> Output:
    count = len(jobs.plan.values) * jobs.replicates
    numbers = check_jobs_fit(jobs.plan, jobs.keep, jobs.by_group, count)
    workers = thread_count(1 if threads is None and executor is not None else threads)
    with progress_bar(progress, count, jobs.label) as update:
        if executor is None:
            return jobs.run(workers, update)
        size = max(min(count // _PARTS, _MOST_NUMBERS_IN_A_PART // numbers), 1)
        return run_in_parts(as_executor(executor), jobs, size, workers, update)


def check_execution(threads: object, executor: object, progress: object) -> None:
    """For work that turns out too small to need them."""
    thread_count(threads)
    if executor is not None:
        as_executor(executor)
    if progress is not None:
        checks.flag("progress", progress)


def check_jobs_fit(plan: Plan, keep: list[str] | None, by_group: bool, count: int) -> int:
    """Returns how many numbers each job leaves."""
    numbers = (len(plan.layout.selection(keep, by_group)[0]) + 1) * len(plan.times) + 16
    numbers += 5 * len(plan.interventions)  # each leaves an event, in the core and then in a table
    totals = ", with by_group=False" if by_group and plan.layout.mixing is not None else ""
    remedy = f"run fewer, report less often with step=, or in a sweep name what you need in keep={totals}"
    check_output_size(count * numbers, remedy)
    return numbers
