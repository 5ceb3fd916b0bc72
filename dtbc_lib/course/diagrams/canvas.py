"""A blank sheet, and the few marks that the diagrams are made of."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ..plots import COLOURS

Point = tuple[float, float]
BLUE, RED, GREEN, PINK, AMBER, SKY, BLACK = COLOURS
GREY = "#666666"


def canvas(width: float, height: float) -> Axes:
    """Bare axes whose unit is one inch, with the origin at the lower left."""
    ax = Figure(figsize=(width, height), dpi=100).add_axes((0, 0, 1, 1))
    ax.set(xlim=(0, width), ylim=(0, height))
    ax.set_axis_off()
    return ax


def label(ax: Axes, at: Point, text: str, colour: str = BLACK, align: str = "center") -> None:
    ax.text(*at, text, color=colour, ha=align, va="center", fontsize=11, linespacing=1.4)


def arrow(ax: Axes, start: Point, end: Point, colour: str = BLACK, bend: float = 0) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "connectionstyle": f"arc3,rad={bend}"}
    ax.annotate("", end, start, arrowprops=style | {"linewidth": 1.4, "mutation_scale": 14})


def measure(ax: Axes, left: float, right: float, y: float, text: str, colour: str = BLACK) -> None:
    """A length, with its name underneath."""
    style = {"arrowstyle": "<->", "color": colour, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (left, y), (right, y), arrowprops=style)
    label(ax, ((left + right) / 2, y - 0.2), text, colour)


def shade(ax: Axes, corner: Point, size: Point, colour: str, strength: float = 0.25) -> None:
    ax.add_patch(Rectangle(corner, *size, color=to_rgba(colour, strength), linewidth=0))


def nodes(ax: Axes, x: Sequence[float], y: float, names: Sequence[str] = ()) -> None:
    """Dots on a line, with names underneath."""
    ax.plot(x, [y] * len(x), "o-", color=BLACK, linewidth=1)
    for position, name in zip(x, names, strict=False):
        label(ax, (position, y - 0.25), name)


def box(ax: Axes, centre: Point, size: Point, text: str, colour: str = BLUE) -> None:
    corner = centre[0] - size[0] / 2, centre[1] - size[1] / 2
    ax.add_patch(Rectangle(corner, *size, facecolor=to_rgba(colour, 0.12), edgecolor=colour))
    ax.text(*centre, text, ha="center", va="center", fontsize=10, linespacing=1.4)
