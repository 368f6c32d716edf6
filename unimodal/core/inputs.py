"""The one door that users' data come through."""

import sys
from collections.abc import Sequence
from decimal import Decimal
from numbers import Complex, Real
from typing import Any, NamedTuple

import numpy as np

from unimodal.core.types import Floats, NanPolicy

# Leaves room to sum differences of values without overflow.
LARGEST_MAGNITUDE = 1e290

_KINDS = {
    **dict.fromkeys("UST", "text"),
    "c": "complex numbers",
    "M": "dates",
    "m": "durations",
    "V": "records",
}


class Checked(NamedTuple):
    """Finite float64 data of shape (n, d), which may share memory with the input."""

    values: Floats
    columns: tuple[str, ...]
    notes: tuple[str, ...]


def check_data(data: Any, nan_policy: NanPolicy = "raise") -> Checked:
    """Convert data to a finite C-ordered matrix, or say why that cannot be done."""
    values, columns = as_matrix(data)
    if _is_tame(values):
        return Checked(values, columns, ())

    notes: tuple[str, ...] = ()
    missing = np.isnan(values)
    if missing.any():
        if nan_policy == "raise":
            raise ValueError(
                f"The data hold {plural(int(missing.sum()), 'missing value')} (NaN)"
                f'{_where(missing, columns)}. Pass nan_policy="omit" to leave those rows out.'
            )
        incomplete = missing.any(axis=1)
        values = values[~incomplete]
        notes = (f"Left out {plural(int(incomplete.sum()), 'row')} with missing values.",)
    infinite = np.isinf(values)
    if infinite.any():
        raise ValueError(
            f"The data hold {plural(int(infinite.sum()), 'infinite value')}"
            f"{_where(infinite, columns)}. Remove or replace each infinity."
        )
    if not _is_tame(values):
        raise ValueError(f"The data hold values beyond ±{LARGEST_MAGNITUDE:g}. Rescale them.")
    return Checked(values, columns, notes)


def as_matrix(data: Any) -> tuple[Floats, tuple[str, ...]]:
    """Convert data to float64 of shape (n, d) with NaN where missing, and give its column names."""
    columns: tuple[str, ...] = ()
    # Neither library is imported here: data of their types imply that they are loaded.
    pandas, sparse = sys.modules.get("pandas"), sys.modules.get("scipy.sparse")
    if type(data) is np.ndarray:
        values = _from_array(data)
    elif pandas and isinstance(data, pandas.DataFrame):
        columns = tuple(map(str, data.columns))
        values = _from_frame(data)
    elif pandas and isinstance(data, pandas.Series | pandas.Index | pandas.Categorical):
        series = pandas.Series(data)
        columns = () if series.name is None else (str(series.name),)
        values = _from_series(series, f"Column {columns[0]!r}" if columns else "The series")
    elif sparse and sparse.issparse(data):
        raise TypeError("Sparse matrices are not supported. Pass X.toarray() instead.")
    elif isinstance(data, np.ma.MaskedArray):
        values = np.where(np.ma.getmaskarray(data), np.nan, _from_array(data.filled(0)))
    else:
        values = _from_array(_as_array(data))

    if values.ndim not in (1, 2):
        raise ValueError(
            "The data must have 1 or 2 dimensions, with one row for each observation; "
            f"got shape {values.shape}."
        )
    if values.ndim == 1:
        values = values[:, None]
    if values.shape[1] == 0:
        raise ValueError("The data have no columns.")
    return np.ascontiguousarray(values), columns


def is_constant(values: Floats) -> bool:
    """Tell whether all rows are equal."""
    return bool((values[-1] == values[0]).all() and (values == values[0]).all())


def plural(count: int, noun: str) -> str:
    """Write a count with its noun."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _is_tame(values: Floats) -> bool:
    # NaN fails both comparisons.
    return values.size == 0 or bool(
        values.min() >= -LARGEST_MAGNITUDE and values.max() <= LARGEST_MAGNITUDE
    )


def _as_array(data: Any) -> np.ndarray:
    try:
        array = np.asarray(data)
    except ValueError:
        raise ValueError("The rows of the data must all have the same length.") from None
    if array.ndim == 0:
        raise TypeError(
            f"The data must be a list, array, Series or DataFrame of numbers; got {_kind(data)}."
        )
    return array


def _kind(value: Any) -> str:
    if isinstance(value, str | bytes):
        return f"text ({value[:30]!r})"
    if isinstance(value, Complex) and not isinstance(value, Real):
        return "complex numbers"
    return f"a value of type {type(value).__name__}"


def _not_numbers(what: str, found: str) -> TypeError:
    return TypeError(f"{what} holds {found}, not real numbers. Convert it or leave it out.")


def _from_array(array: np.ndarray, what: str = "The input") -> Floats:
    if array.dtype.kind in "fiub":
        return array.astype(np.float64, copy=False)
    if array.dtype.kind != "O":
        raise _not_numbers(what, _KINDS.get(array.dtype.kind, str(array.dtype)))
    not_available = getattr(sys.modules.get("pandas"), "NA", None)
    values = np.full(array.size, np.nan)
    for position, value in enumerate(array.flat):
        if isinstance(value, Real | Decimal | np.bool_):
            values[position] = float(value)
        elif value is not None and value is not not_available:
            raise _not_numbers(what, _kind(value))
    return values.reshape(array.shape)


def _from_series(series: Any, what: str) -> Floats:
    if series.dtype.name == "category":
        raise _not_numbers(what, "categorical values")
    if series.dtype.kind in "fiub":
        return series.to_numpy(dtype=np.float64, na_value=np.nan)
    return _from_array(series.to_numpy(), what)


def _from_frame(frame: Any) -> Floats:
    if all(isinstance(dtype, np.dtype) and dtype.kind in "fiub" for dtype in frame.dtypes):
        return frame.to_numpy(dtype=np.float64)
    values = np.empty(frame.shape)
    faults = []
    for position, (name, series) in enumerate(frame.items()):
        try:
            values[:, position] = _from_series(series, f"Column {name!r}")
        except TypeError as error:
            faults.append(str(error))
    if faults:
        others = f" So do {len(faults) - 5} more columns." if len(faults) > 5 else ""
        raise TypeError(" ".join(faults[:5]) + others)
    return values


def _where(flagged: np.ndarray, columns: Sequence[str]) -> str:
    if not columns:
        return ""
    names = [repr(name) for index, name in enumerate(columns) if flagged[:, index].any()]
    return f" in {', '.join(names[:5])}{' and others' if len(names) > 5 else ''}"
