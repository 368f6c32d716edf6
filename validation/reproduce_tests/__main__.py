"""Rerun the papers' test tables and the false-alarm tables, and write them into the docs."""

from pathlib import Path

from validation.datasets import parser_with_data
from validation.reproduce_tests import bisector_bias, false_alarms, published
from validation.reproduce_tests.options import Options

PARTS = {
    "overlap": published.overlap,
    "detection": published.detection,
    "ablation": published.ablation,
    "one-column": false_alarms.one_column,
    "many-columns": false_alarms.many_columns,
    "bisector": bisector_bias.main,
}


def main() -> None:
    """Run the parts that the command line names, or all of them."""
    parser = parser_with_data(__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), metavar="PART")
    parser.add_argument("--jobs", type=int, help="the number of workers, which changes no result")
    parser.add_argument("--checkpoints", type=Path, help="a folder from which a run can resume")
    parser.epilog = f"The parts are {', '.join(PARTS)}."
    arguments = parser.parse_args()
    for part in arguments.only:
        PARTS[part](Options(arguments.data, arguments.jobs, arguments.checkpoints))


if __name__ == "__main__":
    main()
