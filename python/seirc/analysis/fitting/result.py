"""The result of `fit`."""

from __future__ import annotations

import dataclasses
import math
import os
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ...base import checks
from ...base.seeds import Seed
from ...engines.generations import obstacle
from ...engines.layouts import layout_of
from ...engines.plan import make_plan
from ...files.series.counts import Counts
from ...files.series.spans import within_later_spans
from ...models import Model
from ...results import Result
from ...setting.axes import names_a_day
from ...setting.following import AnyIntervention
from ...setting.interventions import check_day
from ...setting.setting import Setting
from ...storage import Saveable, stored
from ..forecasting import Forecast
from ..forecasting.outlook import Outlook, look_ahead
from ..inference.drift import check_length
from ..inference.in_force import lacking_drift, model_on
from ..inference.observations import Observed, last_span_in_words, recorded
from ..inference.problem import LEAST_MEAN
from ..inference.reporting import Reporting, check_reporting, in_a_fit
from ..inference.unknowns import check_unknowns, unknowns_of_reports
from ..inference.weeks import Weeks

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_SAME_ESTIMATE = 0.02  # counts with no noise give intervals so narrow that any second search leaves them


@stored
@dataclasses.dataclass(eq=False, repr=False)
class Fit(Saveable):
    """The result of `fit`: `estimates` and their `intervals` by name, and `result`, the equations solved at them.

    `correlation` follows the order of `estimates`, and `log_likelihood` is that of the counts at them. A count with
    mean m has variance m + `dispersion` · m², by series. `reporting` has each series' as given or estimated. `warnings`
    repeats those that were raised, and `seirc.fit(**fit.arguments)` runs the fit again.
    """

    result: Result
    estimates: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    correlation: np.ndarray
    dispersion: dict[str, float]
    log_likelihood: float
    warnings: list[str]
    arguments: dict[str, Any]
    reporting: dict[str, Reporting] = dataclasses.field(default_factory=dict)
    _drift: np.ndarray | None = None  # [week, 3]: the factor and its interval
    _wander: dict[str, np.ndarray] = dataclasses.field(default_factory=dict)  # of each share that drifts, by day

    def __post_init__(self) -> None:
        for name in (name for name in self.dispersion if name not in self.reporting):  # as in older files
            self.reporting[name] = in_a_fit(name, Reporting(of=name, dispersion=self.dispersion[name]), False)

    @property
    def model(self) -> Model:
        """The fitted model, before any intervention or drift. `model_on` gives it with those."""
        if self._drift is None:
            return self.result.model
        return lacking_drift(self.result.model, self.setting, self._last_day, "fit")

    def model_on(self, day: Any = None) -> Model:
        """The model with the drift and the interventions of a `day` or date in its parameters, for `critical` and such.

        The default is the day of the last count. It holds no immunity, which those functions take as `initial`.
        """
        number = self._last_day if day is None else self.setting.to_day(check_day("day", day))
        return model_on(self.result.model, self.setting, number, day)

    @property
    def setting(self) -> Setting:
        """The fitted setting, which unpacks as arguments of `solve`."""
        return self.result.setting

    @property
    def interventions(self) -> list[AnyIntervention]:
        """The fitted interventions, and then those that set any drift."""
        return list(self.setting.interventions)

    @property
    def initial(self) -> dict[str, Any]:
        """The fitted people on day 0."""
        return dict(self.setting.initial)

    @property
    def observed(self) -> dict[str, np.ndarray]:
        """The counts that were fitted, from day 0 on, with NaN where there is none."""
        return dict(self.arguments["observed"])

    @property
    def spans(self) -> dict[str, np.ndarray]:
        """Beside each entry of `observed`, the number of days that it covers."""
        given = self.arguments.get("spans", {})
        return {name: given.get(name, np.ones(len(counts), int)) for name, counts in self.observed.items()}

    @property
    def confidence(self) -> float:
        """The level of the intervals."""
        return float(self.arguments["confidence"])

    @property
    def drift(self) -> pd.DataFrame | None:
        """The `factor` on transmission from the start of each week, with its interval; or None."""
        import pandas as pd

        if self._drift is None:
            return None
        starts = Weeks(self._last_day, int(self.setting.days)).starts
        return pd.DataFrame(self._drift, self._times[starts], ["factor", "low", "high"], copy=True)

    @property
    def misfit(self) -> dict[str, float]:
        """For each series, its weekly errors added up without their signs, as a share of its counts."""
        from ..inference.misfit import misfit

        return {name: misfit(one, self._expected(name, one)) for name, one in self._series.items()}

    def to_pandas(self) -> pd.DataFrame:
        """The observed and fitted counts by name and day, with the band in which a count is expected.

        Where counts cover several days, each has one row, and a column `days` says how many.
        """
        import pandas as pd
        from scipy.stats import nbinom

        times, tables = self._times, {}
        for name, one in self._series.items():
            days, beyond = np.arange(len(times)), (0, len(times) - len(self.observed[name]))
            observed, lengths = (
                np.pad(self.observed[name], beyond, constant_values=np.nan),
                np.pad(self.spans[name], beyond, constant_values=1),
            )
            every_day = dataclasses.replace(one, counts=Counts(name, days, observed, lengths, dated=False))
            mean, size = self._expected(name, every_day), 1 / self.dispersion[name]
            low, high = nbinom.interval(self.confidence, size, size / (size + mean))
            columns = {"observed": observed, "fitted": mean, "low": low, "high": high}
            table = pd.DataFrame(columns | ({"days": lengths} if "spans" in self.arguments else {}), times)
            tables[name] = table[~within_later_spans(days, lengths)]
        return pd.concat(tables, names=["name"])

    def residuals(self) -> pd.Series:
        """Each count less its fit, in deviations, by name and day. If the model is right, they have no pattern."""
        from ..inference.likelihood import residuals

        table = self.to_pandas().dropna()
        dispersions = table.index.get_level_values("name").map(self.dispersion).to_numpy()
        found = residuals(table["observed"].to_numpy(), table["fitted"].to_numpy() + LEAST_MEAN, dispersions)
        return table.assign(residual=found)["residual"]

    def plot(self, **style: Any) -> Figure:
        """Draws each observed series over its fit, as far as the last count, with R and any drift.

        `style` takes `label`, `title` and Matplotlib's keywords.
        """
        import pandas as pd

        from ...plots.fits import draw_fit
        from ...plots.style import Style
        from ...results.pictures import marks_of

        tables, series = self.to_pandas(), {}
        for name, one in self._series.items():
            unit = f"{name} a day" if one.is_total else name
            table, last = cast("pd.DataFrame", tables.loc[name]), one.counts.days[-1]
            # A line through the means of weeks would cut off a sharp peak, so the curve has every day.
            days = np.arange(last + 1)
            by_day = dataclasses.replace(one, counts=Counts(name, days, np.zeros(last + 1), np.ones_like(days), False))
            curve = pd.Series(self._expected(name, by_day), self._times[: last + 1])
            series[unit] = table, curve, marks_of(self.result, until=last)
        ratios = None
        if not obstacle(layout_of(self.result.model, population=self.setting.population)):
            ratios = pd.Series(self.result.reproduction(), self._times).iloc[: self._last_day + 1]
        return draw_fit(
            series, self.drift, ratios, self.confidence, f"{self.model._in_words}, fitted", Style.of_lines(style)
        )

    def plot_residuals(self, **style: Any) -> Figure:
        """Draws `residuals`. A long run on one side of 0 is something that the model lacks.

        `style` takes `label`, `title` and Matplotlib's keywords.
        """
        from ...plots.fits import draw_residuals
        from ...plots.style import Style

        residuals = self.residuals()
        panels = {f"{name}: misfit {each:.0%}": residuals[name] for name, each in self.misfit.items()}
        return draw_residuals(panels, Style.of_lines(style))

    def forecast(
        self, *, days: int = 28, draws: int = 1000, seed: Seed | None = None, threads: int | None = None
    ) -> Forecast:
        """Forecasts the reports of the `days` after the last count, given all that the fit leaves uncertain.

        Everything is estimated again, from the counts of whole weeks as in any forecast, and a warning says if a value
        then leaves the fit's interval. Transmission drifts only if it did in the fit. `draws`, `seed` and `threads` are
        as for `seirc.forecast`.
        """
        outlook, given = Outlook.checked(days, draws, seed, threads), self.arguments
        check_length(self._last_day + outlook.days)
        own = self.setting.interventions[: len(given["interventions"])]
        setting = dataclasses.replace(self.setting, days=float(self._last_day + outlook.days), interventions=own)
        model, drift, series = self.result.model, self._drift is not None, self._series
        plan = make_plan(model, setting)
        asked = check_reporting(given.get("reporting"), series, plan.layout.columns)
        if not drift:  # and so there is no noise but the fit's own
            asked = {name: dataclasses.replace(each, dispersion=self.dispersion[name]) for name, each in asked.items()}
        series = {
            name: dataclasses.replace(one, reporting=in_a_fit(name, asked[name], drift and one.is_total))
            for name, one in series.items()
        }
        unknowns = check_unknowns(given["estimate"], model, setting, plan)
        unknowns += unknowns_of_reports(series, self.estimates)
        ahead = look_ahead(model, setting, series, unknowns, outlook, checks.warn, day_zero=0, drift=drift, level=False)
        if moved := self._moved_in(ahead):
            ahead.warnings.append(
                f"The forecast has estimated again, from whole weeks, and finds {moved}. To carry the fit's own values "
                "on, with no uncertainty, fit with more days= and use its result."
            )
            checks.warn(ahead.warnings[-1])
        return ahead

    def to_scenario(self, path: str | os.PathLike[str]) -> None:
        """Writes the fitted model and setting to `path`, as a scenario file for `seirc run` or `load_scenario`."""
        from ...setting.writing import write_scenario

        write_scenario(checks.path("path", path), self.model, self.setting)

    def _moved_in(self, ahead: Forecast) -> str:
        """The estimates that this forecast has put outside their intervals, in words."""
        return ", ".join(
            f"{name} {value:.3g} for the fit's {self.estimates[name]:.3g}"
            for name, value in ahead._estimates.items()
            if name in self.intervals
            and not self.intervals[name][0] <= value <= self.intervals[name][1]
            and not math.isclose(value, self.estimates[name], rel_tol=_SAME_ESTIMATE)
        )

    @property
    def _series(self) -> dict[str, Observed]:
        return recorded(self.model, self.observed, self.spans, self.reporting, self.setting.start)

    @property
    def _last_day(self) -> int:
        return max(map(len, self.observed.values())) - 1

    @property
    def _times(self) -> pd.Index:
        import pandas as pd

        return pd.Index(self.result.t, name="day") if self.result.dates is None else self.result.dates

    def _expected(self, name: str, observed: Observed) -> np.ndarray:
        return observed.expected(observed.trend(self.result[observed.source]) * self._wander.get(name, 1))

    def __repr__(self) -> str:
        width = max(map(len, self.estimates), default=0)
        covered = {name: self.spans[name][np.isfinite(series)].sum() for name, series in self.observed.items()}
        counts = ", ".join(f"{days:,} days of {name}" for name, days in covered.items())
        if len(covered) > 3:
            counts = f"up to {max(covered.values()):,} days of {len(covered)} series"
        lines = [f"{self.model._name} fitted to {counts}, with {100 * self.confidence:g}% intervals"]
        for name, value in self.estimates.items():
            low, high = self.intervals[name]
            date = self.setting.to_date(value) if names_a_day(name) else None
            lines.append(
                f"  {name:{width}}  {value:>10.5g}  ({low:.4g} to {high:.4g}){f'  {date:%Y-%m-%d}' if date else ''}"
            )
        if self._drift is not None:
            factors = self._drift[: Weeks(self._last_day, self._last_day).past, 0]
            lines.append(f"  transmission drifts between {factors.min():.2g} and {factors.max():.2g} times that")
        worst = f"{max(self.misfit.values()):.0%}"
        lines.append(f"  misfit of the weekly counts: {worst if len(covered) == 1 else f'{worst} at most'}")
        notes = [*last_span_in_words(self.observed, self.spans, self.setting.start), *self.warnings]
        return "\n".join(lines + [f"  {note}" for note in notes])
