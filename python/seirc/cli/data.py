"""The commands that start from a file of counts."""

from __future__ import annotations

import argparse
import contextlib
import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..analysis import fitting
from ..base import checks
from ..base.errors import InputError, shown, within
from ..base.groups import split_name
from ..engines.layouts import layout_of
from ..files.series import read_series
from ..models import Model
from ..seiar import Disease, transmission_from_deaths
from . import flags
from .outputs import Outputs

if TYPE_CHECKING:
    import pandas as pd

TRANSMISSION_DEFAULTS = {
    "phi": 0.25,
    "beta": 0.2,
    "gamma_a": 0.12,
    "gamma_s": 0.19,
    "delta": 0.003,
    "sigma": 0.7,
    "eps_s": 0.0,
}
_READING = (
    "region",
    "column",
    "cumulative",
    "gaps",
    "date_column",
    "dated",
    "weeks",
    "dayfirst",
    "year",
    "thousands",
    "sheet",
    "line_list",
)
_ROWS_SHOWN = 12


def fit(options: argparse.Namespace) -> None:
    """Fit a scenario file to observed counts."""
    scenario = flags.scenario_from(options, "equations")
    flags.refuse_draws(scenario, "fit")
    if scenario.setting.start is None:
        raise InputError(f"{options.file} has no start, so its days have no dates: add one, or --set start=2020-02-01.")
    files = named_files(options)
    outputs = Outputs(options, [*flags.inputs(options, scenario), *files.values()])
    observed = read_files(options, files, scenario.model, scenario.setting.groups)
    wanted = flags.assignments(
        "--estimate", (part for item in options.estimate for part in flags.listed(item) or ()), bare=True
    )
    estimate = {name: flags.ends(name, text) if text else None for name, text in wanted.items()}
    last_day = max((series.index[-1].to_pydatetime() - scenario.setting.start).days for series in observed.values()) + 1
    setting: dict[str, Any] = {**scenario.setting, "days": max(int(scenario.setting.days), last_day), "step": 1}
    flags.warn_of_t0(scenario, estimate)
    found = fitting.fit(
        scenario.model, observed, estimate=estimate, drift=options.drift, threads=options.threads, **setting
    )
    outputs.say(repr(found))
    outputs.write(found, found.to_pandas, found.plot)


def transmission(options: argparse.Namespace) -> None:
    """Estimate the reproduction number from a file of deaths."""
    outputs = Outputs(options, [options.data], saveable=False)
    values = dict(TRANSMISSION_DEFAULTS)
    for name, text in flags.assignments("--set", options.set).items():
        values[checks.one_of("--set", name, values)] = flags.number(name, text)
    eps_s = values.pop("eps_s")
    deaths = _read(options.data, options, census=False)
    table = transmission_from_deaths(
        deaths, Disease(**values), population=options.population, eps_s=eps_s, smoothing=options.smoothing
    )
    trusted = table[~table["unreliable"]]
    outputs.say(f"{deaths.sum():,.0f} deaths from {deaths.index[0]:%Y-%m-%d} to {deaths.index[-1]:%Y-%m-%d}")
    outputs.say(f"R is estimated on {len(trusted):,} days, and flagged as unreliable on {len(table) - len(trusted):,}.")
    for date, row in trusted.iloc[:: 7 * (len(trusted) // (7 * _ROWS_SHOWN) + 1)].iterrows():
        outputs.say(f"  {date:%Y-%m-%d}  R = {row['R']:5.2f}  {row['smoothed_deaths']:10,.1f} deaths a day")
    outputs.write(None, lambda: table, table.plot)


def named_files(options: argparse.Namespace) -> dict[str, str]:
    named = (item if "=" in item and not Path(item).exists() else f"deaths={item}" for item in options.data)
    files = dict(map(flags.name_and_value, named))
    if len(files) < len(options.data):
        raise InputError("two data files are for the same series: name each, as in hospitalized=beds.csv.")
    return files


def read_files(
    options: argparse.Namespace, files: dict[str, str], model: Model, groups: tuple[str, ...]
) -> dict[str, pd.Series]:
    reported = layout_of(model).columns
    censuses = [name for name in files if split_name(name)[0] in reported and not model._is_total(name)]
    if len(censuses) == len(files):
        _warn_of_flags_for_totals(options, ", ".join(files))
    observed = {}
    for name, path in files.items():
        for group, choice in _parts(options, groups).items():
            with within(f"the search of --groups-in for {shown(group)}") if group else contextlib.nullcontext():
                observed[f"{name}[{group}]" if group else name] = _read(path, options, name in censuses, **choice)
    return observed


def _warn_of_flags_for_totals(options: argparse.Namespace, censuses: str) -> None:
    for flag in ("gaps", "cumulative"):
        if getattr(options, flag):
            checks.warn(
                f"--{flag} has no effect on {censuses}: a count of the people there on a day is read as it stands, "
                "and days with no count are left out. Drop the flag."
            )


def _parts(options: argparse.Namespace, groups: tuple[str, ...]) -> dict[str, dict[str, Any]]:
    """The group of each series in a file, if any, with the reader's arguments that choose it."""
    if options.groups_in is None:
        return {"": {}}
    if not groups:
        raise InputError("--groups-in needs groups, and there are none: give a scenario with a `population` section.")
    if options.groups_in == "columns":
        if options.column is not None:
            raise InputError("--groups-in columns reads a column for each group, so --column has no use: drop one.")
        return {group: {"column": group} for group in groups}
    region = flags.region(options.region) or {}
    if not isinstance(region, dict):
        raise InputError("With --groups-in, --region must name its column: write COLUMN=LABEL.")
    if options.groups_in in region:
        raise InputError(f"--groups-in reads each group in {shown(options.groups_in)}, so --region cannot: drop one.")
    return {group: {"region": region | {options.groups_in: group}} for group in groups}


def _read(path: str, options: argparse.Namespace, census: bool, **chosen: Any) -> pd.Series:
    """A census, such as people in hospital, is never a running total, and nothing is carried over its gaps."""
    arguments: dict[str, Any] = {name: getattr(options, name) for name in _READING}
    arguments |= {"region": flags.region(options.region)} | ({"cumulative": False, "gaps": None} if census else {})
    try:
        with warnings.catch_warnings(record=True) as notes:
            series = read_series(path, **arguments | chosen)
    except InputError as error:
        raise InputError(_as_flags(str(error))) from None
    for note in notes:
        checks.warn(_as_flags(str(note.message)))
    if options.until is not None:
        series = series[series.index.to_numpy() <= np.datetime64(checks.date("--until", options.until))]
        if series.empty:
            raise InputError(f"--until {shown(options.until)} is before every count of {path}: give a later date.")
    return series


def _as_flags(said: str) -> str:
    """What the reader said of a file, with its arguments written as flags."""

    def flag(argument: re.Match[str]) -> str:
        prefix, space = "--no-" if argument[2] == "False" else "--", " " if argument[3] else ""
        return prefix + argument[1].replace("_", "-") + space

    file, colon, message = said.partition(": ")
    message = re.sub(r"region=\{'([^']*)': '([^']*)'\}", r"region='\1=\2'", message)
    return file + colon + re.sub(rf"\b({'|'.join(_READING)})=(True|False)?(?=(['\"\d])?)", flag, message)
