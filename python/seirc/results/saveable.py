"""The `save` that every kind of result has."""

from __future__ import annotations

import os


class Saveable:
    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes one file that `seirc.load` reads back whole. A failed write leaves any old file as it was."""
        from ..storage import save

        save(self, path)
