"""The `population` section, which puts people in groups and networks."""

from __future__ import annotations

from typing import Any

from ..base.errors import InputError
from ..files.document import TRUTH, Node
from ..setting.networks import Network
from ..setting.networks.wiring import NUMBERS, axis_of
from ..setting.population import Population
from ..setting.reading import read_population
from .declaring import names_in
from .inputs import Inputs
from .meta import number_in


class PopulationReader:
    """It takes from `replacements` those of its networks' numbers."""

    def __init__(self, inputs: Inputs, replacements: dict[str, Node]) -> None:
        self.inputs, self.replacements = inputs, replacements

    def read(self, section: Node) -> Population:
        readers: dict[str, Any] = {
            "sizes": self._file_or_numbers,
            "contacts": self._contacts,
            **dict.fromkeys(("susceptibility", "ages", "weights", "commuting"), _numbers),
            "regroup": lambda node: _by_name(node, names_in) if isinstance(node.content, dict) else _numbers(node),
            "transpose": lambda node: names_in(node) if isinstance(node.content, list) else node.truth(),
            **dict.fromkeys(("symmetrise", "sparse", "as_written"), Node.truth),
            "select": lambda node: _by_name(node, _texts),
            **dict.fromkeys(("column", "sheet", "thousands"), _texts),
        }
        entries = section.entries([*readers, "networks", "ids"])
        networks, ids = entries.pop("networks", None), entries.pop("ids", None)
        if "sizes" not in entries:
            raise section.error("`sizes` is missing: give a file, or the people in each group.")
        given = {key: readers[key](node) for key, node in entries.items()}
        regroup, susceptibility = given.pop("regroup", None), given.pop("susceptibility", None)
        with section.blamed():
            population = _as_written(given) if given.pop("as_written", False) else read_population(**given)
        if regroup is not None:
            with entries["regroup"].blamed():
                population = population.regroup(regroup)
        if susceptibility is not None:
            with entries["susceptibility"].blamed():
                sizes = dict(zip(population.groups, population.sizes, strict=True))
                population = Population(sizes, contacts=population.contacts, susceptibility=susceptibility)
        if (blamed := networks or ids) is None:
            return population
        with blamed.blamed():
            given = {name: self._network(name, node) for name, node in (networks.entries() if networks else {}).items()}
            return population.with_networks(given, ids=ids and _texts(ids))

    def _network(self, name: str, node: Node) -> Network:
        of_files = {"header": Node.truth, "sheet": Node.text}
        kinds: dict[str, tuple[Any, Any, dict[str, Any]]] = {
            "households": (Network.households, _household_sizes, {"seed": number_in}),
            "cliques": (Network.cliques, self._file_or_texts, {"column": _column, **of_files}),
            "edges": (Network, self._file_or_edges, {"weights": _weights, "columns": _columns, **of_files}),
        }
        named = [kind for kind in kinds if kind in node.entries()]
        if len(named) != 1 or "share" not in node.entries():
            raise node.error("a network needs `share`, and exactly one of `households`, `cliques` and `edges`.")
        make, read, options = kinds[named[0]]
        readers = {"share": number_in, "traced": number_in, **options}
        entries = node.entries([*named, *readers])
        for key in (key for key in NUMBERS if axis_of(name, key) in self.replacements):
            entries[key] = self.replacements.pop(axis_of(name, key))
        with node.blamed():
            return make(read(entries.pop(named[0])), **{key: readers[key](part) for key, part in entries.items()})

    def _file_or_numbers(self, node: Node) -> Any:
        return self.inputs.file(node) if isinstance(node.content, str) else _numbers(node)

    def _file_or_texts(self, node: Node) -> Any:
        return self.inputs.file(node) if isinstance(node.content, str) else _texts(node)

    def _file_or_edges(self, node: Node) -> Any:
        return self.inputs.file(node) if isinstance(node.content, str) else list(map(_texts, node.items()))

    def _contacts(self, node: Node) -> Any:
        return _by_name(node, self._file_or_numbers) if isinstance(node.content, dict) else self._file_or_numbers(node)


def _as_written(given: dict[str, Any]) -> Population:
    """No meaning is read into a name, such as that a setting called "total" is the sum of the others."""
    for key in given.keys() - {"sizes", "contacts"}:
        raise InputError(f"`{key}` has no use with `as_written`, which takes numbers as they stand: drop one.")
    return Population(**given)


def _by_name(node: Node, read: Any) -> dict[str, Any]:
    return {name: read(part) for name, part in node.entries().items()}


def _numbers(node: Node) -> Any:
    """In lists and mappings, as deep as they go."""
    if isinstance(node.content, list):
        return list(map(_numbers, node.content))
    return _by_name(node, _numbers) if isinstance(node.content, dict) else number_in(node)


def _texts(node: Node) -> str | list[str]:
    return [part.text() for part in node.content] if isinstance(node.content, list) else node.text()


def _household_sizes(node: Node) -> Any:
    if not isinstance(node.content, dict):
        return _numbers(node)
    return {_whole_or_text(size): number_in(part) for size, part in node.entries().items()}


def _whole_or_text(text: str) -> str | int:
    return int(text) if text.isdecimal() and len(text) < 20 else text


def _column(node: Node) -> str | int:
    return _whole_or_text(node.text())


def _columns(node: Node) -> list[str | int]:
    return list(map(_column, node.items()))


def _weights(node: Node) -> Any:
    return _numbers(node) if isinstance(node.content, list) else TRUTH.get(node.text().lower(), _column(node))
