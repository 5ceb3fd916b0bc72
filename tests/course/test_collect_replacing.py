"""`collect` replaces no sheet on a guess, and still takes a true resubmission."""

import re
from pathlib import Path

import pytest

from tests.course import students
from tests.course.grading import BAD, BLANK, DRAFT, GOOD, MOODLE, SECOND, answers, brightspace
from tests.course.history import FOURTH_RELEASE, THIRD_RELEASE, run_released, snapshot
from tests.course.students import NAME, RIGHT, STUB, WRONG, Sheet, lay_out, zipped
from tests.paths import SOLUTIONS

pytestmark = pytest.mark.usefixtures("grading")

CY = {f"cy/{NAME}": BLANK}
# The path of an earlier sheet, that of a later one, and what else both downloads hold.
MAY_BE_TWO = [
    ("late/Ann.ipynb", "late/Bo.ipynb", {}),
    (f"late/{NAME}", f"late/{NAME}", {}),
    ("late/week1/hw.ipynb", "late/week1/hw.ipynb", {}),
    ("late/Ann.ipynb", "late/Bo.ipynb", CY),
    ("late/pupil-1.ipynb", "late/pupil-2.ipynb", CY),
    (f"late/ann/{NAME}", f"late/bo/{NAME}", CY),
    (f"late/{NAME}", "late/Bo.ipynb", CY),
    ("late/Ann.ipynb", f"late/{NAME}", CY),
    ("late/hw.ipynb", "late/bo/hw.ipynb", CY),
    ("Ann_12_10_2026.ipynb", "Bo_12_11_2026.ipynb", {}),
    ("ann_101_1_a.ipynb", "bo_101_1_a.ipynb", {}),
    ("hw_2026_11_12_Ann.ipynb", "hw_2026_12_13_Bo.ipynb", {}),
    ("sheet_01_1234_Ann.ipynb", "sheet_01_1235_Bo.ipynb", {}),
    (f"Ann_7{MOODLE}/a.ipynb", f"Bo_7{MOODLE}/a.ipynb", {}),
    ("1-2 - Ann - Jan 9, 2026 1030/a.ipynb", "1-3 - Bo - Jan 12, 2026 1030/a.ipynb", {}),
    (
        "Week 1_ann_lee_attempt_2026-01-12-10-30-00_a.ipynb",
        "Week 1_bo_lee_attempt_2026-01-13-10-30-00_a.ipynb",
        {},
    ),
]
ARE_ONE = [
    (f"ann/{NAME}", f"ann/{NAME}", CY),
    ("ann/hw.ipynb", "ann/hw.ipynb", CY),
    (f"ann/{NAME}", f"ann/week1/Copy of {NAME}", CY),
    ("Ann.ipynb", "Ann.ipynb", {}),
    (f"ann_{NAME}", f"ann/{NAME}", CY),
    ("Ann_2026_01_12.ipynb", "Ann_2026_02_03.ipynb", {}),
    ("leeann_42_901_draft.ipynb", "leeann_LATE_42_950_final.ipynb", {}),
    ("anon_k9LmN_901_draft.ipynb", "late/anon_k9LmN_950_final.ipynb", {}),
    (f"Ann_7{MOODLE}/draft.ipynb", f"Ann_7{MOODLE}_final.ipynb", {}),
    ("1-2 - Ann - Jan 9, 2026 1030/a.ipynb", "1-2 - Ann - Jan 12, 2026 1030/b.ipynb", {}),
    (
        "Week 1_alee_attempt_2026-01-12-10-30-00_a.ipynb",
        "Week 1_alee_attempt_2026-01-13-10-30-00_b.ipynb",
        {},
    ),
]


def written():
    """The first answers of all but Cy."""
    return sorted(answer for student, answer in answers().items() if student != "cy")


def is_settled_for_good(download, collect):
    status, before = collect(download)[0], snapshot(Path("submitted"))
    return status == collect(download)[0] == 0 and snapshot(Path("submitted")) == before


@pytest.mark.parametrize("first, second, others", MAY_BE_TWO)
@pytest.mark.parametrize("truth", ["one student", "two students"])
def test_a_doubt_changes_nothing_and_its_advice_works(truth, first, second, others, collect):
    assert collect({first: BAD, **others})[0] == 0
    before = snapshot(Path("submitted"))
    lay_out("later", {second: GOOD, **others})
    status, _, errors = said = collect("later")
    assert status == 2 and "may be another student's" in errors
    assert collect("later") == said and snapshot(Path("submitted")) == before

    if truth == "one student":
        Path(re.search("save it as (.*), whose", errors)[1]).write_bytes(GOOD)
    elif folder := re.search("make the folder (.*) and collect again", errors):
        Path(folder[1]).mkdir(parents=True)
    else:
        path = Path("later", re.search("rename (.*) in the download", errors)[1])
        path.rename(path.with_stem("Bo Kim"))
    assert is_settled_for_good("later", collect)
    assert written() == ([RIGHT] if truth == "one student" else sorted([RIGHT, WRONG]))
    assert BAD in snapshot(Path("submitted")).values()


@pytest.mark.parametrize("first, second, others", MAY_BE_TWO)
def test_in_doubt_only_a_sheet_with_all_the_work_is_taken(first, second, others, collect):
    collect({first: DRAFT, **others})
    assert collect({second: BLANK, **others})[0] == 2 and written() == [STUB]
    assert collect({second: GOOD, **others})[0] == 0 and written() == [RIGHT]


@pytest.mark.parametrize("first, second, others", ARE_ONE)
def test_a_resubmission_replaces_the_sheet_and_keeps_a_backup(first, second, others, collect):
    collect({first: BAD, **others})
    (sheet,) = (path for path in Path().glob(f"submitted/*/week1/{NAME}") if path.parts[1] != "cy")
    earlier = sheet.read_bytes()
    assert is_settled_for_good({second: GOOD, **others}, collect) and written() == [RIGHT]
    assert earlier in snapshot(sheet.parent).values()


@pytest.mark.parametrize("first, second", [(CY, {}), ({}, CY)], ids=["before", "after"])
def test_a_folder_is_no_guess_if_it_also_came_beside_others(first, second, collect):
    collect({"ann/hw.ipynb": BAD, **first})
    assert collect({"ann/hw.ipynb": GOOD, **second})[0] == 0 and written() == [RIGHT]


@pytest.mark.parametrize("first, second", [(CY, {}), ({}, CY)], ids=["before", "after"])
def test_but_only_for_a_sheet_of_the_same_name(first, second, collect):
    collect({f"late/{NAME}": BAD, **first})
    assert collect({"late/Bo.ipynb": GOOD, **second})[0] == 2 and written() == [WRONG]


@pytest.mark.parametrize("earlier", [BAD, DRAFT], ids=["other work", "less work"])
def test_another_name_is_not_passed_over_as_an_older_version(earlier, collect):
    collect({"ann_101_9_a.ipynb": earlier})
    status, _, errors = collect({"bo_101_3_a.ipynb": GOOD})
    assert status == 2 and "it is older" in errors and RIGHT not in written()
    Path(re.search("make the folder (.*) and collect again", errors)[1]).mkdir(parents=True)
    assert is_settled_for_good("download.zip", collect)
    assert answers().keys() == {"ann_101", "bo_101"} and answers()["bo_101"] == RIGHT


@pytest.mark.parametrize("earlier", [BAD, BLANK, GOOD], ids=["other work", "blank", "the same"])
@pytest.mark.parametrize("dates", [("2026_01_12", "2026_02_03"), ("2026_11_12", "2026_10_13")])
def test_a_year_is_nobodys_number(dates, earlier, collect):
    collect({f"Ann_{dates[0]}.ipynb": earlier})
    anns = answers()
    assert is_settled_for_good({f"Bo_{dates[1]}.ipynb": GOOD}, collect)
    assert answers() == {**anns, "Bo_2026": RIGHT}
    collect({f"Cy_{dates[1]}.ipynb": SECOND}, onto="release/week2")
    assert Path("submitted/Cy_2026/week2").is_dir()


def test_namesakes_of_two_sections_that_are_collected_in_turn(collect):
    collect({f"A/ann/{NAME}": BAD, f"A/bo/{NAME}": BAD})
    status, _, errors = collect({f"B/ann/{NAME}": GOOD, f"B/di/{NAME}": GOOD})
    assert status == 2 and "B/ann may be another" in errors
    assert answers() == {"ann": WRONG, "bo": WRONG, "di": RIGHT}


def test_zips_of_two_latecomers_in_one_folder(collect):
    collect({"late/Ann.zip": zipped({NAME: BAD}), **CY})
    assert collect({"late/Bo.zip": zipped({NAME: GOOD}), **CY})[0] == 2 and written() == [WRONG]


def test_two_dated_names_in_one_download_are_not_merged(collect):
    status, _, errors = collect({"hw_2026_01_12_Ann.ipynb": DRAFT, "hw_2026_01_13_Bo.ipynb": GOOD})
    assert status == 2 and "several students" in errors and answers() == {}


def test_a_blank_sheet_does_not_let_two_names_share_a_folder(collect):
    collect({"ann_101_1_a.ipynb": BLANK})
    collect({"bo_101_2_a.ipynb": GOOD})
    assert collect({"ann_101_3_a.ipynb": BAD})[0] == 2 and written() == [RIGHT]


def test_each_sheet_of_an_assignment_must_hold_its_work(collect):
    lay_out("release", {f"week1/{SOLUTIONS[2].name}": SECOND})
    for first, second, status in ((GOOD, "mine", 0), (BAD, "mine", 2), (GOOD, "other", 2)):
        download = {f"late/{NAME}": first}
        download[f"late/{SOLUTIONS[2].name}"] = Sheet(SECOND).write(reasoning_1=second)
        assert collect(download)[0] == status


def test_a_sheet_that_cannot_be_read_is_not_replaced_in_doubt(collect):
    collect({"late/Ann.ipynb": GOOD})
    (sheet := Path("submitted/late/week1", NAME)).write_bytes(GOOD[:900])
    assert collect({"late/Bo.ipynb": GOOD + b"\n"})[0] == 2 and sheet.read_bytes() == GOOD[:900]


@pytest.mark.slow
@pytest.mark.parametrize("student", students.STUDENTS)
def test_what_mending_adds_is_not_missed_in_a_later_sheet(student, collect):
    handed = {f"ann/{name}": sheet for name, sheet in students.files_of(student, BLANK).items()}
    assert collect(handed)[0] == 0
    assert collect({**handed, "ann/notes.txt": b"new"})[0] == 0
    assert Path("submitted/ann/week1/notes.txt").exists()


def collect_by(revision, download, tmp_path_factory):
    Path("first.zip").write_bytes(zipped(download))
    arguments = ["collect", "first.zip", "--onto", "release/week1", "--into", "submitted"]
    old = run_released(revision, arguments, tmp_path_factory.mktemp("old"), Path.cwd())
    assert old.returncode == 0, old.stderr


@pytest.mark.slow
def test_collecting_an_old_class_once_more_only_records_its_names(collect, tmp_path_factory):
    download = {"ann/hw.ipynb": BAD, "Bo_2026_01_12.ipynb": BAD} | brightspace(1, 9, {NAME: BAD})
    collect_by(FOURTH_RELEASE, download, tmp_path_factory)
    before = snapshot(Path("submitted"))
    assert "Total: 3 up to date" in collect(download)[1]
    assert before.items() <= snapshot(Path("submitted")).items()
    assert collect({"ann/hw.ipynb": GOOD})[0] == 0 and answers()["ann"] == RIGHT


@pytest.mark.slow
@pytest.mark.parametrize("revision", [THIRD_RELEASE, FOURTH_RELEASE])
def test_a_class_of_an_earlier_release_has_the_same_rule(revision, collect, tmp_path_factory):
    own = ["ann/hw.ipynb", "Bo [LATE]/a.ipynb", "Di.ipynb", "Kay_2026_01_12.ipynb"]
    own.append(f"{'Maria ' * 12}_8{MOODLE}/a.ipynb")
    first = [*own, "A/ed_1_8_a.ipynb", "A/fay_2_9_a.ipynb", "gus_3_10_a.ipynb", "late/Hal.ipynb"]
    collect_by(revision, dict.fromkeys([*first, f"old/{NAME}"], BAD), tmp_path_factory)
    before = snapshot(Path("submitted"))

    for download in ({"ivy_3_20_a.ipynb": GOOD, "late/Jo.ipynb": GOOD}, {f"old/{NAME}": GOOD}):
        assert collect(download)[2].count("may be another student's") == len(download)
    assert snapshot(Path("submitted")) == before

    resubmitted = [*own, "ed_1_21_b.ipynb", "fay_2_22_b.ipynb", "gus_3_23_b.ipynb"]
    assert is_settled_for_good(dict.fromkeys(resubmitted, GOOD), collect)
    assert written() == sorted([RIGHT] * len(resubmitted) + [WRONG] * 2)


@pytest.mark.slow
@pytest.mark.parametrize("revision", [THIRD_RELEASE, FOURTH_RELEASE])
@pytest.mark.parametrize(
    "first, second",
    [
        (f"late/ann/{NAME}", f"late/bo/{NAME}"),
        ("hw_2026_01_12_Ann.ipynb", "hw_2026_02_03_Bo.ipynb"),
    ],
)
def test_a_name_that_an_earlier_release_did_not_keep_is_a_doubt(
    revision, first, second, collect, tmp_path_factory
):
    collect_by(revision, {first: BAD, **CY}, tmp_path_factory)
    status, _, errors = collect({second: GOOD, **CY})
    assert status == 2 and "may be another student's" in errors and written() == [WRONG]
