"""A list of edges, held as a row of neighbours for each person."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError, shown
from ...base.resources import check_room_for
from ...storage import stored

# Where they came from says what whole numbers mean. Those of a table may be ids, and those of a matrix never are.
MATRIX, ARRAY, TABLE = "matrix", "array", "table"
_BYTES_TO_BUILD = 36  # for each edge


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
        import scipy.sparse

        rows = len(ids) if ids is not None else int(ends.max()) + 1 if len(ends) else 0
        if len(ends) > limits.EDGES or rows > limits.NETWORK_PEOPLE:
            raise InputError(f"edges has {len(ends):,} rows: give at most {limits.EDGES:,}, or use Network.cliques.")
        needed = _BYTES_TO_BUILD * len(ends) * (1 if weights is None else 3) + 24 * rows
        check_room_for("Building the network", needed, "give fewer edges, or use Network.cliques")
        ends = ends.astype(np.int32, copy=False)
        if (loops := ends[:, 0] == ends[:, 1]).any():
            checks.warn(
                f"edges has {loops.sum():,} from a person to themselves, such as {_named(ends[loops.argmax()], ids)}. "
                "They are left out, as nobody infects or traces themselves."
            )
            ends, weights = ends[~loops], None if weights is None else weights[~loops]
        # As imaginary parts, weights of 0 are not taken for missing edges.
        values = np.ones(len(ends), bool) if weights is None else 1 + 1j * weights
        low, high = np.minimum(ends[:, 0], ends[:, 1]), np.maximum(ends[:, 0], ends[:, 1])
        upper = scipy.sparse.csr_array((values, (low, high)), shape=(rows or 1,) * 2)
        del low, high
        if upper.nnz < len(ends):
            upper = _without_repeats(upper, ends, values, ids)
        both = upper + upper.T.tocsr()
        own_weights = None if weights is None else both.data.imag.copy()
        return cls(both.indptr[: rows + 1].astype(np.uint32), both.indices.astype(np.uint32), own_weights, ids, origin)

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
        return cls.of(**fields)


def _without_repeats(added: Any, ends: np.ndarray, values: np.ndarray, ids: np.ndarray | None) -> Any:
    """A list that gives every edge once in each direction is only another way to write the network."""
    directed = type(added)((values, (ends[:, 0], ends[:, 1])), shape=added.shape)
    if directed.nnz == len(ends) == 2 * added.nnz and not (directed != directed.T).nnz:
        return added if values.dtype == bool else added / 2
    sample = np.sort(ends, axis=1).astype(np.int64) @ [added.shape[0], 1]
    sample.sort()
    repeated = divmod(int(sample[1:][sample[1:] == sample[:-1]][0]), added.shape[0])
    answer = (
        "Each edge counts once; to count repeats, give weights=" if values.dtype == bool else "Their weights add up"
    )
    checks.warn(f"edges has {len(ends) - added.nnz:,} that repeat another, such as {_named(repeated, ids)}. {answer}.")
    return added


def _named(rows: Any, ids: np.ndarray | None) -> str:
    return f"({', '.join(shown(row if ids is None else ids[row]) for row in rows)})"
