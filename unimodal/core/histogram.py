"""Turning values and their counts into a sample."""

from typing import Any

import numpy as np

from unimodal.core.inputs import as_matrix
from unimodal.core.types import Floats, NanPolicy

MAX_TOTAL_COUNT = 50_000_000


def expand_counts(values: Any, counts: Any, nan_policy: NanPolicy) -> Floats:
    """Repeat each value as often as its count says."""
    matrix, _ = as_matrix(values)
    try:
        repeats, _ = as_matrix(counts)
    except (TypeError, ValueError) as error:
        raise type(error)(f"counts cannot be read. {error}") from None
    if repeats.shape != (len(matrix), 1):
        raise ValueError(
            f"counts needs one entry for each of the {len(matrix)} values, and has {repeats.size}. "
            "For a histogram, pass the centres of the bins, not their edges."
        )
    repeats = np.where(np.isnan(repeats) & (nan_policy == "omit"), 0, repeats)[:, 0]
    if not (np.isfinite(repeats) & (repeats >= 0) & (repeats == np.round(repeats))).all():
        raise ValueError("counts must be whole numbers of 0 or more, with none missing.")
    if repeats.sum() > MAX_TOTAL_COUNT:
        raise ValueError(
            f"counts add up to {repeats.sum():.3g}, beyond the limit of {MAX_TOTAL_COUNT:,}."
        )
    return np.repeat(matrix, repeats.astype(np.intp), axis=0)
