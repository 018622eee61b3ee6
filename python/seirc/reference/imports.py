"""Whom an imported case takes, and where they go."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..base.groups import Named, split_name
from ..models import DeclaredModel, Model
from ..models.declared.vocabulary import Infection
from ..models.parameters import OF_IMPORTS
from .system import System


def usual_port(model: Model) -> str:
    """Where a first infection leads."""
    if not isinstance(model, DeclaredModel):
        return "E"
    first = model.stages[0], model._compartments()[0]
    return next(flow.target for flow in model.flows if isinstance(flow, Infection) and flow.source in first)


def by_port(changes: Mapping[str, Any], model: Model) -> dict[str, Any]:
    return {
        name: Named({usual_port(model): value}) if name in OF_IMPORTS and not isinstance(value, Named) else value
        for name, value in changes.items()
    }


def ways_in(port: str, system: System, groups: tuple[str, ...]) -> list[tuple[int, str, str]]:
    """Each group, with a compartment that is left and the one that is entered."""
    stage, own = split_name(port)
    ways = []
    for group in range(len(system.sizes)) if own is None else [groups.index(own)]:
        sources, targets = (list(system.home(name, group)) for name in (system.first_stage, stage))
        for nth, source in enumerate(sources):
            phases = [name for name in system.names if name.partition("#")[0] == source.partition("#")[0]]
            ways += [(group, phase, targets[min(nth, len(targets) - 1)]) for phase in phases]
    return ways
