"""`collect`: the work decides, the number is the student, and a refusal changes nothing."""

import itertools
import random
import shutil
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from dtbc_lib.course.cli.work import labels
from tests.course.grading import (
    BAD,
    BLANK,
    DRAFT,
    GOOD,
    MOODLE,
    SECOND,
    answers,
    blackboard,
    brightspace,
)
from tests.course.history import RELEASES, THIRD_RELEASE, released, run_released, snapshot
from tests.course.students import NAME, RIGHT, SOLUTION, STUB, WRONG, Sheet, lay_out, solved, zipped

pytestmark = pytest.mark.usefixtures("grading")

WORKED = SOLUTION.read_bytes()
LONG = "Maria " * 12


def using(statement):
    return bytes(solved(BLANK).add(statement, "setup"))


# The work decides


@pytest.mark.parametrize("first, second", [(GOOD, DRAFT), (DRAFT, GOOD)], ids=["first", "second"])
@pytest.mark.parametrize(
    "names",
    [
        ("ann_1_901_a.ipynb", "ann_1_902_a-Copy1.ipynb"),
        ("ann_1_901_a.ipynb", "ann_1_902_a-1.ipynb"),
        (f"ann_1{MOODLE}/{NAME}", f"ann_1{MOODLE}/solutions/{NAME}"),
        (f"ann_1{MOODLE}/release/a.ipynb", f"ann_1{MOODLE}/source/final"),
    ],
)
def test_the_copy_with_all_the_work_counts_whatever_its_name(names, first, second, collect):
    assert collect(dict(zip(names, (first, second), strict=True)))[0] == 0
    assert answers() == {"ann_1": RIGHT}


@pytest.mark.parametrize("own, expected", [(BLANK, STUB), (BAD, WRONG)], ids=["blank", "wrong"])
@pytest.mark.parametrize("form", ["as it is", "bare", "with a note"])
def test_the_courses_solution_never_counts_wherever_it_lies(form, own, expected, collect):
    worked = {
        "as it is": WORKED,
        "bare": Sheet(WORKED).drop_metadata(),
        "with a note": Sheet(WORKED).add("x = 1"),
    }[form]
    download = {"ann_1_2_a.zip": zipped({f"solutions/{NAME}": own, f"mine/{NAME}": worked})}
    status, _, errors = collect({**download, "bo_2_3_a.ipynb": worked})
    assert status == 2 and "own solution" in errors and "ann" not in errors
    assert answers() == {"ann_1": expected}


@pytest.mark.slow
@pytest.mark.parametrize("revision", RELEASES)
def test_nor_does_the_solution_of_a_past_release(revision, collect):
    worked = released(revision)[f"solutions/{NAME}"]
    assert collect({"ann_1_2_a.ipynb": BLANK, "ann_1_3_b.ipynb": worked})[0] == 0
    assert answers() == {"ann_1": STUB}


def test_answers_typed_into_the_courses_solution_are_not_a_silent_zero(collect):
    download = {"ann_1_2_a.ipynb": BLANK, "ann_1_3_b.ipynb": Sheet(WORKED).write(answer_1=RIGHT)}
    status, _, errors = collect(download)
    assert status == 2 and "with answers changed" in errors


def test_an_instructors_choice_of_the_draft_stays(collect):
    download = {"ann_1_2_a.ipynb": GOOD, "ann_1_3_b.ipynb": DRAFT}
    collect({"bo_2_4_a.ipynb": DRAFT, **download})
    mended = Path("submitted/bo_2/week1", NAME).read_bytes()
    Path("submitted/ann_1/week1", NAME).write_bytes(mended)
    assert collect(download)[0] == 0 and answers()["ann_1"] == STUB


@pytest.mark.parametrize("archive", ["final.7z", "final.RAR", "final.tar.gz"])
def test_a_draft_beside_an_archive_that_cannot_be_opened_is_named(archive, collect):
    status, _, errors = collect({"ann_1_2_a.ipynb": DRAFT, f"ann_1_3_{archive}": b"packed"})
    assert status == 2 and f"{archive} is an archive" in errors


# Helper modules


@pytest.mark.parametrize(
    "statement, handed",
    [
        ("import helpers", {"helpers-1.py": b"x = 2"}),
        ("import os, helpers as h", {"helpers (1)-2.py": b"x = 2"}),
        ("from helpers import x", {"helpers-0a1b2c3d-1111-2222-3333-0123456789ab.py": b"x = 2"}),
        ("import Tools", {"Tools-1.py": b"import helpers", "helpers-3.py": b"x = 2"}),
        ("%run helpers.py", {"helpers-1.py": b"x = 2"}),
    ],
)
def test_a_renamed_helper_imports_in_its_latest_version(statement, handed, collect):
    collect({"ann_1_10_a.ipynb": using(statement), "ann_1_11_helpers.py": b"x = 1"})
    download = {f"ann_1_2{n}_{name}": handed[name] for n, name in enumerate(handed)}
    download |= {"ann_1_30_a-1.ipynb": using(statement), "ann_1_31_os2-1.py": b""}
    assert collect(download)[0] == 0 and "1 up to date" in collect(download)[1]
    command = [sys.executable, "-B", "-c", "import helpers; print(helpers.x)"]
    assert subprocess.check_output(command, cwd="submitted/ann_1/week1").strip() == b"2"
    assert "os2.py" not in snapshot(Path("submitted/ann_1/week1"))


def test_a_renamed_data_file_is_found_too(collect):
    sheet = using("np.loadtxt('mesh.txt')")
    assert collect({"ann_1_2_a.ipynb": sheet, "ann_1_3_mesh-1.txt": b"0 1"})[0] == 0
    assert Path("submitted/ann_1/week1/mesh.txt").read_bytes() == b"0 1"


@pytest.mark.parametrize("other", ["helpers.py", "helpers-2.py"])
def test_two_versions_of_a_helper_are_named(other, collect):
    download = {"ann_1_2_a.ipynb": using("import helpers"), "ann_1_3_helpers-1.py": b"x = 1"}
    status, _, errors = collect({**download, f"ann_1_4_{other}": b"x = 2"})
    assert status == 2 and "uses helpers.py" in errors


def test_a_students_own_copy_of_a_helper_is_not_the_one_that_they_ran(collect):
    work = {NAME: using("import helpers"), "helpers.py": b"x = 2", "helpers-Copy1.py": b"x = 1"}
    assert collect({"ann_1_2_a.zip": zipped(work)})[0] == 0
    assert Path("submitted/ann_1/week1/helpers.py").read_bytes() == b"x = 2"


USER = using("import helpers")
OLD, NEW = b"x = 1 # old", b"x = 2"


@pytest.mark.parametrize(
    "handed",
    [
        {NAME: USER, "old/a.ipynb": USER, "old/helpers.py": NEW},
        {"final/a.ipynb": USER, "a.ipynb": BLANK, "helpers.py": NEW},
        {NAME: USER, "draft/a.ipynb": BLANK, "draft/helpers.py": NEW},
        {NAME: USER, "helpers.py": NEW, "draft/a.ipynb": BLANK, "draft/helpers.py": OLD},
        {NAME: USER, "helpers.py": NEW, "unrelated/helpers.py": OLD},
        {NAME: USER, "code.zip": zipped({"helpers.py": b"from b import x", "b (1).py": NEW})},
    ],
)
def test_a_helper_imports_wherever_its_copy_of_the_sheet_lay(handed, collect):
    assert collect({f"Ann_1{MOODLE}/{name}": handed[name] for name in handed})[0] == 0
    command = [sys.executable, "-B", "-c", "import helpers; print(helpers.x)"]
    assert subprocess.check_output(command, cwd="submitted/Ann_1/week1").strip() == b"2"


@pytest.mark.parametrize(
    "handed",
    [
        {"a/a.ipynb": USER, "a/helpers.py": OLD, "b/a.ipynb": USER, "b/helpers.py": NEW},
        {"a.zip": zipped({NAME: USER, "helpers.py": OLD}), "helpers.py": NEW},
    ],
)
def test_neither_size_nor_order_chooses_between_two_helpers(handed, collect):
    status, _, errors = collect({f"Ann_1{MOODLE}/{name}": handed[name] for name in handed})
    assert status == 2 and "uses helpers.py" in errors


@pytest.mark.parametrize("name", ["helpers.py", "helpers(1).py"])
def test_a_helper_that_was_sent_ahead_gives_way_to_a_later_one(name, collect):
    download = blackboard("alee", 9, {"helpers.py": OLD})
    assert collect(download | blackboard("alee", 10, {NAME: USER, name: NEW}))[0] == 0
    assert Path("submitted/alee/week1/helpers.py").read_bytes() == NEW


def test_an_old_download_does_not_bring_back_an_old_helper(collect):
    for version, status in ((b"x = 1", 0), (b"x = 2", 0), (b"x = 1", 2)):
        assert (
            collect({f"Ann_1{MOODLE}/a.ipynb": GOOD, f"Ann_1{MOODLE}/h.py": version})[0] == status
        )
    assert Path("submitted/Ann_1/week1/h.py").read_bytes() == b"x = 2"


# The number is the student


@pytest.mark.parametrize(
    "first, second, folder",
    [
        ("leeann_42_901_a.ipynb", "kimann_LATE_42_950_a-1.ipynb", "leeann_42"),
        ("leeann_42_text.html", "_42_950_a.ipynb", "leeann_42"),
        (f"Participant_42{MOODLE}/a.ipynb", f"Ann Lee_42{MOODLE}_a.ipynb", "Participant_42"),
        ("anon_k9LmN_903_01_mesh.ipynb", "LATE_anon_k9LmN_950_02_1_mesh.ipynb", "anon_k9LmN"),
        (
            "101-77 - Ann Lee - Jan 12, 2026 1030 AM/a.ipynb",
            "101-77 - Ann Lee-Kim - Jan 12, 2026 105 PM - a - b.ipynb",
            "Ann_Lee_101",
        ),
        (
            "Week 1_alee_attempt_2026-01-12-10-30-00_a.ipynb",
            "Sheet_1_2_alee_attempt_2026-01-13-10-30-00_a.ipynb",
            "alee",
        ),
    ],
)
def test_a_changed_name_makes_no_second_student(first, second, folder, collect):
    collect({first: DRAFT if first.endswith("ipynb") else b"<p>"})
    assert collect({second: GOOD})[0] == 0 and answers() == {folder: RIGHT}
    assert collect({second: BAD})[0] == 0 and answers() == {folder: WRONG}  # it is known by now
    assert [path.name for path in Path("submitted").iterdir()] == [folder]


@pytest.mark.parametrize(
    "first, second",
    [
        ("lee_42_901_a.ipynb", "lee_142_950_a.ipynb"),
        ("lee_42_901_a.ipynb", f"Kim_42{MOODLE}/a.ipynb"),
        ("Group_42/a.ipynb", f"Kim_42{MOODLE}/a.ipynb"),
        ("Group_42/a.ipynb", "kim_42_950_a.ipynb"),
        ("anon_k9LmN_903_a.ipynb", "anon_K9lmn_950_a.ipynb"),
        ("Week 1_42_attempt_2026-01-12-10-30-00_a.ipynb", "kim_42_950_a.ipynb"),
    ],
)
def test_numbers_that_only_look_alike_are_two_students(first, second, collect):
    assert collect({first: BAD})[0] == collect({second: GOOD})[0] == 0
    assert sorted(answers().values()) == sorted([RIGHT, WRONG])


def test_one_number_under_two_names_at_once_is_two_students(collect):
    download = {f"A/Participant_1{MOODLE}/a.ipynb": GOOD, f"A/Participant_2{MOODLE}/a.ipynb": GOOD}
    download[f"B/Participant_1{MOODLE}/a.ipynb"] = BAD
    assert collect(download)[1].count("kept apart") == 2
    expected = {"A_Participant_1": RIGHT, "A_Participant_2": RIGHT, "B_Participant_1": WRONG}
    status, _, errors = collect({f"Ann_1{MOODLE}/a.ipynb": DRAFT})
    assert status == 2 and "keep one" in errors and answers() == expected


def test_canvas_keeps_its_numbers_from_week_to_week_and_moodle_does_not(collect):
    collect({"lee_42_901_a.ipynb": GOOD, f"Ann_7{MOODLE}/a.ipynb": GOOD})
    collect({"kim_42_950_a.ipynb": SECOND, f"Bo_7{MOODLE}/a.ipynb": SECOND}, onto="release/week2")
    assert sorted(path.parts[1] for path in Path().glob("submitted/*/week2")) == ["Bo_7", "lee_42"]


@pytest.mark.parametrize("name", [LONG, "𠮷" * 70, "Ann [1]/Ann"], ids=["long", "wide", "section"])
def test_a_name_that_must_change_still_ends_in_its_number(name, collect):
    download = {f"{name}_1{MOODLE}/a.ipynb": GOOD, f"{name}_2{MOODLE}/a.ipynb": BAD}
    assert collect({**download, "cy_3_4_a.ipynb": BLANK})[0] == 0
    by_number = {folder.split("_")[-1]: answer for folder, answer in answers().items()}
    assert by_number == {"1": RIGHT, "2": WRONG, "3": STUB}


# Blackboard and Brightspace


@pytest.mark.parametrize("receipt", [None, "unreadable"])
@pytest.mark.parametrize(
    "title", ["Week 1", "hw_1_2_b", "2026-27 - Maths - Week 1", "1-2 - A - May 2027 - B"]
)
def test_blackboards_logins(title, receipt, collect):
    expected = {"ann_lee": RIGHT, "bo_lee": WRONG, "lee": RIGHT, "20261234": WRONG}
    download = {}
    for login, answer in expected.items():
        sheet = solved(BLANK).write(answer_1=answer)
        download |= blackboard(login, 12, {"01_2_a.ipynb": sheet}, title, receipt)
    assert collect(download)[0] == 0 and answers() == expected
    assert collect(blackboard("bo_lee", 13, {NAME: GOOD}, title))[0] == 0
    assert answers() == {**expected, "bo_lee": RIGHT}


WORDS = ["poging", "Versuch", "försök", "fo\u0308rso\u0308k", "lần thử", "尝试", "प्रयास", "محاولة"]


@pytest.mark.parametrize("word", WORDS)
@pytest.mark.parametrize("title, wrapper", [("Week 1", ""), ("Week_1", "gradebook/")])
def test_blackboard_in_any_language(word, title, wrapper, collect):
    download = blackboard("ann_lee", 12, {NAME: BAD}, title, word=word)
    download |= blackboard("ann_lee", 13, {NAME: GOOD, "h.py": b"x = 1"}, title, word=word)
    download |= blackboard("20261234", 12, {"01_2_a.ipynb": BAD}, title, word=word)
    assert collect({wrapper + name: download[name] for name in download})[0] == 0
    assert answers() == {"ann_lee": RIGHT, "20261234": WRONG}
    assert Path("submitted/ann_lee/week1/h.py").read_bytes() == b"x = 1"
    assert collect(blackboard("ann_lee", 14, {NAME: DRAFT}, "A new title"))[0] == 0
    assert answers() == {"ann_lee": STUB, "20261234": WRONG}


STAMP = "2026-01-12-10-30-00"


@pytest.mark.parametrize(
    "download, students",
    [
        ({"ann_1_8_a.ipynb": GOOD, f"ann_1_9_log_{STAMP}.txt": b""}, ["ann_1"]),
        ({"ann/a.ipynb": GOOD, f"ann/my_first_log_{STAMP}.txt": b""}, ["ann"]),
        (
            {f"hw_Ann_{name}_{STAMP}_a.ipynb": GOOD for name in ("Kim", "Lee")},
            [f"hw_Ann_{name}_{STAMP}_a" for name in ("Kim", "Lee")],
        ),
    ],
)
def test_a_time_in_a_name_does_not_make_it_blackboards(download, students, collect):
    assert collect(download)[0] == 0 and answers() == dict.fromkeys(students, RIGHT)


def test_a_layout_that_is_not_known_is_not_taken_for_students_without_a_sheet(collect):
    head = "101-77 - A00123456_Ann_Lee_Jan 12, 2026 1030 AM"
    others = {f"{head}_h.py": b"", f"{head}_data.zip": zipped({"a.txt": b""}), "index.html": b""}
    status, _, errors = collect({f"{head}_a.ipynb": GOOD, **others})
    assert status == 2 and "layout is not a known one" in errors and "missing" not in errors
    assert all(f"who handed in {name}" in errors for name in others)
    (made,) = Path("submitted").iterdir()
    shutil.rmtree(made)
    assert collect({f"Ann/{head}_a.ipynb": GOOD, f"Ann/{head}_h.py": b""})[0] == 0
    assert answers() == {"Ann": RIGHT}


def test_a_loose_file_of_a_known_student_is_theirs(collect):
    assert collect({"ann.ipynb": GOOD, "ann.pdf": b"", "bo": BAD})[0] == 0
    status, _, errors = collect({"ann.ipynb": GOOD, "bo.pdf": b""})
    assert status == 2 and "what was handed in is bo.pdf" in errors and "layout" not in errors


def flat_brightspace(number, day, files):
    return brightspace(number, day, files, joint=" - ")


@pytest.mark.parametrize("system", [blackboard, brightspace, flat_brightspace])
@pytest.mark.parametrize(
    "attempts, status, expected",
    [
        ([{NAME: GOOD}, {"b.ipynb": BAD}], 0, WRONG),
        ([{NAME: GOOD}, {NAME: DRAFT}], 0, STUB),
        ([{NAME: GOOD}, {NAME: BAD}, {NAME: GOOD}], 0, RIGHT),
        ([{NAME: GOOD}, {NAME: BLANK}], 0, RIGHT),
        ([{"a.txt": GOOD}, {NAME: DRAFT}], 0, STUB),
        ([{"a.json": BAD}, {}, {NAME: GOOD}], 0, RIGHT),
        ([{NAME: GOOD[:900]}, {NAME: SECOND}, {NAME: GOOD, "b.ipynb": DRAFT}], 0, RIGHT),
        ([{NAME: BAD}, {NAME: GOOD[:900]}], 2, WRONG),
        ([{NAME: BAD}, {"a.pdf": b""}], 2, WRONG),
        ([{NAME: BAD}, {NAME: GOOD[:900]}, {NAME: BLANK}], 2, WRONG),
    ],
)
def test_the_last_attempt_counts(system, attempts, status, expected, collect):
    download = {}
    for day, files in enumerate(attempts, start=9):
        download |= system(101, day, files)
    assert collect(download)[0] == status and list(answers().values()) == [expected]
    before = snapshot(Path("submitted"))
    assert collect(download)[0] == status and list(answers().values()) == [expected]
    assert before.items() <= snapshot(Path("submitted")).items()


def test_a_helper_that_was_sent_on_its_own_and_a_name_that_changed_between_attempts(collect):
    download = brightspace(101, 9, {NAME: BAD}) | brightspace(101, 10, {"helpers.py": b"x = 2"})
    download |= brightspace(101, 11, {NAME: GOOD}, "Ann Kim") | brightspace(102, 9, {NAME: BAD})
    assert collect({f"week1/{name}": content for name, content in download.items()})[0] == 0
    assert answers() == {"Ann_Kim_101": RIGHT, "Ann_Lee_102": WRONG}
    assert Path("submitted/Ann_Kim_101/week1/helpers.py").read_bytes() == b"x = 2"


def test_a_receipt_that_has_changed_is_no_new_attempt(collect):
    collect(blackboard("alee", 12, {NAME: BAD}))
    Path("submitted/alee/week1", NAME).write_bytes(GOOD)
    collect(blackboard("alee", 12, {NAME: BAD}, receipt="Current Grade: 7"))
    assert answers() == {"alee": RIGHT}


def test_the_same_files_handed_in_again_keep_a_correction_and_outdate_what_came_between(collect):
    collect({"ann_1_10_a.ipynb": BAD})
    Path("submitted/ann_1/week1", NAME).write_bytes(GOOD)
    assert collect({"ann_1_30_a-2.ipynb": BAD})[0] == collect({"ann_1_20_a-1.ipynb": DRAFT})[0] == 0
    assert answers() == {"ann_1": RIGHT}


def test_brightspaces_times_are_read_as_datetime_wrote_them():
    rng = random.Random(0)
    for _ in range(500):
        time = datetime(2025, 1, 1) + timedelta(minutes=rng.randrange(10**6))
        date = rng.choice([f"{time:%b} {time.day}, {time.year}", f"{time.day} {time:%B %Y}"])
        clock = rng.choice([f"{int(f'{time:%I}')}{time:%M %p}", f"{time:%H%M}"])
        text = f"{date} {clock}"
        assert labels.label(f"1-2 - A - B - {text} - a 2026.py").time == int(f"{time:%Y%m%d%H%M%S}")


@pytest.mark.parametrize(
    "times", [("9 mars 2026 1030", "2 avr. 2026 900"), ("2026-03-09", "2026-04-02")]
)
def test_with_times_in_another_form_the_work_decides(times, collect):
    names = [f"101-77 - Ann Lee - {time}/{NAME}" for time in times]
    assert collect(dict(zip(names, (BAD, GOOD), strict=True)))[0] == 2 and answers() == {}
    assert collect(dict(zip(names, (DRAFT, GOOD), strict=True)))[0] == 0
    assert answers() == {"Ann_Lee_101": RIGHT}


# A refusal changes nothing


@pytest.mark.parametrize(
    "handed",
    [
        {"a.ipynb": SECOND},
        {"a.ipynb": GOOD[:900]},
        {"a.ipynb": BAD, "b.ipynb": solved(BLANK).write(answer_1="other")},
        {"a.ipynb": BAD, "b.zip": b"damaged"},
        {"a.ipynb": WORKED},
        {},
    ],
)
def test_a_refused_submission_changes_nothing_of_that_students(handed, collect):
    first = {"ann_1_10_a.ipynb": GOOD, "ann_1_11_helpers.py": b"x = 1"}
    collect(first)
    before = snapshot(Path("submitted/ann_1"))
    download = {f"ann_1_20_{name}": handed[name] for name in handed}
    download |= {"ann_1_21_helpers.py": b"x = 2", "bo_2_22_a.ipynb": BAD}
    assert collect(download)[0] == 2 and answers() == {"ann_1": RIGHT, "bo_2": WRONG}
    assert collect(first)[0] == 0 and snapshot(Path("submitted/ann_1")) == before


def test_another_weeks_download_writes_nothing_at_all(collect):
    download = {f"Ann_8{MOODLE}/a.ipynb": SECOND, f"Ann_8{MOODLE}/helpers.py": b""}
    status, _, errors = collect({**download, f"Bo_9{MOODLE}/a.pdf": b""})
    assert status == 2 and "Ann_8" in errors and "nothing was changed" in errors
    assert not Path("submitted").exists()


def test_another_weeks_sheet_brings_no_helper_but_its_student_stays_on_the_roll(collect, run):
    collect({"ann_1_2_a.ipynb": SECOND, "ann_1_3_helpers.py": b"", "bo_2_4_a.ipynb": GOOD})
    assert not list(Path().rglob("helpers.py"))
    status, _, errors = run("update", "submitted", "--onto", "release/week1")
    assert status == 2 and "ann_1" in errors


INTO = ["release/week1", "release/week1/in", "release", "release/week2", "source/week1", "."]
INTO += ["submitted/week1", "submitted/ann_1", "submitted/bo_2/week1", "autograded", "new/week1"]
INTO += ["class/ann_1", "class/ann_1/week1", "class/ann_1/week1/in", "source/../release/week1"]


@pytest.mark.parametrize(
    "option, slip",
    [
        *itertools.product(["into"], INTO),
        *itertools.product(["onto"], ["release", ".", "submitted", "release/week3", "source"]),
        ("onto", "release/week2"),
    ],
)
def test_a_slip_in_a_folders_name_is_refused_before_anything_is_written(option, slip, collect):
    lay_out("source", {f"week1/{NAME}": WORKED})
    for into in ("submitted", "class"):
        assert collect({"ann_1_2_a.ipynb": GOOD}, into)[0] == 0
    before = snapshot(Path()), sorted(Path().rglob("*"))
    assert collect("download.zip", **{option: slip})[0] == 2
    assert (snapshot(Path()), sorted(Path().rglob("*"))) == before


def test_the_names_of_folders_further_up_are_no_slip(collect):
    lay_out("source/submitted/release", {f"week1/{NAME}": BLANK})
    onto = f"source/submitted/release/week1/{NAME}"
    assert collect({"ann_1_2_a.ipynb": GOOD}, "source/submitted/class", onto)[0] == 0


# A class of release 2.1


@pytest.mark.slow
def test_a_class_that_the_third_release_collected_goes_on(collect, tmp_path, tmp_path_factory):
    blank = released(THIRD_RELEASE)[f"exercises/{NAME}"]
    lay_out("release", {f"week1/{NAME}": blank})
    good = Sheet(blank).write(answer_1=RIGHT)
    bad = Sheet(blank).write(answer_1=WRONG)
    first = {
        "leeann_42_901_a.ipynb": bad,
        "leeann_42_902_helpers.py": b"x = 1",
        "anon_k9LmN_903_01_mesh.ipynb": bad,
        f"Participant_7{MOODLE}/a.ipynb": bad,
        f"{LONG}_8{MOODLE}/a.ipynb": bad,
        "Ann [LATE]/a.ipynb": bad,
        "corrected_43_904_a.ipynb": bad,
    }
    draft = {
        "draft_44_905_a.ipynb": Sheet(bytes(good)).add("x = 1"),
        "draft_44_906_a-Copy1.ipynb": Sheet(blank).add("x = 1"),
    }
    Path("first.zip").write_bytes(zipped(first | draft))
    arguments = ["collect", "first.zip", "--onto", "release/week1", "--into", "submitted"]
    old = run_released(THIRD_RELEASE, arguments, tmp_path_factory.mktemp("old"), tmp_path)
    assert old.returncode == 0, old.stderr
    Path("submitted/corrected_43/week1", NAME).write_bytes(bytes(good))
    before, folders = snapshot(Path("submitted")), answers().keys()
    assert len(folders) == 7 and answers()["draft_44"] != RIGHT

    assert "Total: 6 up to date" in collect(first)[1]
    work = {name: content for name, content in before.items() if "/." not in name}
    assert work.items() <= snapshot(Path("submitted")).items()
    assert "later version" in collect({"leeann_42_900_a.ipynb": good})[1]

    renamed = ["kimann_42_950_a.ipynb", "anon_k9LmN_951_a.ipynb", f"Bo Kim_7{MOODLE}/a.ipynb"]
    unchanged = {renamed[0]: bad, "kimann_42_902_helpers.py": b"x = 1", renamed[2]: bad}
    assert "Total: 2 up to date" in collect(unchanged)[1]
    later = dict.fromkeys([*renamed, f"{LONG}_8{MOODLE}/a.ipynb", "Ann [LATE]/a.ipynb"], good)
    assert collect(later | draft | {"corrected_43_904_a.ipynb": bad})[0] == 0
    assert answers() == dict.fromkeys(folders, RIGHT)
