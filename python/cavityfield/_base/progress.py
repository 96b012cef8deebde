"""A progress bar for long runs."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

Report: TypeAlias = Callable[[float], object]
Progress: TypeAlias = bool | Report

_QUIET_SECONDS = 1.0


@contextmanager
def reporting(progress: Progress, task: str = "tracing rays") -> Iterator[Report | None]:
    """A function that takes the share done: the user's own, or one that draws the `task` on stderr."""
    if callable(progress) or not progress:
        yield progress if callable(progress) else None
        return
    try:
        from tqdm import tqdm
    except ImportError:
        yield from _plain_counter(task)
        return
    layout = task + " {percentage:3.0f}% |{bar}| {remaining} left"
    with tqdm(total=1.0, delay=_QUIET_SECONDS, leave=False, bar_format=layout) as bar:
        yield lambda done: bar.update(min(done, 1.0) - bar.n)


def _plain_counter(task: str) -> Iterator[Report]:
    due = time.monotonic() + _QUIET_SECONDS

    def show(text: str) -> None:
        if time.monotonic() > due:
            print(f"\r{text:{len(task) + 8}}\r", end="", file=sys.stderr, flush=True)

    try:
        yield lambda done: show(f"{task} {done:4.0%}")
    finally:
        show("")
