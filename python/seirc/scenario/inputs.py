"""The other files that a scenario names."""

from __future__ import annotations

import dataclasses
from pathlib import Path

from ..base import checks
from ..base.errors import InputError
from ..files.document import Node


@dataclasses.dataclass(frozen=True)
class Inputs:
    """Each is named from the folder of the file that names it."""

    folder: Path
    named: list[Path] = dataclasses.field(default_factory=list)

    def file(self, node: Node) -> Path:
        with node.blamed():
            self.named.append(path := self.folder / checks.path("the file", node.text()))
            if not path.is_file():
                raise InputError(f"{path} is not a file: name one, from the folder of the scenario.")
        return path

    def beside(self, file: Path) -> Inputs:
        return Inputs(file.parent, self.named)
