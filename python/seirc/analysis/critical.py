"""What it takes to stop an epidemic growing."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, cast

import numpy as np

from ..base import checks
from ..base.errors import InputError, SolverError
from ..base.groups import in_order, split_name
from ..models import DeclaredModel, Model, Parameter
from ..models.base import check_model
from ..models.parameters import CONTACTS, OF_EVERY_MODEL
from ..setting.axes import Part, find_axes, with_values
from ..setting.interventions import At
from ..setting.population import Population
from ..setting.setting import check_setting
from .growth import growth_rate

_WIDEST = 2.0**14  # the factor, either way, within which the search looks
_FASTEST = 200  # a day; beyond it a process is as good as instant, and the search grows slow


class Knob(NamedTuple):
    about: Parameter
    own: float
    turn: Callable[[float], tuple[Model, Any]]  # gives the model, and the factors on contacts
    groups: tuple[str, ...]


class Crossing(NamedTuple):
    value: float
    is_held_above: bool


class NoCrossingError(InputError):
    """`seen` has the growth at each value that was tried."""

    def __init__(self, seen: dict[float, float], message: str) -> None:
        super().__init__(message)
        self.seen = seen

    def __reduce__(self) -> Any:
        return InputError, self.args


def critical(
    model: Model,
    name: str,
    *,
    between: tuple[float, float] | None = None,
    population: float | Population | None = None,
    initial: Mapping[str, Any] | None = None,
    contacts: Mapping[str, float] | None = None,
) -> float:
    """The value of one parameter at which `growth_rate` is zero.

    The search goes outward from the model's own value, or stays `between` two given ones. The other arguments are as
    for `growth_rate`. With groups, `name` may be one group's value, "p_t_i[75+]", or a factor, "contacts[work]".
    """
    return find_crossing(check_model(model), name, between, population, initial, contacts).value


def find_crossing(model: Model, name: str, between: object, population: Any, initial: Any, contacts: Any) -> Crossing:
    from scipy.optimize import brentq

    knob = knob_of(model, name, population, contacts)
    seen: dict[float, float] = {}

    def growth(value: float) -> float:
        if value not in seen:
            changed, factors = knob.turn(value)
            seen[value] = growth_rate(changed, population=population, initial=initial, contacts=factors)
        return seen[value]

    for near, far in _brackets(knob) if between is None else [checks.interval("between", between)]:
        try:
            if growth(near) * growth(far) <= 0 and growth(near) != growth(far):
                value = float(brentq(growth, near, far, xtol=1e-12, rtol=1e-9))
                return Crossing(value, (far - near) * (growth(far) - growth(near)) < 0)
        except (InputError, SolverError):  # a value of our own choosing that does not fit the rest
            if between is not None or not seen:
                raise
    least, most = min(seen.values()), max(seen.values())
    if least < 0 < most:
        low, high = next(pair for pair in itertools.pairwise(sorted(seen)) if seen[pair[0]] * seen[pair[1]] <= 0)
        raise InputError(
            f"Growth changes sign between {name}={low:.3g} and {high:.3g}, but cannot be found there. It may jump, as "
            "when any vaccination at all reaches everyone in the end. Sweep that range instead."
        )
    verdict = "controls the epidemic" if least > 0 else "lets the epidemic grow"
    raise NoCrossingError(
        seen,
        f"No value of {name} from {min(seen):.3g} to {max(seen):.3g} {verdict}: growth stays between {least:.3g} and "
        f"{most:.3g} a day. Change another parameter as well, or search elsewhere with between=.",
    )


def knob_of(model: Model, name: str, population: object, contacts: Any, argument: str = "name") -> Knob:
    whole, part = split_name(checks.text(argument, name))
    if whole == CONTACTS and part is not None and isinstance(population, Population):
        checks.one_of(f"the setting of {argument}", part, population.contacts)
        factors = {} if contacts is None else At(0, contacts=contacts).changes[CONTACTS]
        return Knob(
            OF_EVERY_MODEL[CONTACTS],
            factors.get(part, 1.0),
            lambda value: (model, {**factors, part: value}),
            population.groups,
        )
    about, own = model.describe()[checks.one_of(argument, whole, model._numeric())], getattr(model, whole)
    setting = check_setting(model, population=1 if population is None else population, initial={}, days=0)
    [axis] = find_axes(model, setting, [name], argument)
    if isinstance(axis.slot, Part):
        own = float(in_order(whole, own, setting.groups)[axis.slot.number])
    if not isinstance(about.default, float):
        about = dataclasses.replace(about, default=own)
    return Knob(
        about, own, lambda value: (with_values(model, setting, {axis.slot: value})[0], contacts), setting.groups
    )


def _brackets(knob: Knob) -> Iterator[tuple[float, float]]:
    """Neighbouring values to try, alternately above and below the model's own."""
    about, own, usual = knob.about, knob.own, cast(float, knob.about.default)
    if about.high == 1 and about.low >= 0:
        values = np.linspace(about.low, 1, 9)
    else:
        values = (own or usual or 1) * np.geomspace(1 / _WIDEST, _WIDEST, 15)
        values = (
            values[(values >= 1 / _FASTEST) & (values <= 1000)]
            if about.unit == "days"
            else np.append(0, values[values <= _FASTEST * max(usual, 1)])
        )
    sides = (sorted(values[values > own].tolist()), sorted(values[values < own].tolist(), reverse=True))
    pairs = (itertools.pairwise(_while_possible(knob, side)) for side in sides)
    return filter(None, itertools.chain.from_iterable(itertools.zip_longest(*pairs)))


def _while_possible(knob: Knob, values: list[float]) -> Iterator[float]:
    """The model's own value, then these, as far as the very edge of what it allows."""

    def is_possible(value: float) -> bool:
        try:
            return _top_rate(knob, value) <= fastest
        except InputError:
            return False

    yield (inside := knob.own)
    fastest = max(_FASTEST, _top_rate(knob, inside))
    for outside in values:
        if not is_possible(outside):
            for _ in range(40):
                middle = (inside + outside) / 2
                inside, outside = (middle, outside) if is_possible(middle) else (inside, middle)
            yield inside
            return
        yield (inside := outside)


def _top_rate(knob: Knob, value: float) -> float:
    """A declared parameter need not say its unit, so only the rates tell what is too fast."""
    model = knob.turn(value)[0]
    model._check_together(values := model._values_in(knob.groups))
    rates = model._structure.numbers.rates(values) if isinstance(model, DeclaredModel) else []
    return max((rate for rate, _ in rates), default=0)
