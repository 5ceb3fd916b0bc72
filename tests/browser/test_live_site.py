"""The course in JupyterLite, served under a sub-path, with Pyodide from a folder."""

import json
import os
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests import sample
from tests.browser.driving import (
    NOTEBOOK,
    cells,
    run_all,
    wait_until_ready,
    work_the_sliders,
)
from tests.paths import ROOT, SOLUTIONS
from tools import sheets
from tools.book import pages
from tools.site.lite import PYODIDE

pytestmark = pytest.mark.slow


@pytest.fixture(scope="session", autouse=True)
def pyodide():
    if not os.environ.get("DTBC_PYODIDE"):
        pytest.skip(f"no offline Pyodide: set DTBC_PYODIDE to a folder with the files of {PYODIDE}")
    folder = Path(os.environ["DTBC_PYODIDE"])
    assert (folder / "pyodide-lock.json").is_file(), f"DTBC_PYODIDE: no Pyodide in {folder}"
    version = json.loads((folder / "pyodide-lock.json").read_text("utf-8"))["info"]["version"]
    assert f"/v{version}/" in PYODIDE, f"DTBC_PYODIDE holds {version}; the site loads {PYODIDE}"
    return folder


@pytest.fixture
def go_live(pyodide, page, serve):
    """A function that opens a notebook's page in a built site, and follows its live link."""

    def from_disk(route):
        file = pyodide / Path(urlsplit(route.request.url).path).name
        if file.is_file():
            route.fulfill(path=file, headers={"Access-Control-Allow-Origin": "*"})
        else:
            route.abort()

    def go(site, path):
        page.goto(f"{serve(site)}/{path.removesuffix('.ipynb')}.html")
        page.locator("article a.live").click()
        wait_until_ready(page, path)

    page.context.route(f"{PYODIDE}*", from_disk)
    return go


def verdicts(page):
    outputs = [output for cell in cells(page) for output in cell.get("outputs", [])]
    return [o["metadata"]["dtbc"]["status"] for o in outputs if "dtbc" in o.get("metadata", {})]


@pytest.mark.parametrize("path", pages.lessons(ROOT), ids=lambda path: path.stem)
def test_a_lesson_runs_and_its_sliders_work(go_live, page, site, path):
    go_live(site, f"notebooks/{path.name}")
    run_all(page)
    work_the_sliders(page, sheets.read(path))


def test_a_player_plays(go_live, page, sample_site):
    go_live(sample_site, f"notebooks/{sample.NAME}.ipynb")
    run_all(page)
    work_the_sliders(page, sample.lesson())


@pytest.mark.parametrize("path", SOLUTIONS, ids=lambda path: path.stem)
def test_worked_answers_pass(go_live, page, site, path):
    go_live(site, f"solutions/{path.name}")
    run_all(page)
    assert verdicts(page) == ["passed"] * len(sheets.read(path).metadata.dtbc.exercises)


def write_answer(page, cell_id, text):
    place = [cell["id"] for cell in cells(page)].index(cell_id)
    page.locator(".jp-Cell").nth(place).locator(".cm-content").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(text)


def test_answers_are_checked_kept_and_downloaded(go_live, page, site, tmp_path):
    solution, path = sheets.read(SOLUTIONS[0]), f"exercises/{SOLUTIONS[0].name}"
    answers = {cell.id: cell.source for cell in solution.cells if cell.id.startswith("answer-")}
    go_live(site, path)
    run_all(page)
    assert verdicts(page) == ["not attempted"] * len(answers)

    stub = next(cell["source"] for cell in cells(page) if cell["id"] == "answer-1")
    write_answer(page, "answer-1", stub.replace("raise NotImplementedError()", "return -7"))
    run_all(page)
    assert verdicts(page)[0] == "wrong"

    for cell_id, text in answers.items():
        write_answer(page, cell_id, text)
    page.wait_for_function(f"!{NOTEBOOK}.model.dirty", timeout=60_000)  # saved unasked
    page.reload()
    wait_until_ready(page, path)
    run_all(page)
    assert verdicts(page) == ["passed"] * len(answers)

    with page.expect_download() as download:
        page.locator(".jp-NotebookPanel-toolbar").get_by_text("Download").click()
    handed_in = tmp_path / download.value.suggested_filename
    download.value.save_as(handed_in)
    main = "import sys; from dtbc_lib.course.cli import main; sys.exit(main())"
    check = [sys.executable, "-c", main, "check", handed_in]
    result = subprocess.run(check, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert result.returncode == 0 and "passed" in result.stdout, result.stdout + result.stderr
