"""Values that differ by group, and names such as `deaths[75+]`."""

from __future__ import annotations

import collections
import numbers
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from typing import Any, NoReturn

import numpy as np

from . import limits
from .errors import InputError, choices, shown
from .frames import as_labelled, has_labels, is_frame


class Named(dict[str, float]):
    """Numbers by name, frozen so that a model which holds them can be hashed."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> Any:
        return Named, (dict(self),)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("These values are frozen: change a copy, dict(values).")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


ByGroup = tuple[float, ...] | Named  # in the order of the groups, or by their names


def is_several(value: object) -> bool:
    """Whether a value as given is one for each group."""
    return type(value) is not float and not isinstance(value, (str, bytes)) and (is_frame(value) or np.iterable(value))


def check_by_group(name: str, given: Any, check_one: Callable[[str, Any], Any]) -> ByGroup:
    """From a sequence, a mapping, or any library's series or table, which is a mapping if it has labels."""
    given = as_one_row(given)
    check_one_row(name, given)
    if not hasattr(given, "__len__") or not 0 < len(given) <= limits.GROUPS:
        raise InputError(f"{name}={shown(given)} cannot be a value for each group: list 1 to {limits.GROUPS:,}.")
    if isinstance(given, Mapping) or has_labels(getattr(given, "index", None)):
        pairs = list(given.items())
        keys = group_names(name, [key for key, _ in pairs])
        return Named({key: check_one(f"{name}[{key}]", value) for key, (_, value) in zip(keys, pairs, strict=True)})
    return tuple(check_one(f"{name}[{index}]", value) for index, value in enumerate(given))


def as_one_row(given: Any) -> Any:
    """A table of one labelled column, or of one row under labels, as a Series. xarray's decimals are no labels."""
    table = as_labelled(given)
    if not is_frame(table):
        is_measured = table is not given and hasattr(table, "index") and table.index.dtype.kind == "f"
        return table.to_numpy() if is_measured and table.index.is_monotonic_increasing else table
    if table.shape[1] == 1 and has_labels(table.index):
        return table.iloc[:, 0]
    return table.iloc[0] if len(table) == 1 and table.shape[1] > 1 and has_labels(table.columns) else table


def check_one_row(name: str, given: Any) -> None:
    """Refuses what would be listed as something else: a DataFrame gives the names of its columns."""
    if isinstance(given, Set):
        raise InputError(f"{name}={shown(given)} has no order: give a list or a dict.")
    if getattr(given, "ndim", 1) > 1:
        raise InputError(f"{name} is a table of the shape {given.shape}: give one of its columns or rows.")


def is_shuffled_numbering(labels: Sequence[str]) -> bool:
    """As the rows of a table are numbered once it has been sorted."""
    numbering = list(map(str, range(len(labels))))
    return list(labels) != numbering and set(labels) == set(numbering)


def group_names(name: str, labels: Iterable[object]) -> tuple[str, ...]:
    def text(label: Any) -> str:
        if isinstance(label, tuple):
            return " ".join(map(text, label))
        is_interval = hasattr(label, "closed")
        if not (isinstance(label, (str, numbers.Integral)) or is_interval) or not str(label).strip():
            raise InputError(f"{name} has {shown(label)} as the name of a group: give text, or a whole number.")
        return str(label)

    names = tuple(map(text, labels))
    if len(set(names)) < len(names):
        [(repeated, _)] = collections.Counter(names).most_common(1)
        raise InputError(f"{name} has the group {shown(repeated)} twice: give each a name of its own.")
    return names


def places_of(name: str, values: ByGroup, groups: Sequence[str], partial: bool = False) -> dict[int, float]:
    """The values by each group's number. With `partial`, a mapping may leave groups out."""
    if isinstance(values, tuple):
        if len(values) != len(groups):
            raise InputError(
                f"{name} has {len(values):,} values, and the population {len(groups):,} groups: give one for each, "
                "or a single number."
            )
        return dict(enumerate(values))
    numbers = {group: number for number, group in enumerate(groups)}
    for key in values:
        if key not in numbers:
            raise InputError(f"{name} names {shown(key)}, which is no group. {choices(key, groups)}")
    if not partial and len(values) < len(groups):
        missing = next(group for group in groups if group not in values)
        raise InputError(f"{name} has no value for the group {shown(missing)}: give one for each.")
    return {numbers[key]: value for key, value in values.items()}


def in_order(name: str, values: float | ByGroup, groups: Sequence[str], elsewhere: Any = None) -> np.ndarray:
    """A value for each group. Those that a mapping leaves out come from `elsewhere`, if that is given."""
    if not isinstance(values, (tuple, Named)):
        return np.full(len(groups), values, float)
    ordered = np.full(len(groups), 0 if elsewhere is None else elsewhere, float)
    places = places_of(name, values, groups, partial=elsewhere is not None)
    ordered[list(places)] = list(places.values())
    return ordered


def split_name(name: str) -> tuple[str, str | None]:
    """`deaths[75+]` is deaths in the group 75+. A group's own name may have brackets, as [0,5) has."""
    whole, bracket, rest = name.partition("[")
    return (whole, rest[:-1]) if bracket and rest.endswith("]") else (name, None)


def mapping_or_choices(name: object, known: Collection[str]) -> str:
    """The remedy for an unknown name, in a place where values by group are mappings."""
    whole, group = split_name(str(name))
    if group is None or whole not in known:
        return choices(name, known)
    return f"Here a value by group is a mapping: give {whole} as {{{shown(group)}: ...}}."


def written(value: object, digits: int) -> str:
    """A parameter's value, in brief."""
    if isinstance(value, (tuple, Named)):
        labels = [f"{key!r}: " for key in value] if isinstance(value, Named) else [""] * len(value)
        parts = [
            f"{label}{number:.{digits}g}"
            for label, number in zip(labels, value.values() if isinstance(value, Named) else value, strict=True)
        ]
        listed = ", ".join(parts if len(parts) <= 4 else [*parts[:2], "...", parts[-1]])
        return f"{{{listed}}}" if isinstance(value, Named) else f"[{listed}]"
    return f"{value:.{digits}g}" if isinstance(value, float) else repr(value)
