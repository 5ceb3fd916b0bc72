"""The kinds of exercise. Each one's `judge` raises a `Fault` unless the answer is right."""

import re
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
from scipy.sparse import issparse

from .attempts import Fault, Trial, attempt
from .bounds import Bound
from .calling import call
from .diagnosis import Change, Pair, pattern, same, tally, where_right
from .inspection import argument_names, borrowed, unused_arguments, uses_sympy
from .reading import as_numbers
from .trials import Case, Function, Inputs, all_cases

__all__ = ["AnyExercise", "Bound", "Choice", "Exercise", "Fault", "OpenExercise", "Proof", "Step"]

# The `forbidden` table of a task that allows nothing from the library.
NO_LIBRARY: dict[str, tuple[str, ...]] = {
    "This code is to be your own: use NumPy, SciPy and your earlier answers.": (
        "dtbc_lib",
        "Problem",
        "Exterior",
        "convolution_kernel",
        "legendre_kernel",
        "modified_legendre",
        "cell_entries",
    )
}
_NOT_FINITE = "It returns NaN or infinity. Look for a division by zero."
_ALSO_WRONG = "It is also wrong for inputs on which that does not happen."


@dataclass(frozen=True)
class Exercise:
    """An answer that must give the same values as `right`, on the `inputs` and the `edges`.

    A `symbolic` answer is called with SymPy symbols in place of floats, and its value is
    compared, not its form. Three tables are keyed by the advice that a student gets:
    `mistakes` holds functions that make a usual mistake, `properties` holds tests
    `holds(result, *inputs)` that a right result passes, and `forbidden` holds the library names
    that the task rules out. For a program that is to be mended, `faults` maps each keyword of
    `right` that switches a fault on to its advice. With `spares_inputs`, it may change no argument.
    `last_cases` holds, by their advice, cases that defeat a shortcut; they are tried when all the
    others pass. `remarks` holds cases in the same way, but an answer that fails one still passes.
    If the result is `reused` by a later answer, an awkward form of it gets a remark too.
    """

    inputs: Inputs
    right: Function
    mistakes: dict[str, Function] = field(default_factory=dict)
    tol: float = 1e-8
    symbolic: bool = False
    edges: list[Case] = field(default_factory=list)
    properties: dict[str, Function] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    forbidden: dict[str, tuple[str, ...]] = field(default_factory=dict)
    spares_inputs: bool = False
    last_cases: dict[str, Case] = field(default_factory=dict)
    remarks: dict[str, Case] = field(default_factory=dict)
    bound: Bound | None = None
    reused: bool = False

    def cases(self) -> list[Case]:
        return all_cases(self.inputs, self.edges)

    def names(self) -> list[str]:
        return argument_names(self.right)[: len(self.cases()[0])]

    def judge(self, answer: Function) -> None:
        _enforce(self.forbidden, answer)
        examine = partial(self.examine, answer)
        attempt(answer, self.cases(), self.names(), examine, symbolic=self.symbolic)
        if self.spares_inputs:
            _require_inputs_spared(answer, self.cases()[0])

    def examine(self, answer: Function, trials: list[Trial]) -> None:
        results = [self._numbers_or_none(trial) for trial in trials]
        expected = [_value(self.right, trial.case) for trial in trials]
        names = argument_names(answer)
        pairs = [
            Pair(got, right, dict(zip(names, trial.case, strict=False)))
            for got, right, trial in zip(results, expected, trials, strict=True)
        ]
        failing = [
            (trial, pair)
            for trial, pair in zip(trials, pairs, strict=True)
            if pair.got is None or not same(pair.got, pair.right, self.tol)
        ]
        if not failing:
            return self._try_last_cases(trials[0])
        self._name_a_known_mistake(trials, pairs, failing)
        self._name_a_malformed_result(failing)
        broken, (trial, pair) = self._broken_property(failing)
        general = (
            pattern(pairs, self.tol)
            or _ignored_input(answer, trial)
            or where_right(pairs, self.tol, partial(self._passes_changed, trials))
        )
        advice = f"{broken} {general}".strip() or tally(pairs, pair, self.tol)
        raise Fault(advice, trial)

    def _try_last_cases(self, passed: Trial) -> None:
        for advice, case in self.last_cases.items():
            trial = passed.on(case)
            if not same(trial.numbers(self.bound), _value(self.right, case), self.tol):
                raise Fault(advice, trial)

    def _passes_changed(self, trials: list[Trial], place: int, change: Change) -> bool:
        for trial in trials:
            case = (*trial.case[:place], change(trial.case[place]), *trial.case[place + 1 :])
            got = self._numbers_or_none(trial.on(case))
            if got is None or not self._could_come_from(self.right, case, got):
                return False
        return True

    def _numbers_or_none(self, trial: Trial) -> Any:
        try:
            return trial.numbers(self.bound)
        except Fault:
            return None

    def _name_a_malformed_result(self, failing: list[tuple[Trial, Pair]]) -> None:
        # A wrong formula may break down on an edge case, and guarding against that would not help.
        is_also_wrong = any(_is_finite(pair.got) for _, pair in failing)
        also = f"\n  {_ALSO_WRONG}" if is_also_wrong else ""
        for trial, pair in failing:
            try:
                got = trial.numbers(self.bound)
            except Fault as crash:
                raise Fault(f"{crash}{also}", trial) from None
            if got.shape != pair.right.shape:
                needed = _shape(pair.right)
                raise Fault(f"It returns {_shape(got)}; the task needs {needed}.", trial)
            if not _is_finite(got):
                raise Fault(f"{_NOT_FINITE}{also}", trial)

    def known_mistakes(self) -> Iterator[tuple[str, Function]]:
        """Each listed mistake, and the faulty program with each subset of its faults left in."""
        total = len(self.faults)
        for count in range(1, total + 1):
            for left in combinations(self.faults, count):
                program = partial(self.right, **dict.fromkeys(left, True))
                yield f"{_progress(total - count, total)} {self.faults[left[0]]}".strip(), program
        yield from self.mistakes.items()

    def _name_a_known_mistake(
        self, trials: list[Trial], pairs: list[Pair], failing: list[tuple[Trial, Pair]]
    ) -> None:
        # A mistake may well crash on an edge case; it is known by the other trials.
        telling = [trial for trial, pair in failing if _is_finite(pair.got)]
        ran = [(t.case, p.got) for t, p in zip(trials, pairs, strict=True) if _is_finite(p.got)]
        if not telling or 2 * len(ran) < len(trials):
            return
        for advice, mistake in self.known_mistakes():
            if all(self._could_come_from(mistake, case, got) for case, got in ran):
                raise Fault(advice, telling[0])

    def _could_come_from(self, program: Function, case: Case, got: Any) -> bool:
        try:
            return same(got, _value(program, case), self.tol)
        except (ArithmeticError, LookupError, ValueError):
            return False

    def _broken_property(self, failing: list[tuple[Trial, Pair]]) -> tuple[str, tuple[Trial, Pair]]:
        """The first property that fails, if any, and the smallest trial that shows it."""
        for advice, holds in self.properties.items():
            for trial, pair in failing:
                if not holds(self.in_right_form(pair.got, trial.case), *trial.case):
                    return advice, (trial, pair)
        return "", failing[0]

    def remark(self, answer: Function) -> str:
        """On an answer that passed."""
        for advice, case in self.remarks.items():
            if not self._passes(answer, case):
                return advice
        return self._remark_on_the_form(answer) if self.reused else ""

    def _passes(self, answer: Function, case: Case) -> bool:
        try:
            replace(self, inputs=[case], edges=[], last_cases={}).judge(answer)
        except Fault:
            return False
        return True

    def _remark_on_the_form(self, answer: Function) -> str:
        case = self.cases()[-1]
        result, shape = call(answer, case).result, np.shape(self.right(*deepcopy(case)))
        if isinstance(result, list) and all(isinstance(value, float) for value in result):
            return ""
        if type(result) is np.ndarray and result.shape == shape and result.dtype == float:
            return ""
        mend = ", from .toarray()" if issparse(result) else ""
        return (
            "But a later exercise calls this function, and may fail unless it returns a plain "
            f"{len(shape)}D NumPy array of floats{mend}."
        )

    def in_right_form(self, got: Any, case: Case) -> Any:
        right = np.asarray(self.right(*deepcopy(case)))
        return (got if np.iscomplexobj(right) else got.real).reshape(right.shape)


@dataclass(frozen=True)
class OpenExercise:
    """An exercise with many right answers; `inspect(result, *inputs)` raises a `Fault`."""

    inputs: Inputs
    inspect: Function
    edges: list[Case] = field(default_factory=list)
    forbidden: dict[str, tuple[str, ...]] = field(default_factory=dict)

    def cases(self) -> list[Case]:
        return all_cases(self.inputs, self.edges)

    def names(self) -> list[str]:
        return argument_names(self.inspect)[1:]

    def judge(self, answer: Function) -> None:
        _enforce(self.forbidden, answer)
        attempt(answer, self.cases(), self.names(), self._examine, symbolic=False)

    def _examine(self, trials: list[Trial]) -> None:
        for trial in trials:
            result = trial.numbers()
            if not _is_finite(result) or not same(result.real, result, 1e-12):
                raise Fault("It must return real, finite numbers.", trial)
            try:
                self.inspect(result.real, *trial.case)
            except Fault as fault:
                raise Fault(str(fault), trial) from None


@dataclass(frozen=True)
class Step:
    """One step of a proof. Its functions take all the arguments of the answer."""

    title: str
    right: Function
    mistakes: dict[str, Function] = field(default_factory=dict)
    bound: Bound | None = None
    properties: dict[str, Function] = field(default_factory=dict)


@dataclass(frozen=True)
class Proof:
    """An answer that returns a list, with one result for each step of a guided proof or task."""

    inputs: Inputs
    steps: list[Step]
    edges: list[Case] = field(default_factory=list)
    tol: float = 1e-8
    symbolic: bool = True

    def cases(self) -> list[Case]:
        return all_cases(self.inputs, self.edges)

    def names(self) -> list[str]:
        return argument_names(self.steps[0].right)

    def judge(self, answer: Function) -> None:
        examine = partial(self._examine, answer)
        attempt(answer, self.cases(), self.names(), examine, symbolic=self.symbolic)

    def part(self, step: Step) -> Exercise:
        return Exercise(
            self.inputs,
            step.right,
            step.mistakes,
            self.tol,
            edges=self.edges,
            properties=step.properties,
            bound=step.bound,
        )

    def _examine(self, answer: Function, trials: list[Trial]) -> None:
        given = min(self._steps_given(trial) for trial in trials)
        for index, step in enumerate(self.steps):
            so_far, name = _steps_right(index), f"Step {index + 1} ({step.title})"
            if index == given:
                raise Fault(f"{so_far}{name} is missing: add it to the list.")
            try:
                self.part(step).examine(answer, [trial.at_step(index) for trial in trials])
            except Fault as fault:
                raise Fault(
                    f"{so_far}{name} is the first wrong one. {fault}", fault.trial
                ) from None

    def _steps_given(self, trial: Trial) -> int:
        """How many steps an answer has reached; None or ... may stand for the rest."""
        parts = trial.parts()
        if not (isinstance(parts, list) or np.ndim(parts)) or len(parts) > len(self.steps):
            raise Fault(f"Return a list of the {len(self.steps)} steps, or the first few.", trial)
        gaps = [index for index, part in enumerate(parts) if part is None or part is ...]
        return min([*gaps, len(parts)])


@dataclass(frozen=True)
class Choice:
    """A question answered by a letter; `wrong` says what is amiss with each of the others."""

    right: str
    wrong: dict[str, str]

    def judge(self, answer: Function) -> None:
        made = call(answer, ())
        letters = sorted([self.right, *self.wrong])
        how = f'Return one letter from "{letters[0]}" to "{letters[-1]}", in quotation marks.'
        if made.crash:
            raise Fault(f"{how} {made.crash}")
        chosen = re.sub(r"[\s().]", "", made.result).lower() if isinstance(made.result, str) else ""
        if chosen not in letters:
            raise Fault(f"{how} It returned {made.result!r:.60}.")
        if chosen != self.right:
            raise Fault(f"Not ({chosen}). {self.wrong[chosen]}")


AnyExercise = Exercise | OpenExercise | Proof | Choice


def _enforce(forbidden: dict[str, tuple[str, ...]], answer: Function) -> None:
    used = borrowed(answer)
    for rule, names in forbidden.items():
        for name in names:
            if name in used:
                raise Fault(f"It uses {name}. {rule}")


def _value(function: Function, case: Case) -> Any:
    return as_numbers(np.asarray(function(*deepcopy(case))), {})


def _is_finite(result: Any) -> bool:
    return result is not None and bool(np.isfinite(result).all())


def _shape(array: Any) -> str:
    return f"shape {array.shape}" if array.ndim else "one number"


def _ignored_input(answer: Function, trial: Trial) -> str:
    """Silent for a proof, whose steps need not use every input, and for the student's symbols."""
    needed = argument_names(answer)[: len(trial.case)]
    unused = [name for name in unused_arguments(answer) if name in needed]
    if not unused or trial.step is not None or uses_sympy(answer):
        return ""
    return f"It never uses {' or '.join(unused)}."


def _progress(mended: int, total: int) -> str:
    if total == 1:
        return "The fault is still there."
    if mended == 0:
        return f"None of the {total} faults is mended yet."
    return f"{mended} of the {total} faults {'is' if mended == 1 else 'are'} mended."


def _steps_right(count: int) -> str:
    return {0: "", 1: "Step 1 is right. ", 2: "Steps 1 and 2 are right. "}.get(
        count, f"Steps 1 to {count} are right. "
    )


def _require_inputs_spared(answer: Function, case: Case) -> None:
    given = deepcopy(case)
    call(lambda: answer(*given), ())  # `call` would hand the answer copies of its own
    for name, before, after in zip(argument_names(answer), case, given, strict=False):
        if not np.array_equal(before, after):
            raise Fault(f"The result is right, but it changes {name} itself. Work on a copy.")
