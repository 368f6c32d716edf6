"""A study's unit of work: some repeats of one scenario, seen by each of its tests."""

import functools
import hashlib
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from unimodal.core.types import Bools, Ints
from unimodal.studies.calling import (
    BATCH_VALUES,
    Test,
    apply_test,
    are_plain,
    can_batch,
    describe_error,
    score_together,
    stream,
)

_DATA_STREAM, _TEST_STREAM = 0, 1


class Verdicts(Protocol):
    """Reads several yes-or-no verdicts from one result, so that a test need run only once."""

    def __len__(self) -> int: ...

    def __call__(self, result: Any) -> Bools: ...


@dataclass(frozen=True)
class AtLevels:
    """The test's own verdict, and then whether its p-value is within each level."""

    levels: tuple[float, ...] = ()

    def __len__(self) -> int:
        return 1 + len(self.levels)

    def __call__(self, result: Any) -> Bools:
        return np.array([result.reject, *(result.pvalue <= level for level in self.levels)])


@dataclass
class Tally:
    """Counts over the first ``n_done`` repeats, with one row or entry for each test."""

    n_done: int
    rejections: Ints
    n_errors: Ints
    first_errors: list[str]

    @classmethod
    def empty(cls, n_tests: int, n_verdicts: int) -> "Tally":
        """Start from nothing."""
        rejections = np.zeros((n_tests, n_verdicts), dtype=np.int64)
        return cls(0, rejections, np.zeros(n_tests, dtype=np.int64), [""] * n_tests)

    def followed_by(self, later: "Tally") -> "Tally":
        """Add the counts of the repeats that come next."""
        return Tally(
            self.n_done + later.n_done,
            self.rejections + later.rejections,
            self.n_errors + later.n_errors,
            [a or b for a, b in zip(self.first_errors, later.first_errors, strict=True)],
        )


@dataclass(frozen=True)
class Arm:
    """One scenario of a study, with the tests that see its draws."""

    name: Any
    scenario: Any
    tests: Mapping[Any, Test]


@dataclass(frozen=True)
class Block:
    """Some repeats of an arm. Each one's result follows from the seed, the name and its number."""

    arm: Arm
    repeats: range
    seed: int
    verdicts: Verdicts

    def __call__(self) -> tuple[Tally, float]:
        """Give the counts, and the seconds that they took."""
        _warm_allocator()
        start = time.perf_counter()
        tally = Tally.empty(len(self.arm.tests), len(self.verdicts))
        held: dict[int, Any] = {}
        for repeat in self.repeats:
            X = self._draw(repeat)
            if not _is_column(X):
                self._score(held, tally)
                self._score_singly(range(len(self.arm.tests)), {repeat: X}, tally)
                continue
            if held and (X.size * len(held) >= BATCH_VALUES or X.size != held[repeat - 1].size):
                self._score(held, tally)
            # A copy, in case the scenario fills the same array each time.
            held[repeat] = X.copy()
        self._score(held, tally)
        tally.n_done = len(self.repeats)
        return tally, time.perf_counter() - start

    def _stream(self, repeat: int, purpose: int) -> np.random.Generator:
        name = hashlib.sha256(str(self.arm.name).encode("utf-8", "replace")).digest()[:8]
        return stream(self.seed, int.from_bytes(name, "little"), repeat, purpose)

    def _draw(self, repeat: int) -> Any:
        try:
            return self.arm.scenario(self._stream(repeat, _DATA_STREAM))
        except Exception as error:
            error.add_note(f"Raised by the scenario {self.arm.name!r} on draw {repeat}.")
            raise

    def _score(self, columns: dict[int, Any], tally: Tally) -> None:
        """Score columns of one length, together where a test allows it, and let go of them."""
        if not columns:
            return
        ordered = np.array([X.ravel() for X in columns.values()], dtype=np.float64)
        ordered.sort(axis=1)
        plain = are_plain(ordered).all()
        remaining = []
        for row, test in enumerate(self.arm.tests.values()):
            scores = score_together(test, ordered) if plain and can_batch(test) else None
            if scores is None:
                remaining.append(row)
            else:
                tally.rejections[row] += self.verdicts(scores).sum(axis=1)
        self._score_singly(remaining, columns, tally)
        columns.clear()

    def _score_singly(self, rows: range | list[int], draws: dict[int, Any], tally: Tally) -> None:
        tests = list(self.arm.tests.values())
        for row in rows:
            for repeat, X in draws.items():
                try:
                    result = apply_test(tests[row], X, self._stream(repeat, _TEST_STREAM))
                except Exception as error:
                    tally.n_errors[row] += 1
                    tally.first_errors[row] = tally.first_errors[row] or describe_error(error)
                else:
                    tally.rejections[row] += self.verdicts(result)


@functools.cache
def _warm_allocator() -> None:
    """Free one large, untouched array, after which glibc keeps smaller ones for reuse.

    Until then it hands each test's temporaries back to the system, and a fresh worker spends a
    quarter of its time on page faults.
    """
    np.empty(1 << 24, dtype=np.uint8)


def _is_column(X: Any) -> bool:
    return (
        type(X) is np.ndarray
        and X.dtype.kind in "fiub"
        and X.size > 1
        and X.shape[1:] in ((), (1,))
    )
