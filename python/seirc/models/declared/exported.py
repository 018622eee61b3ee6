"""The declaration of a shipped model, from the statements that its compiled kernels are made of."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...base import core
from ...base.arithmetic import plain_number
from ..parameters import Parameter
from .declaration import Declaration, Participation
from .vocabulary import Flow, Infection, Rate, Trace


def exported(key: str, name: str, parameters: Mapping[str, Parameter], reports: Mapping[str, Any]) -> Declaration:
    statements = core.statements(key)
    rule = statements["participation"]
    return Declaration(
        name,
        statements["stages"],
        statements["layers"],
        dict(parameters),
        tuple(map(_flow, statements["flows"])),
        {},
        {},
        dict(reports),
        "tau_inf",
        rule and Participation(*rule),
    )


def _flow(fields: dict[str, Any]) -> Flow | Infection:
    if "by" in fields:
        return Infection(**_numbered(fields, "susceptibility"))
    traces = [Trace(**_numbered(trace, "infectees", "strangers")) for trace in fields["trace"]]
    return Flow(**_numbered({**fields, "trace": traces}, "rate"))


def _numbered(fields: dict[str, Any], *keys: str) -> dict[str, Any]:
    def rate(text: str) -> Rate:
        return text if (number := plain_number(text)) is None else number

    return fields | {key: rate(fields[key]) for key in keys}
