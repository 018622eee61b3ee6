"""Who is there on day 0, checked against the model."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base import checks, limits
from ..base.errors import InputError, shown
from ..base.groups import Named, check_by_group, in_order, is_several, mapping_or_choices, written
from ..models import Model
from ..models.declared.model import StatedModel
from .population import Population

_ROUNDING = 1e-6  # of a group's size


def check_population(model: Model, population: object, agents: bool) -> float | Population:
    """Agents need whole people."""
    if isinstance(population, Population):
        return _check_groups(model, population, agents)
    if type(population) is not float and type(population) is not int and is_several(population):
        raise InputError(f"population={shown(population)} is not a number: for groups, give seirc.Population(sizes).")
    if model._has_values_by_group:
        refuse_without_groups(vars(model))
    if agents:
        return float(checks.whole("population", population, 1, limits.AGENTS))
    return checks.number("population", population, 1 / limits.POPULATION, limits.POPULATION)


def refuse_without_groups(values: Mapping[str, object]) -> None:
    for name, value in values.items():
        if isinstance(value, (tuple, Named)):
            raise InputError(
                f"{name}={shown(value)} is for a population in groups: give population= a seirc.Population."
            )


def check_takes_groups(model: Model) -> None:
    if not isinstance(model, StatedModel):
        raise InputError(
            f"model={model._name} holds only in one well-mixed population, and takes no groups, networks or changes "
            "of contacts: give population= a number, or use SEIR, SEIRT, SEIRC or a declared model."
        )


def _check_groups(model: Model, population: Population, agents: bool) -> Population:
    if len(population.groups) > 1 or population._wiring:
        check_takes_groups(model)
    if population._wiring and not agents:
        raise InputError(
            f"population has the networks {', '.join(population.networks)}, which the equations cannot follow: run "
            'the agents, with seirc.simulate or engine="agents", or give population.with_networks({}).'
        )
    if model._has_values_by_group:
        model._check_in_groups(values := model._values_in(population.groups), population.groups)
        check_shared_limits(model, values)
    if agents:
        checks.number("population", population.total, 0, limits.AGENTS)
        for group in np.flatnonzero(population.sizes % 1)[:1]:
            raise InputError(
                f"population has {population.sizes[group]:,.15g} people in {shown(population.groups[group])}, and "
                "agents are whole: round the sizes, or use population.scaled(total)."
            )
    return population


def check_shared_limits(model: Model, values: Mapping[str, object]) -> None:
    """Refuses a limit that would differ by group."""
    for total, names in model._limiting.items():
        for name in names:
            if np.ndim(values.get(name, 0)):  # type: ignore[arg-type]
                raise InputError(
                    f"{name} has a value for each group, but it sets the limit on {total}, which all groups share: "
                    "give it a single number."
                )


def check_initial(model: Model, initial: object, population: float | Population, agents: bool) -> dict[str, Any]:
    def check_count(label: str, count: object) -> float:
        return checks.whole(label, count, 0, math.inf) if agents else checks.number(label, count, 0)

    places = model._starting_places()
    checked: dict[str, Any] = {}
    by_group = False
    for name, count in checks.mapping("initial", initial, "{'I': 1000}").items():
        if name not in places:
            raise InputError(f"initial names {shown(name)}, where nobody can start. {mapping_or_choices(name, places)}")
        label, several = f"initial[{name!r}]", type(count) is not int and is_several(count)
        checked[name] = check_by_group(label, count, check_count) if several else check_count(label, count)
        by_group |= several
    if not by_group:
        check_room(sum(checked.values()), population.total if isinstance(population, Population) else population)
    elif isinstance(population, Population):
        check_room_in_groups(sum(spread(name, count, population) for name, count in checked.items()), population)
    else:
        refuse_without_groups({f"initial[{name!r}]": count for name, count in checked.items()})
    return checked


def topped_up(model: Model, initial: Mapping[str, Any]) -> str | None:
    """The name in `initial`, if any, that also gets the people whom `initial` does not place."""
    places = model._starting_places()
    first = next(iter(places.values()))
    stage = first.partition("_")[0]  # a quick test, which spares the ordinary call
    for name in initial:
        if places[name].startswith(stage) and (name != places[name] == first or name in model._homes_of_the_rest()):
            return name
    return None


def is_left_over(count: Any, population: float | Population, placed: Any, room: Any) -> np.ndarray:
    """Whether people are left beyond rounding, by group. A mapping says nothing of the groups that it leaves out."""
    is_left = np.asarray(room - placed > _ROUNDING * room)
    if isinstance(count, Named) and isinstance(population, Population):
        is_left[[group not in count for group in population.groups]] = False
    return is_left


def warn_of_unplaced(model: Model, initial: Mapping[str, Any], population: float | Population) -> None:
    """`initial={"S": 3000}` reads as the number of the susceptible, but everyone else is added to them."""
    if (name := topped_up(model, initial)) is None:
        return
    if isinstance(population, Population):
        room, placed = population.sizes, sum(spread(key, count, population) for key, count in initial.items())
    else:
        room, placed = np.array([population]), np.array([sum(initial.values())])
    if left := (room - placed)[is_left_over(initial[name], population, placed, room)].sum():
        example = ", such as in R if they are immune" if "R" in model._starting_places() else ""
        checks.warn(
            f"initial gives {name}={written(initial[name], 10)}, but does not place {left:,.10g} of the "
            f"{room.sum():,.10g} people, who are added to {' and '.join(model._homes_of_the_rest())}. Place them "
            f"too{example}; or lower the population; or leave {name} out, if it is to have them all."
        )


def spread(name: str, count: Any, population: Population) -> np.ndarray:
    """An entry of `initial` in each group. One number is shared out in proportion to size."""
    if isinstance(count, (tuple, Named)):
        return in_order(f"initial[{name!r}]", count, population.groups, elsewhere=0)
    return count * population.sizes / population.total


def check_room(placed: float, population: float) -> None:
    """Refuses more people on day 0 than there are, beyond rounding."""
    if placed > population * (1 + 1e-14):
        raise InputError(
            f"initial places {placed:,.15g} people, but population={population:,.15g}: lower one or raise the other."
        )


def check_room_in_groups(placed: Any, population: Population) -> None:
    for group in np.flatnonzero(placed > population.sizes * (1 + 1e-14))[:1]:
        raise InputError(
            f"initial places {placed[group]:,.15g} people in {shown(population.groups[group])}, which has "
            f"{population.sizes[group]:,.15g}: lower it, or give every entry by group."
        )
