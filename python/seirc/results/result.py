"""The result of `solve` or `simulate`."""

from __future__ import annotations

import dataclasses
import functools
import itertools
import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..base import checks
from ..base.errors import InputError, UnknownNameError, choices, shown
from ..models import Model
from ..setting.interventions import Event
from ..setting.setting import Setting, check_extent
from ..storage import Saveable, stored
from . import tables
from .output import EVALUATIONS, JOB, STEPS, Output
from .summary import Summary, summarise

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.axes import Axes


class SolverStats(NamedTuple):
    """The solver's work: accepted steps, rejected steps and evaluations of the right-hand side."""

    steps: Any
    rejections: Any
    evaluations: Any


@stored
@dataclasses.dataclass(eq=False, repr=False)
class Result(Saveable):
    """Arrays by name, with time last: `result["infectious"]`.

    `model`, `setting` and `options` are what made it: pass `**result.setting, **result.options` to run it again.
    """

    model: Model
    setting: Setting
    engine: str
    options: dict[str, Any]
    _output: Output
    t0: float = dataclasses.field(default=0.0, kw_only=True)  # the first time, where a scenario file sets one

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
        if self.engine == "agents":
            return None
        counts = self._output.endings[:, STEPS : EVALUATIONS + 1].T.astype(int).reshape(3, *self._shape)
        return SolverStats(*(counts if self._shape else counts.tolist()))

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
        return None if self._output.cases is None else tables.line_list(self._output.cases)

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self:
            kept = " It may have been left out by keep=." if self.options.get("keep") else ""
            raise UnknownNameError(f"The name {shown(name)} is not in this result.{kept} {choices(name, self.names)}")
        series = self._output.series(name).reshape(*self._shape, -1)
        series.flags.writeable = False  # it may be the stored array itself
        return series

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in self._output.columns

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def daily(self, name: str) -> np.ndarray:
        """The increase a day of a running total, since the reporting time before. The first entry is 0."""
        series = self[name]
        totals = [total for total in self.model._running_totals if total in self]
        if name not in totals:
            raise InputError(f"daily({name!r}) needs a running total. {choices(name, totals)}")
        increases, spans = np.diff(series, prepend=series[..., :1]), np.diff(self.t, prepend=-1)
        return increases if (spans == 1).all() else increases / spans

    def summary(self) -> Summary:
        """The peak, its day, the attack rate, deaths, tests and days in isolation, of each run."""
        return summarise(self)

    def quantiles(self, name: str, q: Any = (0.05, 0.5, 0.95)) -> np.ndarray:
        """Quantiles over the runs, or else the samples, at each time. The first axis follows `q`."""
        shares = checks.array("q", q)
        for share in shares.flat:
            checks.number("q", share, 0, 1)
        return np.quantile(self[name], shares, axis=self._ensemble_axis("quantiles"))

    def early_extinction(self, below: float | None = None) -> Any:
        """The share of runs in which infection died out after fewer than `below` new cases (default: 1% of people)."""
        limit = self._population / 100 if below is None else checks.positive("below", below)
        if self.engine != "agents":
            raise InputError("early_extinction needs agents, as the equations never reach zero: use simulate().")
        over = self["exposed"][..., -1] + self["infectious"][..., -1] == 0
        return (over & (self["infections"][..., -1] < limit)).mean(axis=self._ensemble_axis("early_extinction"))

    def to_pandas(self, names: Iterable[str] | None = None) -> pd.DataFrame:
        """A column for each name, indexed by the axes and the day."""
        return tables.to_pandas(self, self._chosen(names))

    def to_xarray(self, names: Iterable[str] | None = None) -> xr.Dataset:
        """A Dataset with labelled axes. Needs the `xarray` extra."""
        return tables.to_xarray(self, self._chosen(names))

    def plot(self, names: Iterable[str] | None = None, *, ax: Axes | None = None, log: bool = False) -> Axes:
        """Draws the main series, with bands over several runs and a line at each intervention."""
        from .pictures import plot_series

        return plot_series(self, None if names is None else self._chosen(names), ax, checks.flag("log", log))

    def __repr__(self) -> str:
        axes = "".join(f", {length:,} × {name}" for name, length in self.axes.items())
        seed = f", seed {self.seed}" if isinstance(self.seed, int) else ""
        people = f"{self.setting.population:,.15g} people, {self.setting.days:g} days"
        return f"{self._title}: {people}{axes}{seed}\n{self.summary()!r}".rstrip()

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
        return result

    @property
    def _title(self) -> str:
        return f"{self.model._brief(self.coords)} on the {self.engine}"

    @property
    def _shape(self) -> tuple[int, ...]:
        return tuple(self.axes.values())

    @property
    def _population(self) -> Any:
        return self.setting.population

    def _interventions_of(self, job: int) -> Any:
        return self.setting.interventions

    def _chosen(self, names: object) -> list[str]:
        return list(self.names) if names is None else checks.names("names", names, self.names)

    def _ensemble_axis(self, purpose: str) -> int:
        for name in ("run", "sample"):
            if name in self.axes:
                return list(self.axes).index(name)
        raise InputError(f"{purpose} needs several runs, and this result has one: simulate with replicates=.")
