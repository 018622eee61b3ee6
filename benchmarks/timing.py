"""Timing side by side, and the tables that report it."""

from __future__ import annotations

import contextlib
import importlib.metadata
import importlib.util
import os
import platform
import statistics
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

import seirc

OUTPUT = Path("benchmark-results")
Key = TypeVar("Key")


def race(calls: Mapping[Key, Callable[[], object]], rounds: int, repeats: int = 1) -> dict[Key, float]:
    """Median seconds a call. The calls take turns, so that a busy moment of the machine falls on them all."""
    seconds: dict[Key, list[float]] = {name: [] for name in calls}
    for _ in range(rounds):
        for name, call in calls.items():
            for _ in range(repeats):
                begun = time.perf_counter()
                call()
                seconds[name].append(time.perf_counter() - begun)
    return {name: statistics.median(times) for name, times in seconds.items()}


@contextlib.contextmanager
def on_one_core() -> Iterator[None]:
    """For this process and those that it starts, where the system allows.

    A shared machine's cores can differ in speed by half for minutes, which taking turns does not even out.
    """
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def installed(package: str) -> bool:
    if importlib.util.find_spec(package) is None:
        print(f"Skipping {package}, which is not installed.")
        return False
    return True


def duration(seconds: float) -> str:
    value, unit = next(
        (seconds / scale, unit)
        for scale, unit in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns"))
        if seconds >= scale or unit == "ns"
    )
    return f"{value:.3g} {unit}" if value < 999.5 else f"{value:.0f} {unit}"


def machine(packages: Iterable[str]) -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    cpu = next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), platform.machine())
    versions = [f"{name} {importlib.metadata.version(name)}" for name in packages if importlib.util.find_spec(name)]
    return f"{cpu} ({seirc.instruction_sets()[-1]}), Python {platform.python_version()}, {', '.join(versions)}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (header, ["---"] * len(header), *rows))


def report(name: str, *sections: str) -> None:
    OUTPUT.mkdir(exist_ok=True)
    text = "\n\n".join(sections) + "\n"
    (OUTPUT / f"{name}.md").write_text(text, encoding="utf-8")
    print(text)
