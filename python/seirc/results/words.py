"""Runs and their outcomes in words, for titles, labels and tables."""

from __future__ import annotations

from collections.abc import Sequence

from ..base.groups import split_name
from ..models import Model
from ..setting.setting import Setting

_OUTCOMES = {
    "peak_infectious": "most people infectious at once",
    "peak_day": "day of the peak",
    "peak_hospitalized": "most people in hospital at once",
    "positives": "positive tests",
    "isolation_days": "days spent in isolation",
    "distancing_days": "days of distancing, by depth",
}


def subject(model: Model, setting: Setting) -> str:
    people, groups = setting.people, len(setting.groups)
    scale, word = (1e9, "billion") if people >= 1e9 else (1e6, "million")
    count = f"{people / scale:,.3g} {word}" if people >= 1e6 else f"{people:,.15g}"
    words = f"{model._in_words} in {count} people"
    return f"{words} of {groups:,} groups" if groups > 1 else words


def engine_used(engine: str, runs: int | None) -> str:
    if engine == "equations":
        return "by the equations"
    return f"{runs:,} runs of the agents" if runs and runs > 1 else "one run of the agents"


def outcome_in_words(name: str) -> str:
    whole, group = split_name(name)
    return _OUTCOMES.get(whole, whole.replace("_", " ")) + (f", {group}" if group else "")


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """The first column to the left, and the rest to the right."""
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ([name.ljust(first), *map(str.rjust, cells, widths)] for name, *cells in rows)
    return "\n".join(f"  {'   '.join(line)}".rstrip() for line in lines)
