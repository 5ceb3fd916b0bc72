"""The answer checks: what they accept, what they reject, and what they say."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

from dtbc_lib import modified_legendre
from dtbc_lib.course.checks import EXERCISES, judge
from dtbc_lib.course.checks.judging import Exercise, Fault
from tests.paths import SOLUTIONS
from tools import sheets

SLIPS = tomllib.loads(Path(__file__).with_name("wrong_answers.toml").read_text(encoding="utf-8"))


def verdict_on_solution(name, right="", wrong=""):
    cells = {cell.id: cell.source for cell in sheets.read(SOLUTIONS[int(name[:2])]).cells}
    answer, verdicts = cells[f"answer-{name[3:]}"], []
    assert right in answer
    scope = {}
    exec(cells["setup"], scope)
    scope["check"] = lambda *given: verdicts.append(judge(*given))
    exec(answer.replace(right, wrong) + "\n" + cells[f"check-{name[3:]}"], scope)
    return verdicts[0]


def test_the_sheets_and_the_checks_list_the_same_exercises():
    listed = [sheets.read(path).metadata.dtbc.exercises for path in SOLUTIONS]
    assert [name for names in listed for name in names] == list(EXERCISES)
    assert min(map(len, listed)) >= 5


@pytest.mark.parametrize("name", EXERCISES)
def test_the_solution_passes_and_a_slip_in_it_gets_advice(name):
    right, wrong, advice = SLIPS[name]
    assert verdict_on_solution(name).status == "passed"
    verdict = verdict_on_solution(name, right, wrong)
    assert verdict.status == "wrong" and advice in verdict.advice


@pytest.mark.parametrize("name", EXERCISES)
def test_a_constant_is_never_accepted(name):
    assert judge(name, lambda *given: 0).status == "wrong"


@pytest.mark.parametrize("name", [n for n, e in EXERCISES.items() if isinstance(e, Exercise)])
def test_each_known_mistake_gets_its_own_advice(name):
    exercise = EXERCISES[name]
    numeric = Exercise(exercise.inputs, exercise.right, exercise.mistakes, exercise.tol)
    for advice, mistake in exercise.mistakes.items():
        with pytest.raises(Fault) as caught:
            numeric.judge(mistake)
        assert str(caught.value) == advice


@pytest.mark.parametrize(
    "name, answer",
    [
        ("01.3", lambda a, b: sp.Matrix([1 - a / (a + b), 1 / (1 + b / a)])),
        ("01.3", lambda a, b: (b / (a + b), sp.Symbol("h_left") / (sp.Symbol("h_left") + b))),
        ("00.1", lambda X, T, a, new: sp.sqrt(X**2 * a * new / T)),
        ("01.1", lambda x: list(np.diff([x[0], *(x[1:] + x[:-1]) / 2, x[-1]]))),
        ("03.3", lambda sigma: np.array([0, 1, -1, 1, -9])),
    ],
)
def test_other_correct_forms_pass(name, answer):
    assert judge(name, answer).status == "passed"


@pytest.mark.parametrize(
    "name, answer, advice",
    [
        ("01.1", lambda x: None, "returns nothing"),
        ("01.1", lambda x: x[99], "IndexError"),
        ("01.1", lambda x: x[:2], "shape"),
        ("01.1", lambda x: x / 0, "NaN or infinity"),
        ("01.1", lambda x: "h", "must return numbers"),
        ("03.3", lambda sigma: [0, 1, -1], "sigma = 0.50"),
        ("01.1", 3, "function itself"),
        ("05.1", lambda z, tau: tau * z * (1 + z) / (1 - z) ** 3, "wrong power of tau"),
        ("05.1", lambda z, tau: 2 * tau**2 * z * (1 + z) / (1 - z) ** 3, "constant factor"),
        ("07.2", lambda x, r, b, dt, n: dt * EXERCISES["07.2"].right(x, r, b, dt, n), "of dt."),
        ("06.5", max, "0 of 8"),
        ("05.1", lambda z, tau: 0 * z, "0 of 8"),
        ("06.1", lambda alpha, beta: [beta, (5 * beta**2 + alpha) / 4], "has index 1"),
        ("06.1", lambda alpha, beta: [alpha, (5 * beta**2 - alpha) / 4], "Only the first"),
        ("06.3", lambda n, a, b, scale: -modified_legendre(n + 1, a, b)[1:] / scale, "too late"),
        ("06.3", lambda n, a, b, s: [0, *(-modified_legendre(n - 1, a, b) / s)], "too early"),
        ("01.3", lambda a, b: [sp.Symbol("p"), b], "depends on p"),
    ],
)
def test_broken_answers_get_a_short_message(name, answer, advice):
    verdict = judge(name, answer)
    assert verdict.status == "wrong" and advice in verdict.advice and len(verdict.advice) < 120
