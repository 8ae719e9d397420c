"""The one look that all the book's figures share."""

from __future__ import annotations

from importlib.resources import as_file, files
from typing import Any

import matplotlib.style
import sympy as sp
from IPython.core.interactiveshell import InteractiveShell
from matplotlib.axes import Axes
from matplotlib.container import ErrorbarContainer
from matplotlib.rcsetup import cycler
from numpy.typing import ArrayLike

from ..estimates import Estimate

__all__ = ["COLORS", "GREY", "plot_estimate", "plot_measured", "use_style"]

#: Okabe and Ito's colour-blind-safe blue, vermilion, green, orange, purple and sky blue.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9")
#: For guide lines.
GREY = "#6B6B6B"


def use_style() -> None:
    """Give figures and sympy output the book's look. Figures are 6 inches wide, to suit a phone."""
    with as_file(files(__package__) / "assets" / "book.mplstyle") as path:
        matplotlib.style.use(path)
    matplotlib.rcParams["axes.prop_cycle"] = cycler(color=COLORS)
    if InteractiveShell.initialized():
        from matplotlib_inline.backend_inline import set_matplotlib_formats

        set_matplotlib_formats("retina")
        sp.init_printing(use_latex="mathjax", ln_notation=True)


def plot_measured(
    ax: Axes, x: ArrayLike, y: Estimate | ArrayLike, **style: Any
) -> ErrorbarContainer:
    """Draw measurements as filled black points, a style that nothing else may use.

    An `Estimate` gets bars of one standard error.
    """
    value, error = (y.value, y.standard_error) if isinstance(y, Estimate) else (y, None)
    points: dict[str, Any] = {"fmt": "o", "color": "black", "elinewidth": 1.2, "zorder": 3}
    return ax.errorbar(x, value, error, **(points | style))


def plot_estimate(ax: Axes, x: ArrayLike, estimate: Estimate, **style: Any) -> ErrorbarContainer:
    """Draw simulated values as open points with bars of one standard error."""
    points: dict[str, Any] = {"fmt": "o", "markerfacecolor": "white", "elinewidth": 1.2}
    return ax.errorbar(x, estimate.value, estimate.standard_error, **(points | style))
