"""Sheets and downloads for the tests of `collect`, whose fixtures are in conftest.py."""

from pathlib import Path

from dtbc_lib.course.cli.outline import course_blanks
from tests.course.students import NAME, STUB, WRONG, Sheet, solved

BLANK, SECOND = (course_blanks()[n].notebook.to_bytes() for n in (1, 2))
GOOD, BAD = bytes(solved(BLANK)), bytes(solved(BLANK).write(answer_1=WRONG))
DRAFT = bytes(solved(BLANK).write(answer_1=STUB))
MOODLE = "_assignsubmission_file"


def blackboard(login, day, files, title="Week 1", receipt=None, word="attempt"):
    head = f"{title}_{login}_{word}_2026-01-{day:02}-10-30-00"
    receipt = receipt or f"Name: Ann (Annie) Lee ({login})\r\nAssignment: {title} (a)\r\n"
    return {f"{head}.txt": receipt.encode()} | {f"{head}_{name}": files[name] for name in files}


def brightspace(number, day, files, name="Ann Lee", joint="/"):
    head = f"{number}-77 - {name} - Jan {day}, 2026 1030 AM"
    return {"index.html": b"<html>"} | {f"{head}{joint}{file}": files[file] for file in files}


def answers():
    """Each student's first answer, in the only notebooks that a grader would find."""
    paths = list(Path("submitted").rglob("*.ipynb"))
    assert all(path.parts[2:] == ("week1", NAME) for path in paths)
    return {path.parts[1]: Sheet(path.read_bytes())["answer-1"]["source"] for path in paths}
