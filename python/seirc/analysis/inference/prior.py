"""What is believed before the counts are seen. docs/forecasting.md gives the reasons, and how the numbers were chosen.

The unknowns' coordinates, and the log of each series' wander in each week, are sums of independent normal *causes*.
The deviation of a cause is one of a few *sizes*, which are estimated, times a scale of its own.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import linalg

from ...setting.axes import is_of_an_intervention
from .problem import Problem
from .reporting import ESTIMATE
from .unknowns import OfReports, Unknown
from .weeks import Pooled, Weeks


class Size(NamedTuple):
    """Its log is Student's t about that of `usual`, with these deviations, and these freedoms, below and above."""

    usual: float
    below: float
    above: float
    freedom_below: float = 3
    freedom_above: float = 3


FIXED, WALK, SWAY, FIRST_OF_SERIES = range(4)  # then each series' wander, and then each one's noise
_KNOWN = Size(1, 1e-3, 1e-3, 1e3, 1e3)
_NOTHING = _KNOWN._replace(usual=1e-4)
_WALK = Size(0.02, 1.5, 0.7)
# An epidemic may hardly sway at all, but large swings cost far more in a forecast than they gain in a fit.
_SWAY = Size(0.28, 0.35, 0.3, freedom_below=1, freedom_above=30)
_WANDER, _WANDER_MEMORY = Size(0.07, 1.5, 0.7), 0.7
_WANDER_OF_A_SHARE, _SHARE_MEMORY = Size(0.3, 0.7, 0.7), 0.97
_NOISE = Size(0.03, 1, 1)

_SWING = (1.1, -0.37)  # an autoregression on the two weeks before
_SWING_FREEDOM, _UNSEEN_FREEDOM = 4, 4
_SEASON, _SEASON_MEMORY = 0.7, 0.92
_CAUTION, _CAUTION_DEVIATION = -1.3, 0.65
_LEVEL = 1.0
_JUMP, _JUMPS_BEFORE, _JUMPS_AFTER = 0.55, 3, 4  # weeks around the tenth count
_UNSEEN = 5  # weeks before today, of which deaths have yet to tell
_FEW = 3  # a day, which make nobody cautious
_WARM_UP = 12  # weeks


class _Causes(NamedTuple):
    first_row: int
    effects: np.ndarray  # [row, cause]
    size: int
    mean: float = 0
    freedom: float = np.inf  # of its scale; at 0, the data alone decide it
    unseen: np.ndarray | bool = False


class Prior:
    """The last `drifts` of the problem's unknowns are the drift, which starts from 1 unless it has a `level`."""

    def __init__(self, problem: Problem, pooled: Pooled, weeks: Weeks, drifts: int, level: bool) -> None:
        own, count = len(problem.unknowns) - drifts, len(problem.unknowns)
        # A jump would take the credit for an intervention whose effect is to be estimated.
        may_jump = not any(is_of_an_intervention(unknown.axis.slot) for unknown in problem.unknowns[:own])
        deviations = np.array([_deviation(unknown) for unknown in problem.unknowns[:own]], float)
        self.ranges = np.array([problem.lowest[:own], problem.highest[:own]]) / deviations  # of the first causes
        parts = [_Causes(0, np.diag(deviations), FIXED)]
        parts += _of_drift(own, pooled, weeks, level, may_jump) if drifts else []
        wanders, noises = [], []
        for index, one in enumerate(problem.observed.values()):
            dispersion, has_share = one.reporting.dispersion, one.reporting.share == ESTIMATE and drifts > 0
            effects = _remembering(_SHARE_MEMORY if has_share else _WANDER_MEMORY, weeks.count)
            parts.append(_Causes(count + index * weeks.count, effects, FIRST_OF_SERIES + index))
            wanders.append(_WANDER_OF_A_SHARE if has_share else _WANDER if dispersion == ESTIMATE else _NOTHING)
            noises.append(_KNOWN._replace(usual=max(dispersion, 1e-8) ** 0.5) if type(dispersion) is float else _NOISE)
        self._sizes = Size(*np.transpose([_KNOWN, _WALK, _SWAY, *wanders, *noises]))
        self.usual: np.ndarray = np.log(self._sizes.usual)
        self.is_free = np.greater(self._sizes.below, _KNOWN.below)
        self.first_noise = FIRST_OF_SERIES + len(wanders)

        widths = [part.effects.shape[1] for part in parts]
        self.effects = np.zeros((count + len(wanders) * weeks.count, sum(widths)))
        for part, end in zip(parts, np.cumsum(widths), strict=True):
            rows, columns = part.effects.shape
            self.effects[part.first_row : part.first_row + rows, end - columns : end] = part.effects
        self.size_of, self.means, self.freedoms, self.unseen = (
            np.concatenate([np.broadcast_to(getattr(part, name), n) for part, n in zip(parts, widths, strict=True)])
            for name in ("size", "mean", "freedom", "unseen")
        )

    def log_density(self, sizes: np.ndarray) -> float:
        deviations, freedoms = self._tails(sizes)
        return -((freedoms + 1) / 2 * np.log1p(((sizes - self.usual) / deviations) ** 2 / freedoms)).sum()

    def pull(self, sizes: np.ndarray) -> np.ndarray:
        """The precision of the normal prior that has the same slope at these sizes."""
        deviations, freedoms = self._tails(sizes)
        return (freedoms + 1) / (freedoms * deviations**2 + (sizes - self.usual) ** 2)

    def standard(self, count: int, random: np.random.Generator) -> np.ndarray:
        """[draw, cause], in deviations. The data have given past swings their scales; each draw gives the rest one."""
        causes = random.standard_normal((count, len(self.size_of)))
        causes[:, self.unseen] *= np.sqrt(_UNSEEN_FREEDOM / random.chisquare(_UNSEEN_FREEDOM, (count, 1)))
        return causes

    def _tails(self, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        above, each = sizes > self.usual, self._sizes
        return np.where(above, each.above, each.below), np.where(above, each.freedom_above, each.freedom_below)


def _deviation(unknown: Unknown) -> float:
    """Wide, but for a delay: the drift can stand in for much of that."""
    if isinstance(slot := unknown.axis.slot, OfReports):
        return 3 if slot.field == "share" else 0.5
    return 5 if unknown.axis.counts_people else 2


def _of_drift(row: int, pooled: Pooled, weeks: Weeks, level: bool, may_jump: bool) -> list[_Causes]:
    count, seen = weeks.count, weeks.past - _UNSEEN
    lasting = np.tri(count)
    so_far = np.bincount(pooled.week, pooled.counts).cumsum()
    first = int(np.argmax(so_far >= min(10, so_far[-1])))
    jumps = lasting[:, max(first - _JUMPS_BEFORE, 1) : max(min(first + _JUMPS_AFTER, seen), 0) * may_jump]
    return [
        _Causes(row, _LEVEL * lasting[:, : int(level)], FIXED),
        _Causes(row, _JUMP * jumps, FIXED, freedom=0),
        _Causes(row, lasting[:, 1:], WALK),
        _Causes(row, _swinging(count), SWAY, freedom=_SWING_FREEDOM, unseen=np.arange(-_WARM_UP, count) >= seen),
        _Causes(row, _SEASON * _remembering(_SEASON_MEMORY, count), SWAY),
        _Causes(row, _CAUTION_DEVIATION * _alarm(pooled, weeks)[:, None], SWAY, _CAUTION / _CAUTION_DEVIATION),
    ]


def _remembering(memory: float, count: int) -> np.ndarray:
    """A series of variance 1 that keeps so much of itself each week."""
    effects = linalg.toeplitz(memory ** np.arange(count), np.zeros(count))
    effects[:, 1:] *= np.sqrt(1 - memory**2)
    return effects


def _swinging(count: int) -> np.ndarray:
    response = [1, _SWING[0]]
    while len(response) < count + _WARM_UP:
        response.append(_SWING[0] * response[-1] + _SWING[1] * response[-2])
    return linalg.toeplitz(np.array(response) / np.linalg.norm(response), np.zeros(len(response)))[_WARM_UP:]


def _alarm(pooled: Pooled, weeks: Weeks) -> np.ndarray:
    """The counts of the week before, as a share of the worst week's. Ahead, they stay as they are today."""
    everyone = np.zeros(weeks.count)
    for index in np.unique(pooled.series):
        own = pooled.series == index
        counts = np.pad(pooled.a_day[own], 1, "edge")
        steady = np.median([counts[:-2], counts[1:-1], counts[2:]], axis=0)
        everyone += np.interp(np.arange(weeks.count) - 1, pooled.week[own], steady / max(steady.max(), _FEW), left=0)
    return everyone / (pooled.series[-1] + 1)
