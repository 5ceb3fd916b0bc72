"""The names that unconverted sheet modules import."""

from .kinds import Exercise, Fault, OpenExercise
from .trials import Case, Function, Inputs, Rng, between, uneven

__all__ = ["Exercise", "Fault", "Function", "OpenExercise", "Rng", "among", "between", "uneven"]


def among(*cases: Case) -> Inputs:
    return list(cases)
