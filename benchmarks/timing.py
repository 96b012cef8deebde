"""Side-by-side timing, and memory."""

import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Row(NamedTuple):
    """One line of the results."""

    work: str
    own: str
    peer: str
    result: str
    target: str
    met: bool


def best_times(*runs: Callable[[], object], rounds: int = 7, calls: int = 1) -> list[float]:
    """Each run's best time in seconds. They take turns, so that a busy spell hits them all."""
    best = [float("inf")] * len(runs)
    for _ in range(rounds):
        for index, run in enumerate(runs):
            start = time.perf_counter()
            for _ in range(calls):
                run()
            best[index] = min(best[index], (time.perf_counter() - start) / calls)
    return best


def resident_bytes(*, peak: bool) -> int:
    """This process's memory on Linux. `getrusage` would not do, since a child inherits its parent's peak."""
    key = "VmHWM" if peak else "VmRSS"
    return 1024 * int(re.findall(key + r":\s*(\d+)", Path("/proc/self/status").read_text("utf-8"))[0])


def duration(seconds: float) -> str:
    """A time with a fitting unit."""
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def speedup(work: str, own: float, peers: dict[str, float], target: float | None) -> Row:
    """A row that sets our time beside the fastest peer's."""
    ratio = min(peers.values()) / own
    named = ", ".join(f"{name} {duration(seconds)}" for name, seconds in peers.items())
    goal = "" if target is None else f"{target:g} times"
    return Row(work, duration(own), named, f"{ratio:.3g} times", goal, ratio >= (target or 0))


def costs(work: str, seconds: float, peer: str, peer_seconds: float, limit: float) -> Row:
    """A row for a time that may be at most `limit` times another."""
    ratio = seconds / peer_seconds
    beside = f"{peer} {duration(peer_seconds)}"
    return Row(work, duration(seconds), beside, f"{ratio:.2g} of that", f"at most {limit:g}", ratio <= limit)
