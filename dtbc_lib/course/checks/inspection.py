"""What can be told about a student's function without calling it."""

import ast
import dis
import inspect
import textwrap
from collections.abc import Iterator
from functools import lru_cache, partial
from types import CodeType, FunctionType, ModuleType
from typing import Any

from .trials import Function


def plain_function(answer: Function) -> FunctionType | None:
    """The function under any decorators, if it was written in Python."""
    inner = inspect.unwrap(answer.func if isinstance(answer, partial) else answer)
    return inner if isinstance(inner, FunctionType) else None


def home(answer: Function) -> dict[str, Any] | None:
    """The namespace that the answer shares with the rest of the student's code."""
    function = plain_function(answer)
    return function.__globals__ if function else None


def argument_names(answer: Function) -> list[str]:
    """The names of the arguments that can be given by position."""
    try:
        parameters = inspect.signature(answer).parameters.values()
    except (TypeError, ValueError):  # some built-in functions do not tell
        return []
    return [p.name for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]


def is_stub(code: CodeType) -> bool:
    """Whether a function does nothing but raise NotImplementedError, as on a blank sheet."""
    steps = {step.opname for step in dis.get_instructions(code)}
    computes = any(word in step for step in steps for word in ("FAST", "CONST", "RETURN"))
    # Lines below the `raise` compile to nothing, so only the source shows them.
    return code.co_names == ("NotImplementedError",) and not computes and _ends_in_raise(code)


def _ends_in_raise(code: CodeType) -> bool:
    try:
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(code))).body
    except (OSError, SyntaxError, ValueError):  # no source to be had
        return True
    return not isinstance(definition, ast.FunctionDef) or isinstance(definition.body[-1], ast.Raise)


@lru_cache
def jumps_on_the_spot(code: CodeType) -> bool:
    """Whether there is a loop like `while True: pass`, which a trace of lines would not see."""
    steps = dis.get_instructions(code)
    return any("JUMP" in step.opname and step.argval == step.offset for step in steps)


def unused_arguments(answer: Function) -> list[str]:
    function = plain_function(answer)
    if function is None:
        return []
    code = function.__code__
    read = set(code.co_cellvars)
    for step in dis.get_instructions(code):
        if "LOAD_FAST" in step.opname:
            read.update(step.argval if isinstance(step.argval, tuple) else [step.argval])
    return [name for name in argument_names(answer) if name not in read]


def borrowed(answer: Function) -> dict[str, Any]:
    """The outside names that the answer and its helpers use, with their values where known.

    The packages they come from count too, and so do "a comparison" and "a branch".
    """
    function = plain_function(answer)
    if function is None:
        return {}
    found: dict[str, Any] = {}
    namespace, waiting, seen = function.__globals__, [function.__code__], set()
    while waiting:
        for step in _instructions(waiting.pop()):
            if step.opname in ("LOAD_ATTR", "LOAD_METHOD", "IMPORT_NAME", "IMPORT_FROM"):
                found.setdefault(step.argval, None)
            elif step.opname == "COMPARE_OP":
                found["a comparison"] = None
            elif "JUMP" in step.opname and "_IF_" in step.opname:
                found["a branch"] = None
            elif step.opname == "LOAD_GLOBAL" and step.argval not in seen:
                seen.add(step.argval)
                value = namespace.get(step.argval)
                helper = plain_function(value) if callable(value) else None
                if helper and helper.__globals__ is namespace:
                    waiting.append(helper.__code__)
                else:
                    found[_true_name(value, step.argval)] = value
    return dict.fromkeys(_package(*item) for item in found.items()) | found


def uses_sympy(answer: Function) -> bool:
    return "sympy" in borrowed(answer)


def _package(name: str, value: Any) -> str:
    return str(getattr(value, "__module__", name)).partition(".")[0]


def _true_name(value: Any, alias: str) -> str:
    is_imported = callable(value) or isinstance(value, ModuleType)
    return str(getattr(value, "__name__", alias)) if is_imported else alias


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)
