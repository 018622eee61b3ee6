"""The commands that run a scenario file."""

from __future__ import annotations

import argparse
import functools
from typing import TYPE_CHECKING, Any

import numpy as np

from ..analysis import comparison
from ..base import checks
from ..base.errors import InputError
from ..base.groups import split_name
from ..engines import sweeps
from ..results import Result
from ..results.summary import outcomes_of, written
from ..scenario import Scenario
from . import flags
from .outputs import Outputs

if TYPE_CHECKING:
    import pandas as pd

_ROWS_SHOWN = 20
_EVENTS_SHOWN = 8


def run(options: argparse.Namespace) -> None:
    """Run a scenario file."""
    scenario = flags.scenario_from(options, options.engine)
    outputs = Outputs(options, flags.inputs(options, scenario), default=scenario.output)
    keep, by_group = flags.listed(options.keep), flags.by_group(options, scenario)
    if keep is not None:
        checks.names("--keep", keep, flags.reported(scenario))
    if by_group and outputs.picture and keep is not None and len(keep) > 1:
        raise InputError(f"--by-group --plot draws one series, and --keep names {len(keep)}: keep one, or drop a flag.")
    flags.check_daily(options, scenario, keep, outputs.picture is not None)
    result = scenario.run(threads=options.threads)
    if scenario.title:
        outputs.say(scenario.title)
    outputs.say(repr(result))
    if len(result.groups) > 1 and by_group is not False:
        heading = "By group, as medians" if result.axes else "By group"
        outputs.say(f"{heading}:\n{result.summary(by_group=True)!r}")
    if getattr(scenario.setting.population, "networks", None):
        outputs.say(f"Shares of infections:\n{result.infection_shares()!r}")
    if scenario.draws and scenario.engine == "equations":
        outputs.say(f"Random values were drawn with seed {scenario.seed}.")
    if not result.axes and result.events:
        outputs.say(_events(result))
    curves = functools.partial(result.plot, keep, by_group=bool(by_group), daily=options.daily)
    draw = result.plot_groups if by_group and keep is None and not options.daily else curves
    outputs.write(result, lambda: _table(result, keep, scenario, by_group), draw)


def sweep(options: argparse.Namespace) -> None:
    """Run a scenario file over a grid of values."""
    scenario = flags.scenario_from(options, options.engine)
    flags.refuse_draws(scenario, "sweep")
    outputs = Outputs(options, flags.inputs(options, scenario))
    grid = flags.grid(options.grid)
    if outputs.picture and len(grid) > 2:
        raise InputError(f"--plot draws one axis or two, and --grid gives {len(grid)}: drop an axis, or --plot.")
    flags.warn_of_t0(scenario, grid)
    agents = scenario.engine == "agents"
    outcomes = outcomes_of(scenario.model, flags.reported(scenario))
    needed = dict.fromkeys(name for outcome in outcomes.values() for name in outcome.needs)
    if options.draw is not None:
        if not outputs.picture:
            raise InputError(f"--draw {options.draw} says what a picture shows: give --plot too.")
        whole = split_name(options.draw)[0] if scenario.setting.groups else options.draw
        checks.one_of("--draw", whole, dict.fromkeys([*outcomes, "growth_rate", *flags.reported(scenario)]))
        needed |= {whole: None} if whole in flags.reported(scenario) else {}
    chance: dict[str, Any] = {"seed": scenario.seed} if agents else {}
    result = sweeps.sweep(
        scenario.model,
        grid=grid,
        keep=flags.listed(options.keep) or needed,
        by_group=flags.by_group(options, scenario) is not False,
        engine=scenario.engine,
        replicates=scenario.samples if scenario.samples > 1 else None,
        threads=options.threads,
        **chance,
        **scenario.setting,
    )
    result.t0 = scenario.t0
    outputs.say(repr(result).partition("\n")[0])
    outputs.say(_outcomes(result))
    outputs.write(result, lambda: _table(result, None, scenario), lambda: result.plot(options.draw))


def compare(options: argparse.Namespace) -> None:
    """Run a scenario file on both engines, and give the gaps."""
    scenario = flags.scenario_from(options, "agents")
    flags.refuse_draws(scenario, "compare")
    outputs = Outputs(options, flags.inputs(options, scenario))
    runs = flags.replicates(options, scenario)
    found = comparison.compare(scenario.model, seed=scenario.seed, threads=options.threads, **runs, **scenario.setting)
    found.agents.t0 = found.equations.t0 = scenario.t0
    outputs.say(f"{found!r}\nThe agents had seed {scenario.seed}.")
    outputs.write(found, found.to_pandas, found.plot)


def _table(result: Result, names: list[str] | None, scenario: Scenario, by_group: bool | None = None) -> pd.DataFrame:
    table = result.to_pandas(names, by_group=by_group)
    if scenario.title:
        table.insert(0, "scenario", scenario.title)
    return table


def _events(result: Result) -> str:
    lines = ["Interventions applied:"]
    for event in result.events[:_EVENTS_SHOWN]:
        changes = event.intervention._in_brief(4)
        date = f" ({event.date:%Y-%m-%d})" if event.date else ""
        lines.append(f"  day {event.time:6.1f}{date}  {f'{event.name}: ' if event.name else ''}{changes}")
    more = len(result.events) - _EVENTS_SHOWN
    if more > 0:
        lines.append(f"  and {more:,} more")
    return "\n".join(lines)


def _outcomes(result: Result) -> str:
    """A row for each scenario, with the mean over its runs."""
    summary = result.summary()
    main = [name for name in ("peak_infectious", "peak_day", "attack_rate", "deaths") if name in summary] or list(
        summary
    )
    shape = [len(values) for values in result.coords.values()]
    count = int(np.prod(shape))
    rows = [[*result.coords, *main]]
    for place in np.unique(np.linspace(0, count - 1, _ROWS_SHOWN).round().astype(int)):
        index = np.unravel_index(place, shape)
        values = [f"{values[at]:.6g}" for values, at in zip(result.coords.values(), index, strict=True)]
        rows.append(values + [written(name, np.mean(summary[name][index])) for name in main])
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    lines = ["".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) for row in rows]
    return "\n".join(lines + [f"  ({_ROWS_SHOWN} of {count:,} scenarios; -o writes them all)"] * (count > _ROWS_SHOWN))
