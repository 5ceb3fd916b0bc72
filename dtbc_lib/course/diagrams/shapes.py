"""Diagrams of geometry: circles in the complex plane, and bodies that conduct heat."""

import numpy as np

from ..plots import show
from .canvas import AMBER, BLUE, GREEN, GREY, RED, arrow, canvas, label, measure, shade


def winding() -> None:
    ax = canvas(7.6, 2.7)
    points = np.exp(2j * np.pi * np.arange(12) / 12)
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 100))
    for place, (power, name) in enumerate(((1, "$z$"), (2, "$z^2$"), (0, "$z^0=1$"))):
        centre, radius = 1.3 + 2.5 * place + 1.5j, 0.8 if power == 2 else 0.9 if power else 1
        ring, values = centre + radius * circle, centre + radius * points**power
        ax.plot(ring.real, ring.imag, ":", color=GREY)
        for value in values:
            arrow(ax, (centre.real, centre.imag), (value.real, value.imag), BLUE)
        ax.plot(values.mean().real, values.mean().imag, "o", color=RED, markersize=9, zorder=5)
        label(ax, (centre.real, 0.25), f"{name}: mean {0 if power else 1}")
    show(ax, "Arrows for z and z squared point evenly all round and cancel; those for 1 do not.")


def legendre_triangle() -> None:
    ax = canvas(7.6, 2.3)
    ax.plot([1.5, 5.5, 2.9, 1.5], [0.5, 0.5, 1.9, 0.5], "o-", color=BLUE, linewidth=2)
    arc = 1.5 + 0.5j + 0.5 * np.exp(1j * np.linspace(0, np.pi / 4, 20))
    ax.plot(arc.real, arc.imag, color=GREY)
    label(ax, (2.1, 0.73), r"angle with cosine $\zeta$", GREY, "left")
    label(ax, (3.5, 0.25), "1")
    label(ax, (2.0, 1.35), "$z$")
    label(ax, (4.3, 1.45), r"$\sqrt{1-2\zeta z+z^2}$", RED, "left")
    label(ax, (1.35, 0.5), "origin", align="right")
    label(ax, (5.65, 0.5), "observer", align="left")
    label(ax, (2.9, 2.12), "mass")
    show(ax, "A triangle with the sides 1 and z, whose third side is Legendre's square root.")


def semicircle_of_waves() -> None:
    ax = canvas(7.6, 3.1)
    centre, radius = 3.8 + 0.75j, 2.1
    arc = centre + radius * np.exp(1j * np.linspace(0, np.pi, 100))
    wave = centre + radius * np.exp(1j)
    ax.fill(arc.real, arc.imag, color=BLUE, alpha=0.2)
    ax.plot([0.6, 7.0], [0.75, 0.75], "k", linewidth=1)
    ax.plot([centre.real, wave.real], [0.75, wave.imag], color=GREY)
    ax.plot([wave.real] * 2, [0.75, wave.imag], "o-", color=RED, linewidth=2)
    label(ax, (4.15, 0.95), r"$\varphi$", GREY)
    label(ax, (5.25, 2.6), r"height $\propto\sin\varphi$", RED, "left")
    label(ax, (wave.real, 0.5), r"$\lambda(\varphi)$", RED)
    label(ax, (3.8, 0.5), r"$\beta$")
    label(ax, (1.7, 0.38), r"$\alpha_1$" "\nthe sawtooth")
    label(ax, (5.9, 0.38), r"$\alpha_0$" "\nthe constant")
    show(ax, "A semicircle from alpha 1 to alpha 0; the wave at angle phi stands at its factor.")


def strip() -> None:
    ax = canvas(7.6, 2.7)
    shade(ax, (1.3, 0.5), (2.6, 1.7), BLUE, 0.13)
    shade(ax, (3.9, 0.5), (3.5, 1.7), AMBER, 0.2)
    ax.hlines([0.5, 2.2], 1.3, 7.4, color=BLUE, linewidth=3)
    ax.plot([1.3, 1.3], [0.5, 2.2], color=RED, linewidth=3)
    ax.plot([3.9] * 5, np.linspace(0.5, 2.2, 7)[1:-1], "ko--", linewidth=1)
    arrow(ax, (3.95, 1.92), (3.95, 0.78), RED, bend=-1.3)
    label(ax, (4.85, 1.35), "heat leaves at one node\nand returns at another", RED, "left")
    label(ax, (1.2, 1.35), "given\nvalues", RED, "right")
    label(ax, (2.6, 1.35), "interior")
    label(ax, (3.9, 2.42), "cold edge, $y=1$", BLUE)
    label(ax, (3.9, 0.27), "cold edge, $y=0$", BLUE)
    show(ax, "A strip with cold edges is cut along a line of nodes, linked through the exterior.")


def soil_layers() -> None:
    ax = canvas(7.6, 2.2)
    scale, left = 2.5, 0.9
    layers = [(0, 0.3, "topsoil", AMBER), (0.3, 1.5, "subsoil", GREEN), (1.5, 2.6, "gravel", GREY)]
    for top, bottom, name, colour in layers:
        shade(ax, (left + scale * top, 0.9), (scale * (bottom - top), 0.7), colour)
        label(ax, (left + scale * (top + min(bottom, 2)) / 2, 1.25), name)
        label(ax, (left + scale * top, 1.8), f"{top} m")
    ax.plot([left + 2 * scale] * 2, [0.6, 1.6], "k--")
    label(ax, (left + 2 * scale, 1.8), "the cut, 2 m")
    label(ax, (6.7, 1.25), "and so on", GREY)
    label(ax, (0.45, 1.25), "air", BLUE)
    measure(ax, left, left + 2 * scale, 0.6, "the mesh")
    show(ax, "The ground laid on its side: air, three layers, and a cut in the third at 2 m.")
