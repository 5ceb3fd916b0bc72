"""A first reading stands alone, shows where it goes on, and starts with a solver."""

import re

import nbformat
import pytest

from tests.course.cells import SECOND_READING, first_reading
from tests.paths import ALL_LESSONS, FIRST_SOLVER, LESSONS, SOLUTIONS, number
from tools import refresh, sheets

CORE, ELECTIVES = ALL_LESSONS[:10], ALL_LESSONS[10:]
HEADING = re.compile(r"(?m)^#+ (.*)")
END = "▲ *End of the second reading.*"


def text(cells):
    return "\n".join(cell.source for cell in cells)


def tagged(cells):
    return set(re.findall(r"\\tag\{(.*?)\}", text(cells)))


def cited(cells):
    return set(re.findall(r"(?<![\w.])\((\d\.\d+)\)", text(cells)))


@pytest.fixture(scope="module")
def skipped_equations():
    lessons = [sheets.read(path).cells for path in CORE]
    return set().union(*(tagged(cells) - tagged(first_reading(cells)) for cells in lessons))


@pytest.mark.slow
@pytest.mark.parametrize("path", LESSONS[1:9], ids=number)
def test_the_first_reading_runs_alone_and_shows_the_same(path, tmp_path):
    lesson = sheets.read(path)
    stored = [cell for cell in first_reading(lesson.cells) if cell.cell_type == "code"]
    lesson.cells = [nbformat.v4.new_code_cell(cell.source) for cell in stored]
    refresh.execute(lesson, tmp_path)
    for was, now in zip(stored, lesson.cells, strict=True):
        assert [o.get("text") for o in now.outputs] == [o.get("text") for o in was.outputs]


def test_the_first_reading_cites_only_its_own_equations():
    known = set()
    for path in CORE:
        cells = first_reading(sheets.read(path).cells)
        known |= tagged(cells)
        assert cited(cells) <= known, path.name


def test_it_holds_the_five_steps_each_with_a_slider():
    steps = {
        1: "Two difference quotients",
        3: "The first equality",
        5: "The Zhukovskii map",
        6: "Legendre's generating function",
        7: "The solver",
    }
    for lesson, title in steps.items():
        read = text(first_reading(sheets.read(LESSONS[lesson]).cells))
        assert title in HEADING.findall(read) and "@slider" in read


@pytest.mark.parametrize("path", LESSONS[1:9], ids=number)
def test_each_skipped_heading_is_marked_and_links_to_where_the_reading_goes_on(path):
    cells = sheets.read(path).cells
    kept = {cell.id for cell in first_reading(cells)}
    assert len(kept) < len(cells)
    for place, cell in enumerate(cells):
        if cell.id in kept or cell.cell_type == "code":
            continue
        resumes = next(n for n in range(place, len(cells)) if cells[n].id in kept)
        title = HEADING.match(cells[resumes].source)[1]
        assert title.isascii(), "JupyterLab cannot follow a link to such a heading"
        link = f"*On a first reading, skip to [{title}](#{title.replace(' ', '-')}).*"
        assert cells[resumes - 1].source == END
        for heading in HEADING.findall(cell.source):
            assert heading.endswith(SECOND_READING) and f"{heading}\n\n{link}" in cell.source


@pytest.mark.parametrize("path", ELECTIVES, ids=number)
def test_an_elective_says_which_skipped_equations_it_needs(path, skipped_equations):
    cells = sheets.read(path).cells
    (opening,) = (cell for cell in cells if re.search(r"Allow \d+ minutes", cell.source))
    needed = cited(cells) & skipped_equations
    assert needed <= cited([opening])
    assert "second reading" in opening.source or not needed


@pytest.mark.parametrize("path", SOLUTIONS, ids=number)
def test_a_task_that_cites_a_skipped_equation_is_marked(path, skipped_equations):
    for cell in sheets.read(path).cells:
        if cell.id.startswith("task") and cited([cell]) & skipped_equations:
            assert "· second reading" in cell.source, cell.id


def test_the_first_solver_calls_the_library_only_once_it_is_written():
    code = text(cell for cell in sheets.read(FIRST_SOLVER).cells if cell.cell_type == "code")
    assert code.index("def weights") < code.index("dtbc.") and "scipy" not in code
