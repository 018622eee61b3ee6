"""The small languages of the flags."""

from __future__ import annotations

import argparse
import re
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from ..base import checks, limits
from ..base.dates import is_moment
from ..base.errors import InputError, shown
from ..engines.layouts import layout_of
from ..scenario import Scenario, load_scenario
from ..setting.axes import names_a_day


def assignments(flag: str, given: Iterable[str], *, bare: bool = False) -> dict[str, str]:
    """With `bare`, a name may stand without a value."""
    found: dict[str, str] = {}
    for item in given:
        name, value = (part.strip() for part in name_and_value(item))
        if not name or not (value or bare):
            raise InputError(f"{flag} {shown(item)} is not complete: write NAME=VALUE, with no spaces.")
        if name in found:
            raise InputError(f"{flag} names {shown(name)} twice: keep one.")
        found[name] = value
    return found


def name_and_value(text: str) -> tuple[str, str]:
    """The name of a group, in brackets, may hold any sign."""
    found = re.match(r"([^=\[]*\[.*?\]\s*)(?:=(.*))?$", text, re.DOTALL)
    return (found[1], found[2] or "") if found else text.partition("=")[::2]


def number(name: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{name}={shown(text)} is not a number: write one such as 0.5 or 67e6.") from None


def number_or_date(name: str, text: str) -> Any:
    # 20200323 is a number here, as a population may be.
    return checks.date(name, text) if is_moment(text) and not text.isdigit() else number(name, text)


def grid_values(name: str, text: str) -> Any:
    if ":" not in text:
        return [number_or_date(name, part.strip()) for part in text.split(",")]
    if text.count(":") != 2:
        raise InputError(f"{name}={shown(text)} is not a range: write FIRST:LAST:COUNT, or values with commas between.")
    first, last, count = (checks.number(name, number(name, part), -1e300, 1e300) for part in text.split(":"))
    return np.linspace(first, last, checks.whole(f"the count of {name}", count, 1, limits.SCENARIOS))


def grid(given: Iterable[str]) -> dict[str, Any]:
    return {name: grid_values(name, text) for name, text in assignments("--grid", given).items()}


def ends(name: str, text: str) -> Any:
    if text.count(":") != 1:
        raise InputError(f"{name}={shown(text)} is not a range: write LOW:HIGH.")
    return tuple(number_or_date(name, end.strip()) for end in text.split(":"))


def listed(text: str | None) -> list[str] | None:
    return None if text is None else [name.strip() for name in re.split(r",(?![^\[\]]*[\])])", text)]


def scenario_from(options: argparse.Namespace, engine: str | None, policies: dict[str, str] | None = None) -> Scenario:
    overrides = assignments("--set", options.set)
    overrides |= {
        name: getattr(options, name) for name in ("samples", "seed") if getattr(options, name, None) is not None
    }
    scenario = load_scenario(
        options.file, interventions=options.interventions, overrides=overrides, engine=engine, policies=policies
    )
    if scenario.policies and policies is None:
        checks.warn(f"This command applies none of the policies of {options.file}: `seirc policies` compares them.")
    return scenario


def inputs(options: argparse.Namespace, scenario: Scenario) -> list[str]:
    return [options.file, *options.interventions, *map(str, scenario.files)]


def replicates(options: argparse.Namespace, scenario: Scenario) -> dict[str, Any]:
    """As an argument, unless the call's own default is to stand."""
    return {"replicates": scenario.samples} if scenario.samples > 1 or options.samples else {}


def reported(scenario: Scenario) -> Collection[str]:
    return layout_of(scenario.model, scenario.engine == "agents", scenario.setting.population).columns


def by_group(options: argparse.Namespace, scenario: Scenario) -> bool | None:
    if options.by_group and not scenario.setting.groups:
        raise InputError(f"--by-group needs groups, and {options.file} has none: give it a `population` section.")
    return options.by_group


def check_daily(options: argparse.Namespace, scenario: Scenario, keep: list[str] | None, draws: bool) -> None:
    if options.daily and not draws:
        raise InputError("--daily says what a picture shows: give --plot too.")
    for name in (name for name in keep or () if options.daily and not scenario.model._is_total(name)):
        raise InputError(f"--daily needs running totals, and --keep names {shown(name)}: keep such as infections.")


def refuse_draws(scenario: Scenario, command: str) -> None:
    if scenario.draws:
        raise InputError(
            f"{command} needs fixed values, and these are random: {', '.join(scenario.draws)}. Fix them with --set."
        )


def warn_of_t0(scenario: Scenario, names: Iterable[str]) -> None:
    if scenario.t0 and any(map(names_a_day, names)):
        checks.warn(f"Days that are swept or fitted count from t0={scenario.t0:g}, where the run starts.")


def region(given: list[str] | None) -> str | list[str] | dict[str, list[str] | str] | None:
    """Names, or COLUMN=LABEL. Those given together for one column are added up."""
    if not given or not any("=" in item for item in given):
        return given[0] if given and len(given) == 1 else given
    columns: dict[str, list[str]] = {}
    for item in given:
        name, equals, label = item.partition("=")
        if not equals:
            raise InputError(f"--region {shown(item)} names no column, and another does: write COLUMN=LABEL for each.")
        columns.setdefault(name, []).append(label)
    return {name: labels[0] if len(labels) == 1 else labels for name, labels in columns.items()}
