"""Running blocks of views or resamples on several cores."""

from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def map_blocks(
    work: Callable[[Item], Outcome], blocks: Sequence[Item], n_jobs: int | None
) -> list[Outcome]:
    """Apply ``work`` to each block, in order, on threads that share the data.

    Give each block its own seed beforehand, so that ``n_jobs`` changes no result.
    """
    if n_jobs in (None, 1) or len(blocks) == 1:
        return [work(block) for block in blocks]
    import joblib

    tasks = (joblib.delayed(work)(block) for block in blocks)
    return joblib.Parallel(n_jobs=n_jobs, backend="threading")(tasks)
