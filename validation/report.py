"""Writing measured tables and figures into the docs."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

DOCS = Path(__file__).resolve().parent.parent / "docs"


def markdown_table(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> str:
    """Lay out rows of values that are already formatted."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def publish(page: str, name: str, text: str) -> None:
    """Print ``text``, and put it between ``<!-- begin name -->`` and ``<!-- end name -->``.

    ``page`` is a path under ``docs/`` that holds those two lines.
    """
    print(f"\n{name}\n{text}", flush=True)
    path = DOCS / page
    begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
    between = re.compile(f"{re.escape(begin)}.*?{re.escape(end)}", re.DOTALL)
    updated, found = between.subn(lambda _: f"{begin}\n\n{text}\n\n{end}", path.read_text("utf-8"))
    if found != 1:
        raise ValueError(f"{path} must hold {begin} and {end} exactly once.")
    path.write_text(updated, "utf-8")


def save_figure(figure: Any, name: str, dpi: int = 110) -> None:
    """Write a Matplotlib figure to ``docs/figures/<name>.png``."""
    figure.savefig(DOCS / "figures" / f"{name}.png", dpi=dpi, bbox_inches="tight")
