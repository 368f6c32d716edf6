"""Null hypotheses, with the words in which a result states each verdict."""

from typing import NamedTuple


class Null(NamedTuple):
    """A null hypothesis in words.

    Attributes
    ----------
    statement : str
        What the null says.
    rejected, retained : str
        What follows when it is rejected, and when it is not.
    allows_constant : bool
        Whether constant data satisfy it. If not, they are refused.
    """

    statement: str
    rejected: str
    retained: str
    allows_constant: bool = True


UNIMODAL = Null(
    "the data come from one unimodal distribution (a single peak)",
    "Evidence of more than one group.",
    "No evidence of more than one group. That does not prove that there is only one.",
)

# Narrower than UNIMODAL: from a point beside a tall spike, distances have two peaks.
UNIMODAL_DISTANCES = UNIMODAL._replace(
    statement="the data form one group, in that distances from any point have a unimodal shape"
)

NORMAL = Null(
    "the data come from a normal distribution",
    "Evidence against a normal shape. Skew, heavy tails or a flat top can each cause that, "
    "so it does not show that there are several groups.",
    "No evidence against a normal shape. That does not prove normality.",
    allows_constant=False,
)


def at_most_modes(n_modes: int) -> Null:
    """State the null of at most ``n_modes`` modes."""
    modes = "1 mode" if n_modes == 1 else f"{n_modes} modes"
    return Null(
        f"the data come from a distribution with at most {modes}",
        f"Evidence of more than {modes}.",
        f"No evidence of more than {modes}. That does not prove that there are no more.",
    )
