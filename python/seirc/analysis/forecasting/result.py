"""The result of `forecast`."""

from __future__ import annotations

import dataclasses
import datetime as dt
import functools
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base import checks
from ...base.errors import InputError, shown
from ...base.groups import split_name
from ...base.seeds import Seed
from ...engines.generations import obstacle
from ...engines.head_starts import Miss, collecting_misses
from ...engines.layouts import layout_of
from ...engines.plan import make_plan
from ...files.series.spans import WEEK
from ...models import Model
from ...models.parameters import DRIFT
from ...results import tables
from ...results.output import INTERVENTION, Columns
from ...setting.axes import find_axes
from ...setting.following import AnyIntervention
from ...setting.interventions import When
from ...setting.regimes import check_list
from ...setting.setting import Setting, check_setting
from ...storage import Saveable, stored
from ..inference.drift import refuse_drift
from ..inference.in_force import lacking_drift, model_on
from ..inference.observations import Observed, last_span_in_words, recorded
from ..inference.quirks import Note
from ..inference.reporting import Reporting
from ..inference.weeks import Weeks
from .futures import Futures, with_distinct_names
from .scores import by_week
from .timing import Clock

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

BANDS = (0.05, 0.25, 0.5, 0.75, 0.95)
_WEEKS_SHOWN = 8


@stored
@dataclasses.dataclass(eq=False, repr=False)
class Forecast(Saveable):
    """The result of `forecast`: draws of what will be reported, and of the epidemic behind it.

    `model` and `setting` together run the likeliest epidemic, with its drift as interventions; `model_on` gives a
    model that holds one day's drift by itself. `reporting` has each series' as
    given or estimated, `seed` gives the same draws again, `warnings` repeats the doubts that were raised, and `policy`
    is what `what_if` has added.
    """

    model: Model
    setting: Setting
    reporting: dict[str, Reporting]
    seed: Seed
    warnings: list[str]
    _observed: dict[str, np.ndarray]  # these and all other days count from the start of the run
    _spans: dict[str, np.ndarray]
    _today: int
    _day_zero: int | None
    _futures: Futures
    policy: list[AnyIntervention] = dataclasses.field(default_factory=list)
    _reports: dict[str, np.ndarray] = dataclasses.field(default_factory=dict)  # [draw, day ahead]
    _bands: dict[str, np.ndarray] = dataclasses.field(default_factory=dict)  # [band, day], with no scatter
    _with_no_policy: dict[str, np.ndarray] = dataclasses.field(default_factory=dict)  # the median of that
    _threads: int | None = dataclasses.field(default=None, metadata={"saved": False})
    _before_any_policy: Forecast | None = dataclasses.field(default=None, metadata={"saved": False})

    def __post_init__(self) -> None:
        self.model = lacking_drift(self.model, self.setting, self._today, "forecast") if self._drifts else self.model

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the series that were observed."""
        return tuple(self.reporting)

    @property
    def today(self) -> dt.datetime | int:
        """The date from which it looks ahead; or the day, where the counts have no dates."""
        return self.setting.to_date(self._today) or self._today - (self._day_zero or 0)

    def model_on(self, day: Any = None) -> Model:
        """The model with the drift and the interventions of a `day` or date in its parameters, for `critical` and such.

        The default is today, and the drift is the likeliest. It holds no immunity, which those functions take as
        `initial`.
        """
        number = self._today if day is None else self._day_of("day", day)
        # On the clock, day 0 means from the very beginning of the run. Here it is a day like any other.
        return model_on(self.model, self.setting, number if checks.is_date(day) else number or self._day_zero or 0, day)

    def draws(self, name: str | None = None) -> pd.DataFrame:
        """The draws of `name`, as a table with a row for each day ahead and a column for each draw.

        An observed series, by default the first, is given as it will be reported. Any other name of the model, such as
        "hospitalized" or "Rt", is given as it will be; a total as new counts.
        """
        import pandas as pd

        name, reports = self.names[0] if name is None else checks.text("name", name), self._reports | self._wholes
        if name not in self._columns:  # which lists no group's names, though it has them
            checks.one_of("name", name, dict.fromkeys([*reports, *self._columns]))
        if (values := reports.get(name)) is None:
            admissions = [key for key in self._taken_as_all if split_name(key)[0] == "admissions"]
            if admissions and split_name(name)[0] != "Rt":
                checks.warn(f"{self._assumption(admissions[0])} So these draws of {name} may be far off.")
            with collecting_misses():  # they were warned of when the forecast was made
                values = self._futures.solve(self.model, self.setting, self._today, [name], self._threads)[name]
            values = (np.diff(values) if self.model._is_total(name) else values[:, 1:])[:, self._today :].clip(0)
            values = np.broadcast_to(values, reports[self.names[0]].shape)  # where only the reporting is unknown
        return pd.DataFrame(
            values.T, self._times[self._today + 1 :], pd.RangeIndex(len(values), name="draw"), copy=True
        )

    def quantiles(self, name: str | None = None, q: Sequence[float] = (0.05, 0.5, 0.95)) -> pd.DataFrame:
        """The quantiles of `draws(name)`, with a row for each day ahead and a column for each level in `q`."""
        levels = [checks.number("q", level, 0, 1) for level in np.atleast_1d(checks.array("q", q)).ravel()]
        return self.draws(name).quantile(levels, axis=1).T

    def reproduction(self) -> pd.DataFrame:
        """R by day, past and ahead, with a `median` and a 90% band from `low` to `high`.

        It is `Result.reproduction` for 200 of the draws, or for as few as 20 where the equations are many.
        """
        import pandas as pd

        low, _, median, _, high = self._bands_of_r
        return pd.DataFrame({"median": median, "low": low, "high": high}, self._times)

    def what_if(self, *interventions: AnyIntervention | Iterable[AnyIntervention]) -> Forecast:
        """A new forecast of the same draws under these `interventions`, on top of the estimated transmission.

        A value replaces the one in force. A `When` counts from today, unless it has `after`. An `At` in the past asks
        what would have been.
        """
        policy = [item for given in interventions for item in check_list(given)]
        refuse_drift(policy)
        clock = Clock(self.setting.start, self._day_zero)
        moved = clock.moved(clock.until(self.setting.days, policy, checks.warn), checks.warn, self._today)
        setting = check_setting(self.model, **{**self.setting, "interventions": [*self.setting.interventions, *moved]})
        before = self._with_no_policy or {name: bands[BANDS.index(0.5)] for name, bands in self._bands.items()}
        changed = dataclasses.replace(
            self,
            setting=setting,
            policy=self.policy + policy,
            _with_no_policy=before,
            _before_any_policy=self._before_any_policy if self.policy else self,
        )
        return changed._solved(checks.warn, len(moved))

    def to_pandas(self) -> pd.DataFrame:
        """A table by name and day, past and ahead, of what was `observed` and of the trend.

        The trend has a `median`, and a 90% band from `low` to `high`, with no scatter and no weekdays. `Rt` and
        `transmission_drift` follow the observed series, where the forecast has them.
        """
        import pandas as pd

        parts = {}
        for name, (low, _, median, _, high) in self._bands.items():
            observed = np.full(len(median), np.nan)
            observed[: len(self._observed.get(name, ()))] = self._observed.get(name, ())
            parts[name] = pd.DataFrame({"observed": observed, "median": median, "low": low, "high": high}, self._times)
        return pd.concat(parts, names=["name"])

    def to_hubverse(self, *, location: str = "all", per: str = "week") -> pd.DataFrame:
        """23 quantiles of each observed series, `per` "week" or "day", in the layout that forecast hubs take.

        `location` fills the column of that name. The counts must have dates.
        """
        from .hubs import hub_table

        per, location = checks.one_of("per", per, ("week", "day")), checks.text("location", location)
        if self.setting.start is None:
            raise InputError("A hub's table needs dates, and the counts have none: give forecast a start=.")
        totals = [name for name, one in self._series.items() if one.is_total]
        return hub_table(self._reports, totals, self._times[self._today :], location, per == "week")

    def plot(self, *, since: Any = None, **style: Any) -> Figure:
        """Draws the counts, the past as estimated and the fan ahead, over R; all of it, or `since` a date or day.

        `style` takes `label`, `title` and Matplotlib's keywords.
        """
        from .pictures import plot_forecast

        counted = min(int(np.argmax(each > 0)) for each in self._observed.values() if (each > 0).any())
        first: float = counted - 2 * WEEK  # of the days before, the counts say nothing
        if since is not None:
            first = self._day_of("since", since)
            if first > self._today:
                raise InputError(f"since={shown(since)} is after the last count: give an earlier one.")
        return plot_forecast(self, max(int(first), 0), style)

    def __repr__(self) -> str:
        days, count = int(self.setting.days) - self._today, len(self._reports[self.names[0]])
        lines = [f"{self._title}: {days} days in {count:,} draws (seed {self.seed}), as medians with 90% intervals"]
        wholes, weeks = self._wholes, days >= WEEK
        totals = {split_name(name)[0]: one.is_total for name, one in self._series.items()}
        parts = {name: daily for name, daily in self._reports.items() if split_name(name)[0] not in wholes}
        for name, daily in (wholes | parts).items():
            is_total = totals[split_name(name)[0]]
            values = (by_week(daily, is_total) if weeks else daily)[:, :_WEEKS_SHOWN]
            for ahead, (low, middle, high) in enumerate(np.quantile(values, (0.05, 0.5, 0.95), axis=0).T, 1):
                span = "in the week to" if weeks and is_total else "on"
                day = self._said(ahead * WEEK if weeks else ahead)
                lines.append(f"  {name} {span} {day}  {middle:>9,.0f}  ({low:,.0f} to {high:,.0f})")
        if (shown_days := min(days // WEEK, _WEEKS_SHOWN) * WEEK or days) < days:
            lines.append(f"  and {days - shown_days} more days")
        if self._has_reproduction:
            ratios = self._futures.reproduction(self.model, self.setting, self._threads, self._today)
            low, _, middle, _, high = _bands_of(ratios)[:, self._today]
            lines.append(f"  R on {self._said(0)} is {middle:.2f} ({low:.2f} to {high:.2f})")
        if any(not name.startswith("initial.") for name in self._estimates) or (self._estimates and not self._drifts):
            found = ", ".join(f"{name} {value:.3g}" for name, value in self._estimates.items())
            lines.append(f"  estimated again from whole weeks, so they may differ from the fit's: {found}")
        notes = last_span_in_words(self._observed, self._spans, self.setting.start)
        notes += [*map(self._assumption, self._taken_as_all), *self.warnings]
        return "\n".join(lines + [f"  {note}" for note in notes])

    @property
    def _has_reproduction(self) -> bool:
        return not obstacle(layout_of(self.model, population=self.setting.population))

    @functools.cached_property
    def _bands_of_r(self) -> np.ndarray:
        return _bands_of(self._futures.reproduction(self.model, self.setting, self._threads, None))

    @property
    def _taken_as_all(self) -> list[str]:
        """The series that stand for the whole of something else, as admissions alone do for infections."""
        return [name for name, each in self.reporting.items() if each.of != name and each.share == 1]

    def _assumption(self, name: str) -> str:
        reporting, whole = self.reporting[name], split_name(name)[0]
        late = f", {reporting.delay:.3g} days late" if isinstance(reporting.delay, float) and reporting.delay else ""
        return (
            f"It takes every one of the {reporting.of} to be counted in {name}{late}, which sets how many are immune. "
            f"If only a share is, give reporting={{{whole!r}: seirc.Reporting(share=...)}}, or give deaths too."
        )

    @property
    def _drifts(self) -> list[np.ndarray]:
        """The draws of each week's factor. A fit with no drift may have estimated a few such of the user's own."""
        factors = [values for name, values in self._futures.samples.items() if name.endswith(f".{DRIFT}")]
        weeks = Weeks(self._today, int(self.setting.days)).count
        return factors if len(factors) == weeks else []

    @property
    def _estimates(self) -> dict[str, float]:
        """The likeliest value of each unknown of the epidemic but the drift."""
        names = [name for name in self._futures.samples if not (self._drifts and name.endswith(f".{DRIFT}"))]
        axes = find_axes(self.model, setting := with_distinct_names(self.setting), names, "estimate")
        row = make_plan(self.model, setting).with_slots(axis.slot for axis in axes).row
        return {axis.name: row[axis.slot] for axis in axes}

    def _day_of(self, name: str, given: Any) -> float:
        """From the start of the run."""
        moment = checks.date(name, given) if checks.is_date(given) else checks.number(name, given, 0)
        return Clock(self.setting.start, self._day_zero).day(moment, f"{name}={given}")

    @property
    def _title(self) -> str:
        policy = f", with {shown(self.policy)[1:-1]}" if self.policy else ""
        return f"{self.model._name} forecast from {self._said(0)}{policy}"

    def _said(self, ahead: int) -> str:
        date = self.setting.to_date(self._today + ahead)
        return f"{date:%Y-%m-%d}" if date else f"day {self._today + ahead - (self._day_zero or 0)}"

    @property
    def _times(self) -> pd.Index:
        import pandas as pd

        if (dates := tables.dates(self.setting)) is not None:
            return dates
        return pd.Index(np.arange(int(self.setting.days) + 1) - (self._day_zero or 0), name="day")

    @property
    def _columns(self) -> Columns:
        return layout_of(self.model, population=self.setting.population).columns

    @property
    def _series(self) -> dict[str, Observed]:
        return recorded(self.model, self._observed, self._spans, self.reporting, self.setting.start)

    @property
    def _wholes(self) -> dict[str, np.ndarray]:
        """The sum of each kind of report that every group has."""
        parts = {
            whole: [f"{whole}[{group}]" for group in self.setting.groups]
            for whole, group in map(split_name, self.names)
            if group is not None and whole not in self.names
        }
        return {
            whole: np.sum([self._reports[name] for name in names], axis=0)
            for whole, names in parts.items()
            if self._reports.keys() >= set(names)
        }

    def _solved(self, note: Note, added: int | None = None) -> Forecast:
        """`added` is how many of the last interventions `what_if` has just added."""
        series, weeks, futures = self._series, Weeks(self._today, int(self.setting.days)), self._futures
        own = ["Rt"] if "Rt" in self._columns else []
        keep = [*(one.source for one in series.values()), *own]
        with collecting_misses() as misses:
            solved = futures.solve(self.model, self.setting, self._today, keep, self._threads)
        self._note_idle_thresholds(note, misses, solved._output.events[:, INTERVENTION], added)
        reports, bands = {}, {}
        for name, one in series.items():
            trend = futures.trend(name, one, solved, weeks)
            reports[name], bands[name] = futures.reports(name, one, trend), _bands_of(trend)
        bands |= {name: _bands_of(solved[name]) for name in own}
        if drifts := self._drifts:
            bands[DRIFT] = _bands_of(np.transpose(drifts))[:, weeks.of(np.arange(weeks.last_day + 1))]
        return dataclasses.replace(self, _reports=reports, _bands=bands)

    def _note_idle_thresholds(self, note: Note, misses: list[Miss], applied: np.ndarray, added: int | None) -> None:
        """Once for each, in the user's days. A known one may well wait for a level that never comes."""
        clock, missed = Clock(self.setting.start, self._day_zero), {miss.place: miss for miss in misses}
        every = self.setting.interventions
        for place in range(0 if added is None else len(every) - added, len(every)):
            if miss := missed.get(place):
                note(miss.words(clock.as_given(miss.day)))
            elif added and isinstance(item := every[place], When) and place not in applied:
                as_given = item._with(after=clock.as_given(self.setting.day_of(item)))
                note(f"{as_given!r} fires in no draw, as none crosses its level: give another, or forecast more days=.")


def _bands_of(draws: np.ndarray) -> np.ndarray:
    return np.sort(draws.T.copy())[:, np.round(np.multiply(BANDS, len(draws) - 1)).astype(int)].T
