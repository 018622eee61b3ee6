"""A declaration that has been checked as a whole, with all that follows from it."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from typing import Any

from ...base.errors import InputError
from ..form import Form
from .declaration import Declaration
from .doubts import Doubts
from .names import Names
from .numbers import Numbers
from .reduction import Reduction
from .states import States
from .vocabulary import Flow, statements_of


class Structure:
    """Models that differ only in their values share one."""

    def __init__(self, declaration: Declaration) -> None:
        self.declaration = declaration
        self.names = Names(declaration)
        self.numbers = Numbers(declaration, self.names)
        if rule := declaration.participation:
            if rule.parameter not in self.numbers.parameters:
                raise InputError(f"{rule.parameter} says who takes part in tracing: keep it among the parameters.")
            if not {*rule.joins, *rule.joins.values(), *rule.leaves, *rule.leaves.values()} <= set(declaration.layers):
                raise InputError("Those who take part in tracing move between layers that are missing: keep them.")

    def __reduce__(self) -> Any:
        return Structure, (self.declaration,)

    @functools.cached_property
    def states(self) -> States:
        return States(self.declaration, self.names)

    @functools.cached_property
    def doubts(self) -> Doubts:
        return Doubts(self.declaration, self.names, self.numbers)

    @functools.cached_property
    def form(self) -> Form:
        return Reduction(self.declaration, self.names, self.numbers, self.states).form()

    @functools.cached_property
    def starting_places(self) -> dict[str, str]:
        stages = {stage: self.names.people[stage][0] for stage in self.declaration.stages}
        return stages | {name: name for name in self.names.parts}

    @functools.cached_property
    def running_totals(self) -> tuple[str, ...]:
        """The totals and their sums; and `deaths`, where it counts compartments that nobody leaves."""
        names = self.names
        sums = [name for name, members in names.reports.items() if members and set(members) <= set(names.totals)]
        dead = set(names.people.get("deaths", ()))
        leaves = any(
            start in dead and end not in dead
            for flow in self.declaration.flows
            for statement in statements_of(flow)
            for start, end in names.moves_of(statement)
        )
        return (*names.totals, *sums, *(["deaths"] if dead and not leaves else []))

    @property
    def may_depend_on_size(self) -> bool:
        return bool(self.declaration.limits or self.numbers.used() - self.declaration.parameters.keys())

    def reported(self) -> dict[str, list[str]]:
        counts = self.names.counts
        sums = {name: [self.states.labels[state] for state in self.states.of(counts[name])] for name in counts}
        return sums if self.declaration.infectious_period is None else sums | {"Rt": ["Rt"]}

    def left_isolated(self, stages: Iterable[str]) -> list[str]:
        """Their isolated compartments that people can enter, and that no `Flow` leads out of."""
        names, flows = self.names, self.declaration.flows
        entered = {end for flow in flows for statement in statements_of(flow) for _, end in names.moves_of(statement)}
        left = {
            start for flow in flows if isinstance(flow, Flow) for start, end in names.moves_of(flow) if start != end
        }
        stuck = entered.intersection(names.people.get("isolated", ())) - left
        return [name for stage in stages for name in names.people[stage] if name in stuck]

    def unused_parameters(self) -> list[str]:
        used, rule = self.numbers.used(), self.declaration.participation
        return [name for name in self.numbers.parameters if name not in used and not (rule and name == rule.parameter)]
