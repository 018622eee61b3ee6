"""People in groups, and who meets whom."""

from __future__ import annotations

import dataclasses
import functools
import operator
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base import checks, limits
from ..base.ages import check_first_ages, merged_bands
from ..base.errors import InputError, choices, shown
from ..base.groups import Named, group_names, is_several
from ..base.resources import check_room_for
from ..files.populations.parts import Contacts
from ..storage import stored
from .matrices import Matrix, by_setting, check_matrices, entries_of, from_entries, is_sparse, uniform_mixing
from .mixing import Mixing, mixing_of
from .networks import Network, Wiring, wiring_of
from .networks.cliques import Households
from .plausibility import warn_if_sorted_as_text, warn_of_a_sum
from .sizes import check_sizes, check_susceptibility

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BYTES_TO_PLACE = 50  # a person in their household


@stored
@dataclasses.dataclass(frozen=True, init=False, eq=False, repr=False)
class Population:
    """People in groups, such as ages or regions. It goes wherever `population=` takes a number.

    `sizes` is a sequence, or a mapping or a labelled series with the groups' names. `contacts` is a matrix, dense or
    sparse, or a mapping with one for each setting. A table of any library, or an array of xarray, goes by its labels.
    Its entry `[i, j]` is the contacts a day that one person of group i has with
    people of group j. Without it, mixing is uniform. `susceptibility` is each group's, relative to the others.
    `groups` then holds their names, and `sizes` and `susceptibility` are arrays in that order.

    `networks` maps names to `Network`s, such as households, which only the agents run. In them people are numbered
    from 0, group by group; `ids` lists what edge lists call each, in that order.
    """

    groups: tuple[str, ...]
    sizes: np.ndarray
    susceptibility: np.ndarray
    _contacts: dict[str, Matrix]
    assumed = None  # read_population says here how it read its tables; it is neither compared nor saved

    def __init__(
        self, sizes: Any, *, contacts: Any = None, susceptibility: Any = None, networks: Any = None, ids: Any = None
    ) -> None:
        given = by_setting(contacts)
        groups, people = check_sizes(sizes, [matrix for _, matrix in given.values()])
        matrices = check_matrices(given, groups) if given else uniform_mixing(people)
        wiring = wiring_of(networks, ids, people, matrices)
        if not isinstance(sizes, Named):  # or else it is one that has been seen to, in another shape
            _warn_of_mistakes(groups, matrices, wiring)
        weights = check_susceptibility(susceptibility, groups)
        people.flags.writeable = weights.flags.writeable = False
        vars(self).update(groups=groups, sizes=people, susceptibility=weights, _contacts=matrices, _wiring=wiring)
        vars(self)["_mixing"] = mixing_of(people, list(matrices.values()), weights)

    if TYPE_CHECKING:
        _mixing: Mixing = dataclasses.field(init=False)
        _wiring: Wiring | None = dataclasses.field(init=False)

    @functools.cached_property
    def total(self) -> float:
        """The number of people, in all groups together."""
        return float(self.sizes.sum())

    @property
    def contacts(self) -> dict[str, Matrix]:
        """The matrix of each setting."""
        return dict(self._contacts)

    @property
    def matrix(self) -> Matrix:
        """The contacts in all settings together."""
        return functools.reduce(operator.add, self._contacts.values())

    @property
    def networks(self) -> dict[str, Network]:
        """Each `Network`, by its name."""
        return dict(self._wiring.networks) if self._wiring else {}

    @property
    def settings(self) -> tuple[str, ...]:
        """The names that an intervention's `contacts` may scale: the matrices', and then the networks'."""
        return (*self._contacts, *self.networks)

    def with_networks(self, networks: Mapping[str, Network], *, ids: Any = None) -> Population:
        """The same people and matrices, with these `networks` and `ids` in place of any that they have."""
        population = self._with(self.sizes, self._contacts, networks=networks, ids=ids)
        if population._wiring:
            population._wiring.warn_of_doubts()
        return population

    def cliques(self, network: str | None = None) -> np.ndarray:
        """The number of each person's household or clique, or -1 for none.

        `network` is the name of a network of them, and may be left out where there is only one.
        """
        wiring = self._wired("cliques()")
        name = wiring.of_cliques(network)
        check_room_for("cliques()", _BYTES_TO_PLACE * wiring.people, "ask it of fewer people")
        return wiring.cliques_of(name, np.arange(wiring.people))[0]

    def regroup(self, groups: Sequence[int] | Mapping[str, Sequence[str]]) -> Population:
        """Merges groups, keeping the total contacts between them.

        `groups` lists the first age of each new band, as in `[0, 20, 65]`, or maps each new group's name to those that
        it holds.
        """
        if not isinstance(groups, Mapping):
            groups = merged_bands("groups", self.groups, check_first_ages("groups", groups))
        names, new = group_names("groups", groups), _new_numbers(groups, self.groups)
        if (np.diff(new) < 0).any():
            self._refuse_to_renumber("groups puts people in another order")
        sizes = np.bincount(new, self.sizes)
        # An empty group keeps the plain mean of its parts.
        shares = np.divide(self.sizes, sizes[new], out=1 / np.bincount(new)[new], where=sizes[new] > 0)

        def merged(matrix: Matrix) -> Matrix:
            rows, columns, values = entries_of(matrix)
            return from_entries(new[rows], new[columns], shares[rows] * values, len(names), is_sparse(matrix))

        return Population(
            Named(zip(names, sizes, strict=True)),
            contacts={name: merged(matrix) for name, matrix in self._contacts.items()},
            susceptibility=np.bincount(new, shares * self.susceptibility),
            **self._of_networks,
        )

    def symmetrised(self) -> Population:
        """A copy with reciprocal contacts: the total from i to j, and that from j to i, each become their mean."""

        def reciprocal(matrix: Matrix) -> Matrix:
            rows, columns, values = entries_of(matrix)
            met = (self.sizes[rows] > 0) & (self.sizes[columns] > 0)
            rows, columns, halves = rows[met], columns[met], values[met] / 2
            both = np.r_[halves, halves * self.sizes[rows] / self.sizes[columns]]
            return from_entries(np.r_[rows, columns], np.r_[columns, rows], both, len(self.groups), is_sparse(matrix))

        return self._with(self.sizes, {name: reciprocal(matrix) for name, matrix in self._contacts.items()})

    def scaled(self, total: float) -> Population:
        """A copy with `total` people, in the same proportions as nearly as whole people allow."""
        people = checks.whole("total", total, 1, limits.POPULATION)
        if people != self.total:
            self._refuse_to_renumber(f"total={people:,} changes the number of people")
        exact = self.sizes * people / self.total
        sizes = np.floor(exact)
        sizes[np.argsort(sizes - exact, kind="stable")[: people - int(sizes.sum())]] += 1
        return self._with(sizes, self._contacts)

    def plot(self, settings: str | Sequence[str] | None = None) -> Figure:
        """Draws the matrix of each setting, and their sum, as heat maps; or only those of these `settings`."""
        from ..plots.groups import draw_matrices

        chosen = self._contacts if settings is None else checks.names("settings", settings, self._contacts)
        whole = {"all settings together": self.matrix} if settings is None and len(chosen) > 1 else {}
        return draw_matrices({name: self._contacts[name] for name in chosen} | whole, self.groups)

    def __eq__(self, other: object) -> bool:
        def parts(population: Population) -> list[np.ndarray]:
            entries = [part for matrix in population._contacts.values() for part in entries_of(matrix)]
            return [population.sizes, population.susceptibility, population._of_networks.get("ids", []), *entries]

        return (
            isinstance(other, Population)
            and (self.groups, self.settings, self.networks) == (other.groups, other.settings, other.networks)
            and all(map(np.array_equal, parts(self), parts(other)))
        )

    def __hash__(self) -> int:
        return hash((self.groups, self.total))

    def __reduce__(self) -> Any:
        return Population._from_saved, (self._saved_fields(),)

    def __repr__(self) -> str:
        groups = ", ".join(self.groups if len(self.groups) <= 6 else [*self.groups[:3], "...", self.groups[-1]])
        networks = f"; networks {', '.join(self.networks)}" if self._wiring else ""
        return f"Population({self.total:,.15g} people; groups {groups}; settings {', '.join(self._contacts)}{networks})"

    @property
    def _of_networks(self) -> dict[str, Any]:
        """The arguments that give them."""
        if not self._wiring:
            return {}
        return {"networks": self.networks} | ({} if self._wiring.ids is None else {"ids": self._wiring.ids})

    def _wired(self, purpose: str) -> Wiring:
        if not self._wiring:
            raise InputError(f"{purpose} needs networks, and the population has none: give it networks=.")
        return self._wiring

    def _refuse_to_renumber(self, change: str) -> None:
        for name in [name for name, each in self.networks.items() if not isinstance(each._ties, Households)][:1]:
            raise InputError(
                f"{change}, and networks[{name!r}] knows them by number: do that first, and then use with_networks."
            )
        if "ids" in self._of_networks:
            raise InputError(f"{change}, and ids= lists them in order: do that first, and then use with_networks.")

    def _with(self, sizes: np.ndarray, contacts: dict[str, Matrix], **networks: Any) -> Population:
        named = Named(zip(self.groups, sizes, strict=True))
        return Population(named, contacts=contacts, susceptibility=self.susceptibility, **networks or self._of_networks)

    def _saved_fields(self) -> dict[str, Any]:
        contacts = {name: entries_of(each) if is_sparse(each) else each for name, each in self._contacts.items()}
        own = {"groups": self.groups, "sizes": self.sizes, "contacts": contacts, "susceptibility": self.susceptibility}
        return own | self._of_networks

    @classmethod
    def _from_saved(cls, fields: dict[str, Any]) -> Population:
        sizes = Named(zip(fields["groups"], fields["sizes"], strict=True))
        contacts = {
            name: from_entries(each[0], each[1], each[2], len(sizes), sparse=True) if isinstance(each, tuple) else each
            for name, each in fields["contacts"].items()
        }
        networks = {key: fields.get(key) for key in ("networks", "ids")}
        return cls(sizes, contacts=contacts, susceptibility=fields["susceptibility"], **networks)


def _warn_of_mistakes(groups: tuple[str, ...], matrices: dict[str, Matrix], wiring: Wiring | None) -> None:
    if wiring:
        wiring.warn_of_doubts()
    warn_if_sorted_as_text(groups)
    warn_of_a_sum({name: Contacts("contacts", None, len(groups), *entries_of(each)) for name, each in matrices.items()})


def _new_numbers(members: Mapping[str, Any], old: tuple[str, ...]) -> np.ndarray:
    """For each old group, the number of the new one that holds it."""
    new: dict[str, int | None] = dict.fromkeys(old)
    for number, (name, held) in enumerate(members.items()):
        if not (listed := group_names(f"groups[{name!r}]", held if is_several(held) else [held])):
            raise InputError(f"groups[{name!r}] is empty: list the groups that it holds.")
        for group in listed:
            if group not in new:
                raise InputError(f"groups[{name!r}] names {shown(group)}, which is no group. {choices(group, old)}")
            if new[group] is not None:
                raise InputError(f"groups has {shown(group)} twice: put it in one new group.")
            new[group] = number
    for group in [group for group in old if new[group] is None][:1]:
        raise InputError(f"groups leaves out {shown(group)}: put every group in a new one.")
    return np.array(list(new.values()))
