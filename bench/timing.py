"""Timing and the report's rows."""

import time
import tracemalloc
from collections.abc import Callable
from statistics import median
from typing import NamedTuple


class Row(NamedTuple):
    job: str
    measured: str
    target: str = ""
    met: bool = True


def side_by_side(*jobs: Callable[[], object], rounds: int) -> list[float]:
    """Each job's median time in s. They take turns, so that a busy machine slows all alike."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds + 1):
        for job, taken in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            taken.append(time.perf_counter() - start)
    return [median(taken[1:]) for taken in times]  # the first round warms up


def working_memory(job: Callable[[], object]) -> float:
    """The most memory, in MiB, that the job holds at once."""
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def at_most(job: str, ours: float, theirs: float, limit: float) -> Row:
    """A row for a time that may be `limit` times another."""
    scale, unit = (1, "s") if ours > 1 else (1e3, "ms")
    measured = f"{ours / theirs:.1f}× ({ours * scale:.1f} / {theirs * scale:.1f} {unit})"
    return Row(job, measured, f"at most {limit:g}×", ours <= limit * theirs)
