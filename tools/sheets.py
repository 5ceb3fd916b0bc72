"""Turn a worked sheet into a student's sheet, and tell whether a sheet has been written in."""

from pathlib import Path
from typing import Any

import nbformat

from dtbc_lib.course.cli.work import blanks, reading
from dtbc_lib.course.cli.work.notebooks import SHEET_FORMAT, Notebook
from dtbc_lib.course.cli.work.sources import CHECK_CALL

TEXT_STUB = blanks.TEXT_STUB


def read(path: Path) -> Any:
    return nbformat.read(path, as_version=4)


def write(notebook: Any, path: Path) -> None:
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def fingerprint(notebook: Any) -> str:
    """A digest of what is typed in a notebook; running it changes nothing here."""
    return blanks.fingerprint([cell.source for cell in notebook.cells])


def stamp(solution: Any) -> None:
    """Record the sheet's exercises and the digests of its text.

    With them, any later release notices a deleted check, and tells the course's words from
    the student's.
    """
    names = [name for cell in solution.cells for name in CHECK_CALL.findall(cell.source)]
    issued = " ".join(sorted(blanks.digests(_without_answers(solution))))
    solution.metadata["dtbc"] = {"format": SHEET_FORMAT, "exercises": names, "issued": issued}


def blank(solution: Any) -> Any:
    return nbformat.reads(_without_answers(solution).to_bytes().decode(), as_version=4)


def _without_answers(solution: Any) -> Notebook:
    return blanks.without_answers(reading.read(nbformat.writes(solution).encode()))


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
