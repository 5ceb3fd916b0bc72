"""The steps of docs/teaching.md, with the real nbgrader."""

import csv
import shutil
import subprocess
import sys

from tests.paths import ROOT, SOLUTIONS
from tools import sheets


def test_a_solved_sheet_gets_full_marks_and_a_blank_one_zero(tmp_path):
    def nbgrader(*arguments):
        command = [sys.executable, "-m", "nbgrader", *arguments]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr

    shutil.copytree(ROOT / "solutions", tmp_path / "source" / "all")
    (tmp_path / "source" / "week1").mkdir()
    shutil.copy(SOLUTIONS[1], tmp_path / "source" / "week1")
    for assignment in ("all", "week1"):
        nbgrader("generate_assignment", assignment)

    solution = sheets.read(SOLUTIONS[1])
    for student in ("solved", "blank", "mistaken"):
        sheet = sheets.read(tmp_path / "release" / "week1" / SOLUTIONS[1].name)
        for cell, worked in zip(sheet.cells, solution.cells, strict=True):
            if student != "blank" and cell.id.startswith("answer"):
                cell.source = worked.source
            if student == "mistaken" and cell.id == "answer-1":
                cell.source = "shares = np.gradient"
        (folder := tmp_path / "submitted" / student / "week1").mkdir(parents=True)
        sheets.write(sheet, folder / SOLUTIONS[1].name)
    nbgrader("autograde", "week1")
    nbgrader("export")

    with (tmp_path / "grades.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["assignment"] == "week1"]
    assert {row["student_id"]: float(row["score"]) for row in rows} == {
        "solved": 10,
        "blank": 0,
        "mistaken": 9,
    }
    assert {float(row["max_score"]) for row in rows} == {10}
