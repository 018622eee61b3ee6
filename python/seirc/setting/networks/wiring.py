"""A population's networks, checked against its people, as the agents take them."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from ...base import checks, core, limits
from ...base.errors import InputError, choices, shown
from .cliques import Cliques, Households
from .edges import TABLE, Edges
from .network import Network, Ties
from .numbering import Numbering, check_ids, numbered

NUMBERS = ("share", "traced")  # of each network, which a sweep can vary


@dataclasses.dataclass(eq=False)
class Wiring:
    networks: dict[str, Network]
    ids: np.ndarray | None  # as given
    ties: dict[str, Ties]  # in people's numbers
    numbering: Numbering
    sizes: np.ndarray
    settings_at_large: int

    @property
    def people(self) -> int:
        return int(self.sizes.sum())

    @functools.cached_property
    def compiled(self) -> core.Networks:
        parts = [ties.for_core(self.people) for ties in self.ties.values()]
        return core.Networks(parts, self.sizes.tolist(), self.settings_at_large)

    @property
    def numbers(self) -> dict[str, float]:
        return {axis_of(name, key): getattr(each, key) for name, each in self.networks.items() for key in NUMBERS}

    def of_cliques(self, name: object) -> str:
        """Checks the name of a network of them, which may be left out where there is only one."""
        known = [key for key, ties in self.ties.items() if not isinstance(ties, Edges)]
        if not known:
            raise InputError("The population has no households: give it Network.households or Network.cliques.")
        name = known[0] if name is None and len(known) == 1 else name
        if not isinstance(name, str) or name not in known:
            raise InputError(f"network={shown(name)} is no network of households or cliques. {choices(name, known)}")
        return name

    def cliques_of(self, name: str, persons: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The number and the size of each one's."""
        ties = self.ties[name]
        assert not isinstance(ties, Edges)
        return ties.cliques_of(persons, self.people)

    def warn_of_doubts(self) -> None:
        for name, ties in self.ties.items():
            if self.networks[name].share and not ties.has_meetings(self.people):
                checks.warn(
                    f"Nobody has a neighbour to meet in networks[{name!r}], so its share of "
                    f"{self.networks[name].share:g} infects nobody: give it edges, or share=0."
                )
        ordered = [ties for ties in self.ties.values() if not isinstance(ties, Households)]
        by_number = any(isinstance(ties, Cliques) or ties.origin != TABLE for ties in ordered)
        if self.numbering.doubt and (by_number or np.count_nonzero(self.sizes) > 1):
            checks.warn(
                f"The ids in the edges are taken {self.numbering.doubt}, which decides who is in which group or "
                "network. To be sure of it, list everyone's id, group by group, in ids=."
            )


def axis_of(network: str, number: str) -> str:
    return f"networks[{network}].{number}"


def wiring_of(networks: Any, ids: Any, sizes: np.ndarray, settings: Collection[str]) -> Wiring | None:
    given = {} if networks is None else checks.mapping("networks", networks, "{'home': seirc.Network.households(...)}")
    if not given:
        if ids is not None:
            raise InputError(f"ids={shown(ids)} names the people of networks, and there are none: leave it out.")
        return None
    _check_networks(given, settings)
    for size in sizes[sizes % 1 != 0][:1]:
        raise InputError(f"sizes has {size:,.15g} people, and those in networks are whole: round the sizes.")
    people = checks.whole("with networks, the sum of sizes", sizes.sum(), 1, limits.NETWORK_PEOPLE)
    ties = {name: network._ties for name, network in given.items()}
    for name, each in ties.items():
        if isinstance(each, Cliques) and len(each.numbers) != people:
            raise InputError(
                f"networks[{name!r}] has {len(each.numbers):,} ids, and there are {people:,} people: give one for "
                "each, with -1 for those in no clique."
            )
    ids = None if ids is None else check_ids(ids, people)
    numbering, lists = numbered({name: each for name, each in ties.items() if isinstance(each, Edges)}, ids, people)
    return Wiring(dict(given), ids, ties | lists, numbering, sizes, len(settings))


def _check_networks(given: Mapping[Any, Any], settings: Collection[str]) -> None:
    if len(given) > limits.SETTINGS:
        raise InputError(f"networks has {len(given):,} entries: give at most {limits.SETTINGS}.")
    for name in [name for name in (*given, *settings) if "[" in str(name)][:1]:
        raise InputError(f"The setting {shown(name)} has a bracket, which in a result marks a group: rename it.")
    for name, network in given.items():
        if checks.text("a key of networks", name) in settings:
            raise InputError(
                f"networks names {shown(name)}, which is a setting at large too: rename the network, or, if it takes "
                "the place of that matrix, leave the matrix out."
            )
        if not isinstance(network, Network):
            raise InputError(
                f"networks[{name!r}]={shown(network)} is no network: give seirc.Network(edges, share=...)."
            )
    check_shares({name: network.share for name, network in given.items()})


def check_shares(shares: Mapping[str, Any]) -> None:
    """Each may be an array of scenarios."""
    table = np.array(np.broadcast_arrays(*map(np.atleast_1d, shares.values())))
    worst = table[:, table.sum(axis=0).argmax()]
    if worst.sum() > 1 + 1e-12:
        listed = ", ".join(f"{name} {share:g}" for name, share in zip(shares, worst, strict=True))
        raise InputError(
            f"The networks' shares add up to {worst.sum():.12g} ({listed}): lower them to at most 1 in all."
        )
