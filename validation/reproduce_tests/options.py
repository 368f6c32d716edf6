"""What the command line passes to each table."""

import sys
from pathlib import Path
from typing import Any, NamedTuple


class Options(NamedTuple):
    """The data folder, the number of workers, and the folder for checkpoints."""

    data: Path | None
    n_jobs: int | None
    checkpoints: Path | None

    def study(self, name: str) -> dict[str, Any]:
        """Give the keywords of one seeded study."""
        return {
            "rng": 0,
            "n_jobs": self.n_jobs,
            "checkpoint": self.checkpoints / f"{name}.json" if self.checkpoints else None,
            "progress": sys.stderr.isatty(),
        }
