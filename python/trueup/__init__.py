"""Turns meshes, scans, point clouds and splines back into the solids that their designers drew.

Lengths are in millimetres and angles in degrees.
"""

from trueup._api import cluster, convert, convert_drawing, fit
from trueup._core import InputError, OutputError
from trueup._core import version as __version__
from trueup._records import (
    Cluster,
    Constraint,
    CurveCounts,
    Deviation,
    DrawingSummary,
    Face,
    Feature,
    FitSummary,
    FittedShape,
    History,
    Pattern,
    Regularity,
    Removal,
    ScanQuality,
    Step,
    Summary,
)
from trueup._results import Clustering, Conversion, DrawingConversion, Fit

__all__ = [
    "Cluster",
    "Clustering",
    "Constraint",
    "Conversion",
    "CurveCounts",
    "Deviation",
    "DrawingConversion",
    "DrawingSummary",
    "Face",
    "Feature",
    "Fit",
    "FitSummary",
    "FittedShape",
    "History",
    "InputError",
    "OutputError",
    "Pattern",
    "Regularity",
    "Removal",
    "ScanQuality",
    "Step",
    "Summary",
    "__version__",
    "cluster",
    "convert",
    "convert_drawing",
    "fit",
]
