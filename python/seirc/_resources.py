"""How much of the machine a call may use."""

from __future__ import annotations

import os
from pathlib import Path

from . import _checks, limits
from .errors import InputError

_CGROUP_FILES = (  # version 2, then version 1
    ("", "", "memory.max", "memory.current", "inactive_file"),
    ("memory", "memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)


def thread_count(threads: object) -> int:
    if threads is not None:
        return _checks.whole("threads", threads, 1, limits.THREADS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def free_memory() -> int:
    """The bytes that this process can take without being killed or refused, less a tenth to spare."""
    import resource

    import psutil

    free = [psutil.virtual_memory().available, *_container_headroom()]
    cap = resource.getrlimit(resource.RLIMIT_AS)[0]
    if cap != resource.RLIM_INFINITY:
        free.append(cap - psutil.Process().memory_info().vms)
    return max(int(0.9 * min(free)), 0)


def _container_headroom(root: Path = Path("/")) -> list[int]:
    """What is left under each limit of this process's control groups, which psutil does not see."""
    try:
        memberships = [line.split(":", 2) for line in (root / "proc/self/cgroup").read_text().splitlines()]
    except OSError:
        return []
    headroom = []
    for controller, mount, limit, usage, reclaimable in _CGROUP_FILES:
        for group in (Path(path.lstrip("/")) for _, names, path in memberships if controller in names.split(",")):
            for level in (group, *group.parents):
                folder = root / "sys/fs/cgroup" / mount / level
                try:
                    left = int((folder / limit).read_text()) - int((folder / usage).read_text())
                    stats = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
                except (OSError, ValueError):  # no such group here, or no limit ("max")
                    continue
                headroom.append(left + int(stats.get(reclaimable, 0)))
    return headroom


def check_output_size(numbers: float, remedy: str) -> None:
    needed = 8 * numbers
    if needed > 2**25 and needed > (free := free_memory()):  # asking costs more than a small solve
        raise InputError(
            f"The result would take {needed / 1e9:,.2f} GB of memory, and {free / 1e9:,.2f} GB is free: {remedy}."
        )
