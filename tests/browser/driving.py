"""What a student does in a notebook, the same in JupyterLab and in JupyterLite."""

import re

from playwright.sync_api import expect

NOTEBOOK = "window.jupyterapp?.shell.currentWidget"
PATIENCE = 120_000  # milliseconds


def wait_until_ready(page, path):
    page.wait_for_function(f"{NOTEBOOK}?.context?.path === '{path}' && {NOTEBOOK}.context.isReady")
    idle = f"{NOTEBOOK}.sessionContext.session?.kernel?.status === 'idle'"
    page.wait_for_function(idle, timeout=PATIENCE)


def command(page, name):
    page.evaluate(f"window.jupyterapp.commands.execute('{name}').then(() => {{}})")


def cells(page):
    return page.evaluate(f"{NOTEBOOK}.model.toJSON().cells")


def run_all(page):
    """Run every cell afresh, and require that none of them fails or warns."""
    command(page, "notebook:clear-all-cell-outputs")
    command(page, "notebook:run-all-cells")
    code = [cell for cell in cells(page) if cell["cell_type"] == "code" and cell["source"]]
    faults = [
        output.get("evalue") or output.get("text")
        for cell in code
        for output in cell["outputs"]
        if output["output_type"] == "error" or output.get("name") == "stderr"
    ]
    assert faults == [], faults
    assert all(cell["execution_count"] for cell in code), "some cells did not run"


def work_the_sliders(page, lesson):
    code = "\n".join(cell.source for cell in lesson.cells if cell.cell_type == "code")
    kinds = re.findall(r"^@(slider|player)\b", code, re.MULTILINE)
    boxes = page.locator(".widget-vbox")
    expect(boxes).to_have_count(len(kinds), timeout=PATIENCE)
    for box, kind in zip(boxes.all(), kinds, strict=True):
        expect(box.locator(".noUi-handle").first).to_be_attached(timeout=PATIENCE)
        for handle in box.locator(".noUi-handle").all():
            at_start = float(handle.get_attribute("aria-valuenow")) == 0
            key = "ArrowRight" if at_start else "ArrowLeft"
            expect_redrawing(page, box.locator("img"), handle.press, key)
        if kind == "player":
            play_to_the_end(page, box)


def expect_redrawing(page, picture, action, *arguments):
    before, source = picture.screenshot(), picture.get_attribute("src")
    action(*arguments)
    expect(picture).not_to_have_attribute("src", source, timeout=PATIENCE)
    page.wait_for_function("img => img.complete", arg=picture.element_handle())
    assert picture.screenshot() != before, "the picture did not change"


def play_to_the_end(page, box):
    handle, picture = box.locator(".noUi-handle"), box.locator("img")
    source = picture.get_attribute("src")
    box.locator(".widget-play button").first.click()
    last = handle.get_attribute("aria-valuemax")
    expect(handle).to_have_attribute("aria-valuenow", last, timeout=PATIENCE)
    expect(picture).not_to_have_attribute("src", source, timeout=PATIENCE)
