"""A model and its setting as a scenario file. The folder `scenario` reads it."""

from __future__ import annotations

import datetime as dt
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..base import limits
from ..base.errors import InputError, abridged, shown
from ..files.document import META_KEYS, write_document
from ..models import SEIRC, DeclaredModel, Model
from ..models.declared.section import as_section
from ..models.parameters import OF_EVERY_MODEL
from ..storage.registry import kind_of
from .following import AnyIntervention, Follow
from .interventions import At, When
from .matrices import is_sparse
from .population import Population
from .reading import read_population
from .setting import Setting


def write_scenario(path: Path, model: Model, setting: Setting) -> None:
    people = setting.population
    name, section, values = _model(model)
    document = {
        "meta": {"model": name, "start": setting.start, "tmax": setting.days},
        "model": section,
        "population": _population(people) if isinstance(people, Population) else None,
        "initial": ({} if isinstance(people, Population) else {"N": people}) | setting.initial,
        "parameters": values,
        "interventions": list(map(_intervention, setting.interventions)) or None,
    }
    write_document(path, _plain(document))


def _model(model: Model) -> tuple[str | None, dict[str, Any] | None, dict[str, Any]]:
    """The name in `meta`, the `model` section and the parameters."""
    if not isinstance(model, DeclaredModel):
        return kind_of(model), None, model.parameters
    own = model._structure.declaration
    for name in sorted(own.parameters.keys() & set(META_KEYS))[:1]:
        raise InputError(f"The parameter {name} is named as a key of a scenario's `meta` is: rename it, and fit again.")
    if own.participation is None:
        return None, as_section(own, None), {name: model.parameters[name] for name in model._numeric()}
    # A file has SEIR-C's rule of who takes part in tracing only by extending that model.
    base = SEIRC(notify=model.parameters.get("notify", "uniform"))
    return "SEIRC", as_section(own, base._structure.declaration), model.parameters


def _population(people: Population) -> dict[str, Any]:
    if len(people.contacts) * len(people.groups) ** 2 > limits.SCENARIO_NODES:
        raise InputError(f"A scenario file cannot hold the contacts of {len(people.groups):,} groups: use save().")
    sizes = dict(zip(people.groups, people.sizes, strict=True))
    contacts = {name: each.toarray() if is_sparse(each) else each for name, each in people.contacts.items()}
    return {
        "sizes": sizes,
        "contacts": contacts,
        "susceptibility": people.susceptibility if (people.susceptibility != 1).any() else None,
        "as_written": _would_be_misread(sizes, contacts) or None,
    }


def _would_be_misread(sizes: dict[str, Any], contacts: dict[str, Any]) -> bool:
    """A file's names are read for their meaning, as bands of age or as a total, which a Population's are not."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return read_population(sizes, contacts) != Population(sizes, contacts=contacts)
        except InputError:
            return True


def _condition(item: When) -> str:
    counts = {f"x[{_enclosed(name)}]": weight for name, weight in item.weights.items()}
    terms = (count if weight == 1 else f"{weight!r} * {count}" for count, weight in counts.items())
    condition = f"{' + '.join(terms)} - {item.level!r}"
    if len(condition) > limits.EXPRESSION_LENGTH:
        raise InputError(f"The quantity of {abridged(item)} is too long for a scenario file: use save().")
    return condition


def _enclosed(name: str) -> str:
    """In quotes, if brackets in the name of its group could be taken for its end."""
    if "]" not in name[:-1]:
        return name
    for quote in "'\"":
        if f"]{quote}]" not in name.replace(" ", ""):
            return quote + name + quote
    raise InputError(f"{shown(name)} cannot be written in a scenario's condition: rename the group, or use save().")


def _intervention(item: AnyIntervention) -> dict[str, Any]:
    if isinstance(item, Follow):
        table = dict(zip(map(_plain, item.times), item.values, strict=True))
        return {"follow": item.parameter, "name": item.name, "scale": item.scale, "offset": item.offset, "table": table}
    if isinstance(item, At):
        when: dict[str, Any] = {"time": item.time}
    else:
        when = {
            "condition": _condition(item),
            "direction": "up" if item.direction > 0 else "down",
            "after": item.after or None,
            "once": item.once or None,
        }
    others = {name: item.changes.get(name) for name in OF_EVERY_MODEL}
    parameters = {name: value for name, value in item.changes.items() if name not in others}
    return (
        when
        | {"name": item.name, "over": item.over or None, "parameters": parameters or (None if item.changes else {})}
        | others
    )


def _plain(value: Any) -> Any:
    """In YAML's own types, and without the entries that are None."""
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, (list, tuple)):
        return list(map(_plain, value))
    if isinstance(value, dt.datetime):
        return value.date() if value.time() == dt.time() else value
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value
