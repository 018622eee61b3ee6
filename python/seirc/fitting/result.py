"""The result of `fit`."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING, Any

import numpy as np

from ..interventions import At, When
from ..models import Model
from ..results import Result
from ..results.saveable import Saveable
from ..setting import Setting
from .problem import expected_counts

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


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
    def initial(self) -> dict[str, float]:
        """The fitted people on day 0."""
        return dict(self.setting.initial)

    @property
    def observed(self) -> dict[str, np.ndarray]:
        """The counts that were fitted, from day 0 on, with NaN where there is none."""
        return dict(self.arguments["observed"])

    @property
    def confidence(self) -> float:
        """The level of the intervals."""
        return float(self.arguments["confidence"])

    def to_pandas(self) -> pd.DataFrame:
        """The observed and fitted counts by name and day, with the band in which a count is expected."""
        import pandas as pd
        from scipy.stats import nbinom

        times = pd.Index(self.result.t, name="day") if self.result.dates is None else self.result.dates
        tables = {}
        for name, counts in self.observed.items():
            mean, size = expected_counts(name, self.result[name]), 1 / self.dispersion[name]
            low, high = nbinom.interval(self.confidence, size, size / (size + mean))
            observed = np.pad(counts, (0, len(mean) - len(counts)), constant_values=np.nan)
            tables[name] = pd.DataFrame({"observed": observed, "fitted": mean, "low": low, "high": high}, times)
        return pd.concat(tables, names=["name"])

    def plot(self) -> Figure:
        """Draws each observed series over its fit."""
        from ..plots.analyses import draw_fit

        return draw_fit(self)

    def __repr__(self) -> str:
        width = max(map(len, self.estimates))
        counts = ", ".join(f"{np.isfinite(series).sum():,} days of {name}" for name, series in self.observed.items())
        lines = [f"{type(self.model).__name__} fitted to {counts}, with {100 * self.confidence:g}% intervals"]
        for name, value in self.estimates.items():
            low, high = self.intervals[name]
            date = self.setting.to_date(value) if name.endswith((".time", ".after")) else None
            lines.append(
                f"  {name:{width}}  {value:>10.5g}  ({low:.4g} to {high:.4g}){f'  {date:%Y-%m-%d}' if date else ''}"
            )
        return "\n".join(lines + [f"  {warning}" for warning in self.warnings])
