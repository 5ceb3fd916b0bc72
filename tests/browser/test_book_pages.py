"""The web book in a browser, with MathJax served from disk."""

import pytest
from playwright.sync_api import expect

from tests.paths import LESSONS


@pytest.fixture
def visit(mathjax, page, book):
    def from_disk(route):
        file = mathjax / route.request.url.split("mathjax@3/")[1].split("?")[0]
        route.fulfill(path=file, headers={"Access-Control-Allow-Origin": "*"})

    def go(path):
        page.goto(path.as_uri())
        if page.locator(".math").count():
            page.wait_for_function("window.MathJax?.startup?.promise?.then(() => true)")
            assert page.locator(".math:not(:has(mjx-container))").count() == 0

    page.route("**/mathjax@3/**", from_disk)
    return go


@pytest.mark.parametrize("part", ["notebooks", "exercises", "solutions", "docs"])
def test_no_page_has_broken_maths(visit, page, book, part, maths_faults):
    paths = sorted((book / part).glob("*.html"))
    assert len(paths) > 5
    for path in paths:
        visit(path)
        assert maths_faults(page, "article") == [], path.name


def test_hints_fold(visit, page, book):
    visit(book / "exercises" / f"{LESSONS[1].stem}.html")
    hint = page.locator("article details").first
    expect(hint.locator("p")).to_be_hidden()
    hint.locator("summary").click()
    expect(hint.locator("p")).to_be_visible()
