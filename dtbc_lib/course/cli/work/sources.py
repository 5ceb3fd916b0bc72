"""What the text of a cell says, found without running it."""

import ast
import hashlib
import re
import symtable
import textwrap
import warnings
from collections.abc import Iterator

CHECK_CALL = re.compile(
    r"""^\s*(?:dtbc_lib\.course\.)?check\(\s*["'](\d\d\.\d+)["']""", re.MULTILINE
)
MAGIC = re.compile(r"^([ \t]*)(?:%%?[a-z]|![^=]).*", re.MULTILINE)
BEFORE_STATEMENT = re.compile(r"(?<=\n)(?=[^\s)\]}])")
BEFORE_PARAGRAPH = re.compile(r"(?<=\n\n)(?=[^\n])")


def passages(source: str, kind: str) -> list[str]:
    """Cut code into its outermost statements, and prose into its paragraphs."""
    boundary = BEFORE_STATEMENT if kind == "code" else BEFORE_PARAGRAPH
    return [passage for passage in boundary.split(source) if passage.strip()]


def digest(passage: str) -> str:
    """A name for a passage that survives changes of spacing and a narrower encoding."""
    return hashlib.sha256("".join(passage.split()).encode("ascii", "replace")).hexdigest()[:8]


def checked(source: str) -> dict[str, str]:
    """The exercises that a cell checks, each with the name that it passes, if it passes one."""
    found = {}
    for call in CHECK_CALL.finditer(source):
        argument = re.match(r"\s*,\s*(\w+)\s*,?\s*\)", source[call.end() :])
        found[call[1]] = argument[1] if argument else ""
    return found


def functions(source: str) -> list[str]:
    """The functions that a cell defines, even if it has a syntax error."""
    pattern = r"^(?:def +(\w+)|(\w+) *= *lambda\b)"
    found = re.findall(pattern, textwrap.dedent(source), re.MULTILINE)
    return [by_def or by_lambda for by_def, by_lambda in found]


def compiles(source: str) -> bool:
    return _symbols(source) is not None


def bound_names(source: str) -> set[str]:
    """The global names that a cell gives a value."""
    table = _symbols(source)
    symbols = table.get_symbols() if table else []
    return {symbol.get_name() for symbol in symbols if symbol.is_assigned() or symbol.is_imported()}


def used_names(source: str) -> set[str]:
    """The global names that a cell or its functions read."""
    table = _symbols(source)
    return set(_globals_read(table)) if table else set()


def is_unfinished(source: str, function: str) -> bool:
    """Whether all that the cell's `function` does is raise, as on a blank sheet."""
    if not compiles(source):
        return False
    with warnings.catch_warnings(action="ignore"):
        statements = ast.parse(_python(source)).body
    bodies = [s.body for s in statements if isinstance(s, ast.FunctionDef) and s.name == function]
    return bool(bodies) and all(isinstance(s, ast.Raise | ast.Expr) for s in bodies[-1])


def definition(source: str, name: str) -> str:
    """The statements of a cell that define `name`, with their decorators."""
    found, decorators = "", ""
    for passage in passages(source, "code"):
        if passage.startswith("@"):
            decorators += passage
            continue
        if name in {*functions(passage), *bound_names(passage)}:
            found += decorators + passage
        decorators = ""
    return found.strip()


def _python(source: str) -> str:
    """A cell as plain Python: IPython drops a common indent, and takes the magics for itself."""
    return MAGIC.sub(r"\1pass", textwrap.dedent(source))


def _symbols(source: str) -> symtable.SymbolTable | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            compile(_python(source), "cell", "exec")  # only this notices a stray `return`
            return symtable.symtable(_python(source), "cell", "exec")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def _globals_read(table: symtable.SymbolTable) -> Iterator[str]:
    for symbol in table.get_symbols():
        if symbol.is_referenced() and symbol.is_global():
            yield symbol.get_name()
    for inner in table.get_children():
        yield from _globals_read(inner)
