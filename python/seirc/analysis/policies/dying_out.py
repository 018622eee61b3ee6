"""Will this outbreak die out: many runs of the agents, each until it ends or takes off."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError
from ...base.resources import check_output_size, free_memory
from ...base.seeds import Seed, check_seed
from ...engines.agents import check_stop, finish, first_cases
from ...engines.execution import check_execution
from ...engines.jobs import AgentJobs
from ...engines.plan import Plan, make_plan
from ...engines.ports import EVERY_GROUP
from ...engines.progress import progress_bar
from ...models import Model
from ...models.base import check_model
from ...models.form import NONE, Form
from ...results.words import aligned, subject
from ...setting.following import AnyIntervention
from ...setting.population import Population
from ...setting.setting import Setting, check_setting
from ...storage import Saveable, stored
from .tally import DIED_OUT, ENDINGS, GOING_ON, Tally

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_USUAL_STOP, _LEAST_STOP = 1000, 20
_CASES_AT_ONCE = 2_000_000
_BYTES_A_CASE = 1000  # with room to spare for the line list, the runs' own tables and the tally
_NUMBERS_A_RUN = 12  # its size, duration and ending, in their batch and then joined


@stored
@dataclasses.dataclass(eq=False, repr=False)
class Outbreaks(Saveable):
    """The result of `outbreaks`: for each run, its `sizes` in cases, its `durations` in days, and its `endings`.

    A run "died out", "took off" by reaching `stop_at` cases, or is "going on" on the last day. Only the first has a
    duration. `model` and `setting` are as given, and `options` has the `replicates`, `stop_at`, `confidence` and
    `seed`.
    """

    model: Model
    setting: Setting
    options: dict[str, Any]
    sizes: np.ndarray
    durations: np.ndarray
    endings: np.ndarray
    _offspring: np.ndarray  # how many cases infected none, one, two and so on
    _first_cases: int  # of each run, that are counted there

    @property
    def control(self) -> float:
        """The chance that the outbreak dies out by the last day, before it has `stop_at` cases."""
        return float((self.endings == DIED_OUT).mean())

    @property
    def interval(self) -> tuple[float, float]:
        """Clopper and Pearson's interval for `control`, as (low, high)."""
        from scipy.special import betaincinv

        ended, tail = int((self.endings == DIED_OUT).sum()), (1 - self.options["confidence"]) / 2
        others = len(self.endings) - ended
        low, high = betaincinv(ended, others + 1, tail), betaincinv(ended + 1, others, 1 - tail)
        return float(low if ended else 0), float(high if others else 1)

    @property
    def offspring(self) -> pd.Series:
        """The share of cases who infect each number of others, among the first cases of each run."""
        import pandas as pd

        index = pd.RangeIndex(len(self._offspring), name="infected")
        return pd.Series(self._offspring / max(self._offspring.sum(), 1), index, name="share")

    def to_pandas(self) -> pd.DataFrame:
        """A table of each run's `ending`, `size` and `duration`."""
        import pandas as pd

        columns = {"ending": pd.Categorical(self.endings, ENDINGS), "size": self.sizes, "duration": self.durations}
        return pd.DataFrame(columns, pd.RangeIndex(len(self.sizes), name="run"), copy=True)

    def plot(self, **style: Any) -> Figure:
        """Draws the distributions of size, of duration and of offspring.

        `style` takes `label`, `title` and Matplotlib's keywords.
        """
        from ...plots.outbreaks import draw_outbreaks
        from ...plots.style import Style

        title = f"{subject(self.model, self.setting)}: {self._verdict}"
        sizes = {ending: self.sizes[self.endings == ending] for ending in ENDINGS}
        return draw_outbreaks(
            sizes, self.options["stop_at"], self.durations, self._offspring, title, Style.of_bars(style)
        )

    def __repr__(self) -> str:
        runs, stop_at, seed = (self.options[key] for key in ("replicates", "stop_at", "seed"))
        heading = f"{subject(self.model, self.setting)}, {runs:,} runs"
        if isinstance(seed, int):
            heading += f", seed {seed}"
        words = "died out", f"reached {stop_at:,} cases", f"were going on after {self.setting.days:g} days"
        rows = [
            [f"runs that {said}", f"{(self.endings == key).sum():,}", ""]
            for key, said in zip(ENDINGS, words, strict=True)
        ]
        if (ended := self.endings == DIED_OUT).any():
            for name, values in (("cases", self.sizes), ("days", self.durations)):
                low, middle, high = np.quantile(values[ended], (0.05, 0.5, 0.95), method="inverted_cdf")
                rows.append(
                    [f"{name} of one that died out", f"{middle:,.0f}", f"(median; 90%: {low:,.0f} to {high:,.0f})"]
                )
        if cases := self._offspring.sum():
            mean = self._offspring @ np.arange(len(self._offspring)) / cases
            whose = f"(mean of the first {self._first_cases:,} in each run)"
            rows.append(["people whom a case infects", f"{mean:.3g}", whose])
        return f"{heading}\n{self._verdict.capitalize()}\n{aligned(rows)}"

    @property
    def _verdict(self) -> str:
        low, high = self.interval
        level = f"{100 * self.options['confidence']:g}%"
        return f"the chance of control is {self.control:.1%} ({level} interval {low:.1%} to {high:.1%})"


def outbreaks(
    model: Model,
    *,
    population: float | Population,
    initial: Mapping[str, Any],
    days: float = 365,
    interventions: Iterable[AnyIntervention] = (),
    step: float = 1,
    start: Any = None,
    stop_at: int | None = None,
    replicates: int = 1000,
    confidence: float = 0.95,
    seed: Seed | None = None,
    threads: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Outbreaks:
    """Finds the chance that an outbreak of `model` dies out, from `replicates` runs of the agents.

    Each goes on until it dies out, reaches `stop_at` cases, or comes to the last day. `stop_at` counts the first cases
    too. By default it is 1,000, or a tenth of the susceptible if that is fewer. `confidence` is the level of the
    chance's interval. The other arguments are as for `simulate`, and run k is its run k with the same `seed`.
    """
    setting = check_setting(
        check_model(model),
        population=population,
        initial=initial,
        days=days,
        step=step,
        start=start,
        interventions=interventions,
        agents=True,
    )
    plan = make_plan(model, setting, agents=True)
    options: dict[str, Any] = {
        "replicates": checks.whole("replicates", replicates, 1, limits.REPLICATES),
        "stop_at": check_stop(_usual_stop(plan) if stop_at is None else stop_at, plan),
        "confidence": checks.number("confidence", confidence, 0.01, 0.999),
        "seed": check_seed(seed),
    }
    check_execution(threads, executor, progress)
    can_return = bool(plan.ports) or _has_other_sources(plan)
    if not first_cases(plan) and not can_return:
        raise InputError(f"initial={setting.initial} has no cases, and none are imported: give such as {{'I': 1}}.")
    jobs = AgentJobs(plan, ["infections"], options["seed"], options["replicates"], line_list=True, by_group=False)
    jobs = dataclasses.replace(
        jobs, most_infections=options["stop_at"] - first_cases(plan), ends_when_over=not can_return
    )

    tally, runs = Tally(), range(jobs.replicates)
    check_output_size(_NUMBERS_A_RUN * len(runs), "give fewer replicates=")
    size = max(min(_CASES_AT_ONCE, free_memory() // _BYTES_A_CASE) // max(options["stop_at"], len(plan.times)), 2)
    with progress_bar(progress, len(runs), jobs.label) as update:
        for first in runs[::size]:
            part = jobs.part(range(1), runs[first : first + size])
            how = {
                "threads": threads,
                "executor": executor,
                "progress": None if progress is None and size >= len(runs) else False,
            }
            output = finish(model, setting, part, **how)
            assert output.cases is not None
            tally.add(output.cases, first, np.isfinite(output.stop_days()))
            update(first + part.replicates)
    sizes, durations, endings = map(np.concatenate, zip(*tally.runs, strict=True))
    found = Outbreaks(model, setting, options, sizes, durations, endings, *tally.offspring())
    _warn_of_doubts(found, _susceptible(plan))
    return found


def _susceptible(plan: Plan) -> float:
    """On day 0, of those whom infection can reach."""
    layout, values = plan.layout, list(plan.row.values())
    at_risk = set(layout.columns["susceptible"])
    people = plan.population
    sizes = people.sizes * (people.susceptibility > 0) if isinstance(people, Population) else np.array([people])
    placed = (
        values[slot] * (sizes.sum() / plan.row["population"] if group == EVERY_GROUP else sizes[group] > 0)
        for state, _, slot, group in plan.seeds
        if state not in at_risk
    )
    return float(sizes.sum() - sum(placed))


def _usual_stop(plan: Plan) -> int:
    cases = min(_USUAL_STOP, math.floor((_susceptible(plan) + first_cases(plan)) / 10))
    if cases < max(_LEAST_STOP, 5 * first_cases(plan)):
        raise InputError(
            f"stop_at is missing, and with {first_cases(plan):,} cases and {_susceptible(plan):,.0f} susceptible "
            "people no default will do: give the number of cases at which an outbreak has taken off."
        )
    return cases


def _has_other_sources(plan: Plan) -> bool:
    """Whether a flow or a trace can make a case of someone who is none, as a relapse does."""
    if not isinstance(form := plan.layout.runs_as, Form):
        return False
    moves = [move[:2] for move in form.moves if move.by == NONE]
    moves += [move for tracing in form.tracings for reach in tracing for move in reach.moves]
    return any(source not in plan.layout.cases and target in plan.layout.cases for source, target in moves)


def _warn_of_doubts(found: Outbreaks, susceptible: float) -> None:
    sizes, stop_at = found.sizes[found.endings == DIED_OUT], found.options["stop_at"]
    if (largest := sizes.max(initial=0)) > max(susceptible / 5, _LEAST_STOP):
        checks.warn(
            f"A run that counts as controlled had {largest:,} cases, where {susceptible:,.0f} were susceptible, and "
            f"may only have run out of people to infect: give less than stop_at={stop_at}."
        )
    elif (large := (sizes > max(stop_at / 4, 5 * found.sizes.min(), _LEAST_STOP)).sum() / len(found.sizes)) > 0.05:
        checks.warn(
            f"{large:.0%} of the runs count as controlled, and had over a quarter of stop_at={stop_at} cases. So the "
            "chance depends on that choice: look at the sizes, and try another."
        )
    if (going_on := (found.endings == GOING_ON).mean()) > 0.02:
        checks.warn(
            f"{going_on:.0%} of the runs had neither died out nor taken off by day {found.setting.days:g}, and count "
            "as not controlled. To know their end, raise days=."
        )
