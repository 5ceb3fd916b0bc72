"""dtbc-course check, on sheets as students leave them."""

from pathlib import Path

import pytest

from dtbc_lib.course.cli import main
from tests.paths import SOLUTIONS
from tools import sheets


@pytest.fixture
def check(tmp_path, capsys):
    def run(*options, metadata=None, **changes):
        """Check solved sheet 01 with some cells replaced, or deleted if given as None."""
        sheet, path = sheets.read(SOLUTIONS[1]), tmp_path / "my sheet é.ipynb"
        for cell in sheet.cells:
            cell.source = changes.get(cell.id.replace("-", "_"), cell.source)
        sheet.cells = [cell for cell in sheet.cells if cell.source is not None]
        sheet.metadata = sheet.metadata if metadata is None else metadata
        sheets.write(sheet, path)
        before, status = path.read_bytes(), main(["check", str(path), *options])
        assert path.read_bytes() == before
        return status, "".join(capsys.readouterr())

    return run


def test_a_solved_sheet(check):
    status, report = check()
    assert status == 0 and report.count("passed") == 5 and "Score: 5/5" in report


def test_each_kind_of_trouble_costs_only_its_own_exercise(check):
    status, report = check(
        answer_1="def shares(x):\n    return np.gradient(x)",
        answer_2="def conduction(x, b, W)\n    return x",
        answer_3="def slope_weights(a, b):\n    raise NotImplementedError()",
        check_4=None,
    )
    assert status == 1 and "Score: 1/5" in report
    for words in ("half a cell", "SyntaxError", "01.3  not attempted", "check is missing"):
        assert words in report


@pytest.mark.parametrize(
    "body",
    [
        "while True: pass",
        "while True: display(1)",
        "import os; os._exit(1)",
        "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)\n    while True: pass",
    ],
)
def test_a_cell_that_never_finishes(check, body):
    status, report = check("--timeout", "8", answer_1=f"def shares(x):\n    {body}")
    assert status == 1 and "endless loop" in report and "Score: 4/5" in report


def test_stored_or_printed_verdicts_do_not_count(check):
    status, report = check(check_1="print('✓ Exercise 01.1: passed.')", answer_2="input()")
    assert status == 1 and "Score: 3/5" in report


def test_a_sheet_that_lost_its_metadata(check):
    assert "Score: 4/5" in check(metadata={}, check_5=None)[1]


def test_a_sheet_from_a_newer_release(check):
    status, report = check(metadata={"dtbc": {"format": 2}})
    assert status == 2 and "newer release" in report


@pytest.mark.parametrize(
    "content, message",
    [
        (None, "cannot be read"),
        (b"", "not a Jupyter notebook"),
        (b"\x89PNG\xff", "not a Jupyter notebook"),
        (b"[1, 2]", "not a Jupyter notebook"),
        (b'{"cells": [1]}', "not a Jupyter notebook"),
        (b'\xef\xbb\xbf{"cells": []}', "has no exercises"),
    ],
)
def test_a_file_that_is_no_sheet_does_not_stop_the_others(content, message, tmp_path, capsys):
    path = tmp_path / "file.ipynb"
    if content is not None:
        path.write_bytes(content)
    assert main(["check", str(path), str(tmp_path / "other.ipynb")]) == 2
    said = capsys.readouterr().err.splitlines()
    assert message in said[0] and "other.ipynb" in said[1]


def test_answers_written_for_the_first_release_still_pass(capsys):
    # This file is frozen: if it fails, mend the library or the check.
    assert main(["check", str(Path(__file__).with_name("format-1-answers.ipynb"))]) == 0
    assert "Score: 66/66" in capsys.readouterr().out
