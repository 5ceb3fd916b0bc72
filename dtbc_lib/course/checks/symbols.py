"""The SymPy symbols that a student makes. SymPy is imported only when an answer needs it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

from .inspection import borrowed, home
from .trials import Function


def symbols_borrowed(answer: Function) -> dict[str, Any]:
    """The symbols that the answer takes from other cells, alone or inside formulas."""
    import sympy

    found = {}
    used = borrowed(answer)
    if "sympy.abc" in used or "abc" in used:
        found = {name: sympy.Symbol(name) for name in used}
    for value in used.values():
        if isinstance(value, sympy.Basic | sympy.MatrixBase):
            found |= {symbol.name: symbol for symbol in value.atoms(sympy.Symbol)}
    return found


@contextmanager
def symbols_made() -> Iterator[dict[str, Any]]:
    """Note every symbol that is made meanwhile, by its name."""
    import sympy

    made: dict[str, Any] = {}
    make = sympy.Symbol.__new__

    def noted(kind: type, name: str, **assumptions: Any) -> Any:
        symbol = make(kind, name, **assumptions)
        made.setdefault(name, symbol)
        return symbol

    with patch.object(sympy.Symbol, "__new__", staticmethod(noted)):
        yield made


def in_order_made(result: Any, made: dict[str, Any], answer: Function) -> Any:
    """`sp.solve` sorts its unknowns by name; put them back as the student introduced them."""
    import sympy

    if isinstance(result, list) and len(result) == 1:
        return [in_order_made(result[0], made, answer)]
    in_cells = [value for value in (home(answer) or {}).values() if isinstance(value, sympy.Symbol)]
    order = [*made.values(), *in_cells]
    if isinstance(result, dict) and all(key in order for key in result):
        return {key: result[key] for key in sorted(result, key=order.index)}
    return result
