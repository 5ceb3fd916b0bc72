"""The answer checks, one module a sheet. Reading those modules spoils the exercises.

Students keep filled-in sheets, so an exercise's number, arguments and meaning never change.
"""

import os
import pkgutil
import warnings
from importlib import import_module
from typing import NamedTuple

from IPython.display import display

from .judging import Exercise, Fault, Function, OpenExercise

PASSED, WRONG, NOT_ATTEMPTED = "passed", "wrong", "not attempted"
EXERCISES: dict[str, Exercise | OpenExercise] = {
    name: exercise
    for module in pkgutil.iter_modules(__path__)
    if module.name.startswith("sheet")
    for name, exercise in import_module(f"{__name__}.{module.name}").EXERCISES.items()
}


class Verdict(NamedTuple):
    status: str
    advice: str = ""


def judge(name: str, answer: Function) -> Verdict:
    if name not in EXERCISES:
        raise ValueError(f"there is no exercise {name!r}; their names are strings such as '01.2'")
    if not callable(answer):
        return Verdict(WRONG, "Pass the function itself, without calling it.")
    try:
        # nbgrader counts any text on stderr as a failure, even beside a right answer.
        with warnings.catch_warnings(action="ignore"):
            EXERCISES[name].judge(answer)
    except NotImplementedError:
        return Verdict(NOT_ATTEMPTED)
    except Fault as fault:
        return Verdict(WRONG, str(fault))
    return Verdict(PASSED)


def check(name: str, answer: Function) -> None:
    """Try `answer` on several inputs, and say whether it solves the exercise `name`.

    It raises only under nbgrader, which needs an error to withhold the mark.
    """
    verdict = judge(name, answer)
    text = {
        PASSED: f"✓ Exercise {name}: passed.",
        WRONG: f"✗ Exercise {name}: wrong. {verdict.advice}",
        NOT_ATTEMPTED: f"○ Exercise {name}: not attempted yet.",
    }[verdict.status]
    result = {"exercise": name, **verdict._asdict()}
    display({"text/plain": text}, raw=True, metadata={"dtbc": result})
    if verdict.status != PASSED and os.environ.get("NBGRADER_EXECUTION"):
        raise AssertionError(text)
