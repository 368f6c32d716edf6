"""What each subcommand does. Each returns its report, so that a fault prints nothing else."""

import dataclasses
import json
import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import unimodal
from unimodal.cli.columns import complete_rows, describe_strays, listed, read_columns
from unimodal.cli.names import METHODS, STUDIES, TESTS
from unimodal.cli.output import check_destination, replacing, write_table
from unimodal.cli.sheet import Options, Sheet, distinct_names, read_sheet
from unimodal.core.base import HypothesisTest
from unimodal.core.inputs import plural

_PRINTED_ROWS = 60
# Ranges this unequal let one column decide every distance.
_UNEQUAL_SPREADS = 20


def run_test(arguments: Namespace) -> list[str]:
    """Test the file's columns of numbers together."""
    check_destination(arguments.plot, arguments.file)
    test = _make_test(arguments)
    notes: list[str] = []
    _, data = _read_points(arguments, notes)
    if test.univariate and data.shape[1] > 1:
        raise ValueError(
            f"{test.name} takes one column, and the file has {listed(list(data.columns))}. "
            "Choose one with --columns, or test each with 'unimodal screen'."
        )
    result = test(data, rng=arguments.seed)
    _save_plot(arguments.plot, result.plot, notes)
    if arguments.json:
        print(*notes, sep="\n", file=sys.stderr)
        return [json.dumps(result.to_dict())]
    return [*notes, "", str(result)]


def run_screen(arguments: Namespace) -> list[str]:
    """Test each column by itself."""
    check_destination(arguments.output, arguments.file)
    test = _make_test(arguments)
    notes: list[str] = []
    options = _options(arguments)
    sheet = read_sheet(arguments.file, options, notes)
    columns, _ = read_columns(sheet, arguments.columns, options, notes)
    usable = {name: column.values for name, column in columns.items() if not column.fault}
    if not usable:
        raise ValueError("Found no column of numbers. If the file was misread, see --delimiter.")
    table = unimodal.screen(pd.DataFrame(usable), test, rng=arguments.seed).reindex(list(columns))
    remarks = table["note"].to_dict()
    for name, column in columns.items():
        if column.fault:
            remarks[name] = f"Not tested: it is {column.fault}."
            notes.append(f"Left out column {name!r}: it is {column.fault}.")
        elif column.strays:
            remarks[name] = f"{remarks[name]} Not numbers: {describe_strays(column)}.".strip()
            notes.append(f"Left out for text in column {name!r}: {describe_strays(column)}.")
    table = table.assign(note=list(remarks.values()), reject=table["reject"].isin([True]))
    found = list(table.index[table["reject"]])
    verdict = f"{test.name}: {len(found)} of {plural(len(usable), 'column')} reject"
    verdict += f" ({listed(found)})." if found else "."
    table = table.rename_axis("column").reset_index()
    return [*notes, "", *_show(table, arguments.output), "", verdict]


def run_cluster(arguments: Namespace) -> list[str]:
    """Cluster the file's rows."""
    check_destination(arguments.output, arguments.file)
    check_destination(arguments.plot, arguments.file)
    notes: list[str] = []
    sheet, data = _read_points(arguments, notes)
    name = METHODS[arguments.method]
    model = getattr(unimodal, name)(random_state=arguments.seed).fit(data)
    _save_plot(arguments.plot, lambda: unimodal.plots.plot_clusters(model, data), notes)
    if arguments.output:
        labels = pd.Series(model.labels_, data.index, dtype="Int64").reindex(sheet.cells.index)
        heading = distinct_names([*sheet.cells.columns, "cluster"])[-1]
        write_table(
            arguments.output,
            [*sheet.header, heading],
            ((*row, label) for row, label in zip(sheet.cells.to_numpy(), labels, strict=True)),
            # So that the spreadsheet that saved the input opens the output.
            delimiter=";" if sheet.delimiter == ";" else ",",
            encoding="utf-8" if sheet.encoding == "utf-8" else "utf-8-sig",
        )
        notes.append(f"Wrote {arguments.output}, with the labels in column {heading!r}.")
    sizes = np.bincount(model.labels_)
    return [
        *notes,
        "",
        f"{name} found {plural(model.n_clusters_, 'cluster')} in {plural(len(data), 'row')}.",
        *(f"  cluster {label}: {plural(size, 'row')}" for label, size in enumerate(sizes)),
    ]


def run_study(arguments: Namespace) -> list[str]:
    """Run one of the built-in studies."""
    check_destination(arguments.output)
    settings = {"rng": arguments.seed, "n_jobs": arguments.jobs, "progress": sys.stderr.isatty()}
    if arguments.repeats is not None:
        settings["n_repeats"] = arguments.repeats
    table = getattr(unimodal.studies, STUDIES[arguments.name])(**settings)
    return _show(table, arguments.output)


def _make_test(arguments: Namespace) -> HypothesisTest:
    test = getattr(unimodal, TESTS[arguments.test])()
    return test if arguments.alpha is None else dataclasses.replace(test, alpha=arguments.alpha)


def _options(arguments: Namespace) -> Options:
    return Options(*(getattr(arguments, name) for name in Options._fields))


def _read_points(arguments: Namespace, notes: list[str]) -> tuple[Sheet, pd.DataFrame]:
    options = _options(arguments)
    sheet = read_sheet(arguments.file, options, notes)
    data = complete_rows(sheet, arguments.columns, options, notes)
    spans = data.max() - data.min()
    if arguments.scale:
        notes.append("Scaled each column to run from 0 to 1.")
        return sheet, (data - data.min()) / spans.where(spans > 0, 1.0)
    by_distance = getattr(arguments, "test", None) != "omnibus"
    if by_distance and spans.max() > _UNEQUAL_SPREADS * spans[spans > 0].min():
        notes.append("The columns' ranges differ widely. If their units differ, pass --scale.")
    return sheet, data


def _show(table: pd.DataFrame, output: Path | None) -> list[str]:
    if output:
        write_table(output, list(table.columns), table.itertuples(index=False))
    most = _PRINTED_ROWS if output else None
    text = table.to_string(index=False, max_rows=most, na_rep="", float_format="{:.3g}".format)
    return [text, *([f"Wrote {output}."] if output else [])]


def _save_plot(path: Path | None, draw: Callable[[], Any], notes: list[str]) -> None:
    if path is None:
        return
    import matplotlib

    matplotlib.use("Agg")
    figure = draw().get_figure()
    with replacing(path) as scratch:
        figure.savefig(scratch, format=path.suffix[1:] or "png", dpi=150)
    notes.append(f"Wrote {path}.")
