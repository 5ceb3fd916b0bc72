"""Whatever advice calls right in a wrong answer is right, also on inputs that no check uses."""

import ast
import random
import re
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp

from dtbc_lib.course.checks import EXERCISES, clock, judge
from dtbc_lib.course.checks.calling import copied
from dtbc_lib.course.checks.kinds import Exercise, Fault, Proof
from dtbc_lib.course.checks.reading import as_numbers, unpack
from tests.course.answers import NOTES, defined, of_kind, parts, worked

pytestmark = pytest.mark.filterwarnings("ignore")

SWAPS = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult}
CLAIMS = {}


class Attempt:
    """A wrong answer, with fresh inputs to try it on."""

    def __init__(self, exercise, answer):
        self.exercise, self.answer, self.step = exercise, answer, None
        rng, draw = np.random.default_rng(7), exercise.inputs
        self.cases = exercise.cases() if isinstance(draw, list) else [draw(rng) for _ in range(3)]

    def results(self, **changes):
        """What it gives, what it should give, and the inputs by name, in each case."""
        part = self.exercise if self.step is None else self.exercise.steps[self.step]
        for case in self.cases:
            given = dict(zip(self.exercise.names(), case, strict=True))
            given |= {name: change(given[name]) for name, change in changes.items()}
            arguments = copied(tuple(given.values()))
            if self.exercise.symbolic:
                arguments = [sp.Symbol(name, real=True) for name in given]
            got = unpack(self.answer(*arguments), given)
            got = as_numbers(got if self.step is None else got[self.step], given)
            right = np.squeeze(part.right(*copied(tuple(given.values()))))
            yield np.atleast_1d(got), np.atleast_1d(right), given

    def agree(self, got, right):
        tol = 10 * self.exercise.tol
        return np.allclose(got, right, rtol=tol, atol=tol * np.abs(right).max(initial=0) + 1e-12)

    def is_right(self, entries=slice(None), **changes):
        return all(self.agree(a[entries], b[entries]) for a, b, _ in self.results(**changes))

    def always(self, holds):
        return all(holds(got, right, **given) for got, right, given in self.results())


def claim(pattern):
    return lambda test: CLAIMS.setdefault(pattern, test)


# What the engine says.


@claim(r"(?:right|, and) for (\w+) = 0(?=:|,| only)")
def right_at_zero(attempt, name):
    return attempt.is_right(**{name: lambda value: 0 * value})


@claim(r"right unless (\w+) is negative")
def right_if_positive(attempt, name):
    return attempt.is_right(**{name: abs})


@claim(r"Steps? (?:1 and |1 to )?(\d) (?:is|are) right")
def steps_are_right(attempt, count):
    earlier = Attempt(attempt.exercise, attempt.answer)
    return all(earlier.is_right() for earlier.step in range(int(count)))


@claim(r"Only the (first|last|first and last) entr\w+ (?:is|are) wrong")
def other_entries_are_right(attempt, ends):
    return attempt.is_right(slice(int("first" in ends), -1 if "last" in ends else None))


@claim(r"has index (\d+); those before it are right")
def first_entries_are_right(attempt, count):
    return attempt.is_right(slice(int(count)))


@claim(r"sizes? (?:is|are) right")
def sizes_are_right(attempt):
    return attempt.always(lambda got, right, **_: attempt.agree(abs(got), abs(right)))


@claim(r"values are right, but .*?(reverse|early|late)")
def values_are_misplaced(attempt, how):
    ours, theirs = {
        "reverse": np.s_[::-1, :],
        "early": np.s_[1:, :-1],
        "late": np.s_[:-1, 1:],
    }[how]
    return attempt.always(lambda got, right, **_: attempt.agree(got[ours], right[theirs]))


# What the sheets say.


@claim(r"interior is right\. Which node")
def all_but_the_wall_is_right(attempt):
    return attempt.is_right(slice(-1))


@claim(r"^(?:w\[0\]|p) is right")
def first_part_is_right(attempt):
    return attempt.is_right(slice(1))


@claim(r"p starts right")
def first_polynomials_are_right(attempt):
    return attempt.is_right(np.s_[0, :2])


@claim(r"last unknown is right")
def last_unknown_is_right(attempt):
    return attempt.is_right(slice(-1, None))


@claim(r"storage is right")
def right_without_loss(attempt):
    return right_at_zero(attempt, "k")


@claim(r"Node 0 and the interior rows are right")
def error_obeys_the_rows(attempt):
    def holds(got, right, new, **_):
        return attempt.agree(got[0], right[0]) and attempt.agree(new[1:-1] @ got, new[1:-1] @ right)

    return attempt.always(holds)


@claim(r"interior is right, but the end reflects")
def run_obeys_the_rows(attempt):
    matrix = defined("07.7")

    def holds(U, _, x, rho, b, c, tau, sigma, theta, **__):
        new, old = (matrix(x, rho, b, c, tau, w, theta)[:, 1:-1] for w in (sigma, sigma - 1))
        return attempt.agree(U[1:] @ new, U[:-1] @ old)

    return attempt.always(holds)


@claim(r"shape is right")
def right_but_for_a_factor(attempt):
    factors = [got / right for got, right, _ in attempt.results()]
    return attempt.agree(factors, factors[0])


@claim(r"has the right end values")
def right_at_the_end(attempt):
    return right_at_zero(attempt, "x")


@claim(r"whole of r, and it is right")
def leading_term_is_right(attempt):
    results = attempt.results(h=lambda h: h / 1000)
    return all(abs(got / right - 1) < 1e-5 for got, right, _ in results)


@claim(r"waves are right")
def commutes_with_the_right_matrix(attempt):
    return attempt.always(lambda got, right, **_: attempt.agree(got @ right, right @ got))


@claim(r"is within 1%")
def within_a_hundredth(attempt):
    return attempt.always(
        lambda got, right, **_: all(abs(got / right - 1) < 0.02)
    )  # on other inputs


def mutants(source):
    """The source with one operator or one number changed, in every possible way."""
    for place, original in enumerate(ast.walk(ast.parse(source))):
        is_operation = (
            isinstance(original, ast.BinOp | ast.AugAssign) and type(original.op) in SWAPS
        )
        if is_operation or (isinstance(original, ast.Constant) and original.value in (0, 1, 2)):
            tree = ast.parse(source)
            node = list(ast.walk(tree))[place]
            if is_operation:
                node.op = SWAPS[type(node.op)]()
            else:
                node.value += 1
            yield ast.unparse(tree)


def false_claims(exercise, answer):
    try:
        with np.errstate(all="ignore"):
            exercise.judge(answer)
    except Fault as fault:
        attempt = Attempt(exercise, answer)
        attempt.step = fault.trial.step if fault.trial else None
        for pattern, holds in CLAIMS.items():
            for found in re.finditer(pattern, str(fault)):
                if not holds(attempt, *found.groups()):
                    yield found[0]


@pytest.mark.parametrize("name", of_kind(Exercise, Proof))
def test_advice_on_slips_and_known_mistakes_is_true(name):
    for piece, slip, _ in NOTES[name]["slips"]:
        answer = defined(name, worked(name).replace(piece, slip))
        assert not list(false_claims(EXERCISES[name], answer)), slip
    for part in parts(name):
        for advice, mistake in part.known_mistakes():
            if any(re.search(pattern, advice) for pattern in CLAIMS):
                assert not list(false_claims(replace(part, symbolic=False), mistake)), advice


@pytest.mark.slow
@pytest.mark.parametrize("name", of_kind(Exercise, Proof))
def test_advice_on_random_slips_is_true(name, monkeypatch):
    monkeypatch.setattr(clock, "CPU_LIMIT", 1)
    sources = list(mutants(worked(name)))
    for source in random.Random(name).sample(sources, min(4, len(sources))):
        assert not list(false_claims(EXERCISES[name], defined(name, source))), source


@pytest.mark.parametrize("name", of_kind(Exercise, Proof))
def test_every_sentence_that_calls_part_of_an_answer_right_is_put_to_the_test(name):
    for part in parts(name):
        for advice in [*dict(part.known_mistakes()), *part.properties]:
            about_the_answer = advice.replace("the student's argument is right", "")
            if re.search(r"\b(is|are) (right|correct|within)\b", about_the_answer):
                assert any(re.search(pattern, advice) for pattern in CLAIMS), advice


def test_a_false_claim_is_caught():
    boast = {"That is right for a = 0 only.": lambda a: a + 1}
    exercise = Exercise([(1.0,), (2.0,)], lambda a: a, boast)
    assert list(false_claims(exercise, lambda a: a + 1)) == ["right for a = 0"]


@pytest.mark.parametrize(
    "answer, advice",
    [
        (lambda a, b: a + b + a * b, "It is right for a = 0, and for b = 0:"),
        (lambda a, b: a + b + a, "It is right for a = 0:"),
        (lambda a, b: a + b + a * (b - 2) + (b - 1) * (b - 2), "It is right for 1 of"),
        (lambda a, b: a + abs(b), "It is right unless b is negative."),
        (lambda a, b: a + b if a < 4 else 0, "It is right for a = 0:"),
    ],
)
def test_what_an_edge_case_suggests_is_tried_before_it_is_said(answer, advice):
    cases = [(0.0, 1.0), (3.0, 0.0), (1.0, 0.5), (2.0, 1.5), (5.0, -3.0)]
    with pytest.raises(Fault) as caught:
        Exercise(cases, lambda a, b: a + b).judge(answer)
    assert str(caught.value).startswith(advice)


@pytest.mark.parametrize(
    "answer, breakdown, also_wrong",
    [
        (lambda a: 1 / a, "ZeroDivisionError", True),
        (lambda a: np.divide(1, a), "NaN or infinity", True),
        (lambda a: a * a / a, "ZeroDivisionError", False),
        (lambda a: np.divide(a * a, a), "NaN or infinity", False),
        (lambda a: a / 0, "ZeroDivisionError", False),
    ],
)
def test_a_breakdown_on_an_edge_case_does_not_hide_a_wrong_formula(answer, breakdown, also_wrong):
    with pytest.raises(Fault, match=breakdown) as caught:
        Exercise([(0.0,), (2.0,), (3.0,)], lambda a: a).judge(answer)
    assert ("also wrong" in str(caught.value)) == also_wrong


@pytest.mark.parametrize("name", ["00.8", "00.10"])
@pytest.mark.parametrize(
    "slip", ["U[1:, 0] = g[1:]", "U[:, 0] = g; U[0] = g[0]", "U[:, 0] = g; assert g[0] == 0"]
)
def test_a_solver_that_needs_a_cold_heater_on_level_0_passes_with_a_remark(name, slip):
    status, remark = judge(name, defined(name, worked(name).replace("U[:, 0] = g", slip)))
    assert status == "passed" and "U[0, 0]" in remark


PADDED_RUNS = {
    "array": """
    U = np.zeros((M + 1, len(u0) + 2 * extra))
    U[:2, extra:-extra] = u0, u1
    for m in range(2, M + 1):
        old = U[m - 1]
        U[m, 1:-1] = 2 * old[1:-1] - U[m - 2, 1:-1] + C2 * (old[2:] - 2 * old[1:-1] + old[:-2])
    U = U[:, extra:-extra]
    return [weights, U]
    """,
    "two levels": """
    older, old, U = np.pad(u0, extra), np.pad(u1, extra), [u0, u1]
    for m in range(2, M + 1):
        older, old = old, 2 * old - older + C2 * np.convolve(old, [1, -2, 1], "same")
        U.append(old[extra:-extra].copy())
    return weights, U
    """,
    "lists in a helper": """
    def step(older, old):
        around = zip(older, [0, *old], old, [*old[1:], 0])
        return [2 * b - o + C2 * (a - 2 * b + c) for o, a, b, c in around]

    U = [[0] * extra + list(u) + [0] * extra for u in (u0, u1)]
    while len(U) <= M:
        U.append(step(*U[-2:]))
    return weights, [level[extra:-extra] for level in U]
    """,
}


@pytest.mark.parametrize("extra", ["M", "M // 2", "300"])
@pytest.mark.parametrize("form", PADDED_RUNS)
def test_the_right_levels_of_a_padded_string_are_refused(form, extra):
    weights, _ = worked("14.7").split("    U = np.zeros")
    source = f"{weights}    extra, C2 = {extra}, courant**2{PADDED_RUNS[form]}"
    verdict = judge("14.7", defined("14.7", source))
    assert verdict.status == "wrong" and "runs on a longer mesh" in verdict.advice
