"""Sets of people who are all each other's neighbours. None is ever spelt out as edges."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...base import checks, core, limits
from ...base.errors import InputError, shown
from ...base.groups import as_one_row, check_one_row, has_labels, is_several
from ...base.seeds import seed_key
from ...storage import stored


@stored
@dataclasses.dataclass(frozen=True, eq=False)
class Cliques:
    numbers: np.ndarray  # of each person's clique, with none left out; or -1

    def cliques_of(self, persons: np.ndarray, people: int) -> tuple[np.ndarray, np.ndarray]:
        """The number and the size of each one's."""
        own = self.numbers[persons]
        return own, np.append(self._sizes, 1)[own]

    def has_meetings(self, people: int) -> bool:
        return bool(self._sizes.max(initial=0) > 1)

    def for_core(self, people: int) -> tuple[Any, ...]:
        members = np.argsort(self.numbers, kind="stable")[people - self._sizes.sum() :].astype(np.uint32)
        return "cliques", np.r_[0, self._sizes.cumsum()], members, self.numbers

    def __str__(self) -> str:
        return f"{len(self._sizes):,} cliques of {self._sizes.sum():,} people in all"

    @property
    def _sizes(self) -> np.ndarray:
        return np.bincount(self.numbers + 1, minlength=1)[1:]


@stored
@dataclasses.dataclass(frozen=True, eq=False)
class Households:
    """cpp/agents/networks/ties.hpp says how they are dealt. Saved results rely on that, `counts` and `_key`."""

    sizes: tuple[int, ...]  # ascending
    frequencies: tuple[float, ...]
    seed: int

    @classmethod
    def of(cls, given: Any, seed: object) -> Households:
        given = as_one_row(given)
        if not is_several(given) or not hasattr(given, "__len__") or not 0 < len(given) <= limits.HOUSEHOLD_SIZES:
            raise InputError(
                f"sizes={shown(given)} is not the numbers of households of 1 to {limits.HOUSEHOLD_SIZES:,} sizes: "
                "give a dict such as {1: 30, 2: 36, 4: 34}."
            )
        check_one_row("sizes", given)
        by_size = isinstance(given, Mapping) or has_labels(getattr(given, "index", None))
        found: dict[int, float] = {}
        for key, frequency in given.items() if by_size else enumerate(given, 1):
            size = checks.whole("a key of sizes", key, 1, limits.NETWORK_PEOPLE)
            found[size] = found.get(size, 0) + checks.number(f"sizes[{size}]", frequency, 0, limits.POPULATION)
        if not (sizes := sorted(size for size in found if found[size] > 0)):
            raise InputError(f"sizes={shown(given)} has no households: give some size a number above 0.")
        return cls(tuple(sizes), tuple(found[size] for size in sizes), checks.whole("seed", seed, 0, 2**53 - 1))

    def counts(self, people: int) -> dict[int, int]:
        """Of each size, as near its share as whole households allow. Any people left over make one more."""
        sizes, frequencies = np.array(self.sizes), np.array(self.frequencies) / max(self.frequencies)
        exact = frequencies * (people / sum((frequencies * sizes).tolist()))
        whole = np.floor(exact)
        counts = dict(zip(self.sizes, whole.astype(int).tolist(), strict=True))
        left = people - sum(size * count for size, count in counts.items())
        for size in sizes[np.argsort(whole - exact, kind="stable")].tolist():
            if size <= left:
                counts[size], left = counts[size] + 1, left - size
        while left:
            size = max((size for size in self.sizes if size <= left), default=left)
            counts[size], left = counts.get(size, 0) + left // size, left % size
        return {size: counts[size] for size in sorted(counts) if counts[size]}

    def cliques_of(self, persons: np.ndarray, people: int) -> tuple[np.ndarray, np.ndarray]:
        """The number and the size of each one's."""
        sizes, counts = np.array(list(self.counts(people).items())).T
        places, ends = core.places_in_shuffle(people, self._key, persons), (sizes * counts).cumsum()
        band = ends.searchsorted(places, "right")
        return counts.cumsum()[band] + (places - ends[band]) // sizes[band], sizes[band]

    def has_meetings(self, people: int) -> bool:
        return max(self.counts(people)) > 1

    def for_core(self, people: int) -> tuple[Any, ...]:
        return "households", list(self.counts(people).items()), self._key

    def __str__(self) -> str:
        span = f"{self.sizes[0]:,}" + f" to {self.sizes[-1]:,}" * (len(self.sizes) > 1)
        return f"households of {span}, seed {self.seed}"

    @property
    def _key(self) -> int:
        """Homes and workplaces that both keep the default seed must not be dealt in one order."""
        frequencies = np.array(self.frequencies) / max(self.frequencies)
        return seed_key(np.random.SeedSequence([self.seed, *self.sizes, *(1e6 * frequencies).round().astype(int)]))[0]

    @classmethod
    def _from_saved(cls, fields: dict[str, Any]) -> Households:
        return cls.of(dict(zip(fields["sizes"], fields["frequencies"], strict=True)), fields["seed"])
