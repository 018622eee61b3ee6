"""The people whom each person meets again and again."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from ...base import checks
from ...base.errors import InputError
from ...storage import stored
from .cliques import Cliques, Households
from .edges import Edges
from .sources import cliques_from, edges_from

Ties = Edges | Cliques | Households


@stored
@dataclasses.dataclass(frozen=True, init=False, eq=False, repr=False)
class Network:
    """Lasting contacts, such as households, classes or friendships. It goes in `Population(networks=...)`.

    `edges` are undirected: an (m, 2) array of people's numbers, a SciPy sparse matrix, or a DataFrame, a NetworkX
    graph or a file, whose ids may be text or start at 1. A share `share` of an average case's contacts are with
    neighbours, and a flow's first `Trace` reaches each neighbour with chance `traced`.

    `weights` is a number for each edge, the name of their column or attribute, or "rows" to weigh each pair by how
    often it is listed. In a table, `columns` says which two hold the people. In a file `header` says whether the first
    row names the columns, and `sheet` is that of a workbook. `assumed` says in a sentence how a table was read.
    """

    share: float
    traced: float
    _ties: Ties
    assumed = None  # no field, as it is neither compared nor saved

    def __init__(
        self,
        edges: Any,
        *,
        share: float,
        traced: float = 0,
        weights: Any = None,
        columns: Any = None,
        header: bool | None = None,
        sheet: str | None = None,
    ) -> None:
        vars(self).update(_checked(share, traced))
        ties, assumed = edges_from(edges, weights, columns, header, sheet)
        vars(self).update(_ties=ties, assumed=assumed)

    @classmethod
    def cliques(
        cls,
        ids: Any,
        *,
        share: float,
        traced: float = 0,
        column: str | int | None = None,
        header: bool | None = None,
        sheet: str | None = None,
    ) -> Network:
        """A network in which people with the same id are all neighbours, as in a household or a class.

        `ids` has one for each person, or is a table or a file with a row for each, and the ids in `column`. An id
        of -1 means none. `share`, `traced`, `header` and `sheet` are as for `Network`.
        """
        numbers = _checked(share, traced)
        ties, assumed = cliques_from(ids, column, header, sheet)
        network = cls._from_saved(numbers | {"_ties": ties})
        vars(network).update(assumed=assumed)
        return network

    @classmethod
    def households(cls, sizes: Any, *, share: float, traced: float = 0, seed: int = 0) -> Network:
        """A network of people dealt at random into households. It suits a population of any size, and takes no memory.

        `sizes` has the relative number of households of each size, as in `{1: 30, 2: 36, 4: 34}`, or lists those from
        size 1. `seed` decides who lives with whom. `share` and `traced` are as for `Network`.
        """
        return cls._from_saved(_checked(share, traced) | {"_ties": Households.of(sizes, seed)})

    def replace(self, *, share: float | None = None, traced: float | None = None) -> Network:
        """The same neighbours, which are not copied, with another `share` or `traced`."""
        given = (self.share if share is None else share), (self.traced if traced is None else traced)
        return self._from_saved(_checked(*given) | {"_ties": self._ties})

    @property
    def edges(self) -> np.ndarray:
        """Each edge once, as an (m, 2) array of the ids that were given."""
        ends = self._edges.pairs()[0]
        return ends if self._edges.ids is None else self._edges.ids[ends]

    @property
    def weights(self) -> np.ndarray | None:
        """The weight of each row of `edges`, if they have any."""
        return self._edges.pairs()[1]

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Network)
            and (self.share, self.traced, type(self._ties)) == (other.share, other.traced, type(other._ties))
            and all(map(np.array_equal, vars(self._ties).values(), vars(other._ties).values()))
        )

    def __hash__(self) -> int:
        return hash((self.share, self.traced))

    def __repr__(self) -> str:
        return f"Network({self._ties}; share={self.share:g}, traced={self.traced:g})"

    @property
    def _edges(self) -> Edges:
        if not isinstance(self._ties, Edges):
            raise _NoEdgesError(f"{self!r} is no list of edges: population.cliques(name) says who is with whom.")
        return self._ties

    @classmethod
    def _from_saved(cls, fields: dict[str, Any]) -> Network:
        network = object.__new__(cls)
        vars(network).update(_checked(fields["share"], fields["traced"]), _ties=fields["_ties"])
        return network


class _NoEdgesError(InputError, AttributeError):
    """Also an `AttributeError`, so that `hasattr(network, "edges")` answers."""


def _checked(share: object, traced: object) -> dict[str, Any]:
    return {"share": checks.number("share", share, 0, 1), "traced": checks.number("traced", traced, 0, 1)}
