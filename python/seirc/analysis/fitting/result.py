"""The result of `fit`."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ...files.series.spans import within_later_spans
from ...models import Model
from ...results import Result
from ...setting.axes import names_a_day
from ...setting.interventions import At, When
from ...setting.setting import Setting
from ...storage import Saveable, stored
from .problem import expected_counts

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@stored
@dataclasses.dataclass(eq=False, repr=False)
class Fit(Saveable):
    """`estimates` and their `intervals` by name, and `result`, the equations solved at the estimates.

    `correlation` follows the order of `estimates`. A count with mean m has variance m + `dispersion` · m².
    `warnings` repeats those that were raised, and `seirc.fit(**fit.arguments)` runs the fit again.
    """

    result: Result
    estimates: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    correlation: np.ndarray
    dispersion: dict[str, float]
    log_likelihood: float
    warnings: list[str]
    arguments: dict[str, Any]

    @property
    def model(self) -> Model:
        """The fitted model."""
        return self.result.model

    @property
    def setting(self) -> Setting:
        """The fitted setting, which unpacks as arguments of `solve`."""
        return self.result.setting

    @property
    def interventions(self) -> list[At | When]:
        """The fitted interventions."""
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

    def to_pandas(self) -> pd.DataFrame:
        """The observed and fitted counts by name and day, with the band in which a count is expected.

        Where counts cover several days, each has one row, and a column `days` says how many.
        """
        import pandas as pd
        from scipy.stats import nbinom

        times = pd.Index(self.result.t, name="day") if self.result.dates is None else self.result.dates
        tables = {}
        for name, counts in self.observed.items():
            days, beyond = np.arange(len(times)), (0, len(times) - len(counts))
            observed, lengths = (
                np.pad(counts, beyond, constant_values=np.nan),
                np.pad(self.spans[name], beyond, constant_values=1),
            )
            mean, size = expected_counts(self.model, name, self.result[name], days, lengths), 1 / self.dispersion[name]
            low, high = nbinom.interval(self.confidence, size, size / (size + mean))
            columns = {"observed": observed, "fitted": mean, "low": low, "high": high}
            table = pd.DataFrame(columns | ({"days": lengths} if "spans" in self.arguments else {}), times)
            tables[name] = table[~within_later_spans(days, lengths)]
        return pd.concat(tables, names=["name"])

    def plot(self) -> Figure:
        """Draws each observed series over its fit, as far as the last count."""
        from ...plots.analyses import draw_fit
        from ...results.pictures import marks_of

        tables, series = self.to_pandas(), {}
        for name, counts in self.observed.items():
            unit = f"{name} a day" if self.model._is_total(name) else name
            series[unit] = cast("pd.DataFrame", tables.loc[name]), marks_of(self.result, until=len(counts) - 1)
        return draw_fit(series, self.confidence, f"{self.model._name}, fitted")

    def __repr__(self) -> str:
        width = max(map(len, self.estimates))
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
        return "\n".join(lines + [f"  {warning}" for warning in self.warnings])
