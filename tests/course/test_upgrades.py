"""From each release to this one, with lessons that were run and sheets that are half filled in."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from dtbc_lib.course.cli import install, main
from dtbc_lib.course.cli.work import blanks, clone, reading, releases
from tests.course.history import (
    FIRST_RELEASE,
    RELEASES,
    blocks,
    commit,
    git,
    released,
    run_as_written,
    run_released,
    snapshot,
)
from tests.course.students import Sheet, lay_out
from tests.paths import LESSONS, ROOT

pytestmark = pytest.mark.slow

UPDATE, FIRST_UPDATE, START = blocks("upgrading.md")
RUN, EDITED = (f"notebooks/{LESSONS[n].name}" for n in (0, 2))
SHEET_COUNTS = (13, 16, 17, 17)
NOTE = "My own thought, à propos."


def old_sheets(revision=FIRST_RELEASE):
    return [name for name in released(revision) if name.startswith("exercises/")]


def filled(name, numbers=None, revision=FIRST_RELEASE):
    old = released(revision)
    return Sheet(old[name]).answer(old[name.replace("exercises", "solutions")], numbers)


def course_files(revision):
    names = (name for name in released(revision) if name.startswith(install.FOLDERS))
    return {name: released(revision)[name] for name in names if name.endswith(install.SUFFIXES)}


def code_in(sheet):
    return [cell["source"] for cell in sheet.cells if cell["cell_type"] == "code"]


def study(folder, revision=FIRST_RELEASE):
    """Run and re-save one lesson, edit another, and answer half of every sheet but the last."""
    lesson = Sheet((folder / RUN).read_bytes()).add("")
    for cell in lesson.cells:
        cell["source"] += "\n"
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=7)
    (folder / RUN).write_bytes(bytes(lesson.drop_metadata()).replace(b"\n", b"\r\n"))
    (folder / EDITED).write_bytes(bytes(Sheet((folder / EDITED).read_bytes()).add("x = 1")))
    for place, name in enumerate(old_sheets(revision)[:-1]):
        sheet = filled(name, [1, 3], revision).write(reasoning_1=NOTE)
        (folder / name).write_bytes(bytes(sheet.drop_metadata(ids=False) if place % 2 else sheet))
    (folder / "notebooks/notes.md").write_text("mine")
    return snapshot(folder)


def assert_upgraded(folder, release, before, revision=FIRST_RELEASE):
    after, new = snapshot(folder), install.course_files(release)
    backups = {name.removesuffix(".bak"): after[name] for name in after if name.endswith(".bak")}
    edited = [EDITED, *old_sheets(revision)[:-1]]
    assert backups == {name: before[name] for name in edited}
    assert after["notebooks/notes.md"] == b"mine"
    for name in new.keys() - old_sheets(revision)[:-1]:
        assert after[name] == new[name], name
    for name in old_sheets(revision)[:-1]:
        old, expected = filled(name, revision=revision), Sheet(new[name]).write(reasoning_1=NOTE)
        expected.write(answer_1=old["answer-1"]["source"], answer_3=old["answer-3"]["source"])
        texts = [(cell["id"], cell["source"]) for cell in Sheet(after[name]).cells]
        assert texts == [(cell["id"], cell["source"]) for cell in expected.cells]


@pytest.fixture
def old_copy(tmp_path, release, monkeypatch):
    monkeypatch.setattr(install, "material", lambda: release)
    return lay_out(tmp_path, course_files(FIRST_RELEASE))


@pytest.fixture
def old_clone(clone_of):
    return clone_of(FIRST_RELEASE)


def start(folder):
    command = START.replace("my-course", "--no-launch").split()[1:]
    return main([*command, str(folder)])


def stop_at(step, monkeypatch):
    """Interrupt the program as it is about to put its `step`-th file in place."""
    steps, replace = iter(range(10**6)), os.replace

    def replace_or_stop(draft, path):
        if next(steps) == step:
            raise KeyboardInterrupt
        replace(draft, path)

    monkeypatch.setattr(os, "replace", replace_or_stop)


@pytest.mark.parametrize("index, revision", list(enumerate(RELEASES)))
def test_the_recorded_digests_are_those_of_each_release(index, revision):
    recorded, old = releases.past_releases()[index], course_files(revision)
    assert recorded["files"] == {name: releases.file_digest(name, old[name]) for name in old}
    for name in old_sheets(revision):
        sheet, number = reading.read(old[name]), name.removeprefix("exercises/")[:2]
        assert recorded["exercises"][number] == sheet.exercises
        assert set(recorded["passages"][number].split()) == blanks.digests(sheet)


@pytest.mark.parametrize("revision", RELEASES[1:])
@pytest.mark.parametrize("origin", ["its own start", "a download", "a clone"])
def test_from_each_later_release(
    origin, revision, release, clone_of, tmp_path, tmp_path_factory, monkeypatch
):
    if origin == "its own start":
        old = tmp_path_factory.mktemp("old")
        assert run_released(revision, ["start", tmp_path, "--no-launch"], old, old).returncode == 0
        assert snapshot(tmp_path).keys() == {install.RECORD, *course_files(revision)}
    elif origin == "a download":
        lay_out(tmp_path, course_files(revision))
    else:
        clone_of(revision)
    before = study(tmp_path, revision)
    monkeypatch.setattr(install, "material", lambda: release)
    status = run_as_written(UPDATE, tmp_path).returncode if origin == "a clone" else start(tmp_path)
    assert status == 0
    assert_upgraded(tmp_path, release, before, revision)


def test_start_offers_a_fresh_copy_of_a_lesson_but_not_of_a_carried_sheet(old_copy, capsys):
    study(old_copy)
    start(old_copy), start(old_copy)
    assert "rename" not in capsys.readouterr().out
    (old_copy / RUN).write_bytes(bytes(Sheet((old_copy / RUN).read_bytes()).add("y = 2")))
    start(old_copy)
    (advice,) = (line for line in capsys.readouterr().out.splitlines() if "rename" in line)
    assert RUN in advice


@pytest.mark.parametrize("place", ["its own cell", "an answer", "the end", "a bare sheet"])
def test_a_helper_is_not_taken_for_the_answer_to_a_new_exercise(place, tmp_path, capsys):
    name, helper = old_sheets()[3], "def outflow(value):\n    return value"
    sheet, path = filled(name), tmp_path / name.removeprefix("exercises/")
    sheet["answer-2"]["source"] = sheet["answer-2"]["source"].replace(
        ":\n", ":\n    outflow(1)\n", 1
    )
    if place == "an answer":
        sheet["answer-1"]["source"] += f"\n{helper}"
    else:
        sheet.add(helper, None if place == "the end" else "setup")
    path.write_bytes(bytes(sheet.drop_metadata() if place == "a bare sheet" else sheet))
    assert main(["update", str(path)]) == 0
    once = path.read_bytes()
    assert main(["update", str(path)]) == 0 and path.read_bytes() == once
    main(["check", str(path)])
    said = capsys.readouterr().out
    assert "03.2  passed" in said and "03.8  not attempted\n" in said

    answered = Sheet(once).answer((ROOT / "solutions" / path.name).read_bytes(), [8])
    path.write_bytes(bytes(answered.copy("answer-1")))
    assert main(["update", str(path)]) == 0
    assert Sheet(path.read_bytes())["answer-8"]["source"] == answered["answer-8"]["source"]


def test_start_upgrades_an_old_copy_once(old_copy, release):
    before = study(old_copy)
    assert start(old_copy) == 0
    assert_upgraded(old_copy, release, before)
    (old_copy / RUN).write_bytes(bytes(Sheet((old_copy / RUN).read_bytes()).add("y = 2")))
    edited_since = snapshot(old_copy)
    assert start(old_copy) == 0 and snapshot(old_copy) == edited_since


def test_start_knows_what_it_issued_at_the_next_release(old_copy, release, tmp_path_factory):
    start(old_copy)
    later = shutil.copytree(release, tmp_path_factory.mktemp("later") / "course")
    (later / RUN).write_bytes(bytes(Sheet((later / RUN).read_bytes()).add("z = 3")))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(install, "material", lambda: later)
        start(old_copy)
    assert (old_copy / RUN).read_bytes() == (later / RUN).read_bytes()
    assert not list(old_copy.rglob("*.bak"))


@pytest.mark.parametrize("step", [0, 15, 22, 45])
def test_an_interrupted_start_is_finished_by_the_next(step, old_copy, release, monkeypatch):
    before = study(old_copy)
    stop_at(step, monkeypatch)
    assert start(old_copy) == 130 and start(old_copy) == 0
    assert_upgraded(old_copy, release, before)


def test_a_damaged_sheet_is_kept_and_tried_again(old_copy, capsys):
    name = old_sheets()[1]
    (old_copy / name).write_bytes(damaged := bytes(filled(name))[:-40])
    start(old_copy)
    assert (old_copy / name).read_bytes() == damaged
    assert f"Kept your {name}, which is cut short" in capsys.readouterr().out
    (old_copy / name).write_bytes(bytes(filled(name)))
    start(old_copy)
    assert b"A new paragraph." in (old_copy / name).read_bytes()


@pytest.mark.parametrize("habit", ["nothing", "stages", "commits", "commits on a branch"])
def test_the_route_for_a_clone_of_the_first_release(habit, old_clone, release):
    before = study(old_clone)
    if habit == "commits on a branch":
        git("switch", "-c", "mine", cwd=old_clone)
    if habit == "stages":
        git("add", "--all", cwd=old_clone)
    elif habit != "nothing":
        commit(old_clone)
    result = run_as_written(f"set -e\n{FIRST_UPDATE}", old_clone)
    assert result.returncode == 0, result.stderr
    assert_upgraded(old_clone, release, before)
    git("merge-base", "--is-ancestor", "origin/main", "HEAD", cwd=old_clone)
    differing = git("diff", "--name-only", "origin/main", cwd=old_clone).decode().split()
    assert set(differing) - {"notebooks/notes.md"} == set(old_sheets()[:-1])
    if habit.startswith("commits"):
        assert not git("status", "--porcelain", "--untracked-files=no", cwd=old_clone)

    after = snapshot(old_clone)
    assert "up to date" in run_as_written(UPDATE, old_clone).stdout
    assert snapshot(old_clone) == after and not (old_clone / ".venv").exists()


@pytest.mark.parametrize("step", [3, 90])
def test_an_interrupted_clone_is_finished_by_the_next_run(step, old_clone, release, monkeypatch):
    before = study(old_clone)
    git("fetch", cwd=old_clone)
    monkeypatch.setattr(clone, "RELEASE", release)
    stop_at(step, monkeypatch)
    with pytest.raises(SystemExit, match="Nothing is lost"):
        clone.main(str(old_clone), "origin/main")
    assert run_as_written(FIRST_UPDATE, old_clone).returncode == 0
    assert_upgraded(old_clone, release, before)


def test_work_that_is_only_in_the_index_or_in_a_withdrawn_file_is_kept(old_clone):
    (old_clone / EDITED).write_text("staged")
    git("add", EDITED, cwd=old_clone)
    git("restore", "--source=HEAD", EDITED, cwd=old_clone)
    (old_clone / "dtbc_lib/course/cli.py").write_text("edited")
    assert run_as_written(FIRST_UPDATE, old_clone).returncode == 0
    assert (old_clone / f"{EDITED}.bak").read_text() == "staged"
    assert (old_clone / "dtbc_lib/course/cli.py.bak").read_text() == "edited"


def test_a_failed_pull_is_named_and_can_be_undone(old_clone, release):
    before = study(old_clone)
    commit(old_clone)
    git("pull", "--no-rebase", cwd=old_clone, check=False)
    result = run_as_written(UPDATE, old_clone)
    assert result.returncode == 1 and "git merge --abort" in result.stderr
    assert run_as_written(f"git merge --abort\n{FIRST_UPDATE}", old_clone).returncode == 0
    assert_upgraded(old_clone, release, before)


def test_update_without_a_clone_or_without_its_remote(old_clone, tmp_path_factory):
    git("remote", "set-url", "origin", old_clone / "absent", cwd=old_clone)
    download = tmp_path_factory.mktemp("download")
    for folder, cause in ((old_clone, "could not fetch"), (download, "needs git and a clone")):
        shutil.copy(ROOT / "course.py", folder)
        before, result = snapshot(folder), run_as_written(UPDATE, folder)
        assert result.returncode == 1 and cause in result.stderr and snapshot(folder) == before


def test_the_upgrade_needs_only_the_standard_library():
    command = [sys.executable, "-E", "-S", "-c", "import work.clone"]
    subprocess.run(command, cwd=ROOT / "dtbc_lib/course/cli", check=True)


@pytest.mark.parametrize(
    "revision, index",
    [(old, n) for old, count in zip(RELEASES, SHEET_COUNTS, strict=True) for n in range(count)],
)
def test_a_filled_in_sheet_passes_before_and_after(revision, index, tmp_path, capsys):
    sheet, path = filled(old_sheets(revision)[index], revision=revision), tmp_path / "sheet.ipynb"
    count = len(sheet.json["metadata"]["dtbc"]["exercises"])
    # Each sheet loses its metadata in every other release.
    is_bare = index % 2 != RELEASES.index(revision) % 2
    path.write_bytes(bytes(sheet.drop_metadata() if is_bare else sheet))
    assert main(["check", str(path)]) == 0
    assert f"Score: {count}/{count}" in capsys.readouterr().out

    assert main(["update", str(path)]) == 0
    (updated,) = tmp_path.glob("*.ipynb")
    current = len(json.loads(updated.read_bytes())["metadata"]["dtbc"]["exercises"])
    if code_in(Sheet(updated.read_bytes())) != code_in(sheet):  # the same code was just checked
        main(["check", str(updated)])
        said = capsys.readouterr().out
        assert f"Score: {count}/{current}" in said and "Error" not in said
