"""Discrete transparent boundary conditions for `rho u_t - (b u_x)_x + c u = f`.

The names in `__all__` are the public interface. The modules behind them are for reading.

**The paper's method** is in these, best read in this order:

    mesh, scheme, tridiagonal     the operators and the rows of a step      lessons 01, 02
    roots, kernel                 the exterior, and its kernel              05, 06
    problem, discrete             the data, and their values on a mesh      07
    closure, boundaries           how an end takes part in a step           07
    solver, solution              the time loop, and its result             07

Its theory is in `energy`, `bounds` and `dissipativity` (03, 04), and its examples in `exact` (08).

**A student may ignore the rest.** `modal` (10), `adaptive` (13), `at_once` (15) and `network` (16)
go past the paper. `guards` and `doubts` only warn, and change no number. `_input` reads what people
type, and `course` serves the notebooks.
"""

from . import exact
from .adaptive import solve_adaptive
from .at_once import solve_at_once
from .boundaries import Convolution, Dirichlet, Neumann, Robin, Transparent
from .bounds import Bound, first_bound, second_bound
from .dissipativity import worst_cases
from .doubts import AccuracyWarning
from .energy import Balance, exterior_energy, first_energy, second_energy
from .kernel import convolution_kernel, legendre_kernel, modified_legendre
from .mesh import Mesh
from .modal import ModalTransparent
from .network import exterior_network
from .problem import Problem
from .roots import Exterior, zhukovskii, zhukovskii_roots
from .scheme import step_limit
from .solution import Solution
from .solver import solve

__all__ = [  # noqa: RUF022 (in the order of the lessons)
    "Mesh", "step_limit",
    "Balance", "first_energy", "second_energy", "exterior_energy",
    "Bound", "first_bound", "second_bound", "worst_cases",
    "Exterior", "zhukovskii", "zhukovskii_roots",
    "convolution_kernel", "legendre_kernel", "modified_legendre",
    "Problem", "solve", "Solution", "AccuracyWarning", "exact",
    "Dirichlet", "Neumann", "Robin", "Convolution", "Transparent", "ModalTransparent",
    "solve_adaptive", "solve_at_once", "exterior_network",
]  # fmt: skip
