"""The result of `solve` or `simulate`."""

from __future__ import annotations

import dataclasses
import functools
import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ..base import checks
from ..base.errors import InputError, UnknownNameError, choices, shown
from ..base.groups import split_name
from ..models import Model
from ..setting.interventions import Event
from ..setting.setting import Setting, check_extent
from ..storage import Saveable, stored
from . import spread, tables
from .columns import GroupColumns
from .output import JOB, Output
from .stats import SolverStats, stats_of
from .summary import Summary, summarise, summarise_groups
from .words import engine_used, subject

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_HANDFUL = 50  # cases, which an outbreak that fades out often has


@stored
@dataclasses.dataclass(eq=False, repr=False)
class Result(Saveable):
    """What a run gives back: arrays by name, with time last, such as `result["infectious"]`.

    `model`, `setting` and `options` are what made it: pass `**result.setting, **result.options` to run it again.
    `engine` is "equations" or "agents". `t0` is the first time, which is 0 unless a scenario file sets it.
    """

    model: Model
    setting: Setting
    engine: str
    options: dict[str, Any]
    _output: Output
    t0: float = dataclasses.field(default=0.0, kw_only=True)  # the first time, where a scenario file sets one
    _find_reproduction: ClassVar[Callable[[Result], np.ndarray]]  # which the folder `analysis` supplies

    @property
    def t(self) -> np.ndarray:
        """The reporting times, in days."""
        return self.setting.times + self.t0 if self.t0 else self.setting.times

    @property
    def dates(self) -> pd.DatetimeIndex | None:
        """The reporting times as dates, if the run had `start=`."""
        return tables.dates(self.setting)

    @property
    def names(self) -> tuple[str, ...]:
        """Every name that can be looked up."""
        return tuple(self._output.columns)

    @property
    def groups(self) -> tuple[str, ...]:
        """The names of the population's groups, if it has any."""
        return self.setting.groups

    @property
    def axes(self) -> dict[str, int]:
        """The name and length of each axis before time."""
        return {"run": runs} if (runs := self.options.get("replicates")) else {}

    @property
    def coords(self) -> dict[str, np.ndarray]:
        """The values that were swept, by name."""
        return self.options.get("grid") or self.options.get("samples") or {}

    @property
    def seed(self) -> int | np.random.SeedSequence | None:
        """The seed used, given or drawn. The equations have none."""
        return self.options.get("seed")

    @property
    def stats(self) -> SolverStats | None:
        """The solver's work on each scenario. Agents have none."""
        return None if self.engine == "agents" else stats_of(self._output.endings, self._shape)

    @property
    def stopped(self) -> Any:
        """The day on which each run reached `stop_at`, or NaN."""
        return self._output.stop_days().reshape(self._shape)[()]

    @functools.cached_property
    def events(self) -> list[Any]:
        """Each intervention applied, in order. With several runs, nested lists in the shape of the arrays."""
        by_job = np.empty(len(self._output.endings), object)
        for job in range(len(by_job)):
            by_job[job] = []
        for job, rows in itertools.groupby(self._output.events.tolist(), lambda row: int(row[JOB])):
            items = self._interventions_of(job)
            by_job[job] = [Event(day + self.t0, items[int(index)], self.setting.to_date(day)) for _, day, index in rows]
        return by_job.reshape(self._shape).tolist()

    @functools.cached_property
    def line_list(self) -> pd.DataFrame | None:
        """A row for each case, if the agents ran with `line_list=True`."""
        return None if self._output.cases is None else tables.line_list(self._output.cases, self.setting)

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self:
            kept = " It may have been left out by keep=." if self.options.get("keep") else ""
            known = choices(name, self._output.columns)
            raise UnknownNameError(f"The name {shown(name)} is not in this result.{kept} {known}")
        series = self._output.series(name).reshape(*self._shape, -1)
        series.flags.writeable = False  # it may be the stored array itself
        return series

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in self._output.columns

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def by_group(self, name: str) -> np.ndarray:
        """The series `name` for each group, along an axis just before time."""
        columns = self._group_columns("by_group")
        if name not in self:
            self[name]
        if not columns.splits(name):
            why = "It is one for all groups" if name == "Rt" else "It was not kept by group"
            why = why if split_name(name)[1] is None else "Leave out the brackets"
            raise InputError(f"name={shown(name)} has no series for each group. {why}.")
        return self._output.by_group(columns.by_group(name)).reshape(*self._shape, len(self.groups), -1)

    def daily(self, name: str, *, by_group: bool = False) -> np.ndarray:
        """The increase a day of the running total `name`, since the reporting time before. The first entry is 0.

        With `by_group`, it has an axis of groups just before time.
        """
        series = self.by_group(name) if checks.flag("by_group", by_group) else self[name]
        if not self.model._is_total(name):
            totals = [total for total in self.names if self.model._is_total(total)]
            raise InputError(f"daily({name!r}) needs a running total. {choices(name, totals)}")
        increases, spans = np.diff(series, prepend=series[..., :1]), np.diff(self.t, prepend=-1)
        return increases if (spans == 1).all() else increases / spans

    def reproduction(self) -> np.ndarray:
        """R at each time: the cases that a new case would cause, if the susceptible people and the hazards stayed so.

        It counts testing and tracing, has the shape of any series, and follows an intervention from its own day. For
        SIR it is R0 · S / N. `seirc.reproduction` gives R while infection is rare.
        """
        return self._reproduction.copy()

    def summary(self, *, by_group: bool = False) -> Summary:
        """The peak, its day, the attack rate, deaths, tests and days in isolation, of each run, as a dict.

        With `by_group`, each has a last axis of groups.
        """
        return summarise_groups(self) if checks.flag("by_group", by_group) else summarise(self)

    def quantiles(self, name: str, q: Any = (0.05, 0.5, 0.95)) -> np.ndarray:
        """Quantiles of `name` over the runs, or else the samples, at each time. The first axis follows `q`."""
        shares = checks.array("q", q)
        for share in shares.flat:
            checks.number("q", share, 0, 1)
        return np.quantile(self[name], shares, axis=self._ensemble_axis("quantiles"))

    def early_extinction(self, below: float | None = None) -> Any:
        """The share of runs in which infection died out after fewer than `below` new cases (default: 1% of people).

        `seirc.outbreaks` gives that chance with its interval.
        """
        limit = self._population / 100 if below is None else checks.positive("below", below)
        if self.engine != "agents":
            raise InputError("early_extinction needs agents, as the equations never reach zero: use simulate().")
        stop_at, least = self.options.get("stop_at", math.inf), np.min(limit)
        if below is not None and limit > stop_at:
            raise InputError(f"below={below} is more than stop_at={stop_at}, where the runs end: give fewer.")
        if below is None and least < min(_HANDFUL, stop_at):
            checks.warn(
                f"1% of these people is only {least:.3g}, so an outbreak of a handful that died out counts as an "
                "epidemic, and the share is too low. Give below=, or see the sizes in seirc.outbreaks."
            )
        over = self["exposed"][..., -1] + self["infectious"][..., -1] == 0
        return (over & (self["infections"][..., -1] < limit)).mean(axis=self._ensemble_axis("early_extinction"))

    def infection_shares(self) -> Summary:
        """The share of new infections in each setting, of each run, where the population has networks."""
        return spread.infection_shares(self)

    def secondary_attack_rate(self, network: str | None = None, *, until: Any = None, by_size: bool = False) -> Any:
        """Of the housemates of each household's first case, the share who were infected at home, over all runs.

        It needs a line list. `network` names the households, where there are several such networks. Only those whose
        first case came by the day or date `until` count. With `by_size`, it is a Series by the size of the household.
        """
        return spread.secondary_attack_rate(self, network, until, checks.flag("by_size", by_size))

    def to_pandas(self, names: Iterable[str] | None = None, *, by_group: bool | None = None) -> pd.DataFrame:
        """A DataFrame with a column for each of `names` (by default, all), indexed by the axes, any groups and the day.

        `by_group=False` adds the groups up.
        """
        return tables.to_pandas(self, chosen := self._chosen(names), self._split(chosen, by_group))

    def to_xarray(self, names: Iterable[str] | None = None, *, by_group: bool | None = None) -> xr.Dataset:
        """A Dataset with labelled axes. `names` and `by_group` are as for `to_pandas`. Needs the `xarray` extra."""
        return tables.to_xarray(self, chosen := self._chosen(names), self._split(chosen, by_group))

    def plot(
        self,
        names: Iterable[str] | None = None,
        *,
        ax: Axes | None = None,
        log: bool = False,
        by_group: bool = False,
        daily: bool = False,
        **style: Any,
    ) -> Axes:
        """Draws `names`, or else the main series, with bands over several runs and a line at each intervention.

        It draws on `ax` or in a new figure, and with `log` on a logarithmic scale.
        With `by_group` it draws one series, with a curve for each group, and with `daily` the increase a day of running
        totals. `style` takes `label`, `title`, and Matplotlib's keywords for a line, such as `color`.
        """
        from ..plots.style import Style
        from .pictures import plot_by_group, plot_series

        draw = plot_by_group if checks.flag("by_group", by_group) else plot_series
        chosen = None if names is None else self._chosen(names)
        return draw(self, chosen, ax, checks.flag("log", log), checks.flag("daily", daily), Style.of_lines(style))

    def plot_groups(self, outcomes: Iterable[str] | None = None, **style: Any) -> Figure:
        """Draws `outcomes`, which are keys of `summary()`, for each group: by default, the attack rate and the deaths.

        `style` takes `title`, and Matplotlib's keywords for bars.
        """
        from ..plots.style import Style
        from .pictures import plot_outcomes

        return plot_outcomes(self, outcomes, Style.of_bars(style))

    def plot_tree(self, run: int = 0, *, until: Any = None, ax: Axes | None = None) -> Axes:
        """Draws who infected whom, where and when, in a small outbreak. It needs a line list.

        It shows the cases of the replicate `run` who were infected by the day or date `until`, on `ax` or in a new
        figure.
        """
        from .pictures import plot_tree

        return plot_tree(self, spread.tree_of(self, run, until), ax)

    def __repr__(self) -> str:
        axes = "".join(f", {length:,} x {name}" for name, length in self.axes.items())
        seed = f", seed {self.seed}" if isinstance(self.seed, int) else ""
        groups = f" in {len(self.groups):,} groups" if len(self.groups) > 1 else ""
        people = f"{self.setting.people:,.15g} people{groups}, {self.setting.days:g} days"
        lines = [f"{self.model._brief(self.coords)} on the {self.engine}: {people}{axes}{seed}", repr(self.summary())]
        if stopped := np.isfinite(self.stopped).sum():
            lines.append(f"  ({stopped:,} stopped at {self.options['stop_at']:,} cases, and count in none of these)")
        return "\n".join(lines).rstrip()

    @classmethod
    def _from_saved(cls, fields: dict[str, Any]) -> Result:
        """Refuses parts that do not belong together, now and not at their first use."""
        result = cls(**fields)
        output = result._output
        check_extent(result.setting)
        rows, *shape = output.table.shape
        if shape != [math.prod(result.axes.values()), len(result.t)] or len(output.endings) != shape[0]:
            raise ValueError("its arrays do not fit its setting")
        if not all(0 <= row < rows for column in output.columns.values() for row in column):
            raise ValueError("a name has no array")
        if getattr(output.columns, "groups", ()) != result.groups:
            raise ValueError("its groups do not fit its setting")
        return result

    @functools.cached_property
    def _reproduction(self) -> np.ndarray:
        return Result._find_reproduction(self)

    @property
    def _title(self) -> str:
        return f"{subject(self.model, self.setting)}, {engine_used(self.engine, self.axes.get('run'))}"

    @property
    def _shape(self) -> tuple[int, ...]:
        return tuple(self.axes.values())

    @property
    def _population(self) -> Any:
        return self.setting.people

    def _interventions_of(self, job: int) -> Any:
        return self.setting.interventions

    def _chosen(self, names: object) -> list[str]:
        return list(self.names) if names is None else checks.names("names", names, self._output.columns)

    def _group_columns(self, purpose: str) -> GroupColumns:
        if not isinstance(self._output.columns, GroupColumns):
            raise InputError(f"{purpose} needs groups, and this result has none: give population= a seirc.Population.")
        return self._output.columns

    def _split(self, names: list[str], by_group: object) -> list[str]:
        """Those of the names that a table gives for each group."""
        if not (self.groups if by_group is None else checks.flag("by_group", by_group)):
            return []
        split = list(filter(self._group_columns("by_group=True").splits, names))
        if by_group and not split:
            self.by_group(names[0])
        return split

    def _ensemble_axis(self, purpose: str) -> int:
        for name in ("run", "sample"):
            if name in self.axes:
                return list(self.axes).index(name)
        raise InputError(f"{purpose} needs several runs, and this result has one: simulate with replicates=.")
