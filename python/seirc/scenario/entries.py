"""The entries of a list of interventions, with the overrides that name their parts."""

from __future__ import annotations

import dataclasses
from collections.abc import Collection, Iterator

from ..base.errors import choices, shown
from ..base.groups import split_name
from ..files.document import Node
from ..models.parameters import CONTACTS, OF_EVERY_MODEL, OF_IMPORTS
from .inputs import Inputs

_CHANGES = ("parameters", *OF_EVERY_MODEL)
READING = ("column", "region", "date_column", "dayfirst", "year", "thousands", "sheet")
LEVELS = ("rises_above", "falls_below")  # which only an override gives
_KEYS = {
    "time": ("time", "name", "over", *_CHANGES),
    "condition": ("condition", "direction", "after", "once", "name", "over", *_CHANGES),
    "follow": ("follow", "table", "scale", "offset", "name", *READING),
}
_NUMBERS = {"time": ("time", "over"), "condition": ("after", "over", *LEVELS), "follow": ("scale", "offset")}


@dataclasses.dataclass
class Entry:
    kind: str
    parts: dict[str, Node]
    inputs: Inputs

    @classmethod
    def of(cls, node: Node, inputs: Inputs) -> Entry:
        given = node.entries(dict.fromkeys(key for keys in _KEYS.values() for key in keys))
        kinds = [kind for kind in _KEYS if kind in given]
        if kinds == ["follow"] and "table" not in given:
            raise node.error("`follow` needs a `table`: a file, or a value for each day or date.")
        if len(kinds) != 1 or (kinds != ["follow"] and given.keys().isdisjoint(_CHANGES)):
            raise node.error(
                f"an intervention needs exactly one of `time` and `condition`, and any of `{'`, `'.join(_CHANGES)}`; "
                "or else `follow` and `table`."
            )
        return cls(kinds[0], node.entries(_KEYS[kinds[0]]), inputs)

    @property
    def name(self) -> str | None:
        return self.parts["name"].text() if "name" in self.parts and self.parts["name"].content is not None else None

    def overridable(self, prefix: str) -> Iterator[str]:
        own = [*self._within("parameters"), *(key for key in OF_EVERY_MODEL if key in self.parts and key != CONTACTS)]
        own += [f"{CONTACTS}[{setting}]" for setting in self._within(CONTACTS)]
        return (f"{prefix}.{key}" for key in (*own, *_NUMBERS[self.kind]))

    def override(self, prefix: str, overrides: dict[str, Node], parameters: Collection[str]) -> set[str]:
        """Takes those that start with the prefix, wholes before parts, and returns their names."""
        own = {name: node for name, node in overrides.items() if name.startswith(f"{prefix}.")}
        for name in sorted(own, key=lambda name: "[" in name.removeprefix(prefix)):
            key, node = name.removeprefix(f"{prefix}."), own[name]
            whole, part = split_name(key)
            changes = self.kind != "follow"
            if key in _NUMBERS[self.kind] or (changes and key in OF_EVERY_MODEL and key != CONTACTS):
                self.parts[key] = node
            elif changes and part is not None and whole in (CONTACTS, *OF_IMPORTS):
                self.parts[whole] = dataclasses.replace(node, content=self._within(whole) | {part: node})
            elif changes and (whole in parameters or key in self._within("parameters")):
                kept = {old: each for old, each in self._within("parameters").items() if not old.startswith(f"{key}[")}
                self.parts["parameters"] = dataclasses.replace(node, content=kept | {key: node})
            else:
                raise node.error(f"{shown(name)} is nothing that it sets. {choices(name, self.overridable(prefix))}")
        return set(own)

    def _within(self, key: str) -> dict[str, Node]:
        return self.parts[key].entries() if key in self.parts else {}
