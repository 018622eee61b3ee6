"""Where in a model imported cases arrive. cpp/models/ways_in.hpp says who they are."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..base.errors import InputError, choices, shown
from ..base.groups import Named, split_name
from ..models import Model
from ..models.form import Form
from ..setting.setting import Setting
from .layout import Layout

EVERY_GROUP = -1


class Port(NamedTuple):
    state: int
    may_take_part: bool
    group: int
    phases: int  # of the first compartment, from all of which the cases come


def ports_of(name: str, value: Any, model: Model, setting: Setting, layout: Layout) -> list[tuple[Port, float]]:
    """Each entry of an intervention's `imports` or `import_rate`, with its number."""
    if not isinstance(value, Named):
        return [(Port(_newly_infected(name, model, layout), True, EVERY_GROUP, _first_phases(layout)), value)]
    return [(_port(name, label, model, setting, layout), cases) for label, cases in value.items()]


def _first_phases(layout: Layout) -> int:
    return len(layout.runs_as.phases_of(0)) if isinstance(layout.runs_as, Form) else 1


def _cases(model: Model, layout: Layout) -> dict[str, int]:
    states = {name: layout.own_place(place) for name, place in model._starting_places().items()}
    return {name: state for name, state in states.items() if state and state * layout.lanes in layout.cases}


def _newly_infected(name: str, model: Model, layout: Layout) -> int:
    targets = {target for source, target in layout.onsets if source == 0 and target * layout.lanes in layout.cases}
    if len(targets) != 1:
        raise InputError(
            f"{name} is a number, but infection in {model._name} has no one first stage: say where the cases start, as "
            f"in {name}={{'I': 10}}. {choices('', _cases(model, layout))}"
        )
    return targets.pop()


def _port(name: str, label: str, model: Model, setting: Setting, layout: Layout) -> Port:
    (stage, group), known = split_name(label), _cases(model, layout)
    if stage not in known:
        by_group = f" For a group, give {{'I': {{{label!r}: ...}}}}." if label in setting.groups else ""
        raise InputError(f"{name} names {shown(label)}, where no case can start.{by_group} {choices(stage, known)}")
    if group is not None and group not in setting.groups:
        remedy = choices(group, setting.groups) if setting.groups else "Give population= a seirc.Population."
        raise InputError(f"{name} names {shown(group)}, which is no group. {remedy}")
    number = EVERY_GROUP if group is None else setting.groups.index(group)
    return Port(known[stage], model._starting_places()[stage] != stage, number, _first_phases(layout))
