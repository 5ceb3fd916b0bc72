import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.paths import ROOT

# JupyterLab and the book use MathJax, which draws bad TeX and unknown macros in these ways.
BROKEN_MATHS = 'mjx-merror, mjx-mtext[style*="red"]'
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def missing(reason):
    (pytest.fail if os.environ.get("DTBC_REQUIRE_BROWSER") else pytest.skip)(reason)


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("DTBC_BROWSER") or shutil.which("chromium")
    if not path:
        missing("no browser: install chromium, or set DTBC_BROWSER to a Chrome executable")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1300, "height": 1000})
    page.set_default_timeout(120_000)
    page.route(lambda url: url.startswith("https:"), lambda route: route.abort())
    yield page
    page.close()


@pytest.fixture(scope="session")
def mathjax():
    folder = Path(ROOT, "build", "node_modules", "mathjax")
    if not folder.is_dir():
        missing("no offline MathJax: run npm install --prefix build mathjax@3")
    return folder


@pytest.fixture
def maths_faults():
    def find(page, prose):
        """Formulas drawn as errors, and TeX in the `prose` elements that was not drawn at all."""
        undrawn = page.locator(prose).evaluate_all(
            """elements => elements.flatMap(element => {
                const copy = element.cloneNode(true);
                copy.querySelectorAll('mjx-container, pre, code').forEach(e => e.remove());
                return copy.textContent.match(/.{0,30}[$\\\\].{0,30}/g) || [];
            })"""
        )
        errors = page.locator(BROKEN_MATHS).evaluate_all("all => all.map(e => e.outerHTML)")
        return undrawn + errors

    return find
