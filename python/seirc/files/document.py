"""YAML as a tree of text that remembers where each part came from. No tag is obeyed."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import yaml

from ..base import limits
from ..base.dates import day_comes_first, is_whole_date
from ..base.errors import InputError, choices, shown
from ..base.writing import replacing
from . import ptti_tags
from .text import read_text

_PLAIN_TAGS = {None, "!", *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "map", "seq"))}
META_KEYS = ("model", "engine", "title", "output", "start", "t0", "tmax", "steps", "samples", "seed")
_DATED_KEYS = ("start", "t0", "tmax", "time", "after", "table")
TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NULLS = ("", "~", "null", "Null", "NULL")


class _LocatedError(InputError):
    """Already names its place."""


class DateOrder:
    """Whether 01/02/2020 has its day first, where another date in the file settles it."""

    def __init__(self) -> None:
        self.texts: list[str] = []

    @functools.cached_property
    def dayfirst(self) -> bool | None:
        return day_comes_first(filter(is_whole_date, self.texts))


@dataclasses.dataclass(frozen=True)
class Node:
    content: str | list[Node] | dict[str, Node] | None
    place: str  # the file and line
    key: str = ""
    size: int = 1  # nodes within it, counting an alias as what it stands for
    order: DateOrder | None = None  # of its file
    is_quoted: bool = False  # and so text to the letter, with any spaces at its ends

    @property
    def dayfirst(self) -> bool | None:
        return self.order.dayfirst if self.order else None

    def error(self, message: str) -> InputError:
        return _LocatedError(f"{self.place}: {self.key + ': ' if self.key else ''}{message}")

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Gives this node's place to any error that has none."""
        try:
            yield
        except _LocatedError:
            raise
        except InputError as error:
            raise self.error(str(error)) from None

    def text(self) -> str:
        if not isinstance(self.content, str):
            raise self.error("it has no value: give one." if self.content is None else "give one value, not several.")
        return self.content if self.is_quoted else self.content.strip()

    def truth(self) -> bool:
        if (found := TRUTH.get(self.text().strip().lower())) is None:
            raise self.error(f"{shown(self.text())} is not a truth value: give true or false.")
        return found

    def entries(self, known: Collection[str] | None = None) -> dict[str, Node]:
        if self.content is not None and not isinstance(self.content, dict):
            raise self.error("expected lines of `name: value`, with a space after each colon.")
        for name, node in (self.content or {}).items():
            if node.content is None and name[:1].isdigit():
                raise node.error("a comma has split a number. Write decimals with a point, and no commas in thousands.")
            if known is not None and name not in known:
                raise node.error(f"{shown(name)} is not a key here. {choices(name, known)}")
        return dict(self.content or {})

    def items(self) -> list[Node]:
        if self.content and not isinstance(self.content, list):
            raise self.error("expected a list, with `- ` before each entry.")
        return list(self.content) if isinstance(self.content, list) else []


class _Writer(yaml.SafeDumper):
    """Escapes the characters that cannot be seen, which a reader would otherwise fold into spaces or drop."""

    def represent_str(self, data: str) -> yaml.ScalarNode:
        if any("\ud800" <= character <= "\udfff" for character in data):
            raise InputError(f"{shown(data)} is not valid Unicode, so no scenario file can hold it: rename it.")
        return self.represent_scalar("tag:yaml.org,2002:str", data, None if data.isprintable() else '"')


_Writer.add_representer(str, _Writer.represent_str)


def write_document(path: Path, content: dict[str, Any]) -> None:
    written = yaml.dump(content, None, _Writer, sort_keys=False, default_flow_style=None, allow_unicode=True, width=120)
    text = written.replace("\xa0", r"\_").encode()  # YAML's escape for a space that does not break
    if len(text) > limits.SCENARIO_BYTES:
        raise InputError(f"{path} would have {len(text):,} bytes, and could not be read back: use save() instead.")
    with replacing(path) as file:
        file.write(text)


def read_document(path: Path) -> Node:
    text = read_text(path, limits.SCENARIO_BYTES).replace("\xa0", " ")  # as pasted from a web page
    try:
        return _Reader(path, yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))).document()
    except yaml.MarkedYAMLError as error:
        line = min(error.problem_mark.line if error.problem_mark else 0, text.rstrip().count("\n"))
        tabbed = text.split("\n")[line].lstrip(" ").startswith("\t")
        remedy = (
            "Indent with spaces, not tabs." if tabbed else "Check the indentation, and quote text that holds : or #."
        )
        raise InputError(f"{path}, line {line + 1}: this is not valid YAML ({error.problem}). {remedy}") from None
    except (yaml.YAMLError, UnicodeError):
        odd = yaml.reader.Reader.NON_PRINTABLE.search(text)
        line = text.count("\n", 0, odd.start() if odd else 0) + 1
        raise InputError(f"{path}, line {line}: it holds a character that YAML forbids. Delete it.") from None


class _Reader:
    def __init__(self, path: Path, events: Iterator[Any]) -> None:
        self.path, self.events = path, events
        self.anchors: dict[str, Node] = {}
        self.room = limits.SCENARIO_NODES
        self.order = DateOrder()

    def document(self) -> Node:
        roots = [self.node(event, "", 0) for event in self.events if isinstance(event, yaml.NodeEvent)]
        filled = [root for root in roots if root.content is not None]
        if len(filled) > 1:
            raise filled[1].error("a second document starts here. Keep one scenario in a file.")
        if not filled:
            raise InputError(f"{self.path} is empty. Start from an example: `seirc examples` lists them.")
        return filled[0]

    def node(self, event: Any, key: str, depth: int, place: str = "") -> Node:
        here = Node(None, place or f"{self.path}, line {event.start_mark.line + 1}", key)
        room_before = self.room
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise here.error(f"*{event.anchor} refers to nothing above it. Define &{event.anchor} first.")
            original = self.anchors[event.anchor]
            self.spend(original.size, here)
            return dataclasses.replace(original, place=here.place, key=key)
        self.spend(1, here)
        if event.tag not in _PLAIN_TAGS and not ptti_tags.is_known(event.tag):
            raise here.error(f"the tag {shown(event.tag)} is not allowed, as a scenario is plain data. Remove it.")
        if depth > limits.SCENARIO_NESTING:
            raise here.error(f"it is nested more than {limits.SCENARIO_NESTING} deep. Flatten it.")
        content: Any
        if isinstance(event, yaml.ScalarEvent):
            content = None if event.value in _NULLS and not event.style else event.value
            if key.rpartition(".")[2] in _DATED_KEYS:
                self.order.texts.append(event.value)
        elif event.tag == ptti_tags.ORDERED_DICT and isinstance(event, yaml.SequenceStartEvent):
            content = self.mapping(self.pairs(here), key, depth)
        elif isinstance(event, yaml.SequenceStartEvent):
            content = [self.node(inner, f"{key}[{index}]", depth + 1) for index, inner in enumerate(self.children())]
        else:
            content = self.mapping(self.children(), key, depth)
        if event.tag not in _PLAIN_TAGS:
            with here.blamed():
                content = ptti_tags.as_plain(event.tag, content, key)
        is_quoted = isinstance(event, yaml.ScalarEvent) and event.style in ("'", '"')
        node = Node(content, here.place, key, room_before - self.room, self.order, is_quoted)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def mapping(self, labels: Iterator[Any], key: str, depth: int) -> dict[str, Node]:
        own: dict[str, Node] = {}
        merges = False
        for event in labels:
            label = self.node(event, key, depth + 1)
            name = label.text()
            if isinstance(following := next(self.events), yaml.CollectionEndEvent):
                raise label.error(f"{shown(name)} has no value: give one.")
            value = self.node(following, f"{key}.{name[:60]}".lstrip("."), depth + 1, label.place)
            if name in own:
                raise value.error(f"it is given twice, first on {own[name].place.rpartition(', ')[2]}. Keep one.")
            own[name] = value
            merges |= name == "<<" and not label.is_quoted
        merged: dict[str, Node] = {}
        if merges:
            sources = own.pop("<<")
            for source in reversed(sources.items()) if isinstance(sources.content, list) else [sources]:
                merged |= source.entries()
        return merged | own

    def children(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def pairs(self, where: Node) -> Iterator[Any]:
        """The labels of an OrderedDict, which is written as [[[label, value], ...]]. The caller takes each value."""

        def expect(event: Any, kind: type) -> None:
            if not isinstance(event, kind) or getattr(event, "tag", None):
                raise where.error("this OrderedDict is not one list of pairs. Write it as lines of `name: value`.")

        for argument in self.children():
            expect(argument, yaml.SequenceStartEvent)
            for pair in self.children():
                expect(pair, yaml.SequenceStartEvent)
                expect(label := next(self.events), yaml.ScalarEvent)
                yield label
                expect(next(self.events), yaml.SequenceEndEvent)

    def spend(self, nodes: int, where: Node) -> None:
        self.room -= nodes
        if self.room < 0:
            raise where.error(
                f"the file holds more than {limits.SCENARIO_NODES:,} items, aliases spelt out. Shorten it."
            )
