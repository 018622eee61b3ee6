"""What a run costs, at the user's prices."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...base import checks
from ...base.errors import InputError, shown
from ...base.groups import in_order, split_name
from ...engines.plan import Plan
from ...engines.ports import EVERY_GROUP
from ...models import Model
from ...models.parameters import CONTACTS, DRIFT
from ...results import Result
from ...results.summary import Outcome, outcome_named
from ...setting.population import Population
from ...setting.setting import Setting

DISTANCING, _DEPTH_OF = "distancing_days", "d_q"
Price = float | Callable[[Any], Any]
_JOB, _GROUP, _DAYS, _VALUE = range(4)


@dataclasses.dataclass(frozen=True)
class Lever:
    """A parameter, of which a policy pays for the days and the depth. Groups count by their share of the people."""

    parameter: int
    shares: np.ndarray  # of each group
    rest: np.ndarray  # each group's value, where nothing is done
    is_distancing: bool = False

    def added_up(
        self, result: Result, plan: Plan, cost: Callable[[np.ndarray], np.ndarray] | None = None
    ) -> np.ndarray:
        """Over the days of each run: its depth, or a `cost` of its value. Distancing's value is its depth."""
        changes = [*plan.by_group, *(change for item in plan.interventions for change in item.changes)]
        differs = any(parameter == self.parameter and group != EVERY_GROUP for parameter, _, group in changes)
        shares = self.shares if differs or not self.shares.all() else np.ones(1)
        groups, runs = shares.nonzero()[0].tolist(), result.axes.get("run", 1)
        spells = plan.compiled().spells(runs, result._output.events, self.parameter, groups)
        group, values = spells[:, _GROUP].astype(int), spells[:, _VALUE]
        depths = (1 - values).clip(0) if self.is_distancing else np.abs(values - self.rest[group])
        a_day = depths if cost is None else cost(depths if self.is_distancing else values)
        jobs, count = spells[:, _JOB].astype(int), len(result._output.endings)
        return np.bincount(jobs, a_day * spells[:, _DAYS] * shares[group], count).reshape(result._shape)


def levers_of(model: Model, setting: Setting) -> list[str]:
    settings = setting.population.settings if isinstance(setting.population, Population) else ()
    own = model._numeric()
    return [DISTANCING] * (_DEPTH_OF in own) + own + [DRIFT, *(f"{CONTACTS}[{each}]" for each in settings)]


def lever_named(name: str, model: Model, setting: Setting, plan: Plan) -> Lever | None:
    people, parameters = setting.population, plan.layout.parameters
    whole, part = split_name(name)
    if whole == CONTACTS and isinstance(people, Population) and part in people.settings:
        return Lever(len(parameters) + people.settings.index(part), np.ones(1), np.ones(1))
    if whole not in levers_of(model, setting) or (part is not None and part not in setting.groups):
        return None
    shares = people.sizes / people.total if isinstance(people, Population) else np.ones(1)
    if part is not None:
        shares = np.equal(np.arange(len(shares)), setting.groups.index(part)).astype(float)
    parameter = _DEPTH_OF if whole == DISTANCING else whole
    rest = in_order(parameter, vars(model).get(parameter, 1.0), setting.groups or [""])
    return Lever(parameters.index(parameter), shares, rest, whole == DISTANCING)


class Measures:
    """The outcomes and levers that have a price or a limit."""

    def __init__(self, model: Model, setting: Setting, plan: Plan) -> None:
        self._about = model, setting, plan
        self._known: dict[str, Outcome | Lever] = {}

    @property
    def needs(self) -> list[str]:
        """The series that they read."""
        outcomes = (each for each in self._known.values() if isinstance(each, Outcome))
        return list(dict.fromkeys(name for outcome in outcomes for name in outcome.needs))

    def add(self, argument: str, name: object) -> Outcome | Lever:
        model, setting, plan = self._about
        key, others = checks.text(f"a key of {argument}", name), levers_of(model, setting)
        try:
            found: Outcome | Lever = outcome_named(key, model, plan.layout.columns, setting.groups, argument, others)
        except InputError:
            if (lever := lever_named(key, model, setting, plan)) is None:
                raise
            found = lever
        self._known[key] = found
        return found

    def check_prices(self, prices: object) -> dict[str, Price]:
        checked: dict[str, Price] = {}
        for name, price in checks.mapping("prices", prices, "{'tests': 30, 'isolation_days': 80}").items():
            is_a_lever = isinstance(self.add("prices", name), Lever)
            checked[name] = (
                price if callable(price) and is_a_lever else checks.number(f"prices[{name!r}]", price, 0, 1e100)
            )
        if not checked:
            raise InputError("prices={} is empty: give a dict such as {'tests': 30, 'isolation_days': 80}.")
        return checked

    def amount(self, name: str, result: Result, plan: Plan) -> np.ndarray:
        measure = self._known[name]
        return np.asarray(
            measure.measure(result) if isinstance(measure, Outcome) else measure.added_up(result, plan), float
        )

    def costs(
        self, prices: Mapping[str, Price], amounts: Mapping[str, Any], result: Result, plan: Plan
    ) -> dict[str, np.ndarray]:
        """`amounts` has those of all that is priced."""
        costs = {}
        for name, price in prices.items():
            if callable(price) and isinstance(lever := self._known[name], Lever):
                costs[name] = lever.added_up(result, plan, functools.partial(_each, name, price))
            else:
                costs[name] = price * amounts[name]
        return costs


def as_saved(prices: Mapping[str, Price]) -> dict[str, float | str]:
    """Of a function, only its name is kept."""
    return {
        name: getattr(price, "__name__", "a function") if callable(price) else price for name, price in prices.items()
    }


def _each(name: str, price: Callable[[Any], Any], values: np.ndarray) -> np.ndarray:
    different, places = np.unique(values, return_inverse=True)
    try:
        costs = price(different)
    except (TypeError, ValueError):  # it takes one number at a time
        costs = list(map(price, different.tolist()))
    numbers = checks.array(f"the cost from prices[{name!r}]", costs)
    if numbers.shape not in ((), different.shape):
        raise InputError(f"prices[{name!r}] gave {shown(costs)}: return the cost of a day at each value.")
    return np.broadcast_to(numbers, different.shape)[places]
