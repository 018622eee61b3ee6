"""Prints what each read of a table assumed, whether a flag or a scenario file named the table."""

from __future__ import annotations

import contextlib
import logging
import sys
from collections.abc import Iterator
from typing import TextIO

from ..files.tables.table import LOGGER


class _Printer(logging.Handler):
    def __init__(self, stream: TextIO) -> None:
        super().__init__()
        self.stream = stream
        self.said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (sentence := record.getMessage()) not in self.said:
            self.said.add(sentence)
            print("Read", "".join(letter if letter.isprintable() else " " for letter in sentence), file=self.stream)


@contextlib.contextmanager
def printing_accounts(piped: bool) -> Iterator[None]:
    """Where the output is `piped`, it must hold the table alone."""
    logger, printer = logging.getLogger(LOGGER), _Printer(sys.stderr if piped else sys.stdout)
    level = logger.level
    logger.addHandler(printer)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(printer)
        logger.setLevel(level)
