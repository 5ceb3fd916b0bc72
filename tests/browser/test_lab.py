"""Every lesson in JupyterLab, started the way a student starts it."""

import contextlib
import json
import os
import secrets
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import expect

from dtbc_lib.course.install import copy_course
from tests import sample
from tests.browser.driving import NOTEBOOK, run_all, wait_until_ready, work_the_sliders
from tests.paths import LESSONS, ROOT
from tools import sheets
from tools.book import pages

pytestmark = pytest.mark.slow

PROSE = ".jp-RenderedMarkdown"
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    copy_course(home / "course")
    bad = [nbformat.v4.new_markdown_cell(tex) for tex in (r"$\nosuch x$", r"$x^1^2$", r"$\pi")]
    metadata = sheets.read(LESSONS[0]).metadata
    sheets.write(
        nbformat.v4.new_notebook(cells=bad, metadata=metadata), home / "course" / "bad.ipynb"
    )
    sheets.write(sample.lesson(), home / "course" / "sample.ipynb")
    for name, values in SETTINGS.items():
        path = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    places = ["JUPYTERLAB_SETTINGS", "JUPYTERLAB_WORKSPACES", "JUPYTER_RUNTIME", "JUPYTER_DATA"]
    env = {f"{name}_DIR": str(home / name.split("_")[1].lower()) for name in places}
    token = secrets.token_hex()
    options = ["--no-browser", "--ip=127.0.0.1", "--expose-app-in-browser"]
    options += ["--LabApp.extension_manager=readonly", f"--IdentityProvider.token={token}"]
    with (home / "log").open("w") as log:
        server = subprocess.Popen(
            [sys.executable, "-m", "dtbc_lib.course.lab", home / "course", *options],
            env=os.environ | env,
            stdout=log,
            stderr=log,
        )
    try:
        deadline = time.monotonic() + 120
        while "is running at" not in (home / "log").read_text():
            assert server.poll() is None and time.monotonic() < deadline, (home / "log").read_text()
            time.sleep(0.2)
        url = json.loads(next(home.glob("runtime/jpserver-*.json")).read_text())["url"]
        yield url, token
    finally:
        server.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            server.wait(20)
        server.kill()  # it can hang if it is stopped while a kernel starts


def open_notebook(page, lab, path):
    # A workspace for each notebook, so that no earlier one is reopened beside it.
    page.goto(f"{lab[0]}lab/workspaces/{secrets.token_hex(4)}/tree/{path}?token={lab[1]}")
    wait_until_ready(page, path)


def wait_for_maths(page, path):
    with_maths = [
        c for c in sheets.read(path).cells if c.cell_type == "markdown" and "$" in c.source
    ]
    expect(page.locator(f"{PROSE}:has(mjx-container)")).to_have_count(
        len(with_maths), timeout=60_000
    )


def test_the_server_opens_on_the_first_lesson(page, lab):
    page.goto(f"{lab[0]}?token={lab[1]}")
    expect(page.locator(f"{PROSE} h1")).to_contain_text("Where does the heat go?", timeout=60_000)


@pytest.mark.parametrize("path", pages.lessons(ROOT), ids=lambda path: path.stem)
def test_a_lesson_runs_and_its_sliders_work(page, lab, path, maths_faults):
    open_notebook(page, lab, f"notebooks/{path.name}")
    run_all(page)
    wait_for_maths(page, path)
    assert maths_faults(page, PROSE) == []
    work_the_sliders(page, sheets.read(path))
    page.evaluate(f"{NOTEBOOK}.sessionContext.shutdown()")


@pytest.mark.parametrize(
    "lesson, title",
    [(1, "Averages"), (2, "The truncation error"), (5, "The Zhukovskii map")],
)
def test_a_link_leads_past_a_second_reading(page, lab, lesson, title):
    open_notebook(page, lab, f"notebooks/{LESSONS[lesson].name}")
    wait_for_maths(page, LESSONS[lesson])
    heading = page.locator(f"{PROSE} h2", has_text=title)
    link = page.locator(f"{PROSE} em a", has_text=title).first
    link.scroll_into_view_if_needed()
    expect(heading).not_to_be_in_viewport()
    link.click()
    expect(heading).to_be_in_viewport()
    page.evaluate(f"{NOTEBOOK}.sessionContext.shutdown()")


def test_a_player_plays(page, lab):
    open_notebook(page, lab, "sample.ipynb")
    run_all(page)
    work_the_sliders(page, sample.lesson())
    page.evaluate(f"{NOTEBOOK}.sessionContext.shutdown()")


def test_broken_maths_would_be_noticed(page, lab, maths_faults):
    open_notebook(page, lab, "bad.ipynb")
    expect(page.locator("mjx-container")).to_have_count(2, timeout=60_000)
    assert len(maths_faults(page, PROSE)) >= 3
