"""The trials of every check vary every argument, so that no answer passes by luck."""

import numpy as np
import pytest

from dtbc_lib.course.checks import EXERCISES
from dtbc_lib.course.checks.diagnosis import same
from dtbc_lib.course.checks.inspection import argument_names
from dtbc_lib.course.checks.kinds import Exercise, OpenExercise, Proof
from tests.course.answers import NOTES, defined, of_kind

# The course's symbols for what is never negative. Other names go under `one_sign`.
POSITIVE = {"h", "h_left", "h_right", "tau", "t", "T", "X", "rho", "b", "c", "sigma", "tol"}
POSITIVE |= {"J", "M", "N", "count"}

TRIED = of_kind(Exercise, OpenExercise, Proof)
COMPARED = of_kind(Exercise, Proof)
pytestmark = pytest.mark.filterwarnings("ignore")


def columns(name):
    """The values that each argument takes."""
    exercise = EXERCISES[name]
    return dict(zip(exercise.names(), zip(*exercise.cases(), strict=True), strict=True))


def right_values(exercise, case):
    parts = exercise.steps if isinstance(exercise, Proof) else [exercise]
    return np.hstack([np.ravel(part.right(*case)) for part in parts]).astype(complex)


def is_noticed(exercise, place, change):
    """Whether an answer that is right, but for changing one argument, fails some trial."""
    for case in exercise.cases():
        expected = right_values(exercise, case)
        changed = (*case[:place], change(case[place]), *case[place + 1 :])
        try:
            if not same(right_values(exercise, changed), expected, exercise.tol):
                return True
        except (ArithmeticError, LookupError, ValueError):
            return True
    return False


@pytest.mark.parametrize("name", TRIED)
def test_the_check_and_the_sheet_name_the_arguments_alike(name):
    assert EXERCISES[name].names() == argument_names(defined(name))


@pytest.mark.parametrize("name", TRIED)
def test_there_are_edge_cases_of_the_usual_types(name):
    assert EXERCISES[name].edges
    for argument, values in columns(name).items():
        assert len({isinstance(value, float) for value in values}) == 1, argument


@pytest.mark.parametrize("name", TRIED)
def test_every_argument_varies_in_value_length_and_sign(name):
    notes = NOTES[name]
    for argument, values in columns(name).items():
        assert len({repr(value) for value in values}) >= 3, f"{argument} hardly varies"
        if callable(values[0]) or isinstance(values[0], str):
            continue
        if np.ndim(values[0]) and argument not in notes.get("one_length", []):
            assert len({np.shape(value) for value in values}) > 1, f"{argument} has one length"
        entries = np.hstack([np.ravel(value) for value in values]).real
        if argument not in POSITIVE | set(notes.get("one_sign", [])):
            assert entries.min() < 0 < entries.max(), f"{argument} has one sign"


@pytest.mark.parametrize("name", COMPARED)
def test_an_answer_that_freezes_an_argument_or_drops_its_sign_is_refused(name):
    exercise = EXERCISES[name]
    for place, (argument, values) in enumerate(columns(name).items()):
        assert is_noticed(exercise, place, lambda _, frozen=values[-1]: frozen), argument
        if argument in NOTES[name].get("even", []):
            continue
        if all(isinstance(value, float) for value in values) and min(values) < 0 < max(values):
            assert is_noticed(exercise, place, abs), f"the sign of {argument}"
