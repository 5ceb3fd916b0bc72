"""The web book in a browser, with no network."""

import re
from contextlib import suppress

import pytest
from playwright.sync_api import expect

from tests import sample
from tests.paths import ALL_LESSONS, LESSONS, ROOT
from tools.book import pages

pytestmark = pytest.mark.slow

PHONE = {"width": 360, "height": 740}
on_phone_and_desk = pytest.mark.parametrize(
    "size", [PHONE, {"width": 1300, "height": 900}], ids=["phone", "desk"]
)
LOADED = "image => image.complete && image.naturalWidth > 0"
# The formulas that are cut off and have no arrow, or that are whole and have one.
WRONGLY_MARKED = """async () => {
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    return [...document.querySelectorAll("article .math")].filter((box) => {
        const ends = [...box.querySelectorAll("mjx-c")].map((c) => c.getBoundingClientRect().right);
        const hidden = Math.max(...ends) - box.getBoundingClientRect().right;
        const marked = getComputedStyle(box, "::after").content !== "none";
        return marked ? hidden < -20 : hidden > 2;  // a formula may end in a little space
    }).map((box) => box.textContent);
}"""


@pytest.fixture
def visit(mathjax, page):
    def go(path):
        page.goto(path.as_uri())
        if page.locator(".math").count():
            page.wait_for_function("window.MathJax?.startup?.promise?.then(() => true)")
            assert page.locator(".math:not(:has(mjx-container))").count() == 0

    return go


@pytest.fixture
def sample_page(sample_site):
    return sample_site / "notebooks" / f"{sample.NAME}.html"


def expect_frame(slider, position):
    """The slider comes to show the picture for `position`, such as "0-2"."""
    image = slider.locator("img")
    expect(image).to_have_attribute("src", f"{slider.get_attribute('data-frames')}-{position}.webp")
    slider.page.wait_for_function(LOADED, arg=image.element_handle())


def wheel_to_the_end(box):
    """Playwright does not wait for a turn of the wheel to act, and a busy browser may lose one."""
    for _ in range(10):
        box.hover()
        box.page.mouse.wheel(1000, 0)
        with suppress(AssertionError):
            end = box.evaluate("box => box.scrollWidth - box.clientWidth")
            return expect(box).to_have_js_property("scrollLeft", end, timeout=1000)
    pytest.fail("the wheel does not scroll it to its end")


@pytest.mark.parametrize("part", ["notebooks", "exercises", "solutions", "docs"])
def test_on_a_phone_no_page_is_too_wide_or_has_faulty_maths(visit, page, book, part, maths_faults):
    page.set_viewport_size(PHONE)
    paths = sorted((book / part).glob("*.html"))
    assert len(paths) > 5
    for path in paths:
        visit(path)
        page.locator("article details").evaluate_all("all => all.forEach(e => e.open = true)")
        assert maths_faults(page, "article") == [], path.name
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], path.name
        assert page.evaluate(WRONGLY_MARKED) == [], path.name


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_formula_that_is_cut_off_has_an_arrow_until_its_number_is_in_view(
    visit, page, book, theme
):
    page.emulate_media(color_scheme=theme)
    visit(book / "notebooks" / "06-the-legendre-kernel.html")
    box = page.locator("div.math", has_text="(6.4)")
    expect(box).not_to_have_class(re.compile("cut-off"))

    page.set_viewport_size({"width": 390, "height": 800})
    expect(box).to_have_class(re.compile("cut-off"))
    assert box.locator("mjx-c").first.bounding_box()["x"] < box.bounding_box()["x"] + 2
    with_arrow = box.screenshot()
    assert box.screenshot(style=".math::after { visibility: hidden }") != with_arrow

    wheel_to_the_end(box)
    expect(box).not_to_have_class(re.compile("cut-off"))
    expect(box.locator("mjx-labels mjx-c").last).to_be_in_viewport(ratio=0.9)


@pytest.mark.parametrize("path", pages.lessons(ROOT), ids=lambda path: path.stem)
def test_every_control_reaches_both_ends(visit, page, book, path):
    visit(book / "notebooks" / f"{path.stem}.html")
    sliders = page.locator(".slider").all()
    assert sliders or path not in ALL_LESSONS
    for slider in sliders:
        controls = slider.locator("input").all()
        for control in controls:
            control.press("ArrowRight")  # so that Home is a move
            pictures = set()
            for key in ("Home", "End"):
                control.press(key)
                expect_frame(slider, "-".join(each.input_value() for each in controls))
                source = slider.locator("img").get_attribute("src")
                pictures.add((book / "notebooks" / source).read_bytes())
            assert len(pictures) == 2
            control.fill(control.get_attribute("value"))


@on_phone_and_desk
def test_a_slider_follows_mouse_and_keyboard_and_loads_when_used(visit, page, sample_page, size):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.set_viewport_size(size)
    visit(sample_page)
    assert [url for url in requests if url.endswith(".webp") or not url.startswith("file:")] == []

    slider = page.locator(".slider").first
    right = slider.get_by_role("slider", name="right")
    right.hover()
    track = right.bounding_box()
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"], track["y"] + track["height"] / 2, steps=4)
    expect_frame(slider, "0-2")  # while the button is still down
    page.mouse.up()
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("ArrowRight")
    expect_frame(slider, "1-2")
    expect(slider.locator(".value")).to_have_text(["1", "2.5"])
    expect(right).to_have_attribute("aria-valuetext", "2.5")


def test_a_player_runs_to_the_end_starts_again_and_pauses(visit, page, sample_page):
    visit(sample_page)
    player = page.locator(".slider:has(button)")
    button = player.locator("button")
    player.locator("img").evaluate(
        """image => {
            window.seen = [];
            new MutationObserver(() => seen.push(image.src.at(-6)))
                .observe(image, {attributeFilter: ["src"]});
        }"""
    )
    for frames in ("234", "01234"):
        button.press("Enter")
        page.wait_for_function("seen.at(-1) === '4'")
        expect(button).to_have_text("Play")
        assert page.evaluate("seen.splice(0).join('')") == frames
    button.evaluate("button => { button.click(); button.click(); }")
    page.wait_for_timeout(600)
    assert page.evaluate("seen") == ["0"]


def test_a_missing_picture_is_not_passed_off(visit, page, sample_page):
    visit(sample_page)
    slider = page.locator(".slider").first
    page.route("**/0-1-1.webp", lambda route: route.abort())
    slider.locator("input").first.press("End")
    expect(slider.get_by_role("alert")).to_contain_text("did not load")
    slider.locator("input").first.press("Home")
    expect_frame(slider, "0-1")
    expect(slider.locator("[role=alert]")).to_be_empty()


def test_theorems_and_folded_parts_draw_their_maths(visit, page, sample_page, maths_faults):
    visit(sample_page)
    assert maths_faults(page, "article") == []
    expect(page.locator("blockquote mjx-container[display]")).to_contain_text("(0.1)")
    proof = page.locator("article details").first
    expect(proof.locator("summary mjx-container")).to_be_visible()
    expect(proof.locator("em")).to_be_hidden()
    proof.locator("summary").click()
    expect(proof.locator("mjx-container[display]")).to_be_visible()


def test_drawing_code_is_folded_and_its_output_is_not(visit, page, sample_page):
    visit(sample_page)
    cell = page.locator(".cell", has_text="A line that falls")
    expect(page.locator(".cell_input", has_text="def line")).to_be_visible()
    expect(cell.get_by_text("✓ the top is in view")).to_be_visible()
    expect(cell.locator(".cell_input")).to_be_hidden()
    cell.locator("summary").click()
    expect(cell.locator(".cell_input")).to_be_visible()


def test_a_newcomer_finds_the_first_lesson_and_a_short_menu(visit, page, book):
    page.set_viewport_size(PHONE)
    visit(book / "index.html")
    start = page.get_by_role("link", name="Start with lesson 00")
    expect(start).to_be_in_viewport()
    start.click()
    page.wait_for_url(f"**/{LESSONS[0].stem}.html")
    page.locator(".primary-toggle:visible").click()
    menu = page.locator(".bd-docs-nav a:visible")
    expect(menu).to_have_count(len(pages.lessons(ROOT)) + len(pages.PARTS))
    expect(menu.first).to_be_in_viewport()


@on_phone_and_desk
def test_the_site_says_that_work_may_be_deleted_and_hides_nothing(page, serve, sample_site, size):
    page.set_viewport_size(size)
    page.add_init_script("navigator.storage.persist = async () => (window.askedToKeep = true)")
    page.goto(f"{serve(sample_site)}/live/lab/index.html?path=exercises/{sample.NAME}.ipynb")
    page.locator(".jp-NotebookPanel-toolbar").wait_for()
    notice = page.get_by_text("only in this browser, which may delete it")
    expect(notice).to_be_in_viewport(ratio=1)
    notice.click()  # fails if anything covers it
    bar, lab = (page.locator(part).bounding_box() for part in ("#storage-notice", "#main"))
    assert lab["y"] == pytest.approx(bar["height"], abs=1)
    assert lab["y"] + lab["height"] == pytest.approx(size["height"], abs=1)
    assert page.evaluate("window.askedToKeep")
