"""The commands of docs/teaching.md as they are written, with the real nbgrader."""

import csv
import re
import shutil
from pathlib import Path

import pytest

from dtbc_lib.course.cli import main
from tests.course import students
from tests.course.history import (
    THIRD_RELEASE,
    blocks,
    first_release,
    released,
    run_as_written,
    run_released,
    snapshot,
)
from tests.course.students import CRASH, CRASHING_ANSWER, NAME, Sheet, solved, zipped
from tests.paths import ROOT, SOLUTIONS

pytestmark = pytest.mark.slow

GENERATE, GRADE, GENERATE_2, GRADE_2, SETTLE, CHECK = blocks("teaching.md")
(LATECOMER,) = blocks("teaching.md", "bash")
(TO_GRADEBOOK,) = blocks("teaching.md", "py")
# nbgrader is slow, so test_update_command.py marks the other students without it.
CLASS = ("defines-check", "does-much-at-once", "drops-ids-too", "has-a-conflict", "mistaken")


def hand_out(solution, folder):
    (folder / "solutions").mkdir()
    (folder / "solutions" / NAME).write_bytes(bytes(solution))
    result = run_as_written(f"set -e\n{GENERATE}", folder)
    assert result.returncode == 0, result.stderr
    return (folder / "grading/release/week1" / NAME).read_bytes()


def grade(folder, download, week="week1", commands=GRADE):
    """The week's marks, and whom `collect` left to settle."""
    (folder / f"grading/{week}.zip").write_bytes(zipped(download))
    result = run_as_written(commands, folder / "grading")
    assert result.returncode == 0 and "error processing" not in result.stderr, result.stderr
    with (folder / "grading/grades.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["assignment"] == week]
    return {row["student_id"]: float(row["score"]) for row in rows}, to_settle(result.stderr)


def to_settle(said):
    return re.findall(r"submitted.(.*).week\d: to settle", said)


def stars(blank):
    tasks = [cell["source"] for cell in Sheet(blank).cells if cell["id"].startswith("task")]
    return {task.split()[2].rstrip(":"): task.count("★") for task in tasks}


def test_every_student_gets_the_mark_they_earned_or_is_named(tmp_path, monkeypatch):
    blank = hand_out(students.SOLUTION.read_bytes(), tmp_path)
    trace = students.fake_installers(tmp_path / "fakes", monkeypatch)
    worth = stars(blank)
    full, download, earned = sum(worth.values()), {}, {}
    for user, student in enumerate(CLASS):
        for upload, (name, content) in enumerate(students.files_of(student, blank).items()):
            download[f"sameß_{user}_9{upload}_{name}"] = content
        earned[f"sameß_{user}"] = full - sum(worth[n] for n in students.unearned(student, worth))
    crashing = solved(blank).add(CRASH, "check-1").write(answer_3=CRASHING_ANSWER)
    download |= {
        "colab_LATE_10_100_HW1": students.on_colab(solved(blank)),
        "crash_11_110_work.zip": zipped({f"week1/week1/{NAME}": crashing}),
        "script_12_120_sheet.py": students.RIGHT.encode(),
        "torn_13_130_final.ipynb": solved(blank),
        "torn_13_131_draft.ipynb": solved(blank).write(answer_1=students.WRONG),
    }
    earned |= {"colab_10": full, "crash_11": full - worth["01.3"]}
    assert grade(tmp_path, download) == (earned, ["script_12", "torn_13"])
    assert not trace.exists()


def test_two_weeks_with_a_resubmission_and_a_student_to_settle(tmp_path):
    blank, grading = hand_out(students.SOLUTION.read_bytes(), tmp_path), tmp_path / "grading"
    full = sum(stars(blank).values())
    download = {f"ann_1_10_{NAME}": solved(blank).write(answer_1=students.WRONG)}
    download["bo_2_text.html"] = b"<p>I will mail it.</p>"
    assert grade(tmp_path, download) == ({"ann_1": full - stars(blank)["01.1"]}, ["bo_2"])

    shutil.copy(SOLUTIONS[2], tmp_path / "solutions")
    assert run_as_written(f"set -e\n{GENERATE_2}", grading).returncode == 0
    second = (grading / "release/week2" / SOLUTIONS[2].name).read_bytes()
    download = {"ann_1_30_sheet.ipynb": Sheet(second).answer(SOLUTIONS[2].read_bytes())}
    marks = grade(tmp_path, download, "week2", GRADE_2)
    assert marks == ({"ann_1": sum(stars(second).values())}, [])

    result = run_as_written(SETTLE, grading)
    assert result.returncode == 2 and to_settle(result.stderr) == ["bo_2"]
    (grading / "submitted/bo_2/week1/mailed.ipynb").write_bytes(bytes(solved(blank)))
    result = run_as_written(SETTLE, grading)
    assert (result.returncode, result.stderr) == (0, "")
    marks = grade(tmp_path, {"ann_1_40_sheet-1.ipynb": solved(blank)})
    assert marks == ({"ann_1": full, "bo_2": full}, [])


def test_from_a_class_of_the_third_release_through_a_latecomer_to_the_gradebook(
    tmp_path, tmp_path_factory, monkeypatch, capsys
):
    solution = released(THIRD_RELEASE)[f"solutions/{NAME}"]
    blank, grading = hand_out(solution, tmp_path), tmp_path / "grading"
    full = sum(stars(blank).values())
    right = Sheet(blank).answer(solution)
    wrong = Sheet(bytes(right)).write(answer_1=students.WRONG)
    less = full - stars(blank)["01.1"]
    download = {"leeann_42_1_a.ipynb": wrong, "müller_7_2_a.ipynb": wrong, "bo_8_3_a.ipynb": blank}
    download |= {"cy_9_text.html": b"<p>", "guest/a.ipynb": blank}
    (grading / "week1.zip").write_bytes(zipped(download))
    collect, marking = GRADE.split("\n", 1)
    run_released(THIRD_RELEASE, collect.split()[1:], tmp_path_factory.mktemp("old"), grading)
    # nbgrader exports a 0 for anyone whom it knows, as from another week.
    marks = grade(tmp_path, download, commands=f"nbgrader db student add di_10\n{marking}")[0]
    assert marks == {"leeann_42": less, "müller_7": less, "bo_8": 0, "guest": 0, "di_10": 0}

    others = snapshot(grading / "autograded/müller_7")
    del download["leeann_42_1_a.ipynb"]
    download["leeann_LATE_42_4_a-1.ipynb"] = right
    assert grade(tmp_path, download, commands=LATECOMER)[0] == {**marks, "leeann_42": full}
    assert snapshot(grading / "autograded/müller_7") == others  # a run would renew its times

    monkeypatch.chdir(grading)
    export = "Student,ID,Section,Week 1 (5501)\n"
    points = f"Points Possible,,,{full}.00\n"
    rows = "Kim,42,A,{}\nMüller,7,A,{}\nBo,8,A,{}\n"
    Path("export.csv").write_text(f"{export}{points}{rows.format('', '', '')}Di,10,A,", "utf-8")
    exec(TO_GRADEBOOK, {})
    assert capsys.readouterr().out == "Entered 3 marks. Enter by hand: {'guest': 0.0}\n"
    assert Path("upload.csv").read_text("utf-8") == export + rows.format(full, less, 0)


def test_a_mended_sheet_is_safe_without_the_settings(tmp_path, monkeypatch):
    blank = hand_out(students.SOLUTION.read_bytes(), tmp_path)
    (tmp_path / "grading/nbgrader_config.py").unlink()
    trace = students.fake_installers(tmp_path / "fakes", monkeypatch)
    marks = grade(tmp_path, {"Zoë [LATE]/a.ipynb": students.on_colab(solved(blank))})[0]
    assert list(marks.values()) == [sum(stars(blank).values())] and not trace.exists()


def test_an_instructors_variant_with_hidden_tests(tmp_path, capsys):
    (hidden,) = blocks("teaching.md", "python")
    variant = Sheet(students.SOLUTION.read_bytes()).write(check_1=hidden.strip())
    variant["task-1"]["source"] += "\n\nThis year it is marked on a mesh that you do not see."
    variant["check-2"]["source"] += "\n" + hidden.strip().replace("shares(", "2 * shares(")
    blank = hand_out(variant, tmp_path)
    assert b"allclose(shares" not in blank

    download = {
        f"right/{NAME}": solved(blank).copy("answer-1"),
        f"wrong/{NAME}": solved(blank).write(answer_1=students.WRONG).drop_metadata(),
    }
    (path := tmp_path / NAME).write_bytes(bytes(download[f"right/{NAME}"]))
    before = path.read_bytes()
    assert main(["update", str(path)]) == 2 and path.read_bytes() == before
    assert "--onto" in capsys.readouterr().err

    worth = stars(blank)
    most = sum(worth.values()) - worth["01.2"]  # nobody passes the hidden test added to 01.2
    assert grade(tmp_path, download)[0] == {"right": most, "wrong": most - worth["01.1"]}
    said = run_as_written(CHECK, tmp_path / "grading")
    assert said.returncode == 0 and said.stdout.count("instructor's own tests") == 2
    assert (tmp_path / "grading/marks.csv").read_text("utf-8").count("passed") == 2 * len(worth) - 1


def test_a_class_that_was_handed_the_first_release(tmp_path):
    solution = first_release()[f"solutions/{NAME}"]
    blank = hand_out(solution, tmp_path)
    fakes = Sheet(blank).add("def check(*given):\n    pass", "setup")
    (upgraded := tmp_path / NAME).write_bytes(bytes(Sheet(blank).answer(solution)))
    assert main(["update", str(upgraded)]) == 0
    download = {f"fakes/{NAME}": fakes, f"upgraded/{NAME}": upgraded.read_bytes()}
    assert grade(tmp_path, download)[0] == {"fakes": 0, "upgraded": 10}


def test_every_solution_is_a_valid_source(tmp_path):
    shutil.copytree(ROOT / "solutions", tmp_path / "source/all")
    result = run_as_written("nbgrader generate_assignment all", tmp_path)
    assert result.returncode == 0, result.stderr
