"""The `population` section, which puts people in groups."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..base import checks
from ..base.errors import InputError
from ..files.document import Node
from ..setting.population import Population
from ..setting.reading import read_population
from .declaring import names_in, number_in


class PopulationReader:
    """Files are named from the folder of the scenario."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files: list[Path] = []

    def read(self, section: Node) -> Population:
        readers: dict[str, Any] = {
            "sizes": self._file_or_numbers,
            "contacts": self._contacts,
            **dict.fromkeys(("susceptibility", "ages", "weights"), _numbers),
            "regroup": lambda node: _by_name(node, names_in) if isinstance(node.content, dict) else _numbers(node),
            "transpose": lambda node: names_in(node) if isinstance(node.content, list) else node.truth(),
            **dict.fromkeys(("symmetrise", "sparse"), Node.truth),
            "select": lambda node: _by_name(node, Node.text),
            **dict.fromkeys(("column", "sheet", "thousands"), _texts),
        }
        entries = section.entries(readers)
        if "sizes" not in entries:
            raise section.error("`sizes` is missing: give a file, or the people in each group.")
        given = {key: readers[key](node) for key, node in entries.items()}
        regroup, susceptibility = given.pop("regroup", None), given.pop("susceptibility", None)
        with section.blamed():
            population = read_population(**given)
        if regroup is not None:
            with entries["regroup"].blamed():
                population = population.regroup(regroup)
        if susceptibility is None:
            return population
        with entries["susceptibility"].blamed():
            sizes = dict(zip(population.groups, population.sizes, strict=True))
            return Population(sizes, contacts=population.contacts, susceptibility=susceptibility)

    def _file_or_numbers(self, node: Node) -> Any:
        if not isinstance(node.content, str):
            return _numbers(node)
        with node.blamed():
            self.files.append(path := self.folder / checks.path("the file", node.text()))
            if not path.is_file():
                raise InputError(f"{path} is not a file: name one, from the folder of the scenario.")
        return path

    def _contacts(self, node: Node) -> Any:
        return _by_name(node, self._file_or_numbers) if isinstance(node.content, dict) else self._file_or_numbers(node)


def _by_name(node: Node, read: Any) -> dict[str, Any]:
    return {name: read(part) for name, part in node.entries().items()}


def _numbers(node: Node) -> Any:
    """In lists and mappings, as deep as they go."""
    if isinstance(node.content, list):
        return list(map(_numbers, node.content))
    return _by_name(node, _numbers) if isinstance(node.content, dict) else number_in(node)


def _texts(node: Node) -> str | list[str]:
    return [part.text() for part in node.content] if isinstance(node.content, list) else node.text()
