"""Every picture of ringmarch, drawn with Matplotlib from the library's JSON.

It uses nothing else of the package, since the command carries a copy and runs it with any Python that has Matplotlib.
Each kind of plot is a function of a `Panel`, which holds the axes, and of the data.
"""

from .curves import curves, occupancy
from .fits import fit, fit_figure
from .frame import NothingToPlotError, Panel, figure, save
from .laws import histogram, survival
from .means import heatmap, mean
from .trials import rings, space_time

__all__ = [
    "NothingToPlotError",
    "Panel",
    "curves",
    "figure",
    "fit",
    "fit_figure",
    "heatmap",
    "histogram",
    "mean",
    "occupancy",
    "rings",
    "save",
    "space_time",
    "survival",
]
