"""The one namespace of a declaration: what each name is, and whom it means."""

from __future__ import annotations

import functools
from collections.abc import Collection, Iterable

from ...base import checks, limits
from ...base.arithmetic import is_name
from ...base.errors import InputError, choices, shown, within
from ..graphs import reached
from ..parameters import OF_EVERY_MODEL
from .declaration import Declaration
from .vocabulary import Flow, Infection, Statement, statements_of

Members = tuple[str, ...]  # compartments, or else running totals

_TAKEN = {
    "N": "the population",
    "population": "the population",
    "Rt": "the SEIR-TTI paper's measure of transmission",
    **dict.fromkeys(
        ("time", "name", "quantity", "rises_above", "falls_below", "after", "once", "over", *OF_EVERY_MODEL, "self"),
        "a keyword of At or When",
    ),
    **dict.fromkeys(("day", "date", "run", "sample", "group"), "an axis of the results"),
}
_ROLES = ("susceptible", "exposed", "infectious")


class Names:
    def __init__(self, declaration: Declaration) -> None:
        self._declaration = declaration
        self.kinds = {"infections": "the total of infections"}
        self.parts: dict[str, tuple[str, str]] = {}  # of each compartment; with no layers, its layer is ""
        self.people: dict[str, Members] = {}
        self.moves: dict[int, list[tuple[str, str]]] = {}  # by the identity of a flow or a trace
        self._spent = 0
        self._set_of = functools.cache(lambda name: frozenset(self.people[name]))
        self._name_people()
        for name in declaration.parameters:
            self._claim(name, "a parameter")
        self.totals = self._name_totals()
        self.reports: dict[str, Members] = {}
        waiting = self._add_reports(declaration.reports, set(_ROLES) - self.kinds.keys() - declaration.reports.keys())
        for stage in declaration.shapes:
            checks.one_of("a key of shapes", stage, declaration.stages)
        for flow in declaration.flows:
            with within(flow):
                self._resolve(flow)
        self.susceptible_stages = self._stages_of(start for flow in self.infections for start, _ in self.moves_of(flow))
        self._add_roles()
        self._add_reports(waiting, set())

    @functools.cached_property
    def infections(self) -> list[Infection]:
        return [flow for flow in self._declaration.flows if isinstance(flow, Infection)]

    @functools.cached_property
    def infectors(self) -> set[str]:
        """The stages in any `by`."""
        return self._stages_of(each for flow in self.infections for name in flow.by for each in self.people[name])

    @functools.cached_property
    def cases(self) -> Members:
        """Whom Rt and the line list take as infectious: those so reported, and anyone else who can infect."""
        infecting = (each for flow in self.infections for name in flow.by for each in self.people[name])
        return tuple(dict.fromkeys([*self.people["infectious"], *infecting]))

    @functools.cached_property
    def counts(self) -> dict[str, Members]:
        """All that a result reports and a rate may read, the common ones first."""
        roles = {name: self.people[name] for name in _ROLES}
        return roles | self.reports | {name: (name,) for name in self.totals} | self.people

    def moves_of(self, statement: Statement) -> list[tuple[str, str]]:
        """From compartment to compartment."""
        return self.moves[id(statement)]

    def compartment(self, stage: str, layer: str) -> str:
        return f"{stage}_{layer}" if layer else stage

    def spend(self, members: Members) -> None:
        """Refuses a model whose tables would be too large, before they are built."""
        shapes = self._declaration.shapes
        self._spent += (
            sum(shapes.get(self.parts.get(name, ("",))[0], 1) for name in members) if shapes else len(members)
        )
        if self._spent > limits.MOVES:
            raise InputError(
                f"the model comes to more than {limits.MOVES:,} moves and terms of sums: use fewer flows, layers or "
                "phases."
            )

    def _claim(self, name: str, kind: str) -> None:
        if not is_name(name) or name.startswith("_"):
            raise InputError(f"{shown(name)} cannot name {kind}: start with a letter, and use letters, digits and _.")
        if other := _TAKEN.get(name) or self.kinds.get(name):
            clash = f"is given twice as {kind}" if other == kind else f"is ambiguous: it names both {other} and {kind}"
            raise InputError(f"{shown(name)} {clash}. Choose another name.")
        self.kinds[name] = kind

    def _name_people(self) -> None:
        stages, layers, shapes = self._declaration.stages, self._declaration.layers, self._declaration.shapes
        if (states := sum(shapes.get(stage, 1) for stage in stages) * max(len(layers), 1)) > limits.STATES:
            raise InputError(
                f"stages, layers and shapes make {states:,} states: use fewer, to make at most {limits.STATES:,}."
            )
        for stage in stages:
            self._claim(stage, "a stage")
            self.people[stage] = tuple(self.compartment(stage, layer) for layer in layers or [""])
        for layer in layers:
            self._claim(layer, "a layer")
            self.people[layer] = tuple(self.compartment(stage, layer) for stage in stages)
        for stage in stages:
            for layer in layers or [""]:
                name = self.compartment(stage, layer)
                if layer:
                    self._claim(name, f"the compartment of stage {stage} in layer {layer}")
                self.parts[name], self.people[name] = (stage, layer), (name,)

    def _name_totals(self) -> list[str]:
        totals = {"infections": None}
        for flow in self._declaration.flows:
            for total in (statement.total for statement in statements_of(flow)):
                if total is not None and total not in totals:
                    with within(flow):
                        self._claim(total, "a total")
                    totals[total] = None
        if len(totals) > limits.TOTALS:
            raise InputError(f"flows count in {len(totals):,} totals: use at most {limits.TOTALS:,}.")
        return list(totals)

    def _add_reports(self, reports: dict[str, Members], unknown: set[str]) -> dict[str, Members]:
        """Returns those that must wait for the unknown names, which follow from the flows."""
        waiting = {}
        for name, members in reports.items():
            if name not in _ROLES and any(member.removeprefix("not ") in unknown for member in members):
                unknown.add(name)
                waiting[name] = members
                continue
            with within(f"reports[{name!r}]"):
                self._add_report(name, self._report(members))
        return waiting

    def _add_report(self, name: str, members: Members) -> None:
        self._claim(name, "a report")
        self.spend(members)
        self.reports[name] = members
        if all(member in self.parts for member in members):
            self.people[name] = members

    def _report(self, names: tuple[str, ...]) -> Members:
        members: dict[str, None] = {}
        left_out: set[str] = set()
        for entry in names:
            name = entry.removeprefix("not ")
            meant = (name,) if name in self.totals else self.reports.get(name) or self._people(name, self.totals)
            self.spend(meant)
            if name == entry:
                members |= dict.fromkeys(meant)
            else:
                left_out.update(meant)
        if left_out and all(entry.startswith("not ") for entry in names):
            raise InputError(
                f"{shown(list(names))} only leaves people out, and would count nobody: list whom it counts."
            )
        return tuple(member for member in members if member not in left_out)

    def _people(self, name: str, others: Collection[str] = ()) -> Members:
        if name not in self.people:
            what = f"is {self.kinds[name]}, and not" if name in self.kinds else "is not"
            known = choices(name, [*self.people, *others])
            raise InputError(f"{shown(name)} {what} a stage, a layer or a compartment. {known}")
        return self.people[name]

    def _resolve(self, flow: Flow | Infection) -> None:
        for statement in statements_of(flow):
            sources = self._sources(statement)
            self._people(statement.target)
            self.moves[id(statement)] = [(source, self._arrival(source, statement.target)) for source in sources]
        for name in flow.by if isinstance(flow, Infection) else ():
            self.spend(self._people(name))

    def _sources(self, statement: Statement) -> Members:
        if statement.only is None:
            self.spend(self._people(statement.source))
            return self.people[statement.source]
        kept: dict[str, None] = {}
        for name in statement.only:
            fewer, more = sorted((statement.source, name), key=lambda each: len(self._people(each)))
            self.spend(self.people[fewer])
            kept |= dict.fromkeys(filter(self._set_of(more).__contains__, self.people[fewer]))
        if not kept:
            raise InputError(
                f"only={shown(list(statement.only))} leaves nobody in {statement.source}: list stages or layers "
                "that it has."
            )
        return tuple(kept)

    def _arrival(self, source: str, target: str) -> str:
        stage, layer = self.parts[source]
        if self.kinds[target] == "a report":
            raise InputError(
                f"the target {target} is ambiguous, as it is a report: give a stage, layer or compartment."
            )
        if self.kinds[target] == "a stage":
            return self.compartment(target, layer)
        return self.compartment(stage, target) if self.kinds[target] == "a layer" else target

    def _stages_of(self, compartments: Iterable[str]) -> set[str]:
        return {self.parts[name][0] for name in compartments}

    def _add_roles(self) -> None:
        for name, stages in zip(_ROLES, (self.susceptible_stages, self._incubating(), self.infectors), strict=True):
            if name in self.kinds and name not in self.people:
                raise InputError(f"{name!r} must count people, and here it is {self.kinds[name]}. Choose another name.")
            if name not in self.people:
                self._add_report(name, tuple(each for each, (stage, _) in self.parts.items() if stage in stages))

    def _incubating(self) -> set[str]:
        """The stages on the way from an infection to an infectious stage."""
        infected = self._stages_of(end for flow in self.infections for _, end in self.moves_of(flow))
        closed = self.infectors | (self.susceptible_stages - infected)
        steps = {
            (self.parts[start][0], self.parts[end][0])
            for flow in self._declaration.flows
            if isinstance(flow, Flow)
            for statement in statements_of(flow)
            for start, end in self.moves_of(statement)
        }
        back = {(end, start) for start, end in steps}
        return reached(infected - closed, steps, closed) & reached(self.infectors, back, closed)
