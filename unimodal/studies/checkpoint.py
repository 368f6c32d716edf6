"""The file from which a study resumes. docs/studies/checkpoints.md describes its format."""

import hashlib
import json
import os
import time
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from unimodal import __version__
from unimodal.core.types import Seed
from unimodal.studies.blocks import Arm, Tally, Verdicts
from unimodal.studies.calling import draw_seed
from unimodal.studies.fingerprint import fingerprint

FORMAT = "unimodal-study-checkpoint"
FORMAT_VERSION = 1

_SECONDS_BETWEEN_SAVES = 1.0
# Saves are spaced out so that they take at most this share of the time.
_SAVING_SHARE = 0.02


FilePath: TypeAlias = str | os.PathLike[str]


class StudySeed(NamedTuple):
    """The number from which a study's streams follow, and whether the user's ``rng`` set it."""

    value: int
    given: bool


def study_seed(rng: Seed, checkpoint: FilePath | None) -> StudySeed:
    """Draw a seed. With ``rng=None``, a study that resumes keeps the one that it began with."""
    stored = _read(_resolve(checkpoint)) if rng is None and checkpoint is not None else None
    return StudySeed(int(stored["seed"]) if stored else draw_seed(rng), rng is not None)


class Checkpoint:
    """Saves a study's counts, and loads them only into the study that made them."""

    def __init__(
        self,
        path: FilePath,
        arms: Sequence[Arm],
        verdicts: Verdicts,
        n_repeats: int,
        seed: StudySeed,
    ) -> None:
        self._path, self._seed = _resolve(path), seed.value
        self._arms, self._verdicts = arms, verdicts
        self._study = {
            "n_repeats": n_repeats,
            "rng": str(seed.value) if seed.given else None,
            "scenarios": [str(arm.name) for arm in arms],
            "tests": list(dict.fromkeys(str(name) for arm in arms for name in arm.tests)),
        }
        self._digests = self._take_fingerprint()
        self._changing: set[str] = set()
        self._next_save = 0.0

    def resume(self, empty: list[Tally]) -> list[Tally]:
        """Give the stored counts, or start a new file so that a bad path fails at once."""
        stored = _read(self._path)
        if stored is None:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._write(empty)
            return empty
        self._changing = set(stored["changing"])
        if difference := self._difference(stored):
            raise _refusal(self._path, f"belongs to another study: {difference}")
        return [
            Tally(t["n_done"], np.array(t["rejections"]), np.array(t["n_errors"]), t["errors"])
            for t in stored["counts"]
        ]

    def save_if_due(self, tallies: Sequence[Tally]) -> None:
        """Save, unless the last save was a moment ago."""
        if time.monotonic() >= self._next_save:
            self.save(tallies)

    def save(self, tallies: Sequence[Tally]) -> None:
        """Replace the file in one step."""
        start = time.monotonic()
        # A variable that the run itself changes, such as a cache, does not identify the study.
        now = self._take_fingerprint()
        self._changing.update(path for path, _ in now.items() ^ self._digests.items())
        self._write(tallies)
        end = time.monotonic()
        self._next_save = end + max(_SECONDS_BETWEEN_SAVES, (end - start) / _SAVING_SHARE)

    def _take_fingerprint(self) -> dict[str, str]:
        parts: dict[str, Any] = {"the kind of study or its levels": self._verdicts}
        for arm in self._arms:
            parts[f"scenario {str(arm.name)!r}"] = arm.scenario
            parts.update({f"test {str(name)!r}": test for name, test in arm.tests.items()})
        parts["which tests see which scenario"] = [list(map(str, a.tests)) for a in self._arms]
        return {
            path: digest
            for label, part in parts.items()
            for path, digest in fingerprint(part, label).items()
        }

    def _difference(self, stored: dict[str, Any]) -> str:
        for key, ours in self._study.items():
            theirs = stored["study"][key]
            if theirs == ours:
                continue
            if key != "rng":
                return f"it has {key} {theirs!r:.200}, and this one has {ours!r:.200}"
            if theirs is None:
                return "it was started with rng=None"
            return "it was started with another rng (a Generator must be in the same state)"
        paths = {path for path, _ in stored["fingerprint"].items() ^ self._digests.items()}
        paths -= self._changing
        return f"they differ in {min(paths, key=lambda p: (len(p), p))}" if paths else ""

    def _write(self, tallies: Sequence[Tally]) -> None:
        content = {
            "format": FORMAT,
            "version": FORMAT_VERSION,
            "release": __version__,
            "study": self._study,
            "seed": str(self._seed),
            "fingerprint": self._digests,
            "changing": sorted(self._changing),
            "counts": [
                {
                    "n_done": tally.n_done,
                    "rejections": tally.rejections.tolist(),
                    "n_errors": tally.n_errors.tolist(),
                    "errors": tally.first_errors,
                }
                for tally in tallies
            ],
        }
        partial = self._path.with_name(f".{self._path.name}.{uuid.uuid4().hex[:8]}.partial")
        try:
            with partial.open("x", encoding="utf-8") as file:
                file.write(json.dumps(content | {"checksum": _checksum(content)}))
                file.flush()
                os.fsync(file.fileno())
            partial.replace(self._path)
        finally:
            partial.unlink(missing_ok=True)


def _resolve(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"checkpoint must be the path of a file; got {path!r}.")
    return Path(path).expanduser().resolve()


def _read(path: Path) -> dict[str, Any] | None:
    """Load a checkpoint, or give None if there is nothing in its place."""
    if not path.exists():
        return None
    if not path.is_file():
        raise ValueError(f"The checkpoint {path} is not a file. Name a file.")
    with path.open("rb") as file:
        # Looking at the start first avoids reading a large file of another kind.
        start = file.read(200)
        if not start:
            return None
        if FORMAT.encode() not in start:
            raise _refusal(path, "is not a study's checkpoint")
        try:
            stored = json.loads(start + file.read())
        except ValueError:
            raise _refusal(path, "is damaged") from None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise _refusal(path, "is not a study's checkpoint")
    if stored.get("version") != FORMAT_VERSION:
        found = f"has format version {stored.get('version')}"
        raise _refusal(path, f"{found}, and this release reads only version {FORMAT_VERSION}")
    if stored.pop("checksum", None) != _checksum(stored):
        raise _refusal(path, "is damaged")
    return stored


def _refusal(path: Path, reason: str) -> ValueError:
    return ValueError(
        f"The checkpoint {path} {reason}. It was left as it is: name another file, "
        "or delete this one to start afresh."
    )


def _checksum(content: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
