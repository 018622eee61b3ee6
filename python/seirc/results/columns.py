"""Which rows of a table add up to each name, where people are in groups."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from ..base.groups import split_name
from ..storage import stored

Rows = tuple[int, ...]


@stored
@dataclasses.dataclass(frozen=True, eq=False)
class GroupColumns(Mapping[str, Rows]):
    """It lists plain names, and also answers to `name[group]`. Saved results hold these fields by name."""

    rows: dict[str, Rows]  # those of the first group, but for the names that are `whole`
    whole: tuple[str, ...]  # which are not kept for each group
    groups: tuple[str, ...]
    offsets: np.ndarray  # from a row of the first group to the same row of each

    def __getitem__(self, name: str) -> Rows:
        if name in self.whole:
            return self.rows[name]
        if name not in self:
            raise KeyError(name)
        plain, group = split_name(name)
        rows = self.by_group(plain)
        return tuple((rows.ravel() if group is None else rows[self._numbers[group]]).tolist())

    def __contains__(self, name: object) -> bool:
        if not isinstance(name, str) or name in self.rows:
            return isinstance(name, str)
        plain, group = split_name(name)
        return self.splits(plain) and group in self._numbers

    def __iter__(self) -> Iterator[str]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def splits(self, name: str) -> bool:
        return name in self.rows and name not in self.whole

    def by_group(self, name: str) -> np.ndarray:
        """[group, row]"""
        return self.offsets[:, None] + np.array(self.rows[name], int)

    def candidates(self, name: object) -> Iterable[str]:
        """What an error offers in place of an unknown name."""
        plain, group = split_name(str(name))
        return [f"{plain}[{each}]" for each in self.groups] if group is not None and self.splits(plain) else self

    @functools.cached_property
    def _numbers(self) -> dict[str | None, int]:
        return {group: number for number, group in enumerate(self.groups)}
