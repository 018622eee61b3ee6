"""The `seirc` command."""

from __future__ import annotations

import io
import os
import sys
import warnings
from collections.abc import Sequence

from ..base.errors import InputError, SolverError
from .accounts import printing_accounts
from .parser import make_parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0, 2 for bad input, 1 for a failed run, and 130 after Ctrl-C."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    parser = make_parser()
    try:
        options = parser.parse_args(arguments)
        if "command" not in options:
            parser.print_help()
            return 0
        with warnings.catch_warnings(), printing_accounts(piped=getattr(options, "output", None) == "-"):
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda message, *_: _say(f"warning: {message}")
            options.command(options)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except InputError as error:
        _say(f"error: {error}")
        return 2
    except OSError as error:
        _say(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        return 2 if isinstance(error, (FileNotFoundError, IsADirectoryError)) else 1
    except (SolverError, MemoryError) as error:
        _say(f"error: {str(error) or 'Memory ran out: run something smaller.'}")
        return 1
    except KeyboardInterrupt:
        _say("interrupted")
        return 130
    return 0


def _say(message: str) -> None:
    print(f"seirc: {message}", file=sys.stderr)
