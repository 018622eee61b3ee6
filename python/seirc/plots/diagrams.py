"""Boxes and arrows."""

from __future__ import annotations

import collections
import textwrap
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from .canvas import canvas, titled
from .style import literal

_STYLES = {"flow": ("0.25", "-"), "infection": ("C3", "-"), "trace": ("C0", "--")}
_INCHES = np.array([2.3, 1.15])  # between columns, and between rows
_MOST_LINES, _LINE_LENGTH = 4, 28


class Arrow(NamedTuple):
    source: str
    target: str
    kind: str  # a key of _STYLES


class Graph(NamedTuple):
    boxes: dict[str, str]  # the label of each
    arrows: dict[Arrow, list[str]]  # the lines beside each


def draw_graphs(ax: object, graphs: Mapping[str, Graph], title: str) -> Axes:
    """One below the other, each under its heading."""
    top, headings, placed = 0.0, {}, []
    for heading, whole in graphs.items():
        headings[heading] = top
        for graph in _connected_parts(whole):
            places = _places(graph)
            height = np.ptp([y for _, y in places.values()]) + (2.2 if graph.arrows else 0.7)
            placed.append((graph, {name: np.array([x, y + top - height / 2]) for name, (x, y) in places.items()}))
            top -= height
    width = max(x for _, points in placed for x, _ in points.values()) + 1
    axes = canvas(ax, (max(width * _INCHES[0], 5), 0.7 - top * _INCHES[1]))
    axes.set(xlim=(-0.5, width - 0.5), ylim=(top, 0))
    axes.set_axis_off()
    for heading, y in headings.items():
        axes.text(-0.5, y - 0.1, heading, va="top", color="0.45")
    for graph, points in placed:
        _draw(axes, graph, points)
    kinds = {arrow.kind for graph in graphs.values() for arrow in graph.arrows}
    keys = [
        Line2D([], [], color=color, ls=line, label=kind) for kind, (color, line) in _STYLES.items() if kind in kinds
    ]
    if keys:
        axes.legend(handles=keys, loc="lower right", ncols=3, frameon=False, fontsize="small", borderaxespad=0)
    return titled(axes, title)


def _connected_parts(graph: Graph) -> list[Graph]:
    part = {name: number for number, name in enumerate(graph.boxes)}
    for source, target, _ in graph.arrows:
        first, other = sorted((part[source], part[target]))
        part = {name: first if number == other else number for name, number in part.items()}
    return [
        Graph(
            {name: label for name, label in graph.boxes.items() if part[name] == number},
            {arrow: lines for arrow, lines in graph.arrows.items() if part[arrow.source] == number},
        )
        for number in sorted(set(part.values()))
    ]


def _places(graph: Graph) -> dict[str, tuple[float, float]]:
    """A box stands to the right of every box that leads to it, but for arrows that close a loop."""
    following = {name: [arrow.target for arrow in graph.arrows if arrow.source == name] for name in graph.boxes}
    order: list[str] = []
    seen: set[str] = set()

    def visit(name: str) -> None:
        if name not in seen:
            seen.add(name)
            for target in following[name]:
                visit(target)
            order.insert(0, name)

    for name in graph.boxes:
        visit(name)
    column = dict.fromkeys(graph.boxes, 0)
    for rank, name in enumerate(order):
        for target in set(following[name]) & set(order[rank + 1 :]):
            column[target] = max(column[target], column[name] + 1)
    places: dict[str, tuple[float, float]] = {}

    def lowness(name: str) -> float:
        """Beside the boxes that lead to it, so that fewer arrows cross."""
        return -float(np.mean([y for other, (_, y) in places.items() if name in following[other]] or [0]))

    for x in sorted(set(column.values())):
        names = sorted((name for name in graph.boxes if column[name] == x), key=lowness)
        places |= {name: (x, 1.3 * ((len(names) - 1) / 2 - row)) for row, name in enumerate(names)}
    return places


def _draw(ax: Axes, graph: Graph, places: Mapping[str, np.ndarray]) -> None:
    frame = {"boxstyle": "round,pad=0.45", "facecolor": "#eef2f7", "edgecolor": "0.3"}
    boxes = {
        name: ax.text(places[name][0], places[name][1], literal(label), ha="center", va="center", bbox=frame, zorder=3)
        for name, label in graph.boxes.items()
    }
    drawn: collections.Counter[tuple[str, str]] = collections.Counter()
    for (source, target, kind), lines in graph.arrows.items():
        start, end, (color, line) = places[source], places[target], _STYLES[kind]
        across = (end - start) * _INCHES
        bend = _bend(across, drawn[source, target], any(each[:2] == (target, source) for each in graph.arrows))
        if across[0] > 0 and start[1] + end[1] < 2 * next(iter(places.values()))[1] - 0.1:
            bend = -bend  # below the middle there is more room underneath
        drawn[source, target] += 1
        middle = (start + end) / 2 + bend / 2 * np.array([across[1], -across[0]]) / _INCHES
        if source == target:
            middle, lines = start - [0, 0.2 + 0.2 * drawn[source, target]], [f"stays: {each}" for each in lines]
        else:
            ends = {"patchA": boxes[source].get_bbox_patch(), "patchB": boxes[target].get_bbox_patch()}
            style = {"arrowstyle": "-|>", "mutation_scale": 13, "color": color, "ls": line}
            ax.add_patch(FancyArrowPatch(tuple(start), tuple(end), connectionstyle=f"arc3,rad={bend}", **ends, **style))  # type: ignore[arg-type]
        backing = {"boxstyle": "square,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.9}
        ax.text(
            middle[0],
            middle[1],
            _label(lines),
            ha="center",
            va="center",
            fontsize=7.5,
            color=color,
            bbox=backing,
            zorder=2,
        )


def _bend(across: np.ndarray, earlier: int, returns: bool) -> float:
    """Arrows bow away from one that comes back, from others with the same ends, and from boxes in their way."""
    length = max(float(np.hypot(*across)), 1e-9)
    inches = 0.55 * earlier + (min(0.35 + length / 11, 1.15) if length > 1.6 * _INCHES[0] else 0.3 * returns)
    return -2 * inches / length


def _label(lines: list[str]) -> str:
    wrapped = [part for line in lines for part in textwrap.wrap(line, _LINE_LENGTH)]
    return literal("\n".join(wrapped if len(wrapped) <= _MOST_LINES else [*wrapped[: _MOST_LINES - 1], "…"]))
