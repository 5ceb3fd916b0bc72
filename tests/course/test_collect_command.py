"""dtbc-course collect, on downloads as they arrive; and classes given to update and check."""

import csv
import os
import stat
import zipfile
from pathlib import Path

import pytest

from dtbc_lib.course.cli.work import archives
from tests.course.grading import BAD, BLANK, GOOD, MOODLE, SECOND, answers
from tests.course.history import snapshot
from tests.course.students import NAME, RIGHT, STUB, WRONG, lay_out, solved, zipped
from tests.paths import LESSONS, SOLUTIONS

pytestmark = pytest.mark.usefixtures("grading")

DOWNLOADS = {
    "canvas": (
        {"lee_1_10_a.ipynb": GOOD, "lee_LATE_2_11_01_2_b.ipynb": BAD, "van_dam_3_12_HW1": GOOD},
        {"lee_1": RIGHT, "lee_2": WRONG, "van_dam_3": RIGHT},
    ),
    "anonymous": (
        {"anon_aB3xZ_10_a.ipynb": GOOD, "LATE_anon_12345_11_a.ipynb": BAD},
        {"anon_aB3xZ": RIGHT, "anon_12345": WRONG},
    ),
    "moodle": (
        {
            f"Zoe\u0308 O'Neil_1{MOODLE}/a.ipynb": GOOD,
            "Zoe\u0308 O'Neil_1_assignsubmission_onlinetext/onlinetext.html": b"Here",
            f"李 明_2{MOODLE}_/work/hw_1_2_a.ipynb": BAD,
        },
        {"Zoë_O_Neil_1": RIGHT, "李_明_2": WRONG},
    ),
    "flat moodle": (
        {f"Ann Lee_1{MOODLE}_a.ipynb": GOOD, f"Ann Lee_2{MOODLE}_a.zip": zipped({"a.ipynb": BAD})},
        {"Ann_Lee_1": RIGHT, "Ann_Lee_2": WRONG},
    ),
    "folders": (
        {f"ann/week1/week1/{NAME}": GOOD, "bo/hw_1_2_a.ipynb": BAD, "cy/hw_1_2_a.ipynb": BLANK},
        {"ann": RIGHT, "bo": WRONG, "cy": STUB},
    ),
    "loose files": (
        {f"adams_10_{NAME}": GOOD, f"brown_11_{NAME}": BLANK, "j.cole": BAD, "j.dunn": GOOD},
        {"adams_10": RIGHT, "brown_11": STUB, "j.cole": WRONG, "j.dunn": RIGHT},
    ),
    "sections": (
        {f"A/ann/{NAME}": GOOD, f"A/bo/{NAME}": BLANK, f"B/ann/week1/{NAME}": BAD}
        | {"C/cy/hw.ipynb": GOOD, "C/di/hw.ipynb": GOOD},
        {"A_ann": RIGHT, "A_bo": STUB, "B_ann": WRONG, "C_cy": RIGHT, "C_di": RIGHT},
    ),
    "sections' downloads": (
        {"A/ann_1_8_a.ipynb": GOOD, "A/bo_2_9_a.ipynb": GOOD, f"B/Cy_3{MOODLE}/a.ipynb": BAD},
        {"A_ann_1": RIGHT, "A_bo_2": RIGHT, "B_Cy_3": WRONG},
    ),
    "a download beside a student": (
        {"A/ann_1_8_a.ipynb": GOOD, "A/bo_2_9_a.ipynb": GOOD, f"cy/{NAME}": BAD},
        {"A_ann_1": RIGHT, "A_bo_2": RIGHT, "cy": WRONG},
    ),
    "folders of their own": (
        {f"ann/code/{NAME}": GOOD, "ann/figures/a.png": b"", f"bo/{NAME}": BAD}
        | {f"cy/old/{NAME}": BLANK, "cy/01-mesh-operators-Copy1.ipynb": GOOD}
        | {f"Di_4{MOODLE}/first/a.ipynb": BLANK, f"Di_4{MOODLE}/second/b.ipynb": GOOD},
        {"ann": RIGHT, "bo": WRONG, "cy": RIGHT, "Di_4": RIGHT},
    ),
    "one on canvas": ({"ann_1_10_a.ipynb": GOOD}, {"ann_1": RIGHT}),
    "one on moodle": ({f"Ann_1{MOODLE}/a.ipynb": GOOD}, {"Ann_1": RIGHT}),
}


@pytest.mark.parametrize("kind", DOWNLOADS)
@pytest.mark.parametrize("wrapper, is_zip", [("", True), ("", False), ("Maths 1/week1/", True)])
def test_each_student_gets_their_own_sheet(kind, wrapper, is_zip, collect):
    contents, expected = DOWNLOADS[kind]
    contents = {wrapper + name: content for name, content in contents.items()}
    contents |= {"__MACOSX/x/._a.ipynb": b"\0", ".DS_Store": b"\0", f"{wrapper}Thumbs.db": b"\0"}
    download = contents if is_zip else lay_out("download", contents)
    assert collect(download)[0] == 0 and answers() == expected
    assert is_zip or snapshot(Path("download")) == contents
    before = snapshot(Path("submitted"))
    assert f"Total: {len(expected)} up to date" in collect(download)[1]
    assert snapshot(Path("submitted")) == before


def test_latecomers_who_come_one_at_a_time_are_kept_apart(collect):
    for name in (f"ann/week1/{NAME}", "bo/hw/a.ipynb", "cy/hw/a.ipynb", "late/di/a.ipynb"):
        assert collect({name: GOOD})[0] == 0
    assert sorted(answers()) == ["ann", "bo_hw", "cy_hw", "late_di"]


def test_the_courses_folders_in_a_class_of_one_are_no_students(collect):
    assert collect({f"ann/exercises/{NAME}": BLANK, f"ann/week1/{NAME}": GOOD})[0] == 0
    assert answers() == {"ann": RIGHT}


def test_a_student_of_a_section_who_has_no_sheet_is_named(collect):
    status, _, errors = collect({f"A/ann/{NAME}": GOOD, "A/bo/a.pdf": b"", "B/cy/": b"", "C/": b""})
    assert status == 2 and errors.count("is missing") == 3 and answers() == {"A_ann": RIGHT}
    assert "A_bo" in errors and "B_cy" in errors


@pytest.mark.parametrize("second", [GOOD, BLANK], ids=["same", "blank"])
@pytest.mark.parametrize("place", ["A/{}.ipynb", f"A/{{}}/{NAME}", f"A/week1/{{}} {NAME}"])
@pytest.mark.parametrize("names", [("ann", "bo"), ("Ann", "ann"), ("pupil-1", "pupil-2")])
def test_copies_that_may_be_two_students_are_not_merged(names, place, second, collect):
    download = dict(zip(map(place.format, names), (GOOD, second), strict=True))
    for handed in (download, {"A.zip": zipped(download)}):
        status, _, errors = collect({**handed, f"cy/{NAME}": BAD})
        assert status == 2 and "several students" in errors and answers() == {"cy": WRONG}
        assert all(name in errors for name in names)


def test_names_that_would_become_one_stay_apart_in_any_download(collect):
    names = ["Ann [LATE]", "Ann (LATE)", "Ann_LATE", "ann_late", "Ann, Lee", "release", "-*"]
    names += ["Zoë", "Zoe\u0308", "A" * 70 + "1", "A" * 70 + "2"]
    contents = {f"{name}/a.ipynb": bytes(solved(BLANK).write(answer_1=name)) for name in names}
    assert collect(contents)[0] == 0
    first = answers()
    assert sorted(first.values()) == sorted(names) and len({*map(str.lower, first)}) == len(names)
    assert all(name.replace("_", "").isalnum() for name in first)
    assert collect(dict(list(contents.items())[1::2]))[0] == 0 and answers() == first


def test_a_zip_that_does_not_declare_its_utf8(collect):
    Path("a.zip").write_bytes(
        zipped({"jos??_1_2_a.ipynb": GOOD}).replace(b"jos??", "josé".encode())
    )
    assert collect("a.zip")[0] == 0 and answers() == {"josé_1": RIGHT}


def test_a_zip_of_the_whole_course_folder(collect):
    work = {
        f"course/week1/{NAME}": BAD,
        "course/week1/mine.py": b"x = 1",
        "course/week1/timestamp.txt": b"noon",
        f"course/week1/{NAME}.bak": GOOD,
        f"course/week1/.ipynb_checkpoints/{NAME}": GOOD,
        f"course/exercises/{NAME}": BLANK,
        "course/exercises/02.ipynb": SECOND,
        f"course/solutions/{NAME}": SOLUTIONS[1].read_bytes(),
        f"course/notebooks/{NAME}": LESSONS[1].read_bytes(),
    }
    assert collect({"ann_1_2_all.zip": zipped(work)})[0] == 0 and answers() == {"ann_1": WRONG}
    kept = snapshot(Path("submitted/ann_1/week1"))
    assert kept["mine.py"] == b"x = 1" and "timestamp.txt" not in kept
    assert set(work.values()) <= set(kept.values())


def nested(depth):
    return zipped({"a.zip": nested(depth - 1)} if depth > 1 else {NAME: GOOD})


def with_password():
    content = bytearray(zipped({NAME: GOOD}))
    content[content.rindex(b"PK\x01\x02") + 8] |= 1
    return bytes(content)


def with_link():
    link = zipfile.ZipInfo(NAME)
    link.external_attr = stat.S_IFLNK << 16
    return zipped({link: f"../../release/week1/{NAME}".encode()})


def understating_its_size():
    content = bytearray(zipped({NAME: bytes(10**7)}))
    place = content.rindex(b"PK\x01\x02") + 24
    content[place : place + 4] = (100).to_bytes(4, "little")
    return bytes(content)


@pytest.mark.parametrize(
    "handed, cause",
    [
        ({"a.py": RIGHT.encode()}, "what was handed in is a.py"),
        ({"": b""}, "is empty"),
        ({f".ipynb_checkpoints/{NAME}": GOOD}, "is empty"),
        ({NAME: LESSONS[1].read_bytes()}, "has no exercises"),
        ({NAME: SECOND}, "is sheet 02"),
        ({NAME: GOOD[:900]}, "cut short"),
        ({NAME: GOOD, "b.ipynb": BAD}, "different work"),
        ({"a.zip": zipped({"a_1_2_a.ipynb": GOOD, "b_3_4_a.ipynb": BLANK})}, "several students"),
        ({"a.zip": zipped({NAME: GOOD})[:-30]}, "cut short"),
        ({"a.zip": zipped({NAME: GOOD}, zipfile.ZIP_STORED).replace(b"np.", b"pn.")}, "damaged"),
        ({"a.zip": zipped({NAME: GOOD}, zipfile.ZIP_BZIP2)}, "unusual method"),
        ({"a.zip": with_password()}, "password"),
        ({"a.zip": with_link()}, "is a link"),
        ({"a.zip": understating_its_size()}, "damaged"),
        ({"a.zip": zipped({NAME: GOOD, "a/" * 1500 + "b": b""})}, "30 folders"),
        ({"a.zip": nested(4)}, "limit of 3 zips"),
        ({"a.zip": zipped({NAME: GOOD, "big": bytes(10**6)})}, "limit of 1 MB"),
        ({"a.zip": zipped(dict.fromkeys(map(str, range(2001)), b""))}, "2000 files"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_student_without_a_sheet_is_named_and_costs_nobody_else(
    handed, cause, collect, monkeypatch
):
    monkeypatch.setattr(archives, "MOST_BYTES", 10**6)
    download = {f"ann/{name}": content for name, content in handed.items()}
    for _ in range(2):
        status, _, errors = collect({**download, "bo/a.zip": nested(3)})
        assert status == 2 and "ann" in errors and cause in errors and answers() == {"bo": RIGHT}


def test_a_damaged_copy_beside_a_blank_one_is_not_a_silent_zero(collect):
    status, _, errors = collect({"ann_1_2_a.ipynb": BLANK, "ann_1_3_b.ipynb": GOOD[:900]})
    assert status == 2 and "b.ipynb is cut short" in errors


def test_no_name_leads_outside_the_students_folder(collect, tmp_path):
    names = ["../../../a", "..\\..\\..\\b", str(tmp_path / "c"), "C:/d", "x/../../bo_2/week1/e"]
    names += [f"{name}/{name}/{name}/f" for name in ("...zip", " ..zip", ".zip")]
    work = zipped({NAME: GOOD, **dict.fromkeys(names, b"stray"), "g" * 300: b""})
    assert collect({"ann_1_2_a.zip": work, "../../bo_2_3_a.ipynb": BAD})[0] == 0
    assert answers() == {"ann_1": RIGHT, "bo_2": WRONG}
    strays = [name for name, content in snapshot(tmp_path).items() if content == b"stray"]
    assert len(strays) >= 5 and all(name.startswith("submitted/ann_1/week1/") for name in strays)


@pytest.mark.skipif(os.name == "nt", reason="links need special rights")
def test_a_link_in_a_folder_is_not_followed(collect):
    lay_out("download", {"ann/": b"", f"bo/{NAME}": GOOD})
    Path("download/ann", NAME).symlink_to(f"../bo/{NAME}")
    status, _, errors = collect("download")
    assert status == 2 and "is a link" in errors and answers() == {"bo": RIGHT}


def test_uploads_that_hold_different_work_are_kept_for_the_instructor_to_choose(collect):
    download = {"ann_1_100_a-1.ipynb": BAD, "ann_1_99_a.ipynb": GOOD}
    download |= {"bo_2_10_final.ipynb": GOOD, "bo_2_11_draft.ipynb": BAD}
    status, _, errors = collect(download)
    assert status == 2 and errors.count("different work") == 2 and answers() == {}
    for student in ("ann_1", "bo_2"):
        assert {GOOD, BAD} <= set(snapshot(Path("submitted", student)).values())


@pytest.mark.parametrize("name", ["{0}_1_{1}_a.ipynb", f"{{0}}_1{MOODLE}/a.ipynb"])
def test_later_downloads_lose_nothing(name, collect):
    first = {name.format("ann", 10): BAD, name.format("bo", 11): BAD, name.format("cy", 12): GOOD}
    collect(first)
    corrected = bytes(solved(BLANK).write(answer_1="corrected"))
    Path("submitted/bo_1/week1", NAME).write_bytes(corrected)
    before = snapshot(Path("submitted"))
    later = {name.format("ann", 20): GOOD, name.format("bo", 11): BAD, name.format("di", 21): GOOD}
    later[name.format("cy", 22)] = BLANK
    expected = {"ann_1": RIGHT, "bo_1": "corrected", "cy_1": RIGHT, "di_1": RIGHT}
    # Only Canvas's numbers tell an old download from a return to an earlier version.
    for download, status in ((later, 0), (first, 2 if MOODLE in name else 0), (later, 0)):
        assert collect(download)[0] == status and answers() == expected
    work = {content for path, content in before.items() if ".ipynb" in path}
    assert work <= set(snapshot(Path("submitted")).values())
    status, _, errors = collect({name.format("ann", 30): GOOD[:900]})
    assert status == 2 and "already stays" in errors and answers() == expected


def test_a_return_to_an_earlier_version_is_named_until_it_is_settled(collect, run):
    first = bytes(solved(BLANK).drop_metadata())
    for content in (first, BAD, first):
        status, _, errors = collect({f"Ann_1{MOODLE}/a.ipynb": content})
    assert status == 2 and "earlier version" in errors and answers() == {"Ann_1": WRONG}
    Path("submitted/Ann_1/week1", NAME).write_bytes(first)
    assert run("update", "submitted", "--onto", "release/week1")[0] == 0
    assert collect("download.zip")[0] == 0 and answers() == {"Ann_1": RIGHT}


def test_an_older_download_that_comes_second(collect):
    collect({"ann_1_20_a.ipynb": GOOD})
    assert "later version" in collect({"ann_1_10_a.ipynb": BAD})[1]
    assert answers() == {"ann_1": RIGHT} and BAD in snapshot(Path("submitted")).values()


def test_another_weeks_download_given_by_mistake_blocks_nothing(collect):
    collect({"ann_1_10_a.ipynb": BAD})
    assert collect({"ann_1_90_a.ipynb": SECOND})[0] == 2
    assert collect({"ann_1_20_a.ipynb": GOOD})[0] == 0 and answers() == {"ann_1": RIGHT}


@pytest.mark.parametrize("step", range(3))
def test_an_interrupted_run_is_finished_by_the_next(step, collect, monkeypatch):
    collect({"ann_1_10_a.ipynb": BAD})
    steps, replace = iter(range(99)), os.replace

    def replace_or_stop(draft, path):
        if next(steps) == step:
            raise KeyboardInterrupt
        replace(draft, path)

    monkeypatch.setattr(os, "replace", replace_or_stop)
    assert [collect({"ann_1_20_a.ipynb": GOOD})[0] for _ in range(2)] == [130, 0]
    assert answers() == {"ann_1": RIGHT}


@pytest.mark.parametrize(
    "download, into, cause",
    [
        ("class", "class/sorted", "never changed"),
        ("class", "class", "never changed"),
        ("absent.zip", "submitted", "cannot be read"),
        (f"release/week1/{NAME}", "submitted", "not a zip"),
        ("empty", "submitted", "no student's work"),
        ("hollow", "submitted", "no student's work"),
        ("release/week1", "submitted", "nothing says who"),
        ("class", f"release/week1/{NAME}", "cannot be written"),
    ],
)
def test_what_is_refused_changes_nothing(download, into, cause, collect):
    lay_out(".", {f"class/ann/{NAME}": GOOD, "empty/": b"", "hollow/week1/": b""})
    before = snapshot(Path())
    status, _, errors = collect(download, into)
    assert status == 2 and cause in errors and snapshot(Path()) == before


@pytest.mark.parametrize("second", [GOOD, BLANK, BAD])
@pytest.mark.parametrize(
    "names",
    [
        (f"adams_10_{NAME}", f"brown_11_{NAME}"),
        ("smith.ipynb", "smith (1).ipynb"),
        (NAME, f"brown {NAME}"),
        ("01-mesh-operators-1001.ipynb", "01-mesh-operators-1002.ipynb"),
        ("adams_1_2_a.ipynb", "brown_3_4_a.zip"),
    ],
)
def test_update_does_not_merge_a_flat_folder(names, second, run):
    contents = dict(zip(names, (GOOD, second), strict=True))
    status, _, errors = run("update", lay_out("flat", contents))
    assert status == 2 and "dtbc-course collect" in errors and snapshot(Path("flat")) == contents


UNGRADABLE = {
    "ann/week1/a.zip": zipped({NAME: GOOD}),
    "bo/week1/HW1": GOOD,
    "cy/week1/": b"",
    "di/week1/lesson.ipynb": LESSONS[1].read_bytes(),
}


@pytest.mark.parametrize("path", ["submitted", "submitted/*", "submitted/*/week1"])
def test_update_and_check_name_a_folder_with_nothing_to_mark(path, run):
    lay_out("submitted", UNGRADABLE)
    for command in (["update", "--onto", "release/week1"], ["check", "--csv", "marks.csv"]):
        status, _, errors = run(*command, path)
        assert status == 2 and all(name[:2] in errors for name in UNGRADABLE) and "HW1" in errors
    with open("marks.csv", encoding="utf-8-sig", newline="") as file:
        rows = [(Path(row["file"]).parts[1], row["passed"]) for row in csv.DictReader(file)]
    assert rows == [(name, "") for name in ("ann", "bo", "cy", "di")]


def test_check_has_a_row_for_each_student_of_a_flat_download(run):
    lay_out("flat", {"ann_1_2_a.ipynb": b"", "ann_1_3_a.pdf": b"", "bo_4_text.html": b""})
    run("check", "flat", "--csv", "marks.csv")
    with open("marks.csv", encoding="utf-8-sig", newline="") as file:
        assert [Path(row["file"]).name[:2] for row in csv.DictReader(file)] == ["an", "bo"]


@pytest.mark.parametrize("place", ["bo/week1/week1", "bo [LATE]/week1", "bo", "bo/Week 1"])
def test_update_names_a_sheet_that_nbgrader_will_not_see(place, run):
    lay_out("submitted", {f"ann/week1/{NAME}": GOOD, f"{place}/{NAME}": GOOD})
    status, _, errors = run("update", "submitted", "--onto", "release/week1")
    assert status == 2 and errors.count("will not see") == 1 and "ann" not in errors


def test_update_passes_over_the_other_weeks(run):
    contents = {f"ann/week1/{NAME}": GOOD, f"bo/week1/{NAME}": GOOD[:900], "cy/week1/a.py": b""}
    lay_out("submitted", {**contents, "ann/week2/a.ipynb": SECOND, "cy/week2/a.ipynb": SECOND})
    status, said, errors = run("update", "submitted", "--onto", "release/week2")
    assert (status, errors) == (0, "") and "Total: 2 updated" in said


def test_a_students_own_folders_are_no_class(run):
    lay_out("course", {f"exercises/{NAME}": GOOD, "docs/a.md": b"", "notebooks/": b""})
    lay_out("week1", {NAME: GOOD, "figures/a.png": b"", "IMG_2024_01_02.jpg": b""})
    assert run("update", "course", "week1")[0] == 0
