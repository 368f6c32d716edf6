"""Is this data one group or several? Unimodality tests, power studies and clusterers."""

import importlib
from typing import Any

from unimodal.core.base import HypothesisTest, Scores
from unimodal.core.batch import UnivariateTest
from unimodal.core.hypotheses import NORMAL, UNIMODAL, Null
from unimodal.core.result import HypothesisResult
from unimodal.multivariate.bisector_pair import BisectorPair, bisector_pair
from unimodal.multivariate.dip_dist import DipDist, dip_dist
from unimodal.multivariate.folding import Folding, folding
from unimodal.multivariate.mudpod import MudPod, mudpod
from unimodal.multivariate.projected import Projected
from unimodal.multivariate.viewers import Viewers
from unimodal.univariate.anderson_darling import AndersonDarling, anderson_darling
from unimodal.univariate.dip import Dip, dip
from unimodal.univariate.kolmogorov_smirnov import KolmogorovSmirnov, kolmogorov_smirnov
from unimodal.univariate.sigtest import Sigtest, sigtest

__version__ = "0.1.0"

# These load pandas or scikit-learn, so they are imported on first use.
_LAZY = {
    "cluster": "DipMeans DipMeansPlus FoldMeans GMeans GMeansPlus MPMeans ProjectedDipMeans "
    "SplitMeans UniForCE",
    "cluster.multiscale": "MultiscaleUniForCE",
    "studies": "calibration_study compare power_study screen",
    "multivariate.dip_hunt": "DipHunt dip_hunt",
    "multivariate.omnibus": "Omnibus omnibus",
    "univariate.excess_mass": "ExcessMass excess_mass",
    "univariate.modes": "modes",
    "univariate.silverman": "Silverman silverman",
}

__all__ = [
    "NORMAL",
    "UNIMODAL",
    "AndersonDarling",
    "BisectorPair",
    "Dip",
    "DipDist",
    "Folding",
    "HypothesisResult",
    "HypothesisTest",
    "KolmogorovSmirnov",
    "MudPod",
    "Null",
    "Projected",
    "Scores",
    "Sigtest",
    "UnivariateTest",
    "Viewers",
    "anderson_darling",
    "bisector_pair",
    "dip",
    "dip_dist",
    "folding",
    "kolmogorov_smirnov",
    "mudpod",
    "sigtest",
]


def __getattr__(name: str) -> Any:
    if name in ("cluster", "plots", "studies"):
        return importlib.import_module(f"unimodal.{name}")
    for module, names in _LAZY.items():
        if name in names.split():
            return getattr(importlib.import_module(f"unimodal.{module}"), name)
    raise AttributeError(f"module 'unimodal' has no attribute {name!r}")
