"""What it takes to stop an epidemic growing."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping

import numpy as np

from ..base import checks
from ..base.errors import InputError, SolverError
from ..models import DeclaredModel, Model
from ..models.base import check_model
from .growth import growth_rate

_WIDEST = 2.0**14  # the factor, either way, within which the search looks
_FASTEST = 200  # a day; beyond it the equations are too stiff to search


def critical(
    model: Model,
    name: str,
    *,
    between: tuple[float, float] | None = None,
    population: float | None = None,
    initial: Mapping[str, float] | None = None,
) -> float:
    """The value of one parameter at which `growth_rate` is zero.

    The search goes outward from the model's own value, or stays `between` two given ones. `population` and
    `initial` are as for `growth_rate`.
    """
    from scipy.optimize import brentq

    checks.one_of("name", name, check_model(model)._numeric())
    seen: dict[float, float] = {}

    def growth(value: float) -> float:
        if value not in seen:
            seen[value] = growth_rate(model.replace(**{name: value}), population=population, initial=initial)
        return seen[value]

    for near, far in _brackets(model, name) if between is None else [checks.interval("between", between)]:
        try:
            if growth(near) * growth(far) <= 0 and growth(near) != growth(far):
                return float(brentq(growth, near, far, xtol=1e-12, rtol=1e-9))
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
    raise InputError(
        f"No value of {name} from {min(seen):.3g} to {max(seen):.3g} {verdict}: growth stays between {least:.3g} and "
        f"{most:.3g} a day. Change another parameter as well, or search elsewhere with between=."
    )


def _brackets(model: Model, name: str) -> Iterator[tuple[float, float]]:
    """Neighbouring values to try, alternately above and below the model's own."""
    about, own = model.describe()[name], getattr(model, name)
    if about.high == 1 and about.low >= 0:
        values = np.linspace(about.low, 1, 9)
    else:
        values = (own or float(about.default) or 1) * np.geomspace(1 / _WIDEST, _WIDEST, 15)
        values = (
            values[(values >= 1 / _FASTEST) & (values <= 1000)]
            if about.unit == "days"
            else np.append(0, values[values <= _FASTEST * max(float(about.default), 1)])
        )
    sides = (sorted(values[values > own].tolist()), sorted(values[values < own].tolist(), reverse=True))
    pairs = (itertools.pairwise(_while_possible(model, name, side)) for side in sides)
    return filter(None, itertools.chain.from_iterable(itertools.zip_longest(*pairs)))


def _while_possible(model: Model, name: str, values: list[float]) -> Iterator[float]:
    """The model's own value, then these, as far as the very edge of what it allows."""

    def is_possible(value: float) -> bool:
        try:
            changed = model.replace(**{name: value})
        except InputError:
            return False
        return _top_rate(changed) <= fastest

    yield (inside := getattr(model, name))
    fastest = max(_FASTEST, _top_rate(model))
    for outside in values:
        if not is_possible(outside):
            for _ in range(40):
                middle = (inside + outside) / 2
                inside, outside = (middle, outside) if is_possible(middle) else (inside, middle)
            yield inside
            return
        yield (inside := outside)


def _top_rate(model: Model) -> float:
    """A declared parameter need not say its unit, so only the rates tell what is too fast."""
    rates = model._structure.numbers.rates(vars(model)) if isinstance(model, DeclaredModel) else []
    return max((rate for rate, _ in rates), default=0)
