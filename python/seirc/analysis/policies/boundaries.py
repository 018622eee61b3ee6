"""How much is enough: the line between growth and control."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError, shown, within
from ...base.groups import split_name
from ...engines.progress import progress_bar
from ...models import Model
from ...models.base import check_model
from ...models.parameters import CONTACTS
from ...results.words import aligned
from ...setting.interventions import At
from ...setting.population import Population
from ...setting.setting import check_setting
from ...storage import Saveable, stored
from ..critical import NoCrossingError, find_crossing, knob_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_ROWS_SHOWN = 21
ABOVE, BELOW, ALWAYS, NEVER = "above", "below", "always", "never"


@stored
@dataclasses.dataclass(eq=False, repr=False)
class Boundary(Saveable):
    """The result of `boundary`: the line between an epidemic that grows and one that is held.

    `values` has the critical value of `name` in `model` at each point of the grid `coords`, and NaN where none holds.
    `held` says at each whether the epidemic is held "above" that value, "below" it, "never" or "always". Where it is
    always held, the value is the end of the search that asks least, such as no tests at all. `options` has the
    `between`, `population`, `initial` and `contacts` that were given.
    """

    model: Model
    name: str
    coords: dict[str, np.ndarray]
    values: np.ndarray
    held: np.ndarray
    options: dict[str, Any]

    def to_pandas(self) -> pd.DataFrame:
        """A table of the critical value and `held`, with a row for each point of the grid."""
        import pandas as pd

        index = pd.MultiIndex.from_product(list(self.coords.values()), names=list(self.coords))
        columns = {self.name: self.values.ravel(), "held": self.held.ravel()}
        return pd.DataFrame(columns, index if index.nlevels > 1 else index.get_level_values(0), copy=True)

    def plot(self, *, ax: Axes | None = None, log: bool = False, **style: Any) -> Axes:
        """Draws the line, and shades where the epidemic is held. A second name of the grid gets a line a value.

        It draws on `ax` or a new Axes, and with `log` on a logarithmic scale. `style` takes `label`, `title` and
        Matplotlib's keywords.
        """
        from ...plots.boundaries import Line, draw_boundary
        from ...plots.style import Style

        first, *others = self.coords
        order, labels = (
            self.coords[first].argsort(),
            [f"{name} = {at:.4g}" for name in others for at in self.coords[name]],
        )
        values, held = (each[order].reshape(len(order), -1).T for each in (self.values, self.held))
        lines = {
            label: Line(own, words == ALWAYS) for label, own, words in zip(labels or [""], values, held, strict=True)
        }
        sides = {ABOVE, BELOW}.intersection(self.held.flat)
        above = None if len(sides) > 1 else BELOW not in sides
        x, units = self.coords[first][order], (self._in_words(first), self._in_words(self.name))
        title = f"What holds the epidemic, in {self.model._in_words}"
        return draw_boundary(ax, x, lines, above, units, title, checks.flag("log", log), Style.of_lines(style))

    def __repr__(self) -> str:
        rows = [[*self.coords, self.name, "the epidemic is held"]]
        words = {ABOVE: "above this", BELOW: "below this", ALWAYS: "at every value", NEVER: "at no value"}
        for place in np.unique(np.linspace(0, self.values.size - 1, _ROWS_SHOWN).round().astype(int)):
            index = np.unravel_index(place, self.values.shape)
            point = [f"{values[at]:.6g}" for values, at in zip(self.coords.values(), index, strict=True)]
            rows.append([*point, f"{self.values[index]:.4g}", words[self.held[index]]])
        more = f"\n  ({_ROWS_SHOWN} of {self.values.size:,} points)" if self.values.size > _ROWS_SHOWN else ""
        return f"The critical {self.name} in {self.model._brief([*self.coords, self.name])}\n{aligned(rows)}{more}"

    def _in_words(self, name: str) -> str:
        meaning = knob_of(self.model, name, self.options["population"], None).about._in_words
        return f"{name}: {meaning}" if meaning else name


def boundary(
    model: Model,
    grid: Mapping[str, Any],
    name: str,
    *,
    between: tuple[float, float] | None = None,
    population: float | Population | None = None,
    initial: Mapping[str, Any] | None = None,
    contacts: Mapping[str, float] | None = None,
    progress: bool | None = None,
) -> Boundary:
    """The `critical` value of `name` at each value of another parameter, or at each pair of values of two.

    `grid` maps those one or two names to their values, and `progress` turns a bar on or off. Names, and the other
    arguments, are as for `critical`.
    """
    knob_of(check_model(model), name, population, contacts)
    between = None if between is None else checks.interval("between", between)
    coords = _checked_grid(model, grid, name, population, contacts)
    points = list(itertools.product(*(values.tolist() for values in coords.values())))
    found: list[tuple[float, str]] = []
    searches: dict[int, dict[float, float]] = {}  # of the points at which it is always held
    with progress_bar(progress, len(points), "Searching") as update:
        for point in points:
            changed, factors = model, contacts
            with within(", ".join(f"{key}={value:g}" for key, value in zip(coords, point, strict=True))):
                # A value for everyone comes before one group's, as in a sweep.
                for key, value in sorted(zip(coords, point, strict=True), key=lambda pair: "[" in pair[0]):
                    changed, factors = knob_of(changed, key, population, factors).turn(value)
                try:
                    value, is_above = find_crossing(changed, name, between, population, initial, factors)
                    found.append((value, ABOVE if is_above else BELOW))
                except NoCrossingError as error:
                    if max(error.seen.values()) <= 0:
                        searches[len(found)] = error.seen
                    found.append((math.nan, ALWAYS if len(found) in searches else NEVER))
            update(len(found))
    values, held = map(np.array, zip(*found, strict=True))
    for place, seen in searches.items():
        rise = seen[max(seen)] - seen[min(seen)]
        values[place] = max(seen) if (rise > 1e-8 or (rise > -1e-8 and BELOW in held)) else min(seen)
    shape = [len(each) for each in coords.values()]
    options = {"between": between, "population": population, "initial": initial, "contacts": contacts}
    return Boundary(model, name, coords, values.reshape(shape), held.reshape(shape), _plain(model, options))


def _checked_grid(model: Model, grid: object, name: str, population: object, contacts: object) -> dict[str, np.ndarray]:
    given, coords = checks.mapping("grid", grid, "{'p_c': [0, 0.5, 1]}"), {}
    if len(given) not in (1, 2):
        raise InputError(f"grid has {len(given)} names: give one, or two for a family of lines.")
    for key, values in given.items():
        about = knob_of(model, key, population, contacts, "grid").about
        if key == name or name == split_name(key)[0]:
            raise InputError(f"grid names {shown(key)}, which is to be found as name={shown(name)}: vary another.")
        checks.refuse_long_range(key, values, limits.BOUNDARY_POINTS)
        coords[key] = checks.array(key, values).copy()
        if coords[key].ndim != 1 or not coords[key].size:
            raise InputError(f"{key}={shown(values)} is not a list of values: give one such as [0, 0.5, 1].")
        for extreme in (coords[key].min(), coords[key].max()):
            about.check(key, extreme)
    if (count := math.prod(map(len, coords.values()))) > limits.BOUNDARY_POINTS:
        raise InputError(f"grid has {count:,} points: give at most {limits.BOUNDARY_POINTS:,}.")
    return coords


def _plain(model: Model, options: dict[str, Any]) -> dict[str, Any]:
    """In types that can be saved."""
    if (people := options["population"]) is None:
        return options
    setting = check_setting(model, population=people, initial=options["initial"] or {}, days=0)
    factors = options["contacts"] and dict(At(0, contacts=options["contacts"]).changes[CONTACTS])
    return options | {"population": setting.population, "initial": setting.initial or None, "contacts": factors}
