"""The command that goes from files of counts to a forecast."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from ..analysis import forecasting
from ..base import checks
from ..base.errors import InputError
from ..models import SEIRC
from . import flags
from .data import named_files, read_files
from .outputs import Outputs


def forecast(options: argparse.Namespace) -> None:
    """Forecast from files of counts, to a picture and a table of quantiles in the hubverse layout."""
    files = named_files(options)
    arguments, inputs = _from_scenario(options) if options.file else (_from_flags(options), [])
    stem = Path(next(iter(files.values()))).stem
    if options.output is None and options.plot is None:
        options.output, options.plot = f"{stem}-forecast.csv", ""
    if options.plot == "":
        options.plot = f"{stem}-forecast.png"
    outputs = Outputs(options, [*files.values(), *inputs])
    observed = read_files(options, files, arguments["model"], getattr(arguments["population"], "groups", ()))
    how = {name: getattr(options, name) for name in ("days", "draws", "seed", "threads")}
    ahead = forecasting.forecast(observed, **arguments, **how)
    outputs.say(repr(ahead))
    location = options.location or ", ".join(options.region or [stem])
    per = options.per or ("day" if options.days % 7 else "week")
    outputs.write(ahead, lambda: ahead.to_hubverse(location=location, per=per).set_index("reference_date"), ahead.plot)


def _from_flags(options: argparse.Namespace) -> dict[str, Any]:
    if options.population is None or options.interventions:
        lacking = "--interventions needs --scenario" if options.interventions else "--population is missing"
        raise InputError(f"{lacking}: give --population 67e6 or the like, or a --scenario that has one.")
    values: Any = {
        name: text if name == "notify" else flags.number(name, text)
        for name, text in flags.assignments("--set", options.set).items()
    }
    return {"model": SEIRC(**values), "population": options.population}


def _from_scenario(options: argparse.Namespace) -> tuple[dict[str, Any], list[str]]:
    if options.population is not None:
        options.set = [*options.set, f"N={checks.positive('--population', options.population)!r}"]
    scenario = flags.scenario_from(options, "equations")
    flags.refuse_draws(scenario, "forecast")
    setting = {name: scenario.setting[name] for name in ("population", "initial", "interventions", "start")}
    return {"model": scenario.model, **setting}, flags.inputs(options, scenario)
