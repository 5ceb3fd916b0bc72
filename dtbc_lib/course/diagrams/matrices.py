"""Diagrams of the tridiagonal matrix of a step."""

from matplotlib.axes import Axes

from ..plots import show
from .canvas import AMBER, BLUE, GREEN, GREY, RED, arrow, canvas, label, shade


def assembly() -> None:
    ax = canvas(7.6, 3.1)
    for j, colour in ((1, BLUE), (2, GREEN), (3, AMBER)):
        left, top = 1.2 + 1.5 * (j - 1), 2.9 - 0.68 * (j - 1)
        shade(ax, (left, top - 1.36), (3.0, 1.36), colour, 0.22)
        label(ax, (left + 2.25, top - 0.34), rf"$\mathrm{{off}}_{j}$")
        label(ax, (left + 0.75, top - 1.02), rf"$\mathrm{{off}}_{j}$")
    for row in range(4):
        cells = [rf"\mathrm{{diag}}_{j}" for j in (row, row + 1) if 1 <= j <= 3]
        label(ax, (1.95 + 1.5 * row, 2.56 - 0.68 * row), f"${'+'.join(cells)}$")
        label(ax, (0.3, 2.56 - 0.68 * row), f"row {row}", GREY, "left")
    show(ax, "Three blocks of two by two, one a cell, overlap along the diagonal of a matrix.")


def changed_entry() -> None:
    ax = canvas(7.6, 3.2)
    size, rows = 0.4, 6
    for row in range(rows):
        for column in range(rows):
            colour = BLUE if abs(row - column) <= 1 else "lightgrey"
            _entry(ax, 0.5 + size * column, row, RED if row == column == rows - 1 else colour)
        _entry(ax, 3.3, row, GREY)
        _entry(ax, 4.6, row, RED if row == rows - 1 else BLUE)
    label(ax, (4.15, 1.6), "=")
    label(ax, (1.7, 3.0), r"$B(\sigma)$")
    label(ax, (3.5, 3.0), "$U^m$")
    label(ax, (4.8, 3.0), r"$B(\sigma-1)\,U^{m-1}$")
    label(ax, (2.7, 0.2), "subtract $K^0$", RED)
    label(ax, (5.6, 0.62), "add the sum\nover the history", RED, "left")
    arrow(ax, (5.55, 0.62), (5.0, 0.62), RED)
    show(ax, "A tridiagonal system in which only the last diagonal and right-hand entries change.")


def _entry(ax: Axes, left: float, row: int, colour: str) -> None:
    shade(ax, (left, 2.42 - 0.4 * row), (0.36, 0.36), colour, 0.9 if colour == RED else 0.35)
