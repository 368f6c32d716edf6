"""The command's arguments, and its handling of faults."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from unimodal import __version__
from unimodal.cli.names import METHODS, STUDIES, TESTS, find_name
from unimodal.cli.source import MAX_MEGABYTES

_FAULT = 2


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(_FAULT, f"{self.prog}: {message}. See '{self.prog} --help'.\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. The status is 0 whatever the verdict, and 2 for a fault in the input."""
    arguments = build_parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Imported late, so that --help need not wait for pandas.
    from unimodal.cli import commands

    try:
        with warnings.catch_warnings(record=True) as caught:
            report = getattr(commands, f"run_{arguments.command}")(arguments)
        for warning in caught:
            print(f"unimodal: warning: {warning.message}", file=sys.stderr)
        print("\n".join(report).strip("\n"), flush=True)
    except BrokenPipeError:
        # The reader, such as head, has had enough. Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except (ValueError, TypeError) as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("There is not enough memory for this file. Use fewer rows or columns.")
    except KeyboardInterrupt:
        return 130
    return 0


def _fail(message: str) -> int:
    print("unimodal:", *message.split(), file=sys.stderr)
    return _FAULT


def build_parser() -> argparse.ArgumentParser:
    """Describe the subcommands and their flags."""
    parser = _Parser(prog="unimodal", description="Is this data one group or several?")
    parser.add_argument("--version", action="version", version=f"unimodal {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        added.add_argument("--seed", type=_at_least(0), default=0, metavar="N", help="default: 0")
        return added

    test = command("test", "test whether the rows form more than one group")
    _add_test_flags(test, "omnibus")
    test.add_argument("--json", action="store_true", help="print the result as JSON")

    screen = command("screen", "test each column by itself, allowing for their number")
    _add_test_flags(screen, "dip")

    cluster = command("cluster", "find the groups, without being told how many")
    _add_name(cluster, "--method", METHODS, default="multiscale")

    study = command("study", "rerun one of the papers' tables")
    _add_name(study, "name", STUDIES)
    study.add_argument("--repeats", type=_at_least(1), metavar="N", help="draws for each cell")
    study.add_argument("--jobs", type=int, metavar="N", help="workers, or -1 for every core")

    for each in (screen, cluster, study):
        each.add_argument("--output", type=Path, metavar="CSV", help="write the table here")
    for each in (test, cluster):
        each.add_argument("--plot", type=Path, metavar="PNG", help="draw the evidence here")
        each.add_argument("--scale", action="store_true", help="scale each column to [0, 1] first")
    for each in (test, screen, cluster):
        _add_file_flags(each)
    return parser


def _add_name(
    parser: argparse.ArgumentParser, flag: str, names: dict[str, str], **settings: Any
) -> None:
    default = " (default: %(default)s)" if settings else ""
    parser.add_argument(
        flag,
        type=lambda text: find_name(text, names),
        choices=names,
        metavar="NAME",
        help=", ".join(names) + default,
        **settings,
    )


def _add_test_flags(parser: argparse.ArgumentParser, default: str) -> None:
    _add_name(parser, "--test", TESTS, default=default)
    parser.add_argument("--alpha", type=float, metavar="A", help="the significance level")


def _add_file_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help=f"CSV, TSV, .xlsx or .npy of up to {MAX_MEGABYTES} MB, or - for standard input",
    )
    add = parser.add_argument_group("reading the file (each is inferred unless given)").add_argument
    add("--columns", nargs="+", metavar="NAME", help="the columns to use, by name or from 1")
    add("--delimiter", type=_delimiter, metavar="CHAR", help="between cells: , ; | tab or space")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--header", type=_at_least(0), metavar="ROW", help="the header's row, or 0 for none")
    add("--encoding", metavar="NAME", help="such as utf-8, cp1251 or shift_jis")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--missing", nargs="+", default=(), metavar="TEXT", help="more ways to write no value")


def _at_least(minimum: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not text.isdecimal() or int(text) < minimum:
            raise argparse.ArgumentTypeError(f"needs a whole number of {minimum} or more")
        return int(text)

    return convert


def _delimiter(text: str) -> str:
    character = {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)
    if len(character) != 1 or not character.isascii() or character in '"\r\n':
        raise argparse.ArgumentTypeError("needs one character, 'tab' or 'space'")
    return character
