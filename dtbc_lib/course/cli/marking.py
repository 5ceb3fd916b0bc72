"""Run a sheet and collect the verdicts of its checks. The file is only ever read."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..checks import EXERCISES, WRONG, Verdict
from .jupyter_kernels import run_cell, running_kernel

SHEET_FORMAT = 1
CHECK_CALL = re.compile(
    r"""^\s*(?:dtbc_lib\.course\.)?check\(\s*["'](\d\d\.\d+)["']""", re.MULTILINE
)


class NotASheet(ValueError):
    """The file cannot be checked at all."""


@dataclass
class Report:
    """A verdict for each exercise, and what went wrong in any cell."""

    verdicts: dict[str, Verdict]
    problems: list[str] = field(default_factory=list)


def mark(path: Path, timeout: float) -> Report:
    cells, names = _read(path)
    stuck: set[int] = set()
    while True:
        report = Report({name: Verdict(WRONG, _missing_check(name)) for name in names})
        number = _run(cells, stuck, path.resolve().parent, timeout, report)
        if number is None:
            return report
        stuck.add(number)  # start again without it, so the other exercises still count


def _run(
    cells: dict[int, str], stuck: set[int], folder: Path, timeout: float, report: Report
) -> int | None:
    """Fill in the report; stop at a cell that never finishes, and return its number."""
    with running_kernel(folder) as client:
        for number, source in cells.items():
            displayed: list[dict[str, Any]] = []
            error = f"no result in {timeout:g} s (an endless loop, or the kernel died)"
            if number not in stuck:
                try:
                    displayed, error = run_cell(client, source, timeout)
                except TimeoutError:
                    return number
            if error:
                report.problems.append(f"cell {number}: {error}")
                for name in set(CHECK_CALL.findall(source)) & report.verdicts.keys():
                    report.verdicts[name] = Verdict(WRONG, f"Its check could not run: {error}")
            for result in (shown["dtbc"] for shown in displayed if "dtbc" in shown):
                if result["exercise"] in report.verdicts:
                    report.verdicts[result["exercise"]] = Verdict(
                        result["status"], result["advice"]
                    )
    return None


def _missing_check(name: str) -> str:
    return f'Its check is missing; put back the cell check("{name}", your_function).'


def _read(path: Path) -> tuple[dict[int, str], list[str]]:
    """The code cells by position, and the exercises that the sheet was issued with."""
    try:
        notebook = json.loads(path.read_text(encoding="utf-8-sig"))
        cells = {
            number: "".join(cell["source"])
            for number, cell in enumerate(notebook["cells"], start=1)
            if cell["cell_type"] == "code"
        }
        stamp = notebook.get("metadata", {}).get("dtbc", {})
        newer = stamp.get("format", SHEET_FORMAT) > SHEET_FORMAT
        names = [str(name) for name in stamp.get("exercises", [])]
    except OSError as error:
        raise NotASheet(f"cannot be read: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, AttributeError):
        raise NotASheet("is not a Jupyter notebook; give a sheet's .ipynb file") from None
    if newer:
        raise NotASheet("comes from a newer release of the course; upgrade to check it")
    if not names:  # some editors drop a notebook's metadata
        sheets = {name[:2] for source in cells.values() for name in CHECK_CALL.findall(source)}
        names = [name for name in EXERCISES if name[:2] in sheets]
    if not names:
        raise NotASheet("has no exercises; the sheets are in exercises/")
    return cells, names
