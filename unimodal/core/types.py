"""Type aliases used across the package."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Seed: TypeAlias = int | np.random.Generator | None
NanPolicy: TypeAlias = Literal["raise", "omit"]
Rule: TypeAlias = Literal["published", "pvalue"]
Ties: TypeAlias = Literal["auto", "keep"]
