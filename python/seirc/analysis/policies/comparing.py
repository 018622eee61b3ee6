"""Which is better: several policies, on one model and one setting."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError, SolverError, UnknownNameError, choices, shown, within
from ...base.resources import check_output_size
from ...base.seeds import Seed, check_seed
from ...engines.agents import run_plan
from ...engines.equations import solve
from ...engines.execution import check_execution, check_jobs_fit
from ...engines.plan import Plan, make_plan
from ...engines.sweeps import ENGINES, refuse_unused
from ...models import Model
from ...models.base import check_model
from ...results import Result
from ...results.summary import written
from ...results.words import aligned
from ...setting.following import AnyIntervention
from ...setting.interventions import When
from ...setting.population import Population
from ...setting.regimes import check_list
from ...setting.setting import Setting, check_setting
from ...storage import Saveable, stored
from .prices import DISTANCING, Measures, Price, as_saved, levers_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLUMNS = ("value", "low", "high", "difference", "difference_low", "difference_high")
_USUAL_RUNS = 8


@stored
@dataclasses.dataclass(eq=False, repr=False)
class PolicyComparison(Saveable):
    """The result of `compare_policies`: each policy's outcomes, held against the first's.

    `[name]` is that policy's `Result`. `options` has the `confidence` of the intervals, and any `prices`.
    """

    _results: dict[str, Result]
    _extras: dict[str, dict[str, Any]]  # by policy: the outcomes that no summary has
    options: dict[str, Any]

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the policies. The first is the one that the others are held against."""
        return tuple(self._results)

    def __getitem__(self, name: str) -> Result:
        if name not in self:
            raise UnknownNameError(f"The policy {shown(name)} is not in this comparison. {choices(name, self.names)}")
        return self._results[name]

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in self._results

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def to_pandas(self, *, by_group: bool = False) -> pd.DataFrame:
        """A table by policy and outcome: its `value`, and its `difference` from the first policy's.

        On agents both are means over the runs, each with an interval, and that of the difference is of paired runs.
        With `by_group`, it has the summary's outcomes for each group.
        """
        import pandas as pd

        groups = self._first.groups if checks.flag("by_group", by_group) else ()
        rows = {
            (policy, *labels): row
            for policy, outcomes in self._rows(by_group).items()
            for name, numbers in outcomes.items()
            for labels, row in (
                zip(((name, each) for each in groups), numbers.T, strict=True) if groups else [((name,), numbers)]
            )
        }
        index = pd.MultiIndex.from_tuples(rows, names=["policy", "outcome", "group"][: 2 + bool(groups)])
        return pd.DataFrame(list(rows.values()), index, list(_COLUMNS))

    def plot(
        self,
        names: Iterable[str] | None = None,
        *,
        ax: Axes | None = None,
        log: bool = False,
        daily: bool = False,
        **style: Any,
    ) -> Axes | Figure:
        """Draws a curve for each policy, in a panel for each of `names`: by default, the infectious.

        One panel may be drawn on `ax`. `log` gives a logarithmic scale, and `daily` running totals as new counts.
        `style` takes `label`, `title` and Matplotlib's keywords.
        """
        from ...plots.policies import draw_policies
        from ...plots.series import with_unit
        from ...plots.style import Style
        from ...results.pictures import curves_of, marks_of, times_of, usual_names

        first, daily = self._first, checks.flag("daily", daily)
        chosen = usual_names(first, daily)[:1] if names is None else first._chosen(names)
        if ax is not None and len(chosen) > 1:
            raise InputError(f"names={chosen} needs a panel each, and ax= is one: give one name, or leave out ax.")
        panels = {
            with_unit(name, daily): {policy: curves_of(result, name, daily) for policy, result in self._results.items()}
            for name in chosen
        }
        marks = {policy: [mark for mark in marks_of(self[policy]) if mark.is_timed] for policy in self}
        return draw_policies(
            ax, times_of(first, daily), panels, marks, first._title, checks.flag("log", log), Style.of_lines(style)
        )

    def __repr__(self) -> str:
        first, rows = self._first, self._rows(False)
        seed = f", seed {first.seed}" if isinstance(first.seed, int) else ""
        lines = [f"{first._title}{seed}, over {first.setting.days:g} days"]
        if has_intervals := first.axes.get("run", 1) > 1:
            lines.append(
                f"Means over the runs, and differences with paired {100 * self.options['confidence']:g}% intervals"
            )
        for policy in self.names[1:] or self.names:
            table = [["", self.names[0], policy, "difference", ""]]
            for name, (value, _, _, difference, low, high) in rows[policy].items():
                interval = f"({_signed(name, low)} to {_signed(name, high)})" if has_intervals else ""
                values = written(name, rows[self.names[0]][name][0]), written(name, value)
                table.append([name, *values, _signed(name, difference), interval])
            lines.append(aligned(table if len(self) > 1 else [row[:2] for row in table]))
        return "\n\n".join(["\n".join(lines[: 1 + has_intervals]), *lines[1 + has_intervals :]])

    @property
    def _first(self) -> Result:
        return next(iter(self._results.values()))

    def _rows(self, by_group: bool) -> dict[str, dict[str, np.ndarray]]:
        """For each policy and outcome, the table's columns along a first axis."""
        outcomes = {
            policy: {
                name: np.asarray(values, float)[() if result.axes else None]
                for name, values in (
                    result.summary(by_group=by_group) | ({} if by_group else self._extras[policy])
                ).items()
            }
            for policy, result in self._results.items()
        }
        first, level = outcomes[self.names[0]], self.options["confidence"]
        return {
            policy: {
                name: np.array([*_mean(runs, level), *_mean(runs - first[name], level)]) for name, runs in own.items()
            }
            for policy, own in outcomes.items()
        }


def _mean(runs: np.ndarray, confidence: float) -> tuple[np.ndarray, ...]:
    """With Student's interval."""
    mean = runs.mean(axis=0)
    if len(runs) < 2:
        return mean, mean * np.nan, mean * np.nan
    from scipy.special import stdtrit

    margin = stdtrit(len(runs) - 1, (1 + confidence) / 2) * runs.std(axis=0, ddof=1) / math.sqrt(len(runs))
    return mean, mean - margin, mean + margin


def _signed(name: str, value: float) -> str:
    return ("+" if value > 0 else "") + written(name, value).replace("%", " points")


def compare_policies(
    model: Model,
    policies: Mapping[str, Iterable[AnyIntervention]],
    *,
    population: float | Population,
    initial: Mapping[str, Any],
    days: float = 365,
    interventions: Iterable[AnyIntervention] = (),
    step: float = 1,
    start: Any = None,
    prices: Mapping[str, Price] | None = None,
    engine: str = "equations",
    rtol: float | None = None,
    atol: float | None = None,
    method: str | None = None,
    replicates: int | None = None,
    seed: Seed | None = None,
    line_list: bool = False,
    confidence: float = 0.95,
    threads: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> PolicyComparison:
    """Runs each of the `policies`, a list of interventions by name, on top of the `interventions` that all share.

    `model`, the setting, `rtol`, `atol` and `method` are as for `solve`. `prices` are as for `cheapest`, and add each
    policy's cost to the table.

    With `engine="agents"` each has 8 runs unless you give `replicates`. Run k of every policy has the same history
    until the policies differ, so their differences are sharper than those of separate calls to `simulate`. `confidence`
    is the level of their intervals. `seed`, `line_list`, `threads`, `executor` and `progress` are as for `simulate`,
    and serve only the agents.
    """
    agents = checks.one_of("engine", engine, ENGINES) == "agents"
    solver: dict[str, Any] = {"rtol": rtol, "atol": atol, "method": method}
    line_list = checks.flag("line_list", line_list)
    refuse_unused(
        solver if agents else {"replicates": replicates, "seed": seed, "line_list": line_list or None}, engine
    )
    options: dict[str, Any] = {"confidence": checks.number("confidence", confidence, 0.01, 0.999)}
    check_execution(threads, executor, progress)
    shared = check_setting(
        check_model(model), population=population, initial=initial, days=days, step=step, start=start, agents=agents
    )
    settings, plans = _planned_apart(model, shared, check_list(interventions), policies, agents)
    if agents:
        plans = {name: _planned_together(model, settings, name) for name in settings}
    measures = Measures(model, shared, first := next(iter(plans.values())))
    priced = {} if prices is None else measures.check_prices(prices)
    runs = (
        checks.whole("replicates", _USUAL_RUNS if replicates is None else replicates, 1, limits.REPLICATES)
        if agents
        else 1
    )
    check_output_size(
        len(plans) * runs * check_jobs_fit(first, None, True, runs), "compare fewer, or report less often with step="
    )

    results, seed = {}, check_seed(seed)
    how = {"threads": threads, "executor": executor, "progress": progress}
    for name, setting in settings.items():
        try:
            if agents:
                results[name] = run_plan(model, setting, plans[name], runs, seed, line_list, **how)
            else:
                results[name] = solve(model, **setting, **solver)
        except SolverError as error:
            raise type(error)(f"In the policy {shown(name)}: {error}") from None
    extras: dict[str, dict[str, Any]] = {name: {} for name in results}
    if DISTANCING in levers_of(model, shared):
        measures.add("outcomes", DISTANCING)
        distancing = {name: measures.amount(DISTANCING, results[name], plans[name]) for name in results}
        if any(each.any() for each in distancing.values()):
            extras = {name: {DISTANCING: each} for name, each in distancing.items()}
    for name in results if priced else ():
        amounts = {key: measures.amount(key, results[name], plans[name]) for key in priced}
        extras[name]["cost"] = np.asarray(sum(measures.costs(priced, amounts, results[name], plans[name]).values()))
    return PolicyComparison(results, extras, options | ({"prices": as_saved(priced)} if priced else {}))


def _planned_apart(
    model: Model, shared: Setting, in_all: tuple[AnyIntervention, ...], policies: object, agents: bool
) -> tuple[dict[str, Setting], dict[str, Plan]]:
    given = checks.mapping("policies", policies, "{'nothing': [], 'trace': [seirc.At(30, p_c=0.9)]}")
    if not 0 < len(given) <= limits.POLICIES:
        raise InputError(f"policies has {len(given):,} entries: give 1 to {limits.POLICIES}, each a list by its name.")
    settings, plans = {}, {}
    for name, own in given.items():
        with within(f"the policy {shown(checks.text('a key of policies', name))}"):
            settings[name] = check_setting(
                model, **{**shared, "interventions": in_all + check_list(own)}, agents=agents
            )
            plans[name] = make_plan(model, settings[name], agents)
    return settings, plans


def _planned_together(model: Model, settings: Mapping[str, Setting], name: str) -> Plan:
    """The agents' shortcuts look at all that a plan may do. So it holds the others' interventions, never to come."""
    own = settings[name].interventions
    seen = set(map(id, own))
    others = {id(item): item for setting in settings.values() for item in setting.interventions if id(item) not in seen}
    plan = make_plan(model, dataclasses.replace(settings[name], interventions=(*own, *others.values())), agents=True)
    for index, item in enumerate(others.values(), len(own)):
        plan.row[index, "after" if isinstance(item, When) else "time"] = math.inf
    return plan
