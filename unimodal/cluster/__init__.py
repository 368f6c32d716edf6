"""Clusterers that find the number of clusters by testing, as scikit-learn estimators."""

from unimodal.cluster.multiscale import MultiscaleUniForCE, Separation
from unimodal.cluster.named import (
    DipMeans,
    DipMeansPlus,
    FoldMeans,
    GMeans,
    GMeansPlus,
    MPMeans,
    ProjectedDipMeans,
)
from unimodal.cluster.records import Edge, Node
from unimodal.cluster.split_means import SplitMeans
from unimodal.cluster.uniforce import UniForCE

__all__ = [
    "DipMeans",
    "DipMeansPlus",
    "Edge",
    "FoldMeans",
    "GMeans",
    "GMeansPlus",
    "MPMeans",
    "MultiscaleUniForCE",
    "Node",
    "ProjectedDipMeans",
    "Separation",
    "SplitMeans",
    "UniForCE",
]
