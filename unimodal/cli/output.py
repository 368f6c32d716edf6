"""Writing files whole or not at all, with users' text kept as text."""

import csv
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from unimodal.cli.numbers import is_missing, is_number

_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def check_destination(path: Path | None, source: str | None = None) -> None:
    """Refuse a place that cannot be written, before any long work is done."""
    if path is None:
        return
    if not path.parent.is_dir():
        raise ValueError(f"Cannot write {path}: there is no folder {path.parent}.")
    if path.exists() and not path.is_file():
        raise ValueError(f"Cannot write {path}: it is not an ordinary file.")
    if path.suffix.lower() in (".xlsx", ".xls", ".npy"):
        raise ValueError(f"Cannot write {path}: tables are written as .csv or .tsv.")
    if source and path.exists() and Path(source).exists() and path.samefile(source):
        raise ValueError(f"Cannot write {path}: it is the input. Choose another name.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a scratch path, which takes the place of ``path`` once it is complete."""
    path = path.resolve()
    scratch = path.with_name(f".{uuid.uuid4().hex}{path.suffix}")
    try:
        yield scratch
        if path.exists():
            shutil.copymode(path, scratch)
        os.replace(scratch, path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        scratch.unlink(missing_ok=True)


def as_text(cell: Any) -> str:
    """Write a cell so that a spreadsheet shows it, and never runs it."""
    if not isinstance(cell, str):
        return "" if pd.isna(cell) else str(cell)
    runs = cell.lstrip().startswith(_FORMULA_STARTS) or cell.startswith(("\t", "\r"))
    return "'" + cell if runs and not (is_number(cell) or is_missing(cell)) else cell


def write_table(
    path: Path,
    header: Sequence[Any],
    rows: Iterable[Sequence[Any]],
    delimiter: str = ",",
    encoding: str = "utf-8",
) -> None:
    """Write CSV, or TSV if the name ends in ``.tsv``."""
    delimiter = "\t" if path.suffix.lower() == ".tsv" else delimiter
    with replacing(path) as scratch, open(scratch, "w", encoding=encoding, newline="") as file:
        writer = csv.writer(file, delimiter=delimiter)
        writer.writerow(map(as_text, header))
        writer.writerows(map(as_text, row) for row in rows)
        file.flush()
        os.fsync(file.fileno())
