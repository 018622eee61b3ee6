"""The classes that a saved file may hold. Their names, and those of their fields, are part of the format."""

from __future__ import annotations

import dataclasses
from typing import Any, TypeVar

KINDS: dict[str, Any] = {}
_C = TypeVar("_C", bound=type)


def stored(cls: _C) -> _C:
    """Registers a class. It is saved as its dataclass fields, and rebuilt by calling it with them.

    A class that needs more has the method `_saved_fields()`, or the class method `_from_saved(fields)`.
    """
    KINDS[cls.__name__] = cls
    return cls


def kind_of(value: object) -> str | None:
    """A user's subclass is saved as the class of ours that it extends."""
    return next((base.__name__ for base in type(value).__mro__ if KINDS.get(base.__name__) is base), None)


def fields_of(value: Any) -> dict[str, Any]:
    if hasattr(value, "_saved_fields"):
        return value._saved_fields()
    saved = (field.name for field in dataclasses.fields(value) if field.metadata.get("saved", True))
    return {name: getattr(value, name) for name in saved}


def rebuilt(kind: str, fields: dict[str, Any]) -> Any:
    cls = KINDS[kind]
    return cls._from_saved(fields) if hasattr(cls, "_from_saved") else cls(**fields)
