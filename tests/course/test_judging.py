"""The engine behind the checks, on answers as students write them."""

import cProfile
import itertools
import logging
import math
import pstats
import sys
import textwrap
import trace
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import nbformat
import numpy as np
import pytest
import sympy as sp

from dtbc_lib.course import failing_inputs
from dtbc_lib.course.checks import EXERCISES, CheckError, clock, judge, passed
from dtbc_lib.course.checks.kinds import Choice, Exercise, Proof, Step
from dtbc_lib.course.checks.trials import between
from tests.course.answers import defined
from tools import refresh

p, q, Y = sp.symbols("p q Y")
plain_z = sp.Symbol("z")
ones = 1 / (1 - plain_z)


def shares(x):
    h = np.diff(x)
    return (np.append(h, 0) + np.append(0, h)) / 2


def squares(z, tau):
    return tau**2 * z * (1 + z) / (1 - z) ** 3


def conditions(left, right):
    return [p + q - 1, q * right - p * left]


def squares_by_differentiation(z, tau, **assumptions):
    own = sp.Symbol("z", **assumptions)
    return tau**2 * z * sp.diff(z * sp.diff(1 / (1 - z), own), own)


def squares_from_another_cell(z, tau):
    return tau**2 * z * sp.diff(z * sp.diff(ones, z), z)


def squares_with_abc(w, tau):
    from sympy.abc import w as own

    return tau**2 * w * sp.diff(w * sp.diff(1 / (1 - w), own), own)


def derived_product_rule(h, dU, dW):
    U, W = sp.symbols("U W")
    quotient = sp.expand((U * W - (U - h * dU) * (W - h * dW)) / h)
    return h * quotient.coeff(h)


def unknowns_out_of_alphabet(a, b):
    previous, following = sp.symbols("previous following")
    return sp.solve([previous + following - 1, following * b - previous * a], [previous, following])


def product_rule_in_own_symbols(h, dU, dW):
    h, dU, dW = sp.symbols("h dU dW", positive=True)
    return -h * dU * dW


@pytest.mark.parametrize(
    "name, answer",
    [
        ("01.3", lambda a, b: sp.Matrix([1 - a / (a + b), 1 / (1 + b / a)])),
        ("01.3", lambda a, b: (b / (a + b), sp.Symbol("h_left") / (sp.Symbol("a") + b))),
        ("01.3", lambda a, b: sp.solve(conditions(a, b), [p, q])),
        ("01.3", lambda a, b: sp.solve(conditions(a, b), [p, q], dict=True)),
        ("01.3", lambda a, b: sp.solve(conditions(a, b), [p, q]).values()),
        ("01.3", lambda a, b: sp.linsolve(conditions(a, b), p, q)),
        ("01.3", lambda a, b: sp.nonlinsolve(conditions(a, b), p, q)),
        ("01.3", lambda a, b: sp.Array([b, a]) / (a + b)),
        ("01.3", lambda a, b: np.array([b, a]) / (a + b)),
        ("01.3", lambda a, b: sp.Dict({p: b / (a + b), q: a / (a + b)})),
        ("01.3", lambda a, b: [sp.Eq(p, b / (a + b)), sp.Eq(a / (a + b), q)]),
        ("01.3", lambda a, b: sp.Eq(sp.Matrix([p, q]), sp.Matrix([b, a]) / (a + b))),
        ("01.3", lambda a, b: (width / (a + b) for width in (b, a))),
        ("05.1", lambda z, tau: sp.Eq(sp.Function("Y")(z), squares(z, tau))),
        ("05.1", lambda z, tau: sp.solveset(Y * (1 - z) ** 3 - tau**2 * z * (1 + z), Y)),
        ("05.1", lambda z, tau: sp.solveset(Y - squares(z, tau), Y, sp.Reals)),
        ("01.3", unknowns_out_of_alphabet),
        ("05.1", squares_by_differentiation),
        ("05.1", lambda z, tau: squares_by_differentiation(z, tau, positive=True)),
        ("05.1", squares_from_another_cell),
        ("05.1", squares_with_abc),
        ("01.4", derived_product_rule),
        ("01.4", product_rule_in_own_symbols),
        ("01.4", lambda h, dU, dW: sp.diff(-(h**2) * dU * dW / 2, h)),
        ("01.4", lambda h, dU, dW: Fraction(-h * dU * dW)),
        ("01.4", lambda h, dU, dW: Decimal(-h * dU * dW)),
        ("01.1", lambda x: list(np.diff([x[0], *(x[1:] + x[:-1]) / 2, x[-1]]))),
        ("01.1", lambda x: shares(x)[:, None]),
        (
            "01.5",
            lambda J: (
                np.cos(np.pi * np.arange(J + 1)) * np.cos(np.linspace(1, 0, J + 1) * np.pi / 2)
            ),
        ),
    ],
)
def test_other_right_forms_pass(name, answer):
    assert judge(name, answer) == ("passed", "")


@pytest.mark.parametrize(
    "name, answer, advice",
    [
        ("01.1", 3, "function itself"),
        ("01.1", lambda x: None, "returns nothing"),
        ("01.1", lambda x: itertools.count(), "shape"),
        ("01.1", lambda x: x ^ 2, "written with **"),
        ("01.1", lambda: 1, "TypeError"),
        ("01.1", lambda x: x[:2], "shape (2,); the task needs shape (3,)"),
        ("01.1", lambda x: x / 0, "NaN or infinity"),
        ("01.1", lambda x: "width", "must return numbers"),
        ("01.1", lambda x: set(shares(x)), "no order"),
        ("01.1", lambda x: sys.exit(), "exit()"),
        ("01.1", lambda x: 1.1 * shares(x), "add up to the length"),
        ("01.1", lambda x: shares(x)[::-1], "reverse order"),
        ("01.1", lambda x: shares(x).round(1), "rounded"),
        ("01.1", lambda x: shares(x).astype(int), "cut off"),
        ("01.1", lambda x: [*shares(x)[:-1], 0], "Only the last entry"),
        ("01.1", lambda x: math.exp(x), "such as np.exp"),
        ("01.1", lambda x: math.exp(list(x)), "such as np.exp"),
        ("01.1", lambda x: max(x, 0), "np.maximum"),
        ("01.1", lambda x: x if x > 0 else 0, "np.where"),
        ("01.1", lambda x: np.max(x, 0.5), "np.maximum"),
        ("01.1", lambda x: math.sqrt(-x[1]), "something negative"),
        ("01.1", lambda x: list(x) / 2, "np.array"),
        ("01.1", lambda x: x[len(x) / 2], "//"),
        ("01.1", lambda x: x + x[1:], "shape of each"),
        ("01.1", lambda x: x[len(x)], "one less"),
        ("01.1", lambda x: x(0), "* missing"),
        ("01.1", lambda x: eval("diff(x)"), "np. or sp."),
        ("01.1", lambda x: np.exp(x * sp.sqrt(2)), "float()"),
        ("01.1", lambda x: x.__iadd__(1j), "dtype"),
        ("01.3", lambda a, b: [p < a, b], "inequality. Return the formula alone"),
        ("01.3", lambda a, b: [sp.Symbol("p"), b], "depends on p"),
        ("01.3", lambda a, b: sp.Eq(p + q, 1), "not solved"),
        ("01.3", lambda a, b: sp.solve(sp.cos(p) - p * a, p), "raised NotImplementedError"),
        ("01.3", lambda a, b: [np.exp(a), b], "sp.exp"),
        ("01.3", lambda a, b: [math.sqrt(a), b], "SymPy's functions"),
        ("01.3", lambda a, b: [max(a, b), b], "cannot test"),
        ("01.4", lambda h, dU, dW: -h * dU**2, "never uses dW"),
        ("01.4", lambda h, dU, dW: -h * dU * abs(dW), "some of the signs"),
        ("01.4", lambda h, dU, dW: 1 - h * dU * dW, "added constant"),
        ("01.4", lambda h, dU, dW: -h * dU * dW + dU**2, "right for dU = 0"),
        ("05.1", lambda z, dt: squares(z, dt) / dt, "wrong power of dt"),
        ("05.1", lambda z, tau: 2 * squares(z, tau), "constant factor"),
        ("05.1", lambda z, tau: 0 * z, "same value"),
    ],
)
def test_a_broken_answer_gets_a_short_diagnosis(name, answer, advice):
    verdict = judge(name, answer)
    diagnosis = verdict.advice.splitlines()[0]
    assert verdict.status == "wrong" and advice in diagnosis and len(diagnosis) < 200


@pytest.fixture
def verdict_on(monkeypatch):
    def run(exercise, answer):
        monkeypatch.setitem(EXERCISES, "99.1", exercise)
        return judge("99.1", answer)

    return run


@pytest.mark.parametrize(
    "answer, advice",
    [
        (lambda a: [a**2, a**3, a**4, a**5], "too late"),
        (lambda a: [1, a, a**2, a**3], "too early"),
        (lambda a: [0, a**2, a**3, a**4], "Only the first"),
        (lambda a: [a, a**2, 0, a**4], "has index 2"),
        (lambda a: [1 / a, a**-2, a**-3, a**-4], "upside down"),
        (lambda a: [a**2, a**4, a**6, a**8], "square"),
        (lambda a: [a, a**2, a**3, (-a) ** 0.5], "complex"),
    ],
)
def test_a_pattern_in_the_entries_is_named(verdict_on, answer, advice):
    powers = Exercise(between((1.1, 2)), lambda a: a ** np.arange(1, 5))
    assert advice in verdict_on(powers, answer).advice.splitlines()[0]


def test_a_small_error_is_not_called_rounding(verdict_on):
    exercise = Exercise(between((1e3, 1e4)), lambda a: np.log(1 + a))
    assert verdict_on(exercise, lambda a: np.log(a)).advice.startswith(
        "It is right for 0 of 8 inputs. In the call below, the result is too small."
    )


def test_the_smallest_failing_call_is_shown_and_can_be_repeated():
    def weights(nodes):
        print("widths", np.diff(nodes))
        nodes *= 3
        return nodes

    advice = judge("01.1", weights).advice
    assert "weights(nodes=[0, 1, 3])" in advice and "It returned:  [0, 3, 9]" in advice
    assert "It printed:  widths [1. 2.]" in advice and "1.5" not in advice
    scope = {}
    exec("\n".join(line.strip() for line in advice.splitlines()[-2:]), scope)
    assert scope["nodes"].tolist() == [0, 1, 3]
    scope["nodes"][:] = 0
    assert failing_inputs("01.1")[0].tolist() == [0, 1, 3] and not passed("01.1")


def test_a_call_that_passes_is_never_the_one_shown():
    judge("01.1", lambda x: shares(x) if len(x) < 5 else x)
    assert len(failing_inputs("01.1")[0]) == min(
        len(x) for (x,) in EXERCISES["01.1"].cases() if len(x) >= 5
    )


def test_failing_inputs_says_why_it_has_none(monkeypatch):
    monkeypatch.setitem(EXERCISES, "99.2", EXERCISES["01.1"])
    with pytest.raises(ValueError, match="not been checked"):
        failing_inputs("99.2")
    judge("99.2", shares)
    with pytest.raises(ValueError, match="passed"):
        failing_inputs("99.2")
    with pytest.raises(ValueError, match="no exercise"):
        failing_inputs(1.1)
    assert passed("99.2")


def test_a_crash_shows_the_innermost_line_of_the_students_own():
    def helper(x):
        return np.take(x, 99)

    advice = judge("01.1", lambda x: helper(x)).advice
    assert "IndexError" in advice and "in helper:  return np.take(x, 99)" in advice
    assert "(x=[0, 1, 3])" in advice


STUB = "def shares(x):\n    # YOUR CODE HERE\n    raise NotImplementedError()"


@pytest.mark.parametrize(
    "source, status, advice",
    [
        (STUB, "not attempted", ""),
        (STUB.replace("# YOUR CODE HERE", '"""A plan."""'), "not attempted", ""),
        (STUB.replace("# YOUR CODE HERE", "h = x[1:] - x[:-1]"), "wrong", "Delete that line"),
        (STUB.replace("shares", "early") + "\ndef shares(x): return early(x)", "wrong", "early"),
    ],
)
def test_only_the_stub_is_not_attempted(source, status, advice):
    verdict = judge("01.1", defined("01.1", source))
    assert verdict.status == status and advice in verdict.advice


def test_an_answer_below_the_stub_is_told_to_delete_it():
    def at_one_quarter():
        raise NotImplementedError()
        return "b"

    assert "Delete that line" in judge("01.6", at_one_quarter).advice


@pytest.mark.parametrize(
    "source",
    [
        "def negative_energy(J): return np.linalg.eigh(np.eye(J + 1))[1][0]",
        "from scipy.linalg import eigh as f\ndef negative_energy(J): return f(np.eye(J + 1))",
        "def g(A): return np.linalg.eigh(A)\ndef negative_energy(J): return g(np.eye(J + 1))",
        "def negative_energy(J):\n    from numpy.linalg import eigh as f\n    return f(J)",
    ],
)
def test_a_rule_is_enforced_through_aliases_and_helpers(source):
    assert judge("01.5", defined("01.5", source)).advice.startswith("It uses eigh.")


@pytest.mark.parametrize(
    "answer, used",
    [
        (lambda a: np.where(a > 0, a, -a), "a comparison"),
        (lambda a: a if np.signbit(-a) else -a, "a branch"),
        (lambda a: sp.Abs(a), "sympy"),
    ],
)
def test_a_rule_may_forbid_a_construct_or_a_package(verdict_on, answer, used):
    exercise = Exercise(between((-1, 1)), lambda a: abs(a), forbidden={"Do without.": (used,)})
    assert verdict_on(exercise, answer).advice == f"It uses {used}. Do without."
    assert verdict_on(exercise, lambda a: np.sqrt(a * a)).status == "passed"


def test_a_students_own_name_breaks_no_rule():
    source = (
        "def eig(j): return j * (-1) ** j\ndef negative_energy(J): return eig(np.arange(J + 1))"
    )
    assert judge("01.5", defined("01.5", source)).status == "passed"


def test_progress_is_shown_as_faults_are_mended():
    def program(x, b, W, inside=False, share=False):
        h = np.diff(x)
        jump = np.diff(b * np.diff(W) / h) if inside else b[:-1] * np.diff(np.diff(W) / h)
        return jump / ((h[1:] + h[:-1]) / 2 if share else h[:-1])

    def advice(*mended):
        return judge("01.2", lambda x, b, W: program(x, b, W, *mended)).advice

    assert advice(False, False).startswith("None of the 2 faults is mended yet.")
    assert advice(True, False).startswith("1 of the 2 faults is mended. A cell width")
    assert advice(False, True).startswith("1 of the 2 faults is mended. b belongs")
    assert advice(True, True) == ""


@pytest.mark.parametrize(
    "steps, advice",
    [
        (lambda a: [2 * a, a**2, a**3], ""),
        (lambda a: sp.Matrix([2 * a, a**2, a**3]), ""),
        (lambda a: [2 * a, -(a**2), 0], "Step 1 is right. Step 2 (square) is the first wrong one."),
        (lambda a: [a, a**2, a**3], "Step 1 (double) is the first wrong one. Twice, please."),
        (lambda a: [2 * a, a**2], "Steps 1 and 2 are right. Step 3 (cube) is missing"),
        (lambda a: [2 * a, ..., None], "Step 1 is right. Step 2 (square) is missing"),
        (lambda a: a**3, "Return a list of the 3 steps"),
    ],
)
def test_a_proof_names_its_first_wrong_step(verdict_on, steps, advice):
    double = Step("double", lambda a: 2 * a, {"Twice, please.": lambda a: a})
    later = [Step("square", lambda a: a**2), Step("cube", lambda a: a**3)]
    verdict = verdict_on(Proof(between((-2, 2)), [double, *later]), steps)
    assert verdict.advice.startswith(advice) and (verdict.status == "passed") == (not advice)


@pytest.mark.parametrize(
    "answer, advice",
    [
        (lambda: "b", ""),
        (lambda: " (B) ", ""),
        (lambda: "a", "Not (a). Too early."),
        (lambda: "abc", 'Return one letter from "a" to "c"'),
        (lambda: eval("b"), "in quotation marks. It raised NameError"),
    ],
)
def test_a_choice_is_one_letter(verdict_on, answer, advice):
    verdict = verdict_on(Choice("b", {"a": "Too early.", "c": "Too late."}), answer)
    assert advice in verdict.advice and (verdict.status == "passed") == (not advice)


def test_a_broken_check_does_not_blame_the_answer(verdict_on):
    with pytest.raises(CheckError, match="fault in the course"):
        verdict_on(Exercise(between((1, 2)), lambda a: [][1]), lambda a: a)


@pytest.mark.parametrize("loop", ["while True: pass", "while True: print(sp.expand(x[0]))"])
def test_an_endless_loop_is_stopped(monkeypatch, loop):
    monkeypatch.setattr(clock, "CPU_LIMIT", 0.05)
    tracer = sys.gettrace()
    advice = judge("01.1", defined("01.1", f"def shares(x):\n    {loop}")).advice
    assert "endless loop" in advice and "line 2, in shares" in advice
    assert sys.gettrace() is tracer


@pytest.mark.parametrize(
    "body",
    [
        "while True:\n  try: x = x + 1\n  except: pass",
        "while True:\n  try: sp.expand(p + x[0])\n  except: continue",
        "while True:\n  try:\n    while True: pass\n  except BaseException as e: kept.append(e)",
        "while True:\n  try: x = x + 1\n  finally: continue",
        "while True:\n  with suppress(BaseException): x = x + 1",
        "try:\n  while True: pass\nexcept: return x",
    ],
)
def test_an_endless_loop_that_catches_everything_is_stopped(monkeypatch, body):
    monkeypatch.setattr(clock, "CPU_LIMIT", 0.05)
    tracer, scope = sys.gettrace(), {"sp": sp, "p": p, "kept": [], "suppress": suppress}
    exec(f"def shares(x):\n{textwrap.indent(body, '  ')}", scope)
    assert "endless loop" in judge("01.1", scope["shares"]).advice
    assert sys.gettrace() is tracer


def judge_and_go_on(name):
    status = judge(name, defined(name)).status
    conditions(1, 2)  # which the tool must still see
    return status


@pytest.mark.parametrize("name", ["01.3", "14.7"])
def test_a_profiler_changes_no_verdict_and_goes_on_working(name):
    with cProfile.Profile() as profiler:
        assert judge_and_go_on(name) == "passed"
    assert "conditions" in pstats.Stats(profiler).get_stats_profile().func_profiles


@pytest.mark.parametrize("name", ["01.3", "14.7"])
def test_a_tracer_changes_no_verdict_and_goes_on_working(name):
    """Debuggers and coverage use this hook."""
    tracer, previous = trace.Trace(countfuncs=True), sys.gettrace()
    try:
        assert tracer.runfunc(judge_and_go_on, name) == "passed"
    finally:
        sys.settrace(previous)
    assert "conditions" in {function for *_, function in tracer.results().calledfuncs}


def test_a_formula_that_takes_too_long_to_work_out_is_stopped(monkeypatch):
    class Endless(sp.Function):
        def doit(self, **hints):
            while True:
                sp.expand(p)

    monkeypatch.setattr(clock, "CPU_LIMIT", 0.05)
    assert "takes too long" in judge("01.3", lambda a, b: [Endless(a), b]).advice


def test_a_right_answer_may_print_warn_and_log(capsys):
    logger = logging.Logger("student")
    logger.addHandler(logging.StreamHandler(sys.stderr))

    def noisy(x):
        print("half way")
        print("50%", np.float64(1) / 0, file=sys.stderr)
        logger.warning("nearly there")
        return shares(x)

    assert judge("01.1", noisy).status == "passed"
    print("heard again")
    assert capsys.readouterr() == ("heard again\n", "")


def test_in_a_kernel_under_nbgrader(monkeypatch, tmp_path):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    sources = [
        "import sys\nfrom dtbc_lib.course import check",
        "def f(h, dU, dW):\n    exit()\ncheck('01.4', f)",
        "def f(h, dU, dW):\n    print(1, file=sys.stderr)\n    return -h*dU*dW\ncheck('01.4', f)",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(s) for s in sources])
    for cell in notebook.cells:
        cell.metadata.tags = ["raises-exception"]
    refresh.execute(notebook, tmp_path)
    (verdict, error), (last,) = notebook.cells[1].outputs, notebook.cells[2].outputs
    assert "At line 2, in f:  exit()" in verdict.data["text/plain"]
    assert len(error.traceback) == 1 and error.traceback[0].startswith("No mark for exercise 01.4")
    assert last.metadata.dtbc.status == "passed"
