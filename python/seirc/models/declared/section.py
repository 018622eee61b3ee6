"""A declared model as the `model` section of a scenario file."""

from __future__ import annotations

import collections
import dataclasses
from typing import Any

from ...base import limits
from ..parameters import Parameter
from .declaration import Declaration
from .vocabulary import Statement


def as_section(own: Declaration, base: Declaration | None) -> dict[str, Any]:
    """Whole, or as what it adds to the `base` that it extends."""
    old = base or dataclasses.replace(
        own, parameters={}, flows=(), shapes={}, limits={}, reports={}, infectious_period=None
    )
    kept = collections.Counter(map(repr, old.flows)) & collections.Counter(map(repr, own.flows))
    without = [_statement(flow) for flow in old.flows if repr(flow) not in kept]
    added = []
    for flow in own.flows:
        kept[repr(flow)] -= 1
        added += [_statement(flow)] * (kept[repr(flow)] < 0)
    section = {
        "name": own.name,
        "stages": own.stages[len(base.stages) if base else 0 :],
        "layers": own.layers[len(base.layers) if base else 0 :],
        "parameters": {
            name: _parameter(about)
            for name, about in own.parameters.items()
            if about != old.parameters.get(name) and not about.options
        },
        "without": without + [name for name in old.parameters if name not in own.parameters],
        "flows": added,
        "shapes": own.shapes,
        "limits": own.limits,
        "reports": {name: members for name, members in own.reports.items() if members != old.reports.get(name)},
        "infectious_period": own.infectious_period,
    }
    return {key: part for key, part in section.items() if part}


def _statement(statement: Statement) -> dict[str, Any]:
    fields = {field.name: (getattr(statement, field.name), field.default) for field in dataclasses.fields(statement)}
    return {
        name: list(map(_statement, value)) if name == "trace" else value
        for name, (value, default) in fields.items()
        if value != default
    }


def _parameter(about: Parameter) -> dict[str, Any]:
    """A file has one number for a default, and no infinity. The value itself stands under `parameters`."""
    low, high = max(about.low, -1e300), min(about.high, 1e300)
    default = about.default if isinstance(about.default, float) else min(max(1.0, low), high)
    fields = {"meaning": about.meaning, "unit": about.unit, "advice": about.advice}
    ends = {"low": low} | ({} if high == limits.PARAMETER else {"high": high})
    return {"default": default} | ends | {name: text for name, text in fields.items() if text}
