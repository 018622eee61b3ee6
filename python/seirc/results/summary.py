"""The few numbers that describe an epidemic."""

from __future__ import annotations

from collections.abc import Callable, Container
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..models import Model

if TYPE_CHECKING:
    from .result import Result


class Outcome(NamedTuple):
    needs: tuple[str, ...]
    measure: Callable[[Result], Any]


def _final(name: str) -> Outcome:
    return Outcome((name,), lambda result: result[name][..., -1])


def _peak(name: str) -> Outcome:
    return Outcome((name,), lambda result: result[name].max(axis=-1))


def _peak_day(result: Result) -> Any:
    infectious = result["infectious"]
    return np.where(np.isnan(infectious[..., 0]), np.nan, result.t[infectious.argmax(axis=-1)])


def _attack_rate(result: Result) -> Any:
    cases = result["exposed"][..., 0] + result["infectious"][..., 0] + result["infections"][..., -1]
    return cases / result._population


def _isolation_days(result: Result) -> Any:
    isolated = result["isolated"]
    return (isolated[..., 1:] + isolated[..., :-1]) @ np.diff(result.t) / 2


_OUTCOMES = {
    "peak_infectious": _peak("infectious"),
    "peak_day": Outcome(("infectious",), _peak_day),
    "attack_rate": Outcome(("exposed", "infectious", "infections"), _attack_rate),
    "peak_hospitalized": _peak("hospitalized"),
    "deaths": _final("deaths"),
    "tests": _final("tests"),
    "positives": _final("positives"),
    "quarantines": _final("quarantines"),
    "isolation_days": Outcome(("isolated",), _isolation_days),
}


def outcomes_of(model: Model, reported: Container[str]) -> dict[str, Outcome]:
    """Those that these names allow: the usual ones, then the last value of each total that the model declares.

    A total that is named like a count of people, such as `hospitalized`, has no peak.
    """
    totals = model._running_totals
    usual = {name: each for name, each in _OUTCOMES.items() if not set(each.needs) & set(totals) - {name, "infections"}}
    own = {name: _final(name) for name in totals if name not in ("infections", "traces")}
    return {name: each for name, each in (usual | own).items() if all(need in reported for need in each.needs)}


def written(name: str, value: float) -> str:
    if name == "attack_rate":
        return f"{100 * value:.3g}%"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


class Summary(dict[str, Any]):
    """A dict of numbers, or of arrays with one for each run. It prints as a table."""

    def __repr__(self) -> str:
        lines = []
        for name, values in self.items():
            finite = np.asarray(values)[np.isfinite(values)]
            middle = written(name, np.median(finite)) if finite.size else "nan"
            ends = (
                f"  (median; {written(name, finite.min())} to {written(name, finite.max())})" if finite.size > 1 else ""
            )
            lines.append(f"  {name:18}{middle:>15}{ends}")
        return "\n".join(lines)


def summarise(result: Result) -> Summary:
    """Leaves out what the model lacks, or a sweep did not keep."""
    measured = {name: outcome.measure(result) for name, outcome in outcomes_of(result.model, result).items()}
    return Summary(measured if result.axes else {name: value.item() for name, value in measured.items()})
