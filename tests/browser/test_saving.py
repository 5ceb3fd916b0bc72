"""How the site saves a sheet. No cell is run, so these tests need no Pyodide."""

import pytest
from playwright.sync_api import expect

from tests import sample
from tests.browser.driving import NOTEBOOK, PATIENCE

pytestmark = pytest.mark.slow

SHEET = f"exercises/{sample.NAME}.ipynb"
CONTENTS = "window.jupyterapp.serviceManager.contents"
# The next write does not end until the test calls finishWrite.
HOLD_A_WRITE = f"""() => {{
    const save = {CONTENTS}.save.bind({CONTENTS});
    {CONTENTS}.save = async (...given) => {{
        {CONTENTS}.save = save;
        const written = await save(...given);
        await new Promise((resolve) => (window.finishWrite = resolve));
        return written;
    }};
}}"""
KEYS_MEANT_FOR_CODE = [
    *["Space", "Enter", "Shift+Enter", "Control+Enter", "Control+Space", "Control+s"],
    *["Tab Space", "Tab Enter", "Shift+Tab Space", "ArrowLeft Space", "ArrowRight Enter"],
    *["Escape Enter", "r e t u r n Space o Backspace Home End Delete Enter"],
]


@pytest.fixture
def open_tab(page, serve, sample_site):
    """A function that opens the sheet in a new tab, whose clock the test may move on."""
    address = f"{serve(sample_site)}/live/lab/index.html?path={SHEET}"
    page.context.clock.install()

    def open_sheet():
        tab = page.context.new_page()
        tab.goto(address)
        tab.wait_for_function(f"{NOTEBOOK}?.context?.isReady")
        let_time_pass(tab)
        wait_until_saved(tab)
        return tab

    return open_sheet


def let_time_pass(tab):
    """Long enough for several autosaves."""
    tab.clock.run_for(10_000)


def wait_until_saved(tab):
    tab.wait_for_function(f"!{NOTEBOOK}.model.dirty")


def write(tab, answer):
    tab.locator(".jp-CodeCell .cm-content").click()
    tab.keyboard.press("ControlOrMeta+a")
    tab.keyboard.insert_text(answer)


def press(tab, keys):
    for key in keys.split():
        tab.keyboard.press(key)


def shown(tab):
    return tab.evaluate(f"{NOTEBOOK}.model.toJSON().cells[1].source")


def stored(tab):
    file = tab.evaluate(f"{CONTENTS}.get('{SHEET}', {{content: true}})")
    return file["content"]["cells"][1]["source"]


@pytest.fixture
def saving(open_tab):
    """A tab whose autosave of "return 15" has not ended, and in which 9 was typed since."""
    tab = open_tab()
    tab.evaluate(HOLD_A_WRITE)
    write(tab, "return 15")
    tab.wait_for_function("window.finishWrite !== undefined")
    tab.keyboard.press("9")
    return tab


def test_a_key_typed_during_a_save_is_saved(saving):
    saving.evaluate("finishWrite()")
    wait_until_saved(saving)
    assert stored(saving) == "return 159"


def test_saves_that_overlap_take_turns_and_raise_no_dialog(saving):
    saving.evaluate(f"() => {{ {NOTEBOOK}.context.save() }}")
    let_time_pass(saving)
    assert stored(saving) == "return 15"
    expect(saving.locator(".jp-Dialog")).to_have_count(0)
    saving.evaluate("finishWrite()")
    wait_until_saved(saving)
    assert stored(saving) == "return 159"


@pytest.fixture
def asked(open_tab):
    """A tab that holds "ours", and asks what to do because another has saved "theirs"."""
    tab, other = open_tab(), open_tab()
    write(other, "theirs")
    wait_until_saved(other)
    write(tab, "ours")
    expect(tab.locator(".jp-Dialog")).to_be_visible(timeout=PATIENCE)
    return tab


def test_no_key_meant_for_code_chooses_between_two_tabs(asked):
    for keys in KEYS_MEANT_FOR_CODE:
        press(asked, keys)
        assert asked.locator(".jp-Dialog").is_visible(), keys
    assert (shown(asked), stored(asked)) == ("ours", "theirs")


@pytest.mark.parametrize(
    "keys, kept",
    [("F2 Tab Enter", "theirs"), ("F2 Tab Tab Space", "ours")],
    ids=["Revert", "Overwrite"],
)
def test_the_reader_can_choose_by_keyboard(asked, keys, kept):
    last_write = f"{CONTENTS}.get('{SHEET}').then((file) => file.last_modified)"
    before = asked.evaluate(last_write)
    press(asked, keys)
    wait_until_saved(asked)
    assert shown(asked) == stored(asked) == kept
    # A needless write would put the same question to the other tab.
    assert (asked.evaluate(last_write) == before) == (kept == "theirs")


def test_cancel_keeps_both_versions_and_only_the_next_edit_asks_again(asked):
    dialog = asked.locator(".jp-Dialog")
    let_time_pass(asked)
    dialog.locator(".jp-Dialog-button", has_text="Cancel").click()
    let_time_pass(asked)
    assert (shown(asked), stored(asked)) == ("ours", "theirs")
    expect(dialog).to_have_count(0)

    write(asked, "ours, longer")
    expect(dialog).to_contain_text("press F2", timeout=PATIENCE)
    dialog.locator(".jp-Dialog-button", has_text="Overwrite").click()
    wait_until_saved(asked)
    assert stored(asked) == "ours, longer"
