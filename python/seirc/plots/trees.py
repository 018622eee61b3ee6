"""Who infected whom, along an axis of time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from .canvas import canvas
from .style import literal

_MOST_LABELS = 70


class Tree(NamedTuple):
    """An entry for each case, in order of infection."""

    infector: np.ndarray  # an earlier entry, or -1
    infected: np.ndarray
    isolated: np.ndarray  # NaN, if never
    removed: np.ndarray
    setting: np.ndarray  # its number, or -1
    labels: Sequence[object]


def _rows(infector: list[int]) -> np.ndarray:
    """Each case comes above those whom it infected, the last first, so that no lines cross."""
    infectees: dict[int, list[int]] = {}
    for case, own in enumerate(infector):
        infectees.setdefault(own, []).append(case)
    rows, waiting = np.empty(len(infector)), infectees[-1][::-1]
    for row in range(len(infector)):
        rows[case := waiting.pop()] = row
        waiting += infectees.get(case, [])
    return rows


def draw_tree(ax: object, tree: Tree, settings: Sequence[str]) -> Axes:
    """A line for each case from infection to removal, which is thin once they have been isolated."""
    count = len(tree.infector)
    axes = canvas(ax, (8, float(np.clip(1.8 + 0.15 * count, 3, 11))))
    rows, width = _rows(tree.infector.tolist()), float(np.clip(150 / count, 0.4, 2.5))
    colours = np.array(["0.35", *(f"C{number}" for number in range(len(settings)))])[tree.setting + 1]

    def draw(
        start: tuple[np.ndarray, np.ndarray], end: tuple[np.ndarray, np.ndarray], shown: np.ndarray, share: float
    ) -> None:
        lines = np.stack([np.column_stack(start), np.column_stack(end)], axis=1)[shown]
        axes.add_collection(LineCollection(list(lines), colors=colours[shown], linewidths=share * width))

    everyone, isolated = np.ones(count, bool), ~np.isnan(tree.isolated)
    draw((tree.infected, rows), (np.fmin(tree.isolated, tree.removed), rows), everyone, 1)
    draw((tree.isolated, rows), (tree.removed, rows), isolated, 0.25)
    draw((tree.infected, rows[tree.infector]), (tree.infected, rows), tree.infector >= 0, 0.4)
    axes.scatter(tree.infected, rows, s=4 * width**2, c=colours, zorder=3)
    axes.scatter(tree.isolated, rows, s=10 * width**2, c="black", marker="|", linewidths=0.5 * width, zorder=3)

    keys = [
        (f"C{number}", f"infected: {literal(name)}" if name else "infected") for number, name in enumerate(settings)
    ]
    used = np.unique(tree.setting).tolist()
    handles = [
        Line2D([], [], color=colour, marker="o", label=label)
        for number, (colour, label) in enumerate([("0.35", "no infector"), *keys], -1)
        if number in used
    ]
    handles += [Line2D([], [], color="black", marker="|", linestyle="", label="first isolated")] * bool(isolated.any())
    axes.legend(handles=handles, frameon=False, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    labelled = count <= _MOST_LABELS
    axes.set_yticks(rows[: count * labelled], [literal(label) for label in tree.labels if labelled], fontsize="x-small")
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.set(xlabel="day", ylim=(count, -1))
    return axes
