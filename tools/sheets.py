"""Turn a worked sheet into a student's sheet, and tell whether a sheet has been written in."""

import hashlib
import json
from copy import deepcopy
from pathlib import Path
from typing import Any

import nbformat
from nbgrader.preprocessors import ClearHiddenTests, ClearOutput, ClearSolutions, LockCells

from dtbc_lib.course.cli.marking import CHECK_CALL, SHEET_FORMAT

TEXT_STUB = "*Your reasoning: double-click to write it here. It is not checked.*"


def read(path: Path) -> Any:
    return nbformat.read(path, as_version=4)


def write(notebook: Any, path: Path) -> None:
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def fingerprint(notebook: Any) -> str:
    """A digest of what is typed in a notebook; running it changes nothing here."""
    typed = [cell.source for cell in notebook.cells if cell.source.strip()]
    return hashlib.sha256(json.dumps(typed).encode()).hexdigest()[:16]


def stamp(solution: Any) -> None:
    """Record the sheet's exercises, so that a deleted check is noticed in any later release."""
    names = [name for cell in solution.cells for name in CHECK_CALL.findall(cell.source)]
    solution.metadata["dtbc"] = {"format": SHEET_FORMAT, "exercises": names}


def blank(solution: Any) -> Any:
    sheet, resources = deepcopy(solution), dict[str, Any]()
    for step in (
        LockCells(),
        ClearSolutions(text_stub=TEXT_STUB),
        ClearHiddenTests(),
        ClearOutput(),
    ):
        sheet, resources = step.preprocess(sheet, resources)
    sheet.metadata["dtbc"]["blank"] = fingerprint(sheet)
    return sheet


def holds_work(path: Path) -> bool:
    """Whether a file differs from the blank that it was generated as."""
    try:
        sheet = read(path)
        return bool(sheet.metadata["dtbc"]["blank"] != fingerprint(sheet))
    except Exception:  # what cannot be read cannot be shown to be blank
        return True


def generate(solution: Path, sheet: Path) -> bool:
    """Write the blank sheet, unless that would destroy someone's work."""
    if sheet.exists() and holds_work(sheet):
        return False
    sheet.parent.mkdir(exist_ok=True)
    write(blank(read(solution)), sheet)
    return True
