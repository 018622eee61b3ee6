"""The keywords that every picture takes."""

from __future__ import annotations

import copy
import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import QuadMesh
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from ..base import checks
from ..base.errors import InputError, shown


def literal(text: object) -> str:
    """A user's words, which Matplotlib would otherwise read as mathematics between dollar signs."""
    return str(text).replace("$", r"\$")


@dataclasses.dataclass(frozen=True)
class Style:
    """A `label` and a `title` are given to Matplotlib as they are, so they may hold mathematics."""

    label: str | None = None
    title: str | None = None
    keywords: dict[str, Any] = dataclasses.field(default_factory=dict)

    @classmethod
    def of_lines(cls, given: Mapping[str, Any]) -> Style:
        return cls._checked(given, "a line, such as color", lambda **one: Line2D([], [], **one), Line2D)

    @classmethod
    def of_bars(cls, given: Mapping[str, Any]) -> Style:
        return cls._checked(given, "a bar, such as color", lambda **one: Rectangle((0, 0), 1, 1, **one), Rectangle)

    @classmethod
    def of_maps(cls, given: Mapping[str, Any]) -> Style:
        def mesh(**one: Any) -> None:
            # A scale of colours keeps the range of the first numbers that it meets, so the trial gets a copy.
            scales = {key: copy.deepcopy(one[key]) for key in ("norm", "colorizer") if key in one}
            Figure().add_subplot().pcolormesh(np.ones((1, 1)), **one | scales)

        if isinstance(given.get("norm"), Normalize) and any(given.get(end) is not None for end in ("vmin", "vmax")):
            raise InputError("vmin= and vmax= have no use beside a norm: give them to it, as in LogNorm(vmin, vmax).")
        return cls._checked(given, "a heat map, such as cmap", mesh, QuadMesh)

    @classmethod
    def _checked(cls, given: Mapping[str, Any], kind: str, try_out: Callable[..., object], artist: Any) -> Style:
        """Before anything is drawn."""
        keywords = dict(given)
        label, title = keywords.pop("label", None), keywords.pop("title", None)
        for key, value in keywords.items():
            try:
                try_out(**{key: value})
            except (AttributeError, LookupError, TypeError, ValueError) as error:
                why = "" if isinstance(error, AttributeError) else f" ({str(error)[:120]})"
                raise InputError(
                    f"{key}={shown(value)} is no argument of this plot{why}: give one of its own, or one of "
                    f"Matplotlib's keywords for {kind}."
                ) from None
        try:
            keywords = normalize_kwargs(keywords, artist)
        except TypeError as error:
            raise InputError(f"{error}: keep one.") from None
        return cls(
            None if label is None else str(label), None if title is None else checks.text("title", title), keywords
        )

    def name_of(self, name: str, alone: bool = True) -> str:
        """For a legend. The label stands in for one name, and before each of several."""
        if self.label is None:
            return literal(name)
        return self.label if alone else f"{self.label}: {literal(name)}"

    def over(self, name: str, alone: bool = True, **usual: Any) -> dict[str, Any]:
        """Matplotlib's keywords for something that has this name and this usual look."""
        return usual | self.keywords | {"label": self.name_of(name, alone) or None}

    def among(self, names: list[str], number: int, **usual: Any) -> dict[str, Any]:
        """Lines that are all given one colour are told apart by their dashes."""
        dashes = {"linestyle": ("-", "--", ":", "-.")[number % 4]} if "color" in self.keywords else {}
        return self.over(names[number], len(names) == 1, **usual, **dashes)

    def heading(self, usual: str) -> str:
        return literal(usual) if self.title is None else self.title


PLAIN = Style()
