"""What a file gives: the sizes of groups, or one setting's contacts."""

from __future__ import annotations

import dataclasses

import numpy as np


@dataclasses.dataclass
class Sizes:
    source: str
    labels: tuple[str, ...] | None
    people: np.ndarray
    aliases: list[tuple[str, ...]] = dataclasses.field(default_factory=list)  # other columns of labels, such as codes


@dataclasses.dataclass
class Contacts:
    """A matrix by its entries. A row is the person asked."""

    source: str
    labels: tuple[str, ...] | None
    count: int  # of groups
    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray
    is_long: bool = False  # and so its groups have no order of their own

    def transposed(self) -> Contacts:
        return dataclasses.replace(self, rows=self.columns, columns=self.rows)

    def times(self, weight: float) -> Contacts:
        return dataclasses.replace(self, values=self.values * weight)
