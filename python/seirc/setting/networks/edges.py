"""A list of edges, held as a row of neighbours for each person."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from ...base import checks, core, limits
from ...base.errors import InputError, shown
from ...base.resources import check_room_for
from ...storage import stored

# Where they came from says what whole numbers mean. Those of a table may be ids, and those of a matrix never are.
MATRIX, ARRAY, TABLE = "matrix", "array", "table"
_BYTES_TO_BUILD = 44  # for each edge


@stored
@dataclasses.dataclass(frozen=True, eq=False)
class Edges:
    """Each edge is in the rows of both its ends. A row's id is its number, unless there are `ids`."""

    first: np.ndarray  # the start of each row, and one beyond
    neighbours: np.ndarray
    weights: np.ndarray | None
    ids: np.ndarray | None
    origin: str

    @classmethod
    def of(cls, ends: np.ndarray, weights: np.ndarray | None, ids: np.ndarray | None, origin: str) -> Edges:
        """From an (m, 2) array of rows, in linear time. It warns of loops and repeats."""
        rows = len(ids) if ids is not None else int(ends.max()) + 1 if len(ends) else 0
        check_size(len(ends), rows, weights is not None)
        ends = np.ascontiguousarray(ends, np.uint32)
        if (loops := ends[:, 0] == ends[:, 1]).any():
            checks.warn(
                f"edges has {loops.sum():,} from a person to themselves, such as {_named(ends[loops.argmax()], ids)}. "
                "They are left out, as nobody infects or traces themselves."
            )
            ends, weights = ends[~loops], None if weights is None else weights[~loops]
        given = np.empty(0) if weights is None else weights
        first, neighbours, added, repeats, example, mirrored = core.rows_of(ends, given, rows)
        if repeats:
            neighbours, added = neighbours[: first[-1]].copy(), added[: first[-1]] / (1 + mirrored)
        if repeats and not mirrored:  # a list of every edge in each direction is only another way to write one
            answer = (
                "Each edge counts once; to weigh a pair by its rows, give weights='rows'"
                if weights is None
                else "Their weights add up"
            )
            checks.warn(f"edges has {repeats:,} that repeat another, such as {_named(example, ids)}. {answer}.")
        return cls(first, neighbours, None if weights is None else added, ids, origin)

    def pairs(self) -> tuple[np.ndarray, np.ndarray | None]:
        """Each edge once, as its two rows, and the weights."""
        owners = np.arange(len(self.first) - 1, dtype=np.int32).repeat(np.diff(self.first))
        once = owners < self.neighbours
        ends = np.column_stack([owners[once], self.neighbours[once].view(np.int32)])
        return ends, None if self.weights is None else self.weights[once]

    def known_ids(self) -> np.ndarray:
        """Ascending."""
        return np.flatnonzero(np.diff(self.first)) if self.ids is None else self.ids

    def renumbered(self, numbers: np.ndarray) -> Edges:
        """With a person's number in place of each of the known ids."""
        if self.ids is None:
            if np.array_equal(numbers, known := self.known_ids()):
                return self
            by_row = np.zeros(len(self.first) - 1, np.int32)
            by_row[known] = numbers
            numbers = by_row
        ends, weights = self.pairs()
        return Edges.of(numbers[ends], weights, None, self.origin)

    def has_meetings(self, people: int) -> bool:
        return bool(len(self.neighbours) if self.weights is None else self.weights.any())

    def for_core(self, people: int) -> tuple[Any, ...]:
        return "edges", self.first, self.neighbours, np.empty(0) if self.weights is None else self.weights

    def __str__(self) -> str:
        weighted = "" if self.weights is None else "weighted "
        return f"{len(self.neighbours) // 2:,} {weighted}edges among {len(self.known_ids()):,} people"

    def _saved_fields(self) -> dict[str, Any]:
        ends, weights = self.pairs()
        return {"ends": ends, "weights": weights, "ids": self.ids, "origin": self.origin}

    @classmethod
    def _from_saved(cls, fields: dict[str, Any]) -> Edges:
        ends, weights, ids = fields["ends"], fields["weights"], fields["ids"]
        most = limits.NETWORK_PEOPLE if ids is None else len(ids)
        if ends.shape[1:] != (2,) or not ((ends >= 0) & (ends < most)).all():
            raise ValueError("its edges do not fit its ids")
        if weights is not None and (weights.shape != (len(ends),) or not (weights >= 0).all()):
            raise ValueError("its weights do not fit its edges")
        return cls.of(**fields)


def check_size(edges: int, people: int = 0, weighted: bool = False) -> None:
    if edges > limits.EDGES:
        raise InputError(f"edges has {edges:,} rows: give at most {limits.EDGES:,}, or use Network.cliques.")
    if people > limits.NETWORK_PEOPLE:
        raise InputError(f"edges is among {people:,} people: give a network of at most {limits.NETWORK_PEOPLE:,}.")
    needed = _BYTES_TO_BUILD * edges * (1 + weighted) + 24 * people
    check_room_for("Building the network", needed, "give fewer edges or people, or use Network.cliques")


def _named(rows: Any, ids: np.ndarray | None) -> str:
    return f"({', '.join(shown(row if ids is None else ids[row]) for row in rows)})"
