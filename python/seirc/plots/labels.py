"""The labels of interventions, which keep within their Axes and clear of each other and of the legend, at any size."""

from __future__ import annotations

from typing import Any

from matplotlib.axes import Axes
from matplotlib.text import Annotation

from .style import literal

_MOST_CHARACTERS = 60
_SHARE_OF_HEIGHT = 0.9
_GAP = 2  # points


class MarkLabel(Annotation):
    """Runs down from the top of the Axes beside a moment. It is fitted as it is drawn, when the sizes are known."""

    def __init__(self, words: str, moment: Any) -> None:
        place: dict[str, Any] = {"xycoords": ("data", "axes fraction"), "textcoords": "offset points"}
        look: dict[str, Any] = {"rotation": 90, "va": "top", "color": "0.4", "fontsize": "small", "in_layout": False}
        self.words, self._written = words, _cut(words, _MOST_CHARACTERS)
        super().__init__(self._written, (moment, 0.99), (_GAP, 0), annotation_clip=True, **place, **look)

    def draw(self, renderer: Any) -> None:
        assert isinstance(self.axes, Axes)
        labels = labels_on(self.axes)
        if self is labels[0]:
            _arrange(self.axes, labels, renderer)
        super().draw(renderer)

    def shorten(self, height: float, renderer: Any) -> None:
        if self.get_text() != self._written:  # the user has set their own
            return
        for length in range(min(len(self.words), _MOST_CHARACTERS), 0, -1):
            self.set_text(_cut(self.words, length))
            if self.get_window_extent(renderer).height <= height:
                break
        self._written = self.get_text()


def labels_on(ax: Axes) -> list[MarkLabel]:
    return [text for text in ax.texts if isinstance(text, MarkLabel) and text.get_visible()]


def _cut(words: str, length: int) -> str:
    """At a space if there is one, as a number that has lost its end reads as another."""
    if len(words) <= length:
        return literal(words)
    return literal(f"{words[:length].rpartition(' ')[0] or words[: length - 1]}…")


def _arrange(ax: Axes, labels: list[MarkLabel], renderer: Any) -> None:
    """Each stands just right of its line, or as near as its neighbours and the edge allow."""
    frame, a_point = ax.bbox, renderer.points_to_pixels(1)
    lines = {label: ax.get_xaxis_transform().transform((ax.convert_xunits(label.xy[0]), 0))[0] for label in labels}
    in_view = sorted((label for label in labels if frame.x0 - 1 <= lines[label] <= frame.x1 + 1), key=lines.__getitem__)
    lefts, widths, edge = {}, {}, frame.x0
    for label in in_view:
        widths[label] = label.get_window_extent(renderer).width + _GAP * a_point
        lefts[label] = max(lines[label], edge)
        edge = lefts[label] + widths[label]
    edge, key = frame.x1 - a_point, ax.get_legend()
    legend = None if key is None else key.get_window_extent(renderer)
    for label in reversed(in_view):
        edge = min(lefts[label], edge - widths[label])
        top, bottom = frame.y1, frame.y0
        if legend is not None and legend.x0 < edge + widths[label] and edge < legend.x1:
            # It takes the larger of the spaces below and above the legend.
            top, bottom = (legend.y0, bottom) if legend.y0 - bottom > top - legend.y1 else (top, legend.y1)
        label.xyann = ((edge - lines[label]) / a_point + _GAP, min(top - frame.y1, 0) / a_point)
        label.shorten(_SHARE_OF_HEIGHT * min(top - bottom, frame.height), renderer)
