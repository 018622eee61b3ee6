"""The commands and their flags."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import NoReturn

from ..base.errors import InputError
from ..base.version import __version__
from ..engines.sweeps import ENGINES
from ..files.series.spans import DATED, GAPS, WEEKS
from . import answers, data, forecasts, guides, runs


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if message.endswith(("required: FILE", "required: DATA")):
            message += ", before any --plot"
        raise InputError(f"{message}. See `{self.prog} --help`.")


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="seirc", description="How much testing, tracing and isolation does it take to hold an epidemic?"
    )
    parser.add_argument("--version", action="version", version=f"seirc {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(function: Callable[[argparse.Namespace], None], *groups: Callable[[_Parser], None]) -> _Parser:
        name, about = function.__name__, function.__doc__
        added = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        added.set_defaults(command=function)
        for group in groups:
            group(added)
        return added

    demo = command(guides.demo)
    demo.add_argument("--plot", metavar="FILE", default="seirc-demo.png", help="the picture (default: %(default)s)")
    demo.add_argument("--seed", type=int, default=1, help="of the agents (default: %(default)s)")

    run = command(runs.run, _scenario, _threads, _sampling, _engine, _groups, _daily, _outputs)
    run.add_argument("--keep", metavar="NAME,...", help="the series to write and draw (default: all)")

    sweep = command(runs.sweep, _scenario, _threads, _sampling, _engine, _groups, _grid, _outputs)
    sweep.add_argument(
        "--draw", metavar="NAME", help="what --plot shows: a series, a key of the summary, or growth_rate"
    )
    sweep.add_argument("--keep", metavar="NAME,...", help="the series to store (default: those of the summary)")

    command(runs.compare, _scenario, _threads, _sampling, _outputs)

    _add_questions(command)

    fit = command(data.fit, _scenario, _threads, _named_series, _outputs)
    fit.add_argument("--drift", action="store_true", help="also estimate a factor on transmission for each week")
    fit.add_argument(
        "--estimate",
        metavar="NAME[=LOW:HIGH]",
        action="append",
        required=True,
        help="such as R0, initial.I or lockdown.d_q=0.1:0.9; repeat it, or list several with commas",
    )

    forecast = command(forecasts.forecast, _named_series, _changes, _threads, _outputs)
    forecast.add_argument("--population", type=float, help="such as 67e6")
    forecast.add_argument(
        "--scenario", dest="file", metavar="FILE", help="the model, people and interventions (default: SEIRC)"
    )
    forecast.add_argument("--days", type=int, default=28, help="how far ahead (default: %(default)s)")
    forecast.add_argument("--draws", type=int, default=1000, help="(default: %(default)s)")
    forecast.add_argument("--seed", type=int, help="(default: one that is drawn and printed)")
    forecast.add_argument(
        "--per", choices=("week", "day"), help="the table's rows (default: weeks, if --days is whole weeks)"
    )
    forecast.add_argument("--location", help="for the table (default: the region, or the file's name)")

    transmission = command(data.transmission, _series, _outputs)
    transmission.add_argument("data", metavar="DATA", help="a file of deaths")
    transmission.add_argument("--population", type=float, required=True, help="such as 67e6")
    defaults = ", ".join(f"{name}={value:g}" for name, value in data.TRANSMISSION_DEFAULTS.items())
    transmission.add_argument(
        "--set", metavar="NAME=VALUE", action="append", default=[], help=f"change an illustrative default: {defaults}"
    )
    transmission.add_argument(
        "--smoothing", type=int, default=4, help="passes of a seven-day mean (default: %(default)s)"
    )

    command(guides.models).add_argument("name", metavar="MODEL", nargs="?", help="(default: all)")

    examples = command(guides.examples)
    examples.add_argument("name", metavar="NAME", nargs="?", help="one example, to print or write")
    examples.add_argument("-o", "--output", metavar="FOLDER", help="write the example, or all of them, here")
    return parser


def _add_questions(command: Callable[..., _Parser]) -> None:
    def assignments(parser: _Parser, flag: str, metavar: str, about: str, required: bool = False) -> None:
        about = f"{about}; may be repeated"
        parser.add_argument(flag, metavar=metavar, action="append", default=[], required=required, help=about)

    price = "--price", "NAME=PRICE", "such as tests=30, isolation_days=80 or distancing_days=1e8"
    policies = command(answers.policies, _scenario, _threads, _sampling, _engine, _groups, _daily, _outputs)
    assignments(policies, "--policy", "[NAME=]FILE", "a file of interventions, to compare as a policy")
    assignments(policies, *price)
    policies.add_argument("--keep", metavar="NAME,...", help="the series to draw (default: the infectious)")

    boundary = command(answers.boundary, _scenario, _grid, _outputs)
    boundary.add_argument("--find", metavar="NAME", required=True, help="whose critical value is wanted, such as p_t_i")
    boundary.add_argument(
        "--between", metavar="LOW:HIGH", help="where to search (default: outward from the file's value)"
    )

    cheapest = command(answers.cheapest, _scenario, _threads, _outputs)
    assignments(cheapest, "--range", "NAME=LOW:HIGH", "what to search, such as lockdown.time=20:80", required=True)
    assignments(cheapest, *price, required=True)
    assignments(cheapest, "--at-most", "NAME=LIMIT", "such as peak_hospitalized=20000")
    cheapest.add_argument("--seed", help="(default: the file's, or one that is drawn and printed)")

    outbreaks = command(answers.outbreaks, _scenario, _threads, _sampling, _outputs)
    outbreaks.add_argument(
        "--stop-at", metavar="CASES", type=float, help="at which a run has taken off (default: 1000)"
    )


def _grid(parser: _Parser) -> None:
    parser.add_argument(
        "--grid",
        metavar="NAME=VALUES",
        action="append",
        required=True,
        help="such as R0=2,2.5,3, or p_c=0:1:11 for eleven values from 0 to 1; repeat it for more axes",
    )


def _daily(parser: _Parser) -> None:
    parser.add_argument("--daily", action="store_true", help="--plot shows new counts a day, of running totals")


def _scenario(parser: _Parser) -> None:
    parser.add_argument("file", metavar="FILE", help="a scenario file")
    _changes(parser)


def _changes(parser: _Parser) -> None:
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="replace a helper, a key of meta, or what a sweep varies, such as lockdown.time; may be repeated",
    )
    parser.add_argument(
        "--interventions", metavar="FILE", action="append", default=[], help="add this file's interventions"
    )


def _threads(parser: _Parser) -> None:
    parser.add_argument("--threads", type=int, help="(default: one for each core)")


def _sampling(parser: _Parser) -> None:
    parser.add_argument("--samples", help="how many runs, or random draws of the file's values")
    parser.add_argument("--seed", help="(default: the file's, or one that is drawn and printed)")


def _engine(parser: _Parser) -> None:
    parser.add_argument("--engine", choices=ENGINES, help="(default: the file's)")


def _groups(parser: _Parser) -> None:
    parser.add_argument(
        "--by-group",
        action=argparse.BooleanOptionalAction,
        help="a row for each group in tables, which run and sweep have by default; `run --plot` draws each too",
    )


def _named_series(parser: _Parser) -> None:
    parser.add_argument(
        "data", metavar="[NAME=]DATA", nargs="+", help="a file of deaths, or such as hospitalized=beds.csv"
    )
    parser.add_argument(
        "--groups-in",
        metavar="COLUMN",
        help="read each group's counts: the column that names the groups, or `columns` if each has one of its own",
    )
    _series(parser)


def _series(parser: _Parser) -> None:
    group = parser.add_argument_group("reading the data")
    group.add_argument(
        "--region", action="append", help="the place, `all` for the sum of all, or COLUMN=LABEL; may be repeated"
    )
    group.add_argument("--column", help="the column of counts (default: deaths)")
    group.add_argument("--cumulative", action=argparse.BooleanOptionalAction, help="whether they are running totals")
    group.add_argument("--gaps", choices=GAPS, help="missing days had nothing, or are held by the next count")
    group.add_argument("--date-column", metavar="COLUMN", help="the column of dates, in a file that has several")
    group.add_argument("--dated", choices=DATED, help="which end of a week or month its date is")
    group.add_argument("--weeks", choices=WEEKS, help="how weeks are numbered (default: as the file shows)")
    group.add_argument("--dayfirst", action=argparse.BooleanOptionalAction, help="whether 03/04/2020 is in April")
    group.add_argument("--year", type=int, help="that of the earliest date, where dates have none")
    group.add_argument("--thousands", metavar="MARK", help="the mark between thousands: , or .")
    group.add_argument("--sheet", help="the sheet, in a workbook that has several")
    group.add_argument("--line-list", action="store_true", help="each row is one case: count the rows of each date")
    group.add_argument("--until", metavar="DATE", help="leave out the counts after this date")


def _outputs(parser: _Parser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help="write .csv, .tsv or .seirc; - prints CSV alone")
    parser.add_argument(
        "--plot", metavar="FILE", nargs="?", const="", help="draw .png, .svg or .pdf (default: named after the input)"
    )
