"""A forecast's run begins weeks before its counts. This puts the user's days and dates on the run's clock."""

from __future__ import annotations

import dataclasses
import datetime as dt
from collections.abc import Iterable, Mapping

from ...base.errors import InputError
from ...models.parameters import IMPORTS
from ...setting.following import AnyIntervention, Follow
from ...setting.interventions import At, Day, When
from ..inference.observations import Observed, date_of, day_number
from ..inference.quirks import Note

LEAD = 35  # days, in which the first cases spread through the stages


@dataclasses.dataclass(frozen=True)
class Clock:
    start: dt.datetime | None  # of the run
    day_zero: int | None  # the run's day that is the user's day 0, if they have one

    def day(self, moment: Day, owner: object) -> float:
        if isinstance(moment, dt.datetime):
            if self.start is None:
                raise InputError(f"{owner!r} has a date, and the counts have none: give a day, or give start=.")
            return (moment - self.start) / dt.timedelta(days=1)
        if self.day_zero is None and moment:
            raise InputError(f"{owner!r} has a day, but no date is day 0: give it a date, or give start=.")
        if moment or _keeps_day_0(owner):
            return moment + (self.day_zero or 0)
        return min(self.day_zero or 0, 0)  # what is set on day 0 holds from the start of the run, or from before it

    def as_given(self, day: float) -> Day:
        """A day of the run as the user would write it."""
        return self._moment(day) if self.start else day - (self.day_zero or 0)

    def until(
        self, last_day: float, interventions: Iterable[AnyIntervention], note: Note | None
    ) -> list[AnyIntervention]:
        """Without the `At`s, and the rows of tables, that come later."""
        kept = []
        for item in interventions:
            if isinstance(item, Follow) and (rows := sum(self.day(time, item) <= last_day for time in item.times)):
                kept.append(item._with(times=item.times[:rows], values=item.values[:rows]))
            elif isinstance(item, When) or self.day(item.time, item) <= last_day:
                kept.append(item)
            elif note:
                note(f"{item!r} comes after the last day of the forecast, and has no effect: forecast more days=.")
        return kept

    def moved(
        self, interventions: Iterable[AnyIntervention], note: Note, thresholds_from: int = 0
    ) -> list[AnyIntervention]:
        """Values that were set before the run are in force from its start. Cases that came before it are left out."""
        timed = [(self.day(item.time, item), item) for item in interventions if not isinstance(item, When)]
        return [
            each for day, item in sorted(timed, key=lambda pair: pair[0]) for each in self._placed(day, item, note)
        ] + [
            item._with(after=self._moment(self.day(item.after, item) if item.after else thresholds_from))
            for item in interventions
            if isinstance(item, When)
        ]

    def _placed(self, day: float, item: At | Follow, note: Note) -> list[AnyIntervention]:
        def warn(what: str, outcome: str) -> None:
            first = f"{self.start:%Y-%m-%d}" if self.start else f"day {-(self.day_zero or 0)}"
            note(f"{item!r} {what} before the run begins on {first}, {outcome}: give an earlier start=.")

        if isinstance(item, Follow):
            rows = item._from_day_0([self.day(time, item) for time in item.times])
            if item._counts_arrivals and any(item.values[: len(item.values) - len(rows)]):
                warn("has cases", "which are left out")
            times, values = tuple(self._moment(day) for day, _ in rows), tuple(value for _, value in rows)
            return [item._with(times=times, values=values)] if rows else []
        changes, over = dict(item.changes), max(item.over + min(day, 0), 0.0)
        if day < 0 and changes.pop(IMPORTS, 0):
            warn("has cases", "which are left out")
        if day < 0 and over:
            warn("starts to fade", "so all of its change is made in the days that are left")
        return [item._with(time=self._moment(day), over=over, changes=changes)]

    def _moment(self, day: float) -> Day:
        return self.start + dt.timedelta(days=max(day, 0)) if self.start else max(day, 0.0)


def _keeps_day_0(item: object) -> bool:
    """Cases arrive on their own day, and a fade begins on it, however long before that the run begins."""
    return isinstance(item, (At, Follow)) and (IMPORTS in item.changes or item.over > 0)


def on_one_clock(observed: Mapping[str, Observed], start: dt.datetime | None) -> dict[str, Observed]:
    """All dated, or, where none is and there is no start, all from day 0."""
    if start is None and len({one.counts.dated for one in observed.values()}) > 1:
        raise InputError("observed has series with dates and without, but start=None: give start=, the date of day 0.")
    return {
        name: one if start is None or one.counts.dated else _shifted(one, day_number(start), dated=True)
        for name, one in observed.items()
    }


def from_run_start(observed: Mapping[str, Observed], start: dt.datetime | None) -> tuple[dict[str, Observed], Clock]:
    """Dated counts stay as they are."""
    every = [one.counts for one in observed.values()]
    first = min(int((each.days - each.lengths)[each.values > 0][0]) for each in every if (each.values > 0).any()) - LEAD
    if not every[0].dated:
        return {name: _shifted(one, -first, dated=False) for name, one in observed.items()}, Clock(None, -first)
    if start is not None:
        first = min(first, day_number(start))
    try:
        return dict(observed), Clock(date_of(first), day_number(start) - first if start else None)
    except OverflowError:
        raise InputError("observed begins too near the start of the calendar: give later dates.") from None


def _shifted(one: Observed, days: int, dated: bool) -> Observed:
    return dataclasses.replace(one, counts=dataclasses.replace(one.counts, days=one.counts.days + days, dated=dated))
