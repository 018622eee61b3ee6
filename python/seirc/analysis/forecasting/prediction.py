"""The public entry to forecasting."""

from __future__ import annotations

import dataclasses
import datetime as dt
from collections.abc import Iterable, Mapping
from typing import Any

from ...base import checks
from ...base.errors import InputError
from ...base.groups import split_name
from ...base.seeds import Seed
from ...engines.layouts import layout_of
from ...engines.plan import make_plan
from ...models import SEIRC, Model
from ...models.base import check_model
from ...models.cautions import with_caution
from ...setting.axes import Part
from ...setting.following import AnyIntervention
from ...setting.people import check_population
from ...setting.population import Population
from ...setting.regimes import check_list
from ...setting.setting import Setting, check_setting
from ..inference.drift import check_length
from ..inference.observations import Observed, check_some_counts, day_number, placed, read_observed
from ..inference.quirks import Note
from ..inference.reporting import ESTIMATE, Reporting, usual_delay
from ..inference.unknowns import check_unknowns, unknowns_of_reports
from .outlook import Outlook, look_ahead
from .result import Forecast
from .sufficiency import check_deaths_by_group, check_enough, check_within_reach
from .timing import from_run_start, on_one_clock

_FIRST_CASES = 100


def forecast(
    observed: Any,
    *,
    population: float | Population,
    days: int = 28,
    model: Model | None = None,
    interventions: Iterable[AnyIntervention] = (),
    initial: Mapping[str, Any] | None = None,
    start: Any = None,
    reporting: Reporting | Mapping[str, Reporting] | None = None,
    spans: Any = None,
    draws: int = 1000,
    seed: Seed | None = None,
    threads: int | None = None,
) -> Forecast:
    """Forecasts the counts that will be reported on each of the `days` after the last, as so many `draws`.

    `observed`, `spans` and `reporting` are as for `fit`. The epidemic is that of `model`, by default SEIR-C, in
    `population`, with a factor on its transmission that drifts from week to week and is estimated from the counts.
    `interventions` are those known, past and planned, and the drift acts on top of them. One `seed` gives the same
    draws on any number of `threads`.

    The run begins five weeks before the first count above 0, or at an earlier `start`, which also dates day 0 of arrays
    and of interventions. `initial` places people then, such as the immune; its cases are only a first guess. Values set
    before then hold from the beginning, and cases imported before then are left out, with a warning.
    """
    request = Request.checked(population, days, model, interventions, initial, start, draws, seed, threads)
    return request.forecast(request.read(observed, spans, reporting), None, checks.warn)


@dataclasses.dataclass(frozen=True)
class Request:
    """All that a forecast is given but the counts."""

    model: Model
    population: float | Population
    initial: Mapping[str, Any]
    interventions: tuple[AnyIntervention, ...]
    start: dt.datetime | None
    outlook: Outlook

    @classmethod
    def checked(
        cls,
        population: object,
        days: object,
        model: object,
        interventions: object,
        initial: Any,
        start: object,
        *how: object,
    ) -> Request:
        model = SEIRC() if model is None else with_caution(check_model(model), None)
        people = check_population(model, population, agents=False)
        start = None if start is None else checks.date("start", start)
        outlook = Outlook.checked(days, *how)
        return cls(model, people, _with_cases(model, people, initial), check_list(interventions), start, outlook)

    def read(self, observed: Any, spans: Any, reporting: object) -> dict[str, Observed]:
        series = on_one_clock(read_observed(self.model, self.population, observed, spans, reporting), self.start)
        check_some_counts(series)
        return series

    def forecast(
        self, series: Mapping[str, Observed], today: int | None, note: Note, unplanned: bool = False
    ) -> Forecast:
        """`today` is on the clock of the series, and by default the day of the last count.

        If it is `unplanned`, no `At` after today is known.
        """
        today = max(int(one.counts.days[-1]) for one in series.values()) if today is None else today
        series, clock = from_run_start(series, self.start)
        today += -day_number(clock.start) if clock.start else clock.day_zero or 0
        check_length(today + self.outlook.days)
        observed = _with_defaults(placed(series, clock.start, note))
        cautions = check_enough(observed)
        known = clock.until(today, self.interventions, None) if unplanned else self.interventions
        known = clock.moved(clock.until(today + self.outlook.days, known, note), cautions.append)
        setting = check_setting(
            self.model,
            population=self.population,
            initial=self.initial,
            days=today + self.outlook.days,
            start=clock.start,
            interventions=known,
        )
        plan = make_plan(self.model, setting)
        cases = [_axis_name(slot, setting) for slot in plan.case_slots if plan.row[slot]]
        unknowns = check_unknowns(cases, self.model, setting, plan)
        cautions += check_within_reach(self.model, setting, observed, self.outlook.threads)
        unknowns += unknowns_of_reports(observed, {})
        ahead = look_ahead(self.model, setting, observed, unknowns, self.outlook, note, clock.day_zero, cautions)
        for caution in check_deaths_by_group(ahead.reporting):
            ahead.warnings.append(caution)
            note(caution)
        return ahead


def _with_cases(model: Model, population: float | Population, initial: Any) -> dict[str, Any]:
    """Where `initial` has no cases, some in the first stage that infects."""
    setting = check_setting(model, population=population, initial={} if initial is None else initial, days=0)
    plan = make_plan(model, setting)
    if any(plan.row[slot] for slot in plan.case_slots):
        return setting.initial
    columns = layout_of(model, population=population).columns
    for name, place in model._starting_places().items():
        if set(columns[place]) & set(columns["infectious"]):
            return setting.initial | {name: min(_FIRST_CASES, setting.people / 1000)}
    raise InputError(f"model={model} has no Infection, so nothing in it can drift: declare one.")


def _axis_name(slot: Any, setting: Setting) -> str:
    if isinstance(slot, Part):
        return f"{_axis_name(slot.whole, setting)}[{setting.groups[slot.number]}]"
    return ".".join(slot)


def _with_defaults(observed: Mapping[str, Observed]) -> dict[str, Observed]:
    """One series must set the scale and the timing of the epidemic, and deaths do that best."""

    def trust(name: str) -> tuple[object, ...]:
        one, kind = observed[name], split_name(name)[0]
        return kind == "deaths", isinstance(one.reporting.share, float), one.source == name, one.counts.values.sum()

    anchor = max(observed, key=trust)
    return {
        name: one.by_default(
            share=1 if name == anchor else ESTIMATE,
            delay=0 if one.source == name else usual_delay(name) if name == anchor else ESTIMATE,
            weekdays=one.is_total,
            dispersion=ESTIMATE,
        )
        for name, one in observed.items()
    }
