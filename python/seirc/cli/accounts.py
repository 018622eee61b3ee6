"""Prints what each read of a table assumed, whether a flag or a scenario file named the table."""

from __future__ import annotations

import contextlib
import logging
import sys
from collections.abc import Iterator

from ..files.tables.table import LOGGER


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.sentences: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.sentences.append("".join(letter if letter.isprintable() else " " for letter in record.getMessage()))


@contextlib.contextmanager
def printing_accounts(piped: bool) -> Iterator[None]:
    """They follow the command's own lines, which scripts may count. A `piped` output must hold the table alone."""
    logger, collector = logging.getLogger(LOGGER), _Collector()
    level = logger.level
    logger.addHandler(collector)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(collector)
        logger.setLevel(level)
        for sentence in dict.fromkeys(collector.sentences):
            print("Read", sentence, file=sys.stderr if piped else sys.stdout)
