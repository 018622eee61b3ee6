"""The warning that goes with a model from a fit or a forecast, whose estimated drift is in its setting and not in it.

It is no part of the model's value: models compare, hash and are saved without it. So it is kept beside them.
"""

from __future__ import annotations

import copy
import weakref
from collections.abc import Collection
from typing import TypeVar

_Model = TypeVar("_Model")

_BY_IDENTITY: dict[int, str] = {}
TRANSMISSION = ("R0", "beta", "c")  # whoever sets one of these has chosen the transmission for themselves


def caution_of(model: object) -> str | None:
    """What to say if the model is run with no drift."""
    return _BY_IDENTITY.get(id(model))


def with_caution(model: _Model, caution: str | None) -> _Model:
    """The model with this caution or with none. It is a copy if that is a change."""
    if caution == caution_of(model):
        return model
    changed = copy.copy(model)
    if caution is not None:
        _BY_IDENTITY[id(changed)] = caution
        weakref.finalize(changed, _BY_IDENTITY.pop, id(changed))
    return changed


def as_cautious_as(original: object, changed: _Model, changes: Collection[str] = ()) -> _Model:
    """A model that was made from the `original`, with these parameters changed, keeps its caution."""
    if id(original) not in _BY_IDENTITY or any(name in changes for name in TRANSMISSION):
        return changed
    return with_caution(changed, caution_of(original))
