"""Diagrams of nodes, cells and levels."""

import numpy as np

from ..plots import show
from .canvas import AMBER, BLUE, GREEN, GREY, RED, arrow, canvas, label, measure, nodes, shade


def nodes_and_cells() -> None:
    ax = canvas(7.6, 2.3)
    nodes(ax, [0.4, 0.9, 1.7, 3.0, 5.0, 7.2], 1.2, ["$x_0$", "", "$x_{j-1}$", "$x_j$", "$x_{j+1}$"])
    label(ax, (7.2, 0.95), "$x_J$")
    shade(ax, (2.35, 0.8), (1.65, 0.9), AMBER)
    measure(ax, 2.35, 4.0, 1.7, "$h_{j+1/2}$")
    label(ax, (3.17, 1.95), "the share of node $j$")
    measure(ax, 1.7, 3.0, 0.55, "cell $j$: $h_j$", BLUE)
    measure(ax, 3.0, 5.0, 0.55, "cell $j+1$: $h_{j+1}$", BLUE)
    show(ax, "Uneven nodes on a line. The share of node j covers half of the cell on each side.")


def quotients() -> None:
    ax = canvas(7.6, 3.3)
    x, y = [1.0, 3.0, 6.4], [1.1, 2.6, 2.9]
    nodes(ax, x, 0.6, ["$x_{j-1}$", "$x_j$", "$x_{j+1}$"])
    ax.vlines(x, 0.6, y, color=GREY, linewidth=0.6)
    ax.plot(x, y, "o-", color=BLUE, linewidth=2)
    ax.plot(x[::2], y[::2], "--", color=RED, linewidth=2)
    label(ax, (1.9, 2.15), r"backward, $\bar\partial_xW_j$", BLUE, "right")
    label(ax, (4.6, 3.0), r"backward, $\bar\partial_xW_{j+1}$", BLUE)
    label(ax, (4.5, 1.95), "central", RED)
    ax.plot([2, 4.7], [0.6, 0.6], "|", color=GREEN, markersize=14, markeredgewidth=2)
    measure(ax, 2, 4.7, 1.1, "$h_{j+1/2}$", GREEN)
    show(ax, "Three values joined by two slopes, one a cell; a dashed chord is the central slope.")


def halves() -> None:
    ax = canvas(7.6, 2.4)
    shade(ax, (0.7, 1.35), (2.6, 0.55), BLUE)
    shade(ax, (3.3, 1.35), (3.6, 0.55), GREEN)
    label(ax, (2, 1.62), r"cell $j$ holds $\kappa_j$")
    label(ax, (5.1, 1.62), r"cell $j+1$ holds $\kappa_{j+1}$")
    nodes(ax, [0.7, 3.3, 6.9], 0.5, ["$j-1$", "$j$", "$j+1$"])
    for start, end, colour in ((1.6, 0.7, BLUE), (2.4, 3.25, BLUE), (4.4, 3.35, GREEN)):
        arrow(ax, (start, 1.35), (end, 0.58), colour)
    arrow(ax, (5.8, 1.35), (6.9, 0.58), GREEN)
    label(ax, (2.8, 0.85), r"$h_j\kappa_j\,s_\theta^-W_j$", BLUE, "right")
    label(ax, (3.95, 0.85), r"$h_{j+1}\kappa_{j+1}\,s_\theta^+W_j$", GREEN, "left")
    show(ax, "Each of two cells sends an arrow to each of its nodes; node j receives two halves.")


def telescope() -> None:
    ax = canvas(7.6, 2.7)
    x = [0.7, 2.25, 3.8, 5.35, 6.9]
    nodes(ax, x, 0.5, [f"$W_{j}$" for j in range(5)])
    for j in range(1, 5):
        middle = (x[j - 1] + x[j]) / 2
        label(ax, (middle, 2.05), f"$V_{j}$", BLUE)
        for node, sign, side in ((j - 1, "+", -0.62), (j, "−", 0.62)):
            colour = RED if node in (0, 4) else BLUE
            arrow(ax, (middle, 1.85), (x[node], 0.6), colour)
            label(ax, (middle + side, 1.25), sign, colour)
    label(ax, (0.1, 1.7), "missing", RED, "left")
    label(ax, (7.5, 1.7), "missing", RED, "right")
    label(ax, (3.8, 2.5), "each cell value meets its left node with + and its right node with −")
    show(ax, "Four cell values each point to two nodes; the arrows to the end nodes are missing.")


def mean_and_half_difference() -> None:
    ax = canvas(7.6, 2.3)
    parts = [(1.1, 1.9, "$W_{j-1},\\ W_j$"), (1.5, 1.5, "smooth: $p,\\ p$")]
    for place, (left, right, name) in enumerate([*parts, (0.4, 1.2, "jagged: $-q,\\ q$")]):
        x = [0.5 + 2.5 * place, 2.1 + 2.5 * place]
        ax.plot(x, [0.8, 0.8], color=GREY, linewidth=1)
        ax.vlines(x, 0.8, [left, right], color=GREY, linewidth=0.6)
        ax.plot(x, [left, right], "o-", color=(GREEN, BLUE, RED)[place], linewidth=2)
        label(ax, (x[0] + 0.8, 0.17), name)
    label(ax, (2.55, 1.2), "=")
    label(ax, (5.05, 1.2), "+")
    show(ax, "A sloping line over one cell equals a level line plus a line that crosses zero.")


def stencil() -> None:
    ax = canvas(7.6, 2.9)
    x = [2.2, 3.8, 5.4]
    for y, name, weight in ((0.8, "$m-1$, known", r"$1-\sigma$"), (2.2, "$m$, new", r"$\sigma$")):
        nodes(ax, x, y)
        label(ax, (1.9, y), f"level {name}", align="right")
        label(ax, (5.7, y), f"weight {weight}", RED, "left")
    for position, name, weight in zip(
        x, ("$j-1$", "$j$", "$j+1$"), (r"$\theta$", r"$1-2\theta$", r"$\theta$"), strict=True
    ):
        ax.plot([position] * 2, [0.8, 2.2], color=BLUE, linewidth=2, zorder=1)
        label(ax, (position, 0.5), name)
        label(ax, (position, 2.55), f"weight {weight}", BLUE)
    label(ax, (3.0, 1.5), r"step $\tau$", GREY)
    show(ax, "Six nodes on two levels. Theta weights the three columns, and sigma the two rows.")


def hat_and_box() -> None:
    ax = canvas(7.6, 2.6)
    x = [0.5, 1.9, 3.3]
    ax.fill(x, [0.6, 1.9, 0.6], color=BLUE, alpha=0.25)
    nodes(ax, x, 0.6, ["$j-1$", "$j$", "$j+1$"])
    label(ax, (1.9, 2.3), r"$\theta=1/6$: the hat of node $j$")
    shade(ax, (4.9, 0.6), (1.8, 1.2), GREEN)
    nodes(ax, [4.9, 6.7], 0.6, ["$j-1$", "$j$"])
    nodes(ax, [4.9, 6.7], 1.8)
    ax.plot(5.8, 1.2, "x", color=RED, markersize=9, markeredgewidth=2)
    label(ax, (6.85, 0.6), "$m-1$", align="left")
    label(ax, (6.85, 1.8), "$m$", align="left")
    label(ax, (5.8, 2.3), r"$\theta=1/4$: the box of cell $j$")
    show(ax, "A triangle that peaks at node j, and a box of four nodes with its centre marked.")


def half_cell() -> None:
    ax = canvas(7.6, 2.5)
    shade(ax, (3.6, 0.85), (1.0, 1.0), AMBER, 0.35)
    nodes(ax, [0.6, 2.6, 4.6], 0.85, ["$J-2$", "$J-1$", "$J$"])
    ax.plot([4.6, 6.6], [0.85, 0.85], ":", color=GREY)
    ax.plot(6.6, 0.85, "o", color=GREY, markerfacecolor="white")
    label(ax, (6.6, 0.6), "the ghost, $J+1$", GREY)
    label(ax, (4.1, 2.15), r"stored and absorbed: $h\,s_\theta^-w_J$")
    arrow(ax, (5.4, 1.35), (4.6, 1.35), RED)
    label(ax, (5.5, 1.35), "inflow", RED, "left")
    arrow(ax, (3.6, 1.35), (2.8, 1.35), BLUE)
    label(ax, (2.7, 1.35), r"passed on: $b\,\bar\partial_xU_J^{(\sigma)}$", BLUE, "right")
    measure(ax, 3.6, 4.6, 0.38, "$h/2$")
    show(ax, "Heat flows into the last half cell from the right, and is stored or passed on.")


def cut() -> None:
    ax = canvas(7.6, 2.7)
    shade(ax, (0.2, 0.85), (3.4, 1.7), BLUE, 0.13)
    shade(ax, (3.6, 0.85), (3.9, 1.7), AMBER, 0.2)
    nodes(ax, [0.3, 0.6, 1.1, 1.8, 2.6, 3.6], 0.85, ["0", "", "", "", "$J-1$", "$J$"])
    nodes(ax, [3.6, 4.6, 5.6, 6.6], 0.85, ["", "$J+1$", "$J+2$"])
    label(ax, (7.1, 0.85), r"$\cdots$")
    ax.plot([3.6, 3.6], [0.85, 2.55], "k--", linewidth=1)
    label(ax, (1.9, 2.15), "interior: any mesh,\nany material, any data")
    label(ax, (5.6, 2.15), "exterior: cell $J$ over and over,\ncold at the start, no source")
    arrow(ax, (4.3, 1.35), (3.0, 1.35), RED)
    label(ax, (4.4, 1.35), r"inflow $b\,\mathcal{S}_{\mathrm{ref}}U_J$", RED, "left")
    measure(ax, 2.6, 3.6, 0.38, "$h$")
    measure(ax, 3.6, 4.6, 0.38, "$h$")
    show(ax, "An uneven interior meets a uniform exterior at node J, where heat flows in.")


def remembered_values() -> None:
    ax = canvas(7.6, 3.2)
    x, y = np.arange(1.6, 5.3, 0.9), np.arange(0.6, 2.9, 0.55)
    ax.plot(*np.meshgrid(x, y), "o", color="lightgrey")
    shade(ax, (x[-2] - 0.2, y[-2] - 0.2), (1.3, 0.95), BLUE, 0.2)
    ax.plot(*np.meshgrid(x[-2:], y[-2:]), "o", color=BLUE)
    ax.plot([x[-1]] * y.size, y, "s", color=RED, markersize=12, markerfacecolor="none")
    for age, height in enumerate(y[::-1]):
        label(ax, (x[-1] + 0.35, height), f"$K^{age}$", RED, "left")
        label(ax, (1.2, height), f"level {y.size - 1 - age}", align="right")
    label(ax, (6.1, y[-1]), "unknown", align="left")
    label(ax, (6.1, y[1] + 0.27), "known:\nthe history", align="left")
    label(ax, (x[-1], 0.22), "$J$")
    label(ax, (x[-2], 0.22), "$J-1$")
    show(ax, "The last row uses the four corners of the last cell, and every level of node J.")


def six_numbers() -> None:
    ax = canvas(7.6, 2.9)
    x = [1.8, 3.6, 5.4]
    shade(ax, (4.75, 0.25), (1.3, 2.55), AMBER, 0.3)
    for y, name, level in ((1.0, "old", "m-1"), (2.2, "new", "m")):
        nodes(ax, x, y)
        label(ax, (1.3, y), f"level ${level}$", align="right")
        for n, position in enumerate(x, start=-1):
            label(ax, (position, y + 0.28), rf"$\mathrm{{{name}}}_{{{n}}}$", BLUE)
    for position, name in zip(x, ("$J-1$: lo", "$J$: mid", "$J+1$: hi"), strict=True):
        label(ax, (position, 0.55), name)
    label(ax, (6.15, 1.6), "the terms\nthat we lack", RED, "left")
    show(ax, "The six weights of row J. The two on node J + 1 lie outside the mesh.")


def two_ways_through() -> None:
    ax = canvas(7.6, 3.0)
    for level, y in enumerate(np.arange(0.8, 2.5, 0.4)):
        nodes(ax, [0.6, 1.2, 1.8, 2.4], y)
        nodes(ax, [4.4, 5.0, 5.6, 6.2], y)
        label(ax, (2.6, y), f"$m={level}$", align="left")
        label(ax, (6.4, y), f"$z_{level}$", align="left")
        if level:
            arrow(ax, (1.5, y - 0.4), (1.5, y), RED)
    label(ax, (1.7, 0.3), "each level waits for the last", RED)
    label(ax, (5.5, 0.3), "no system waits for any other", GREEN)
    label(ax, (1.7, 2.78), "the time loop")
    label(ax, (5.5, 2.78), "the transform")
    show(ax, "Five levels chained by arrows, beside five systems, one for each z, with no arrows.")
