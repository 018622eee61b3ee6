"""What is cheapest: the least cost at which outcomes stay within their limits."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError, SolverError
from ...base.groups import split_name
from ...base.seeds import Seed, check_seed, seed_key
from ...engines.equations import check_method, check_tolerances, solve
from ...engines.execution import check_execution, check_jobs_fit, execute
from ...engines.failures import explain
from ...engines.jobs import EquationJobs
from ...engines.plan import make_plan
from ...engines.progress import progress_bar
from ...models import Model
from ...models.base import check_model
from ...results import Result, SweepResult
from ...results.summary import written
from ...results.words import aligned, outcome_in_words, subject
from ...setting.axes import Axis, find_axes, names_a_day, with_values
from ...setting.following import AnyIntervention
from ...setting.population import Population
from ...setting.setting import Setting, check_setting
from ...storage import Saveable, stored
from .prices import Measures, Price, as_saved
from .search import Search

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MOST_NUMBERS_IN_A_BATCH = 2**24
_MARGINS = (0, *np.logspace(-8, -1, 15).tolist())


@stored
@dataclasses.dataclass(eq=False, repr=False)
class Cheapest(Saveable):
    """The cheapest `values` by name, their `cost`, and `result`, the equations solved at them.

    `costs` splits the cost by what was priced, and `outcomes` has the amount of all that has a price or a limit.
    `notes` says what to doubt. `options` has the `ranges`, `prices`, `at_most` and `seed`.
    """

    result: Result
    values: dict[str, float]
    costs: dict[str, float]
    outcomes: dict[str, float]
    notes: list[str]
    options: dict[str, Any]
    _tried: np.ndarray  # [point, the values, then the outcomes, then the cost]

    @property
    def cost(self) -> float:
        """In the unit of the prices."""
        return sum(self.costs.values())

    @property
    def model(self) -> Model:
        """With the cheapest values."""
        return self.result.model

    @property
    def setting(self) -> Setting:
        """With the cheapest values. It unpacks as arguments of `solve` or `simulate`."""
        return self.result.setting

    @property
    def interventions(self) -> list[AnyIntervention]:
        """With the cheapest values."""
        return list(self.setting.interventions)

    def trials(self) -> pd.DataFrame:
        """Every point that was tried: its values, its outcomes, its `cost`, and whether it is `feasible`."""
        import pandas as pd

        names = [*self.values, *(f"{name} outcome" if name in self.values else name for name in self.outcomes)]
        table = pd.DataFrame(self._tried, columns=[*names, "cost"], copy=True)
        return table.assign(feasible=self._within(self.options["at_most"]))

    def to_pandas(self) -> pd.DataFrame:
        """A row for each value and each outcome, with its range or limit, and its cost; and last the whole cost."""
        import pandas as pd

        rows = {("value", name): (value, *self.options["ranges"][name], np.nan) for name, value in self.values.items()}
        for name, amount in self.outcomes.items():
            rows["outcome", name] = (
                amount,
                np.nan,
                self.options["at_most"].get(name, np.nan),
                self.costs.get(name, np.nan),
            )
        rows["cost", "all"] = self.cost, np.nan, np.nan, self.cost
        index = pd.MultiIndex.from_tuples(rows, names=["kind", "name"])
        return pd.DataFrame(list(rows.values()), index, ["value", "at_least", "at_most", "cost"])

    def plot(self, outcome: str | None = None, *, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws cost against an outcome, by default the first that has a limit, for each point that was tried."""
        from ...plots.grids import Quantity
        from ...plots.policies import Trade, draw_costs
        from ...plots.style import Style

        at_most = self.options["at_most"]
        name = (
            next(iter(at_most or self.outcomes))
            if outcome is None
            else checks.one_of("outcome", outcome, self.outcomes)
        )
        others = self._within({key: limit for key, limit in at_most.items() if key != name})
        chosen = self.outcomes[name], self.cost
        trade = Trade(self._column(name), self._tried[:, -1], others, at_most.get(name), chosen)
        quantity = Quantity(outcome_in_words(name), is_a_share=split_name(name)[0] == "attack_rate")
        return draw_costs(
            ax, trade, quantity, f"The cheapest policy, {subject(self.model, self.setting)}", Style.of_lines(style)
        )

    def __repr__(self) -> str:
        ranges, at_most = self.options["ranges"], self.options["at_most"]
        rows = []
        for name, value in self.values.items():
            date = self.setting.to_date(value) if names_a_day(name) else None
            rows.append(
                [name, f"{value:.5g}", "from {:g} to {:g}".format(*ranges[name]), f"{date:%Y-%m-%d}" if date else ""]
            )
        for name, amount in self.outcomes.items():
            limit = f"at most {written(name, at_most[name])}" if name in at_most else ""
            rows.append(
                [
                    name,
                    written(name, amount),
                    limit,
                    f"costs {written('', self.costs[name])}" if name in self.costs else "",
                ]
            )
        cost = f"the cheapest of {len(self._tried):,} policies costs {written('', self.cost)}"
        heading = f"{subject(self.model, self.setting)}: {cost}"
        return "\n".join([heading, aligned(rows), *(f"  {note}" for note in self.notes)])

    def _column(self, outcome: str) -> np.ndarray:
        return self._tried[:, len(self.values) + list(self.outcomes).index(outcome)]

    def _within(self, at_most: Mapping[str, float]) -> np.ndarray:
        kept = [self._column(name) <= limit for name, limit in at_most.items()]
        return np.logical_and.reduce([np.isfinite(self._tried[:, -1]), *kept])


def cheapest(
    model: Model,
    ranges: Mapping[str, tuple[Any, Any]],
    *,
    prices: Mapping[str, Price],
    at_most: Mapping[str, float] | None = None,
    population: float | Population,
    initial: Mapping[str, Any],
    days: float = 365,
    interventions: Iterable[AnyIntervention] = (),
    step: float = 1,
    start: Any = None,
    rtol: float | None = None,
    atol: float | None = None,
    method: str | None = None,
    seed: Seed | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Cheapest:
    """Searches the (low, high) `ranges`, named as in `sweep`, for the least cost on the equations.

    `prices` gives the cost of one unit of any key of `summary()`, or of "infections". "distancing_days" prices a day at
    `d_q` = 0, and a day at 0.8 costs a fifth of it. Any parameter, or "contacts[school]", is priced alike: by the day,
    and by its distance from its value in `model`. For these a price may be a function instead, from the parameter's
    value, or the depth of distancing, to the cost of a day.

    `at_most` sets limits on any of the same. If no policy is found that keeps within them, an `InputError` says which
    came nearest.
    """
    setting = check_setting(
        check_model(model),
        population=population,
        initial=initial,
        days=days,
        step=step,
        start=start,
        interventions=interventions,
    )
    seed = check_seed(seed)
    check_execution(threads, None, progress)
    trials = _Trials(model, setting, ranges, prices, at_most, {"rtol": rtol, "atol": atol, "method": method}, threads)
    with progress_bar(progress, 1, "Searching") as update:
        Search(trials, len(trials.axes)).run(np.random.default_rng(seed_key(seed)), update)
    options = {"ranges": trials.ranges, "prices": as_saved(trials.prices), "at_most": trials.at_most, "seed": seed}
    return trials.confirmed(options)


class _Trials:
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
        self.measures = Measures(model, setting, self.plan)
        self.at_most: dict[str, float] = {}
        for name, limit in checks.mapping("at_most", {} if at_most is None else at_most, "{'deaths': 1000}").items():
            self.measures.add("at_most", name)
            high = 10 if split_name(name)[0] == "attack_rate" else np.inf
            self.at_most[name] = checks.number(f"at_most[{name!r}]", limit, 0, high, "It is a share." * (high < np.inf))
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

    def confirmed(self, options: dict[str, Any]) -> Cheapest:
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
                costs = {name: float(cost) for name, cost in self.measures.costs(self.prices, result, plan).items()}
                return Cheapest(result, values, costs, outcomes, self._notes(result, values, excess), options, rows)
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
        amounts = [self.measures.amount(name, swept, plan) for name in self.names]
        rows = np.column_stack([values, *amounts, sum(self.measures.costs(self.prices, swept, plan).values())])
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
