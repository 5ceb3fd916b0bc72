"""Diagrams of boxes and arrows: what flows where, and what rests on what."""

from ..plots import show
from .canvas import AMBER, GREEN, RED, arrow, box, canvas, label


def energy_flows() -> None:
    ax = canvas(7.6, 2.9)
    box(ax, (3.8, 1.85), (2.0, 0.8), "energy stored\nin the rod")
    box(ax, (0.95, 1.85), (1.5, 0.8), "the data:\nsource, inflow", GREEN)
    box(ax, (6.65, 1.85), (1.5, 0.8), "the boundary\ncondition", RED)
    box(ax, (3.8, 0.45), (3.4, 0.55), "used up: conduction, absorption", AMBER)
    arrow(ax, (1.7, 1.85), (2.8, 1.85), GREEN)
    arrow(ax, (3.8, 1.45), (3.8, 0.73))
    arrow(ax, (4.8, 2.05), (5.9, 2.05), RED)
    arrow(ax, (5.9, 1.65), (4.8, 1.65), RED)
    label(ax, (5.35, 2.25), "outflow", RED)
    label(ax, (5.35, 1.42), "or back?", RED)
    label(ax, (3.9, 1.08), "one way only", align="left")
    show(ax, "Data supply energy and conduction uses it up; at the boundary it may go either way.")


def results_map() -> None:
    ax = canvas(8.4, 4.3)
    column, row = (1.35, 4.2, 7.05), (3.8, 2.7, 1.6, 0.5)
    boxes = {
        (0, 0): "01  summation by parts,\nand the energy norm",
        (1, 0): "02  the scheme,\nand its last row",
        (2, 0): "02  the truncation error",
        (0, 1): "03  the energy equalities\nand the two bounds",
        (1, 1): "04  the infinite mesh,\nand its cut",
        (0, 2): "04  the exterior\nis dissipative",
        (1, 2): "05, 06  the kernel\nis the exterior",
        (0, 3): "07  the solver is stable",
        (1, 3): "07  the solver is exact",
        (2, 3): "07, 08  the solver converges",
    }
    for (i, j), text in boxes.items():
        box(ax, (column[i], row[j]), (2.3, 0.62), text, *([GREEN] if j == 3 else []))
    for j in range(3):
        for i in (0, 1):
            arrow(ax, (column[i], row[j] - 0.31), (column[i], row[j + 1] + 0.31))
    for i, j in ((0, 0), (1, 0), (0, 1), (1, 3)):
        arrow(ax, (column[i] + 1.15, row[j]), (column[i + 1] - 1.15, row[j]))
    for j in range(3):
        arrow(ax, (column[1] - 1.15, row[j] - 0.31), (column[0] + 1.15, row[j + 1] + 0.31))
    arrow(ax, (column[2], row[0] - 0.31), (column[2], row[3] + 0.31))
    arrow(ax, (column[1] + 1.15, row[1]), (column[2] - 0.5, row[3] + 0.31))
    show(
        ax,
        "A map of the results. Energy leads to stability, the kernel to exactness, and both,"
        " with the truncation error, to convergence.",
    )


def round_trip() -> None:
    ax = canvas(7.6, 2.9)
    box(ax, (1.6, 2.3), (2.7, 0.75), "one equation for each\nnode and each level")
    box(ax, (6.0, 2.3), (2.7, 0.75), "one equation for each node,\nwith a parameter $z$", AMBER)
    box(ax, (6.0, 0.6), (2.7, 0.75), r"each node is $\nu_1(z)$ times" "\nthe one before", AMBER)
    box(ax, (1.6, 0.6), (2.7, 0.75), "every value $U_j^m$,\nand the kernel $R^m$")
    arrow(ax, (2.95, 2.3), (4.65, 2.3))
    arrow(ax, (6.0, 1.92), (6.0, 0.98))
    arrow(ax, (4.65, 0.6), (2.95, 0.6))
    label(ax, (3.8, 2.5), "pack the history")
    label(ax, (5.9, 1.45), "solve a quadratic", align="right")
    label(ax, (3.8, 0.8), "unpack it")
    show(ax, "The plan: pack each history into a function, solve a quadratic, and unpack.")


def route_to_the_kernel() -> None:
    ax = canvas(8.4, 2.9)
    box(ax, (1.15, 1.45), (2.0, 0.8), "the kernel is the\nroot of a quadratic\n(6.2)")
    ends = [
        (2.4, "Legendre's series\n(6.3), (6.4)", "a formula for $R^m$\n(6.6)"),
        (1.45, "a differential\nequation", "a recurrence, to compute\n(6.7)"),
        (0.5, "a sum over\nall the waves", "an integral, to see\n(6.8), (6.9)"),
    ]
    for y, means, result in ends:
        box(ax, (3.95, y), (1.9, 0.65), means, AMBER)
        box(ax, (7.0, y), (2.4, 0.65), result, GREEN)
        arrow(ax, (2.15, 1.45 + (y - 1.45) / 4), (3.0, y))
        arrow(ax, (4.9, y), (5.8, y))
    show(ax, "From the root of a quadratic, three routes lead to three formulas for the kernel.")
