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
from tests.paths import LESSONS, number
from tools import sheets

PROSE = ".jp-RenderedMarkdown"
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}
NOTEBOOK = "window.jupyterapp?.shell.currentWidget"


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    copy_course(home / "course")
    bad = [nbformat.v4.new_markdown_cell(tex) for tex in (r"$\nosuch x$", r"$x^1^2$", r"$\pi")]
    metadata = sheets.read(LESSONS[0]).metadata
    sheets.write(
        nbformat.v4.new_notebook(cells=bad, metadata=metadata), home / "course" / "bad.ipynb"
    )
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
    page.wait_for_function(f"{NOTEBOOK}?.context?.path === '{path}' && {NOTEBOOK}.context.isReady")
    page.wait_for_function(f"{NOTEBOOK}.sessionContext.session?.kernel?.status === 'idle'")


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


@pytest.mark.parametrize("path", LESSONS, ids=number)
def test_a_lesson_runs_and_its_sliders_work(page, lab, path, maths_faults):
    open_notebook(page, lab, f"notebooks/{path.name}")
    for command in ("clear-all-cell-outputs", "run-all-cells"):
        page.evaluate(f"window.jupyterapp.commands.execute('notebook:{command}').then(() => {{}})")
    cells = sheets.read(path).cells
    counts = page.evaluate(f"[...{NOTEBOOK}.model.cells].map(cell => cell.executionCount)")
    assert sum(map(bool, counts)) == sum(cell.cell_type == "code" for cell in cells)
    errors = page.locator('[data-mime-type="application/vnd.jupyter.stderr"]')
    assert errors.all_text_contents() == []
    wait_for_maths(page, path)
    assert maths_faults(page, PROSE) == []

    boxes = page.locator(".widget-vbox")
    expect(boxes).to_have_count(sum("@slider" in cell.source for cell in cells), timeout=60_000)
    for box in boxes.all():
        expect(box.locator(".noUi-handle").first).to_be_attached(timeout=60_000)
        for handle in box.locator(".noUi-handle").all():
            picture = box.locator("img")
            before, source = picture.screenshot(), picture.get_attribute("src")
            at_start = float(handle.get_attribute("aria-valuenow")) == 0
            handle.press("ArrowRight" if at_start else "ArrowLeft")
            expect(picture).not_to_have_attribute("src", source, timeout=60_000)
            page.wait_for_function("img => img.complete", arg=picture.element_handle())
            assert picture.screenshot() != before
    page.evaluate(f"{NOTEBOOK}.sessionContext.shutdown()")


def test_broken_maths_would_be_noticed(page, lab, maths_faults):
    open_notebook(page, lab, "bad.ipynb")
    expect(page.locator("mjx-container")).to_have_count(2, timeout=60_000)
    assert len(maths_faults(page, PROSE)) >= 3
