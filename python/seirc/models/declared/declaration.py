"""What a model declares, as it was written, with the type of each part checked."""

from __future__ import annotations

import dataclasses
import difflib
from collections.abc import Mapping
from typing import Any

from ...base import checks, limits
from ...base.errors import InputError, abridged, shown, within
from ...storage import stored
from ..parameters import Parameter, check_parameter
from .vocabulary import Flow, Infection, Rate, Trace, listed, statements_of, traces_of


@stored
@dataclasses.dataclass(frozen=True)
class Participation:
    """SEIR-C's rule: a parameter gives the share who take part in tracing, and a change in it moves people."""

    parameter: str
    joins: dict[str, str]  # from layer to layer
    leaves: dict[str, str]


@stored
@dataclasses.dataclass(frozen=True)
class Declaration:
    """The arguments of `define`. Saved results hold these fields by name."""

    name: str
    stages: tuple[str, ...]
    layers: tuple[str, ...]
    parameters: dict[str, Parameter]
    flows: tuple[Flow | Infection, ...]
    shapes: dict[str, int]
    limits: dict[str, Rate]
    reports: dict[str, tuple[str, ...]]
    infectious_period: Rate | None
    participation: Participation | None = None

    def __post_init__(self) -> None:
        parameters = given("parameters", self.parameters, "{'R0': 2.5}")
        shapes = given("shapes", self.shapes, "{'E': 3}")
        reports = given("reports", self.reports, "{'isolated': ['home']}")
        vars(self).update(
            name=checks.text("name", self.name),
            stages=check_ordered("stages", self.stages),
            layers=check_ordered("layers", self.layers),
            parameters={name: check_parameter(name, value) for name, value in parameters.items()},
            flows=_check_flows(listed(self.flows)),
            shapes={key: checks.whole(f"shapes[{key!r}]", value, 1, limits.STATES) for key, value in shapes.items()},
            limits=given("limits", self.limits, "{'tests': 5000}"),
            reports={key: check_texts(f"reports[{key!r}]", value) for key, value in reports.items()},
        )
        if not self.stages:
            raise InputError("stages is empty: list them, as in ['S', 'I', 'R']. Everyone starts in the first.")

    def without(self, unwanted: object) -> Declaration:
        """Takes out flows, each given as itself or as its source and target, and parameters by name."""
        is_pair = isinstance(unwanted, (tuple, list)) and [type(each) for each in unwanted] == [str, str]
        is_pair = is_pair and not self.parameters.keys() >= set(listed(unwanted))
        flows, parameters = list(self.flows), dict(self.parameters)
        for each in (unwanted,) if is_pair else listed(unwanted):
            if isinstance(each, str):
                parameters.pop(checks.one_of("without", each, self.parameters), None)
                continue
            if not any(_matches(flow, each) for flow in self.flows):
                raise InputError(f"without has {abridged(each)}, which is not among the flows. {self._nearest(each)}")
            flows = [flow for flow in flows if not _matches(flow, each)]
        return dataclasses.replace(self, flows=tuple(flows), parameters=parameters)

    def _nearest(self, wanted: object) -> str:
        close = difflib.get_close_matches(abridged(wanted), [abridged(flow) for flow in self.flows[:1000]], 1, 0)
        return "".join(f"The nearest is {flow}. " for flow in close) + "Take them from model.flows."


def given(name: str, value: object, example: str) -> dict[str, Any]:
    """A mapping from names, which may be left out."""
    entries: Mapping[Any, Any] = {} if value is None else checks.mapping(name, value, example)
    return {checks.text(f"a key of {name}", key): item for key, item in entries.items()}


def check_texts(name: str, value: object) -> tuple[str, ...]:
    return tuple(checks.text(f"an entry of {name}", each) for each in listed(value))


def check_ordered(name: str, value: object) -> tuple[str, ...]:
    if isinstance(value, (set, frozenset)) and len(value) > 1:
        raise InputError(f"{name}={shown(value)} has no order, and everyone starts in the first: give a list.")
    return check_texts(name, value)


def _matches(flow: Flow | Infection, wanted: object) -> bool:
    if isinstance(wanted, (tuple, list)):
        return (flow.source, flow.target) == tuple(wanted)
    return repr(flow).replace(" ", "") == repr(wanted).replace(" ", "")


def _check_flows(flows: tuple[Any, ...]) -> tuple[Flow | Infection, ...]:
    for flow in flows:
        if not isinstance(flow, (Flow, Infection)):
            advice = "give it as a Flow's trace=" if isinstance(flow, Trace) else "give only Flow and Infection"
            raise InputError(f"flows holds {shown(flow)}: {advice}.")
        with within(flow):
            for trace in traces_of(flow):
                if not isinstance(trace, Trace):
                    raise InputError(f"trace holds {shown(trace)}: give a Trace, or a list of them.")
            for statement in statements_of(flow):
                checks.text("source", statement.source)
                checks.text("target", statement.target)
                check_texts("only", statement.only)
                if statement.total is not None:
                    checks.text("total", statement.total)
            if isinstance(flow, Flow) and flow.any_phase is not None:
                checks.flag("any_phase", flow.any_phase)
            if isinstance(flow, Infection) and not given("by", flow.by, "{'I': 'R0 / tau_inf'}"):
                raise InputError("by names nobody: say who infects, as in by={'I': 'R0 / tau_inf'}.")
    if (infections := sum(isinstance(flow, Infection) for flow in flows)) > limits.INFECTIONS:
        raise InputError(f"flows holds {infections:,} Infections: give at most {limits.INFECTIONS:,}.")
    return flows
