"""Write out the call that an answer failed on, so that the student can repeat it."""

from typing import Any

import numpy as np

from .attempts import Trial
from .inspection import argument_names
from .trials import Function

LONGEST = 12  # entries of an array that are shown in full


def failing_call(exercise: str, answer: Function, trial: Trial) -> str:
    made, names = trial.call, argument_names(answer)[: len(trial.case)]
    if len(names) < len(trial.case):
        given, targets = [_short(value) for value in trial.case], "inputs"
    else:
        given = [f"{name}={_short(value)}" for name, value in zip(names, trial.case, strict=True)]
        targets = ", ".join(names) if len(names) > 1 else f"({names[0]},)"
    function = getattr(answer, "__name__", "answer")
    lines = [f"Smallest failing call:  {function}({', '.join(given)})"]
    if any(a is not b for a, b in zip(made.arguments, trial.case, strict=True)):
        lines[0] += ", with symbols standing for the floats"
    if not made.crash:
        lines.append(f"It returned:  {_short(made.result)}")
    if isinstance(made.result, dict) and len(made.result) > 1:
        lines.append("The values of a dictionary are read in that order.")
    if printed := made.printed.strip().splitlines():
        lines.append("It printed:  " + "\n    ".join(f"{line:.200}" for line in printed[-8:]))
    lines += [
        "To get these inputs in a cell:",
        "    from dtbc_lib.course import failing_inputs",
        f'    {targets} = failing_inputs("{exercise}")',
    ]
    return "\n".join(f"  {line}" for line in lines)


def _short(value: Any) -> str:
    if isinstance(value, float | complex | np.inexact):
        return f"{value:.6g}"
    if isinstance(value, np.ndarray):
        return _short(value.tolist())
    if isinstance(value, list | tuple):
        return f"[{', '.join(_ends(value))}]"
    text = " ".join((repr(value) if isinstance(value, str) else _text(value)).split())
    return text if len(text) <= 200 else f"{text:.200}..."


def _text(value: Any) -> str:
    try:
        return str(value)
    except ValueError:  # Python refuses to print an integer of thousands of digits
        return "a huge number"


def _ends(items: list[Any] | tuple[Any, ...]) -> list[str]:
    if len(items) <= LONGEST:
        return [_short(item) for item in items]
    return [*_ends(items[:4]), f"... {len(items) - 6} more ...", *_ends(items[-2:])]
