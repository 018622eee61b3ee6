"""The calls into the compiled core that run many jobs, here or on an executor."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable

from ..base import core
from ..base.resources import free_memory
from ..base.seeds import Seed, seed_key
from ..results.output import FAILURE, OUT_OF_MEMORY, Columns, Output
from .equations import METHODS
from .failures import refuse_backward_tracing
from .layout import Sums, chosen_instruction_set
from .plan import Plan

Progress = Callable[[float], None]
_FEW_PEOPLE, _ALWAYS_FREE = 300_000, 2**25
AS_IF_LARGE = False  # tests set it, to hold the clock of large populations to the reference in a small one


@dataclasses.dataclass(frozen=True)
class EquationJobs:
    """Each scenario of a plan, solved once."""

    plan: Plan
    keep: list[str] | None
    rtol: float
    atol: float
    by_group: bool = False
    method: str = "auto"
    replicates = 1
    label = "Solving"

    def part(self, scenarios: range, runs: range) -> EquationJobs:
        return dataclasses.replace(self, plan=self.plan.part(scenarios))

    def run(self, threads: int, progress: Progress) -> Output:
        return self.run_keeping(*self.plan.layout.selection(self.keep, self.by_group), threads, progress)

    def run_keeping(self, sums: Sums, columns: Columns, threads: int, progress: Progress) -> Output:
        layout = self.plan.layout
        layout.check_room_to_work(min(threads, len(self.plan.values)))
        kept = [[(state, 1.0) for state in states] for states in sums]
        table, (events, endings, alarms) = core.sweep(
            layout.subject,
            chosen_instruction_set(),
            self.plan.compiled(),
            self.rtol,
            self.atol,
            METHODS.index(self.method),
            kept,
            threads,
            progress,
        )
        output = Output(table, columns, events, endings, alarms=alarms)
        refuse_backward_tracing(output)
        return output


@dataclasses.dataclass(frozen=True)
class AgentJobs:
    """Each scenario of a plan, simulated `replicates` times. Scenarios share random streams unless `own_streams`."""

    plan: Plan
    keep: list[str] | None
    seed: Seed
    replicates: int
    line_list: bool = False
    own_streams: bool = False
    first_run: int = 0
    by_group: bool = True
    most_infections: int = 0  # at which a run stops, unless it is 0
    ends_when_over: bool = False  # and then its series are 0
    label = "Simulating"

    def part(self, scenarios: range, runs: range) -> AgentJobs:
        first_run = self.first_run + runs.start + self.own_streams * scenarios.start * self.replicates
        return dataclasses.replace(self, plan=self.plan.part(scenarios), replicates=len(runs), first_run=first_run)

    def run(self, threads: int, progress: Progress) -> Output:
        # Asking the system how much memory is free takes longer than a small run, which seldom needs to know.
        if self.plan.row["population"] <= _FEW_PEOPLE and "population" not in self.plan.varied and not self.line_list:
            output = self._run(threads, progress, _ALWAYS_FREE)
            if OUT_OF_MEMORY not in output.endings[:, FAILURE]:
                return output
        share = 5 if self.line_list else 1  # the list is copied into a table, and then a DataFrame
        return self._run(threads, progress, free_memory() // share)

    def _run(self, threads: int, progress: Progress, memory: int) -> Output:
        layout = self.plan.layout
        sums, columns = layout.selection(self.keep, self.by_group)
        table, rt, cases, (events, endings, alarms) = core.simulate(
            layout.subject,
            self.plan.compiled(),
            self.plan.wiring.compiled if self.plan.wiring else None,
            seed_key(self.seed),
            self.first_run,
            self.own_streams,
            self.replicates,
            sums,
            "Rt" in columns,
            self.line_list,
            memory,
            threads,
            progress,
            AS_IF_LARGE,
            self.most_infections,
            list(layout.cases) if self.ends_when_over else [],
        )
        listed = cases if self.line_list else None
        return Output(table, columns, events, endings, rt[0] if "Rt" in columns else None, listed, alarms)


Jobs = EquationJobs | AgentJobs
