"""The few numbers that describe an epidemic."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..base import checks
from ..base.errors import InputError, choices, shown
from ..base.groups import split_name
from ..models import Model

if TYPE_CHECKING:
    from .result import Result

_MOST_ROWS = 24


class Outcome(NamedTuple):
    needs: tuple[str, ...]
    measure: Callable[[Any], Any]

    def in_group(self, group: str) -> Outcome:
        needs = tuple(f"{name}[{group}]" for name in self.needs)
        return Outcome(needs, lambda result: self.measure(_Groups(result, group)))

    def unknown(self) -> Outcome:
        return Outcome(self.needs, lambda result: self.measure(result) * np.nan)


class _Groups:
    """What an outcome reads of a result, for one group, or for each."""

    def __init__(self, result: Result, group: str | None = None) -> None:
        self._result, self._group, self.t = result, group, result.t
        sizes = result.setting.population.sizes  # type: ignore[union-attr]
        sizes = np.where(sizes > 0, sizes, np.nan)
        self._population = sizes if group is None else sizes[result.groups.index(group)]

    def __getitem__(self, name: str) -> np.ndarray:
        return self._result.by_group(name) if self._group is None else self._result[f"{name}[{self._group}]"]


def _final(name: str) -> Outcome:
    return Outcome((name,), lambda result: result[name][..., -1])


def _peak(name: str) -> Outcome:
    return Outcome((name,), lambda result: result[name].max(axis=-1))


def _peak_day(result: Result) -> Any:
    infectious = result["infectious"]
    return np.where(np.isnan(infectious[..., -1]), np.nan, result.t[infectious.argmax(axis=-1)])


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
SUMMARY_KEYS = tuple(_OUTCOMES)


def outcomes_of(model: Model, reported: Container[str]) -> dict[str, Outcome]:
    """Those that these names allow: the usual ones, then the last value of each total that the model declares.

    A total that is named like a count of people, such as `hospitalized`, has no peak.
    """
    totals = model._running_totals
    usual = {name: each for name, each in _OUTCOMES.items() if not set(each.needs) & set(totals) - {name, "infections"}}
    for name, gap in model._gaps.items():
        if name in usual and not gap.is_partly_known:
            usual[name] = usual[name].unknown()
    own = {name: _final(name) for name in totals if name not in ("infections", "traces")}
    return {name: each for name, each in (usual | own).items() if all(need in reported for need in each.needs)}


def outcome_named(
    name: object,
    model: Model,
    reported: Container[str],
    groups: Sequence[str],
    argument: str = "outcome",
    others: Iterable[str] = (),
) -> Outcome:
    """A key of the summary, or "infections"; or one group's part of it. An error lists the `others` too."""
    known = outcomes_of(model, reported) | ({"infections": _final("infections")} if "infections" in reported else {})
    whole, group = split_name(checks.text(argument, name))
    if (key := whole if groups else str(name)) not in known:
        raise InputError(f"{argument}={shown(key)} is not known. {choices(key, [*known, *others])}")
    if (gap := model._gaps.get(key)) and not gap.is_partly_known:
        raise InputError(f"{argument}={shown(key)} is not known in {model._name}: it {gap.words}.")
    if gap and gap.warning:
        checks.warn(gap.warning)
    return (
        known[key] if group is None else known[key].in_group(checks.one_of(f"the group of {argument}", group, groups))
    )


def written(name: str, value: float) -> str:
    if split_name(name)[0] == "attack_rate" and not np.isnan(value):
        return f"{100 * value:.3g}%"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


class Summary(dict[str, Any]):
    """A dict of numbers, or of arrays with one for each run. It prints as a table."""

    notes: Mapping[str, str] = MappingProxyType({})  # what an outcome needs or leaves out

    def __repr__(self) -> str:
        lines = []
        for name, values in self.items():
            finite = np.asarray(values)[np.isfinite(values)]
            middle = written(name, np.median(finite)) if finite.size else "nan"
            line = f"  {name:18}{middle:>15}"
            if finite.size > 1:
                line += f"  (median; {written(name, finite.min())} to {written(name, finite.max())})"
            if note := self.notes.get(split_name(name)[0]):
                line += f"  ({note})"
            lines.append(line)
        return "\n".join(lines)


class GroupSummary(Summary):
    """Its arrays have a last axis of groups. It prints a row for each, with medians over any other axes."""

    groups: tuple[str, ...] = ()

    def __repr__(self) -> str:
        step = -(-len(self.groups) // _MOST_ROWS)
        columns = [["group", *self.groups[::step]]]
        for name, values in self.items():
            runs = np.reshape(values, (-1, len(self.groups))).T[::step]
            middles = (np.median(own[np.isfinite(own)]) if np.isfinite(own).any() else np.nan for own in runs)
            columns.append([name, *(written(name, middle) for middle in middles)])
        padded = ([cell.rjust(2 + max(map(len, column))) for cell in column] for column in columns)
        lines = list(map("".join, zip(*padded, strict=True)))
        if step > 1:
            lines.append(f"  (one in {step} of {len(self.groups):,} groups)")
        return "\n".join(lines + [f"  ({name} {note})" for name, note in self.notes.items()])


def _note_gaps(summary: Summary, model: Model) -> None:
    gaps = {name: gap for name, gap in model._gaps.items() if name in {split_name(key)[0] for key in summary}}
    summary.notes = {name: gap.words for name, gap in gaps.items()}
    for gap in gaps.values():
        if gap.warning:
            checks.warn(gap.warning)


def summarise_groups(result: Result) -> GroupSummary:
    columns = result._group_columns("by_group=True")
    outcomes = outcomes_of(result.model, set(filter(columns.splits, columns)))
    summary = GroupSummary({name: outcome.measure(_Groups(result)) for name, outcome in outcomes.items()})
    summary.groups = result.groups
    _note_gaps(summary, result.model)
    return summary


def summarise(result: Result) -> Summary:
    """Leaves out what the model lacks, or a sweep did not keep. Where it kept only one group's, that stands in."""
    whole = outcomes_of(result.model, result)
    outcomes, parts = dict(whole), [split_name(name) for name in result.names] if result.groups else []
    for group in dict.fromkeys(group for _, group in parts if group is not None):
        own = outcomes_of(result.model, [name for name, _ in parts if f"{name}[{group}]" in result])
        outcomes |= {f"{name}[{group}]": each.in_group(group) for name, each in own.items() if name not in whole}
    measured = {name: outcome.measure(result) for name, outcome in outcomes.items()}
    summary = Summary(measured if result.axes else {name: value.item() for name, value in measured.items()})
    _note_gaps(summary, result.model)
    return summary
