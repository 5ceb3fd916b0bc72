"""`course.py update` after a student's own attempts with git."""

import pytest

from tests.course.history import (
    FIRST_RELEASE,
    FOURTH_RELEASE,
    SECOND_RELEASE,
    THIRD_RELEASE,
    commit,
    git,
    run_as_written,
    snapshot,
)
from tests.course.students import NAME, RIGHT, Sheet
from tests.paths import LESSONS

pytestmark = pytest.mark.slow

RUN, EDITED = (f"notebooks/{LESSONS[n].name}" for n in (0, 2))
SHEET, SETTINGS, WITHDRAWN = f"exercises/{NAME}", "pyproject.toml", "dtbc_lib/course/cli.py"
NOTE = "A note of my own"


def save(path, **answers):
    """Run a notebook, in an editor whose layout of the file conflicts with any change."""
    notebook = Sheet(path.read_bytes()).write(**answers)
    for cell in notebook.cells:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=7)
    path.write_bytes(bytes(notebook).replace(b"\n ", b"\n\t"))


def study(folder):
    (folder / EDITED).write_bytes(bytes(Sheet((folder / EDITED).read_bytes()).add(f"# {NOTE}")))
    save(folder / EDITED)
    save(folder / RUN)
    save(folder / SHEET, answer_1=RIGHT)
    text = (folder / SETTINGS).read_bytes()
    (folder / SETTINGS).write_bytes(text.replace(b"\nversion =", f"\nversion = # {NOTE}".encode()))
    return snapshot(folder)


def pull_around_a_stash(folder, *pull):
    git("stash", cwd=folder)
    git(*pull or ["pull", "--no-rebase"], cwd=folder)
    git("stash", "pop", cwd=folder, check=False)
    assert b"\n<<<<<<< " in (folder / RUN).read_bytes()


def update(folder, status=0):
    result = run_as_written("python course.py update", folder)
    assert result.returncode == status, result.stdout + result.stderr
    return result.stdout + result.stderr


def assert_mended(folder, release):
    after = snapshot(folder)
    for name in (RUN, EDITED, SETTINGS):
        assert after[name] == (release / name).read_bytes()
    assert NOTE.encode() in after[f"{EDITED}.bak"] and NOTE.encode() in after[f"{SETTINGS}.bak"]
    expected = Sheet((release / SHEET).read_bytes()).write(answer_1=RIGHT)
    assert [cell["source"] for cell in Sheet(after[SHEET]).cells] == [
        cell["source"] for cell in expected.cells
    ]
    assert not git("ls-files", "--unmerged", cwd=folder)
    git("merge-base", "--is-ancestor", "origin/main", "HEAD", cwd=folder)
    assert "up to date" in update(folder) and snapshot(folder) == after
    return after


@pytest.mark.parametrize("revision", [SECOND_RELEASE, THIRD_RELEASE, FOURTH_RELEASE])
def test_a_releases_own_command_upgrades_it(revision, clone_of, release):
    study(folder := clone_of(revision))
    update(folder)
    assert_mended(folder, release)


@pytest.mark.parametrize(
    "revision, pull",
    [
        (FIRST_RELEASE, []),
        (SECOND_RELEASE, []),
        (THIRD_RELEASE, []),
        (FOURTH_RELEASE, []),
        # The conflict dates from the second release, and its course.py meets it.
        (FIRST_RELEASE, ["merge", SECOND_RELEASE]),
    ],
)
def test_conflicts_with_the_stash_are_mended_as_if_git_had_not_tried(
    revision, pull, clone_of, release
):
    before = study(folder := clone_of(revision))
    pull_around_a_stash(folder, *pull)
    git("stash", "drop", cwd=folder)
    assert f"Mended git's conflict in {RUN}" in update(folder)
    after = assert_mended(folder, release)
    backups = {name.removesuffix(".bak"): after[name] for name in after if name.endswith(".bak")}
    assert backups == {name: before[name] for name in (EDITED, SHEET, SETTINGS)}
    assert git("rev-parse", "HEAD", cwd=folder) == git("rev-parse", "HEAD", cwd=release)


@pytest.mark.parametrize("command", ["reset", "add --all", "commit --all -m Work"])
def test_markers_that_git_has_forgotten_are_mended(command, clone_of, release):
    study(folder := clone_of(SECOND_RELEASE))
    pull_around_a_stash(folder)
    git(*command.split(), cwd=folder)
    head = git("rev-parse", "HEAD", cwd=folder)
    update(folder)
    assert_mended(folder, release)
    assert git("rev-parse", "HEAD", cwd=folder) == head


def test_what_was_typed_after_the_conflict_is_kept_too(clone_of, release):
    before = study(folder := clone_of(SECOND_RELEASE))
    pull_around_a_stash(folder)
    (folder / SETTINGS).write_bytes(typed := (folder / SETTINGS).read_bytes() + b"# typed since\n")
    update(folder)
    after = assert_mended(folder, release)
    assert {after[f"{SETTINGS}.bak"], after[f"{SETTINGS}.2.bak"]} == {before[SETTINGS], typed}


def test_committed_answers_are_not_taken_for_the_courses_text(clone_of):
    folder = clone_of(SECOND_RELEASE)
    stub = b'"    raise NotImplementedError()"'
    (folder / SHEET).write_bytes((folder / SHEET).read_bytes().replace(stub, b'"    return 42"', 1))
    commit(folder)
    save(folder / SHEET)
    save(folder / RUN)
    pull_around_a_stash(folder)
    update(folder)
    assert "return 42" in Sheet((folder / SHEET).read_bytes())["answer-1"]["source"]


def test_an_edited_file_that_the_release_withdrew(clone_of):
    folder = clone_of(FIRST_RELEASE)
    (folder / WITHDRAWN).write_text(NOTE)
    save(folder / RUN)
    pull_around_a_stash(folder)
    update(folder)
    assert (folder / f"{WITHDRAWN}.bak").read_text() == NOTE
    assert not git("status", "--porcelain", cwd=folder)


def test_a_conflict_in_a_students_own_file_is_named_and_left(clone_of):
    folder = clone_of("main")
    (folder / "notes.md").write_text("first")
    commit(folder)
    (folder / "notes.md").write_text("second")
    git("stash", cwd=folder)
    (folder / "notes.md").write_text("third")
    commit(folder)
    git("stash", "pop", cwd=folder, check=False)
    before = snapshot(folder)
    assert "Kept your own notes.md" in update(folder, status=1) and snapshot(folder) == before


def test_an_unfinished_rebase_is_not_called_up_to_date(clone_of):
    study(folder := clone_of(SECOND_RELEASE))
    commit(folder)
    git("pull", "--rebase", cwd=folder, check=False)
    assert "git rebase --abort" in update(folder, status=1)
