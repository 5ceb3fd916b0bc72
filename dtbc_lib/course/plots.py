"""Plot housekeeping, so that a lesson's cells hold only what is plotted."""

from base64 import b64encode
from io import BytesIO
from typing import Any

import numpy as np
from cycler import cycler
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator
from numpy.typing import ArrayLike

from ..energy import Balance

# The palette of Okabe and Ito, which survives the common kinds of colour blindness.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
TERM_COLOURS = {
    "stored": 0,
    "damping": 1,
    "conduction": 2,
    "rate": 2,
    "absorption": 3,
    "outflow": 4,
}
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def axes(xlabel: str, ylabel: str, title: str = "", log: str = "") -> Axes:
    """One labelled panel; `log` names its logarithmic axes: "x", "y" or "xy"."""
    return panels((xlabel, ylabel, title, log))[0]


def panels(*labels: tuple[str, ...]) -> list[Axes]:
    """Panels side by side, one for each tuple of arguments to `axes`."""
    width = 7.0 if len(labels) == 1 else 9.6
    figure = Figure(figsize=(width, 3.7), dpi=100)
    # Fixed margins: a layout engine would double the time a slider takes to redraw.
    figure.subplots_adjust(0.9 / width, 0.15, 1 - 0.3 / width, 0.9, wspace=0.14 * len(labels))
    return [
        _prepare(figure.add_subplot(1, len(labels), place), *label)
        for place, label in enumerate(labels, start=1)
    ]


def _prepare(ax: Axes, xlabel: str, ylabel: str, title: str = "", log: str = "") -> Axes:
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.set_title(title, fontsize=11, y=1.02)
    ax.set_prop_cycle(cycler(color=COLOURS))
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(alpha=0.25)
    ax.set_axisbelow(True)
    ax.ticklabel_format(scilimits=(-2, 5), useOffset=False)
    ax.ticklabel_format(axis="x", scilimits=(-4, 5))  # a factor in the corner is easily missed
    for name in log:
        ax.set(**{f"{name}scale": "log"})
        axis = ax.xaxis if name == "x" else ax.yaxis
        axis.set_major_formatter(FuncFormatter(_decade))
        axis.set_minor_locator(NullLocator())
    return ax


def _decade(value: float, _position: int) -> str:
    """Label a logarithmic tick in plain text, which draws far faster than TeX."""
    if 0.005 < value < 5000:
        return f"{value:g}"
    return "10" + str(round(np.log10(value))).translate(SUPERSCRIPTS)


def heatmap(ax: Axes, x: ArrayLike, y: ArrayLike, values: ArrayLike, signed: bool = False) -> None:
    """Colour `values[i, j]` at `(x[j], y[i])`; `signed` centres the colours on zero."""
    peak = np.abs(np.asarray(values)).max()
    style: dict[str, Any] = {"cmap": "RdBu_r", "vmin": -peak, "vmax": peak} if signed else {}
    ax.grid(False)
    bar = ax.figure.colorbar(ax.pcolormesh(x, y, values, shading="nearest", **style), ax=ax)
    bar.ax.ticklabel_format(scilimits=(-2, 5))


def budget(ax: Axes, t: ArrayLike, balance: Balance) -> None:
    """Stack the left side of an energy equality under a dashed line for its right side."""
    shades = [COLOURS[TERM_COLOURS[name]] for name in balance.spent]
    ax.stackplot(t, *balance.spent.values(), labels=list(balance.spent), colors=shades, alpha=0.8)
    ax.plot(t, sum(balance.supplied.values()), "k--", label="right-hand side")
    ax.set_ylim(top=1.4 * ax.get_ylim()[1])
    ax.legend(ncols=2, fontsize=9, loc="upper left")


def render(ax: Axes) -> bytes:
    """The whole figure that holds `ax`, as a PNG, with a legend wherever there are labels."""
    figure = ax.figure
    assert isinstance(figure, Figure)
    for panel in figure.axes:
        if panel.get_legend() is None and panel.get_legend_handles_labels()[0]:
            panel.legend(fontsize=9, framealpha=0.85)
    picture = BytesIO()
    figure.savefig(picture, format="png", metadata={"Software": None})
    return picture.getvalue()


def publish(picture: bytes, alt: str, extra: dict[str, Any]) -> None:
    # As text, because the kernel of JupyterLite does not encode bytes.
    bundle = {"image/png": b64encode(picture).decode(), "text/plain": alt, **extra}
    display(bundle, raw=True, metadata={"image/png": {"alt": alt}})


def show(ax: Axes, alt: str) -> None:
    """Display the figure that holds `ax`; `alt` describes it for readers who cannot see it."""
    publish(render(ax), alt, {})
