"""The gradebook lines of docs/teaching.md as they are written, on nbgrader's own database."""

import csv
import io
import os
import re
import sys
from pathlib import Path

import pytest
from nbgrader.api import Gradebook

from tests.course.history import blocks
from tests.course.students import lay_out

pytestmark = pytest.mark.slow

(LINES,) = blocks("teaching.md", "py")
MARKS = {"ann_42": 15, "zoë_7": 7.5, "bo_8": 0, "raised_11": 9, "same_12": 7.5, "zero_13": 3}
MARKS |= {"excused_142": 4, "guest": 1, "twin_14": 2, "other_twin_14": 3}
BY_HAND = "Enter by hand: {'guest': 1.0, 'other_twin_14': 3.0, 'twin_14': 2.0}"

# As gradebook_exporter.rb writes it.
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Notes,Week 1 (5501),Week 2 (5502),Current Score
,,,,,,Manual Posting,,
    Points Possible,,,,,,15.00,14.00,(read only)
"Kim, Ann",42,7,akim,A,keen,,3.00,21.43
"Müller, Zoë",7,42,zm,A,,,,
"Blank, Bo",8,,bb,A,,,,
"Absent, Cy",9,,ca,A,,,,
"Raised, Di",11,,dr,A,,12.00,,
"Same, Ed",12,,es,A,,7.50,,
"Zero, Fay",13,,fz,A,,0.00,,
"Twin, Gus",14,,gt,A,,,,
"Excused, Hal",142,,he,A,,EX,,
"""
TO_CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Week 1 (5501)
"Kim, Ann",42,7,akim,A,15
"Müller, Zoë",7,42,zm,A,7.5
"Blank, Bo",8,,bb,A,0
"""
# With the columns that a running Moodle gave.
MOODLE = f"""\
Identifier,"Full name","Email address",Status,Grade,"Maximum Grade","Grade can be changed",\
"Last modified (submission)","Online text","Last modified (grade)","Feedback comments"
"Participant 42","Ann Kim",,Submitted,,15.00,Yes,-,,"Sunday, 20 December 2026, 4:47 AM","Two lines;
of comment"
"Participant 7","Zoë Müller",,Submitted,,15.00,Yes,-,{"long " * 30_000},-,
"Participant 8","Bo Blank",,Submitted,,15.00,Yes,-,,-,
"Participant 9","Cy Absent",,"No submission",,15.00,Yes,-,,-,
"Participant 11","Di Raised",,Submitted,12.00,15.00,Yes,-,,-,
"Participant 12","Ed Same",,Submitted,7.50,15.00,Yes,-,,-,
"Participant 13","Fay Zero",,Submitted,0.00,15.00,Yes,-,,-,
"Participant 14","Gus Twin",,Submitted,,15.00,Yes,-,,-,
"Participant 142","Hal Earlier",,Submitted,2.00,15.00,Yes,-,,-,
"""
TO_MOODLE = """\
Identifier,Grade,Last modified (grade)
Participant 42,15,"Sunday, 20 December 2026, 4:47 AM"
Participant 7,7.5,-
Participant 8,0,-
"""
GERMAN = {
    "Identifier": "ID",
    "Maximum Grade": "Bestwertung",
    "Last modified (grade)": "Zuletzt geändert (Bewertung)",
    "Participant ": "Teilnehmer/in",
}


def in_german(text):
    for english, german in GERMAN.items():
        text = text.replace(english, german)
    return re.sub(r"\bGrade\b", "Bewertung", text)


def with_commas(export):
    return re.sub(r"(\d+)\.(\d\d)", r'"\1,\2"', export)


FOR_MOODLE = re.sub(r'(?<="week1", ).*  # .*?: (.*)', r"\1", LINES)
SYSTEMS = {
    "canvas": (LINES, CANVAS, TO_CANVAS, ["12.00", "0.00", "EX"]),
    "canvas with commas": (LINES, with_commas(CANVAS), TO_CANVAS, ["12,00", "0,00", "EX"]),
    "moodle": (FOR_MOODLE, MOODLE, TO_MOODLE, ["12.00", "0.00", "2.00"]),
    "german moodle": (
        in_german(FOR_MOODLE),
        in_german(with_commas(MOODLE)),
        in_german(TO_MOODLE),
        ["12,00", "0,00", "2,00"],
    ),
}


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    path = tmp_path_factory.mktemp("marks") / "gradebook.db"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)  # for alembic
        book = Gradebook(f"sqlite:///{path}")
    with book:
        book.add_assignment("week1")
        book.add_notebook("sheet", "week1")
        book.add_grade_cell("check", "sheet", "week1", max_score=15, cell_type="code")
        book.add_student("absent_9")
        for student, mark in MARKS.items():
            book.add_student(student)
            book.add_submission("week1", student)
            book.find_grade("check", "sheet", "week1", student).auto_score = mark
        book.db.commit()
    return path.read_bytes()


@pytest.fixture(autouse=True)
def marked_class(database, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sheets = {f"autograded/{student}/week1/sheet.ipynb": b"" for student in MARKS}
    lay_out(".", {"gradebook.db": database, **sheets})


def table(text, separator=","):
    limit = csv.field_size_limit(len(text))
    rows = list(csv.reader(io.StringIO(text), delimiter=separator))
    csv.field_size_limit(limit)
    return rows


def run(lines, export, separator=",", encoding="utf-8-sig"):
    with open("export.csv", "w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows(table(export))
    limit = csv.field_size_limit()
    try:
        exec(lines, {})
    finally:
        csv.field_size_limit(limit)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize(
    "separator, encoding", [(",", "utf-8"), (",", "utf-8-sig"), (";", "utf-8")]
)
def test_only_blank_cells_are_filled_and_each_difference_is_listed(
    system, separator, encoding, capsys
):
    lines, export, upload, (raised, zero, excused) = SYSTEMS[system]
    run(lines, f"{export}\n,,,\n", separator, encoding)
    assert table(Path("upload.csv").read_text("utf-8"), separator) == table(upload)
    assert capsys.readouterr().out.splitlines() == [
        f"For you to decide: raised_11 has {raised}, and nbgrader gives 9",
        f"For you to decide: zero_13 has {zero}, and nbgrader gives 3",
        f"For you to decide: excused_142 has {excused}, and nbgrader gives 4",
        f"Entered 3 marks. {BY_HAND}",
    ]


@pytest.mark.parametrize(
    "lines, export, cause",
    [
        (LINES, CANVAS.replace("15.00", "100.00"), "The maximum is '100.00', not 15"),
        (FOR_MOODLE, MOODLE.replace("15.00", "100.00"), "The maximum is '100.00', not 15"),
        (LINES, CANVAS.replace("5501", "7"), "no column 'Week 1 (5501)'. It has: Student, ID,"),
        (LINES, CANVAS.replace("Section", "Group"), "no column 'Section'"),
        (LINES, MOODLE, "no column 'ID'"),
        (LINES, "", "no column 'ID'"),
        (FOR_MOODLE, in_german(MOODLE), "no column 'Identifier'. It has: ID,"),
        (FOR_MOODLE, MOODLE.replace("Maximum Grade", "Scale"), "no column 'Maximum Grade'"),
        (FOR_MOODLE, MOODLE.replace("(grade)", ""), "no column 'Last modified (grade)'"),
    ],
    ids=range(9),
)
def test_a_wrong_maximum_or_a_missing_column_leaves_nothing_to_upload(lines, export, cause):
    Path("upload.csv").write_text("from last week")
    with pytest.raises(SystemExit, match=re.escape(cause)):
        run(lines, export)
    assert not Path("upload.csv").exists()
