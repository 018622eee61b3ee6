"""The reproduction number while infection is rare."""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Mapping
from typing import Any

from ...base import checks
from ...base.errors import InputError, SolverError
from ...base.seeds import Seed, check_seed
from ...engines.generations import Generation, settled_generation
from ...engines.sweeps import ENGINES, refuse_unused
from ...models import Model
from ...models.base import check_model
from ...models.parameters import CONTACTS
from ...setting.population import Population
from ...storage import Saveable, stored
from ..growth import growth_from
from ..rare import SETTLED, RareInfection, for_any_size
from .per_case import amounts_per_case

_FIRST_DISCOUNT = 1e-5  # a day
_SHARE_DISCOUNTED = 1e-3


@stored
@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Reproduction(Saveable):
    """The result of `reproduction`.

    `R` is the number of cases that each case causes, and `interval` its 95% interval, which on the equations is `R`
    at both ends. `growth_rate` is the daily growth of infections, and `generation_time` the mean days from a case's
    own infection to those that they cause.

    `per_case` has what one case adds to each running total, such as "tests", and to the days that people spend in each
    layer and in "isolated". It counts the case until they have recovered and are free, and the uninfected contacts
    whom they set off. Its "infections" are `R`. `model` and `engine` are what it was found for.
    """

    model: Model
    engine: str
    R: float
    interval: tuple[float, float]
    growth_rate: float
    generation_time: float
    per_case: dict[str, float]

    def __float__(self) -> float:
        return self.R

    def __format__(self, spec: str) -> str:
        return format(self.R, spec) if spec else str(self)

    def __repr__(self) -> str:
        lines = [
            f"{self.model._brief()} on the {self.engine}, while infection is rare: R = {self.R:.4g}",
            f"  growth_rate      {self.growth_rate:.4g} a day",
            f"  generation_time  {self.generation_time:.4g} days",
        ]
        totals = [name for name in self.per_case if self.model._is_total(name)]
        for heading, names in [
            ("each case adds", [name for name in totals if name != "infections"]),
            ("and days in", [name for name in self.per_case if name not in totals]),
        ]:
            if names:
                lines.append(f"  {heading:17}{', '.join(f'{name} {self.per_case[name]:.3g}' for name in names)}")
        return "\n".join(lines)


def reproduction(
    model: Model,
    *,
    population: float | Population | None = None,
    initial: Mapping[str, Any] | None = None,
    contacts: Mapping[str, float] | None = None,
    engine: str | None = None,
    precision: float = 0.01,
    seed: Seed | None = None,
) -> Reproduction:
    """How many cases each case causes while infection is rare, with the model's testing and tracing.

    The result's `R` is the settled ratio of one generation of cases to the one before, so transmission must fall by
    the factor 1 / R to hold the epidemic. `population`, `initial` and `contacts` are as for `growth_rate`.

    `engine` is "equations", which is also the default. They give `R` to about seven digits, whatever share of it
    `precision` allows for its interval, and draw no random numbers from a `seed`.
    """
    check_model(model)
    checks.positive("precision", precision, 1)
    if engine is not None:
        if checks.one_of("engine", engine, ENGINES) == "agents":
            raise InputError("engine='agents' gives no reproduction number: leave engine out, for the equations.")
        refuse_unused({"seed": seed}, engine)
    check_seed(seed)
    factors = {} if contacts is None else {CONTACTS: contacts}
    find = functools.partial(_Generations, model, factors)
    found = for_any_size(model, population, initial, "reproduction number", find)
    found.rare.warn_of_empty_sources()
    ratio = found.settled.ratio
    per_case = amounts_per_case(found.rare, found.people, found.settled)
    return Reproduction(model, "equations", ratio, (ratio, ratio), found.growth(), found.mean_time(), per_case)


class _Generations:
    def __init__(self, model: Model, factors: Mapping[str, Any], population: object, initial: object) -> None:
        self.rare = RareInfection(model, population, initial, factors)
        self.state = self.rare.without_disease()
        is_emptied = self.state < 10 * SETTLED * self.rare.sizes  # all but the last traces of a stage that empties
        self.people = (self.state * ~is_emptied)[: self.rare.layout.reported]
        self.settled = self.discounted(0)

    def __float__(self) -> float:
        return self.settled.ratio

    def discounted(self, rate: float) -> Generation:
        return settled_generation(self.rare.plan, self.rare.events, self.people, rate)

    def growth(self) -> float:
        try:
            return growth_from(self.rare, self.state)
        except SolverError as error:
            checks.warn(f"growth_rate is NaN, though R was found. {error}")
            return math.nan

    def mean_time(self) -> float:
        """Where each infection counts exp(−s · its time), the slope of −log R at s = 0 is the mean time."""
        if not 0 < self.settled.ratio < math.inf:
            return math.nan if self.settled.ratio == 0 else math.inf

        def fall(rate: float) -> float:
            return math.log(self.settled.ratio / self.discounted(rate).ratio) / rate

        rate = _SHARE_DISCOUNTED / fall(_FIRST_DISCOUNT)
        return 2 * fall(rate) - fall(2 * rate)  # Richardson's extrapolation to a rate of 0
