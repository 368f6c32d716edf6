"""Clusterers that find the number of clusters by testing, as scikit-learn estimators."""

from unimodal.cluster.records import Edge, Node
from unimodal.cluster.uniforce import UniForCE

__all__ = ["Edge", "Node", "UniForCE"]
