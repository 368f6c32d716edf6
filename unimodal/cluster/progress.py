"""A progress bar that costs nothing unless it is asked for."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from unimodal.core.progress import open_bar


@contextmanager
def progress_bar(show: bool, label: str, total: int | None = None) -> Iterator[Callable[[], Any]]:
    """Give a function that advances a bar on standard error, or in a notebook, by one step."""
    if not show:
        yield lambda: None
        return
    with open_bar(show, total, desc=label) as bar:
        yield bar.update
