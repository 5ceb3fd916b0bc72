from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup

import dtbc_lib
from tests.paths import LESSONS, number
from tools import sheets


def article(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser").article


@pytest.mark.parametrize("path", LESSONS, ids=number)
def test_every_figure_and_slider_is_a_picture_with_its_alt_text(book, path):
    drawing = [c for c in sheets.read(path).cells if "show(" in c.source or "@slider" in c.source]
    stored = [
        output.metadata["image/png"]["alt"]
        for cell in drawing
        for output in cell.get("outputs", [])
        if "image/png" in output.get("data", {})
    ]
    shown = [image["alt"] for image in article(book / "notebooks" / f"{path.stem}.html")("img")]
    assert set(stored) <= set(shown) and len(stored) >= 2 and min(map(len, shown)) > 20


def test_every_link_and_picture_has_its_target(book):
    pages = [book / "index.html", *book.glob("[!_]*/*.html")]
    assert len(pages) > 3 * len(LESSONS)
    for page in pages:
        for tag in article(page).select("a[href], img[src]"):
            link = urlsplit(tag.get("href") or tag["src"])
            target = page.parent / unquote(link.path) if link.path else page
            if not link.scheme:
                assert target.is_file() and "_downloads" not in link.path, (page.name, link.path)
                assert not link.fragment or f'id="{link.fragment}"' in target.read_text("utf-8")


def test_the_reference_covers_the_public_names(book):
    reference = article(book / "docs" / "reference.html")
    for name in set(dtbc_lib.__all__) - {"exact"}:
        assert reference.find(id=f"dtbc_lib.{name}"), name
