"""The parameters in force. One that differs by group is a tuple in the groups' order, so that all can be hashed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ..base.groups import Named, in_order
from ..models.parameters import CONTACTS


def changed(values: Mapping[str, Any], changes: Mapping[str, Any], groups: Sequence[str]) -> dict[str, Any]:
    """A mapping changes only the groups, or the settings of contacts, that it names."""
    after = dict(values)
    for name, value in changes.items():
        if name == CONTACTS:
            factors = {**values.get(name, {}), **value}
            after[name] = Named({setting: factor for setting, factor in factors.items() if factor != 1})
        elif isinstance(value, (tuple, Named)):
            each = in_order(name, value, groups, elsewhere=values.get(name)).tolist()
            after[name] = tuple(each) if len(set(each)) > 1 else each[0]
        else:
            after[name] = value
    return after
