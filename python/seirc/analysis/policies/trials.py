"""The policies that a search tries: solved in batches, priced, and held against their limits."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError, SolverError
from ...base.groups import split_name
from ...engines.equations import check_method, check_tolerances, solve
from ...engines.execution import check_jobs_fit, execute
from ...engines.failures import explain
from ...engines.jobs import EquationJobs
from ...engines.plan import make_plan
from ...models import Model
from ...results import Result, SweepResult
from ...results.summary import written
from ...setting.axes import Axis, find_axes, with_values
from ...setting.replacing import warn_of_replaced
from ...setting.setting import Setting
from .prices import Measures

_MOST_NUMBERS_IN_A_BATCH = 2**24
_MARGINS = (0, *np.logspace(-8, -1, 15).tolist())


class Answer(NamedTuple):
    result: Result
    values: dict[str, float]
    costs: dict[str, float]
    outcomes: dict[str, float]
    notes: list[str]


class Trials:
    """Solves batches of points of the unit cube, and remembers them."""

    def __init__(
        self,
        model: Model,
        setting: Setting,
        ranges: object,
        prices: object,
        at_most: object,
        solver: dict[str, Any],
        threads: int | None,
    ) -> None:
        self.model, self.setting, self.solver, self.threads = model, setting, solver, threads
        self.plan = make_plan(model, setting)
        given = checks.mapping("ranges", ranges, "{'p_t_i': (0, 1), 'lockdown.time': (20, 80)}")
        if not 0 < len(given) <= limits.SEARCHED:
            raise InputError(
                f"ranges has {len(given)} names: give 1 to {limits.SEARCHED}, such as {{'p_t_i': (0, 1)}}."
            )
        self.axes = find_axes(model, setting, list(given), "ranges")
        self.ranges = {axis.name: _checked_range(axis, given[axis.name], setting) for axis in self.axes}
        warn_of_replaced(self.axes, setting)
        self.measures = Measures(model, setting, self.plan)
        self.at_most: dict[str, float] = {}
        for name, limit in checks.mapping("at_most", {} if at_most is None else at_most, "{'deaths': 1000}").items():
            self.measures.add("at_most", name)
            high, advice = (10, "It is a share.") if split_name(name)[0] == "attack_rate" else (np.inf, "")
            self.at_most[name] = checks.number(f"at_most[{name!r}]", limit, 0, high, advice)
        self.prices = self.measures.check_prices(prices)
        self.names = list(self.at_most | self.prices)
        self.rows: list[np.ndarray] = []
        self.failure: SolverError | None = None

    def __call__(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        low, high = np.transpose(list(self.ranges.values()))
        values, keep = (low * (1 - points) + high * points).clip(low, high), self.measures.needs or ["infections"]
        size = max(_MOST_NUMBERS_IN_A_BATCH // check_jobs_fit(self.plan, keep, False, 1), 1)
        rows = np.vstack([self._solve(values[first : first + size], keep) for first in range(0, len(values), size)])
        self.rows.append(rows)
        return rows[:, -1], self._excess(rows)

    def confirmed(self) -> Answer:
        """A batch and a single solve differ within the tolerance, and the limits must hold in what is returned."""
        rows = np.vstack(self.rows)
        excess = self._excess(rows)
        if np.isnan(excess).all():
            assert self.failure is not None
            raise type(self.failure)(f"No policy in the ranges could be solved. The first: {self.failure}")
        for margin in _MARGINS:
            if not (within := np.flatnonzero(excess <= -margin)).size:
                break
            best = rows[within[rows[within, -1].argmin()]]
            values = {axis.name: float(value) for axis, value in zip(self.axes, best, strict=False)}
            model, setting = with_values(self.model, self.setting, {axis.slot: values[axis.name] for axis in self.axes})
            result, plan = solve(model, **setting, **self.solver), make_plan(model, setting)
            outcomes = {name: float(self.measures.amount(name, result, plan)) for name in self.names}
            if all(outcomes[name] <= limit for name, limit in self.at_most.items()):
                priced = self.measures.costs(self.prices, outcomes, result, plan)
                costs = {name: float(cost) for name, cost in priced.items()}
                self._warn_of_per_cents(outcomes)
                return Answer(result, values, costs, outcomes, self._notes(result, values, excess))
        raise self._nothing_is_feasible(rows[np.nanargmin(excess)], len(rows))

    def _solve(self, values: np.ndarray, keep: list[str]) -> np.ndarray:
        plan = self.plan.vary({axis.slot: column for axis, column in zip(self.axes, values.T, strict=True)})
        tolerances = check_tolerances(self.solver["rtol"], self.solver["atol"], plan)
        jobs = EquationJobs(plan, keep, *tolerances, method=check_method(self.solver["method"]))
        output = execute(jobs, threads=self.threads, progress=False)
        output.blank_failures()
        failed = output.failed_jobs()
        if failed and self.failure is None:
            self.failure = explain(self.model, self.setting, plan, output, failed[0])
        samples = dict(zip(self.ranges, values.T, strict=True))
        swept = SweepResult(self.model, self.setting, "equations", {"samples": samples}, output, [])
        amounts = {name: self.measures.amount(name, swept, plan) for name in self.names}
        costs = self.measures.costs(self.prices, amounts, swept, plan)
        rows = np.column_stack([values, *amounts.values(), sum(costs.values())])
        rows[failed, len(self.axes) :] = np.nan
        return rows

    def _excess(self, rows: np.ndarray) -> np.ndarray:
        shares = (
            (rows[:, place] - limit) / (limit or 1) for place, limit in enumerate(self.at_most.values(), len(self.axes))
        )
        return np.max([np.where(np.isnan(rows[:, -1]), np.nan, -1), *shares], axis=0)

    def _notes(self, result: Result, values: Mapping[str, float], excess: np.ndarray) -> list[str]:
        notes = []
        if ends := [
            axis.name for axis in self.axes if values[axis.name] in set(self.ranges[axis.name]) - {axis.low, axis.high}
        ]:
            notes.append(f"At an end of its range, beyond which it may be cheaper: {', '.join(ends)}.")
        cases = result["exposed"] + result["infectious"]
        if len(cases) > 1 and cases[-1] > max(cases[-2], 1):
            notes.append("Cases are still rising on the last day, and what comes after is neither priced nor limited.")
        if self.failure:
            notes.append(f"{np.isnan(excess).sum():,} policies could not be solved. The first: {self.failure}")
        return notes

    def _warn_of_per_cents(self, outcomes: Mapping[str, float]) -> None:
        """Where immunity wanes, an attack rate can be above 1, so such a limit is no error."""
        for name, limit in self.at_most.items():
            if split_name(name)[0] == "attack_rate" and outcomes[name] <= 1 < limit:
                checks.warn(
                    f"at_most[{name!r}]={limit:g} is a share, {limit:.0%}: for {limit:g}%, give {limit / 100:g}."
                )

    def _nothing_is_feasible(self, nearest: np.ndarray, count: int) -> InputError:
        values = ", ".join(f"{name}={value:.4g}" for name, value in zip(self.ranges, nearest, strict=False))
        outcomes = " and ".join(
            f"{name} is {written(name, amount)}, against at most {written(name, limit)}"
            for (name, limit), amount in zip(self.at_most.items(), nearest[len(self.axes) :], strict=False)
        )
        return InputError(
            f"Nothing is feasible: no policy in the ranges keeps within at_most, of {count:,} tried. The nearest has "
            f"{values}, where {outcomes}. Widen the ranges, or raise the limits."
        )


def _checked_range(axis: Axis, given: object, setting: Setting) -> tuple[float, float]:
    ends = axis.checked(given, setting) if np.iterable(given) and not isinstance(given, str) else given
    return checks.interval(f"ranges[{axis.name!r}]", ends)
