"""The layout of each model in each population, which is kept, as making one takes longer than a solve."""

from __future__ import annotations

from ..models import Model
from ..setting.population import Population
from .group_layout import lay_out_groups
from .layout import Layout, lay_out

_LAYOUTS: dict[object, Layout] = {}
_MOST_KEPT = 32
_WITH_EVERY_LINK: dict[object, str] = {"seirc_infectees": "seirc_infectees_every_link"}


def layout_of(
    model: Model, agents: bool = False, population: object = None, mixed: bool = False, every_link: bool = False
) -> Layout:
    """Models that differ only in their values share one.

    A single group runs as a plain population does, unless it is `mixed`, as it must be for its matrices to change,
    or to be told apart. With `every_link`, a shipped model's links are not lumped, and it has only a right-hand side.
    """
    groups = population if isinstance(population, Population) else None
    networks = (groups.settings, groups._wiring.compiled.lists) if groups and groups._wiring else None
    mixed = groups is not None and (mixed or len(groups.groups) > 1 or bool(networks and len(groups.contacts) > 1))
    runs_as = model._runs_as(agents or mixed)  # only the run-time form has groups
    runs_as = _WITH_EVERY_LINK.get(runs_as, runs_as) if every_link else runs_as
    key = runs_as, agents, groups and groups._mixing, mixed, networks
    if (layout := _LAYOUTS.get(key)) is None:
        if len(_LAYOUTS) >= _MOST_KEPT:
            _LAYOUTS.clear()
        layout = lay_out_groups(model, runs_as, agents, groups, mixed) if groups else lay_out(model, runs_as, agents)
        _LAYOUTS[key] = layout
    return layout
