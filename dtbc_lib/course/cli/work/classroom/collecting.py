"""Sort a download into INTO/STUDENT/ASSIGNMENT/, with each sheet mended as `update` does."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from .. import files
from ..archives import Entry, Unreadable, entries_of
from ..mending import CURRENT, TO_SETTLE, Copy, Outcome
from . import records
from .folders import Folders
from .names import NAMELESS
from .replacing import Claim
from .students import Student, students_in
from .submissions import Assignment, Submission, submissions_in

COLLECTED = "collected"
STAYS = "the sheet that is there already stays, and will be marked"
FOR_STRAYS = (
    "in the download, put each into a folder named after its student, and collect again",
    "if any belongs with a sheet above, the layout is not a known one: sort the sheets too, "
    "and first delete the folders that were made for them",
)


def collect(download: Path, assignment: Assignment, into: Path) -> Iterator[Outcome]:
    """One outcome for each student. Raises `Unreadable` if the download as a whole is."""
    if into.resolve().is_relative_to(download.resolve()):
        raise Unreadable(f"holds {into}, but is never changed; give --into a folder outside it")
    students = students_in(entries_of(download), assignment.names)
    if all(student.name == NAMELESS and not student.entries for student in students):
        raise Unreadable("holds no student's work")
    is_misplaced = _is_another_assignments(students, assignment)
    folders = Folders(into, assignment.name)
    strays: list[Entry] = []
    for student in students:
        folder, *rivals = folders.of(student)
        if student.name == NAMELESS or (not folder.exists() and _is_a_stray(student, assignment)):
            strays += student.entries
        elif is_misplaced:
            yield Outcome(folder, TO_SETTLE, Submission(student.attempts()[-1], assignment).faults)
        elif rivals:
            note = f"{student.name} has the number of this folder and of {rivals[0]}; keep one"
            yield Outcome(folder, TO_SETTLE, [note])
        elif folder.resolve().is_relative_to(download.resolve()):
            yield Outcome(folder, TO_SETTLE, ["it lies in the download; choose another --into"])
        else:
            try:
                yield _collect_student(student, assignment, folder, folders.by_name(student))
            except OSError as error:
                yield Outcome(folder, TO_SETTLE, [f"it cannot be written: {error}"])
    if strays:
        notes = [f"nothing says who handed in {entry}" for entry in strays]
        yield Outcome(download, TO_SETTLE, [*notes, *FOR_STRAYS])
    if is_misplaced:
        raise Unreadable(f"holds other sheets, and none of {assignment.name}; nothing was changed")


def _is_a_stray(student: Student, assignment: Assignment) -> bool:
    """Whether the only sign of a student is a loose file that has no label, and holds no sheet."""
    for entry in student.entries:
        if entry.label or not entry.origin.is_a_file or str(entry).endswith(files.NOTEBOOK_ENDINGS):
            return False
    is_an_empty_folder = not student.entries
    return not is_an_empty_folder and not Submission(student.entries, assignment).may_hold_a_sheet


def _is_another_assignments(students: list[Student], assignment: Assignment) -> bool:
    """Whether nobody handed in this assignment's sheet, and somebody handed in another."""
    has_another_sheet = False
    for student in students:
        for attempt in student.attempts():
            submission = Submission(attempt, assignment)
            if submission.copies:
                return False
            has_another_sheet |= submission.has_another_sheet
    return has_another_sheet


def _collect_student(
    student: Student, assignment: Assignment, folder: Path, folder_by_name: Path
) -> Outcome:
    """Take each attempt as if it had come in a download of its own. The last decides."""
    attempts = student.attempts()
    outcome = Outcome(folder, CURRENT)
    for submission in submissions_in(attempts, assignment):
        if submission.is_blank and outcome.status == TO_SETTLE:
            continue  # a blank sheet settles nothing
        claim = Claim(submission, student, assignment, folder, folder_by_name)
        if doubts := claim.doubts():
            outcome = Outcome(folder, TO_SETTLE, [*doubts, STAYS])
            continue
        was_collected = outcome.status == COLLECTED
        outcome = _take(submission, student, folder)
        claim.record_names()
        if was_collected and outcome.status == CURRENT:
            outcome = replace(outcome, status=COLLECTED)

    if len(attempts) > 1:
        outcome.notes.append(f"{len(attempts)} attempts were read, in the order of their times")
    if student.shares_number:
        outcome.notes.append(f"another name has the number {student.number} too, and is kept apart")
    elif student.number and folder.parent.name != student.name:
        outcome.notes.append(f"the download calls this student {student.name}")
    return outcome


def _take(submission: Submission, student: Student, folder: Path) -> Outcome:
    """Decide what a submission changes in the student's folder."""
    if any(folder.glob("*.ipynb")):
        return _take_again(submission, student, folder)
    # What came without a sheet is written only if it may help to settle the student: so only the
    # first time, and not if it is another week's.
    if not submission.copies and folder.exists():
        return Outcome(folder, TO_SETTLE, submission.faults)
    if not submission.copies and submission.has_another_sheet:
        records.save_identity(folder, student.identity)  # the folder lets `update` name the student
        return Outcome(folder, TO_SETTLE, submission.faults)
    return _take_as_new(submission, student, folder, {})


def _take_again(submission: Submission, student: Student, folder: Path) -> Outcome:
    """For a student who has a sheet already. Only a later attempt, with no fault, replaces it."""
    if submission.faults:
        return Outcome(folder, TO_SETTLE, [*submission.faults, STAYS])
    copies = submission.sheets.values()
    if submission.is_blank and all((folder / copy.proper.name).exists() for copy in copies):
        if all(_is_in(folder, copy) for copy in copies):
            return Outcome(folder, CURRENT)
        return Outcome(folder, CURRENT, ["a blank sheet replaces nothing"])

    # Compare it with the submission in force: it is the same, an earlier one, or a new one.
    record = records.submissions(folder)
    in_force = records.in_force(record)
    if submission.content_digest == in_force.content_digest:
        if submission.order > in_force.order:  # the same files were handed in once more
            records.save_submissions(folder, {**record, submission.digest: submission.order})
        return _take_unchanged(submission, student, folder)
    if 0 < submission.order < in_force.order:
        notes = _write_backups(submission, folder)
        return Outcome(folder, CURRENT, ["a later version was collected before, and stays", *notes])
    if submission.digest not in record:
        return _take_as_new(submission, student, folder, record)

    # It was collected once and then replaced, and no time or number says which is later.
    if all(_is_in(folder, copy) for copy in copies) and not _differing(folder, submission):
        return _write(submission, folder, replacing=False)  # the instructor went back to it
    fault = "this is an earlier version: an old download, or a return to it"
    return Outcome(folder, TO_SETTLE, [fault, STAYS])


def _take_unchanged(submission: Submission, student: Student, folder: Path) -> Outcome:
    """For the submission that is in force already."""
    # Release 2.1, which kept no identity, could take a draft for a later version.
    if not records.has_identity(folder) and _has_a_draft(folder, submission):
        outcome = _write(submission, folder, replacing=True)
        records.save_identity(folder, student.identity)
        return outcome
    return _write(submission, folder, replacing=False)


def _take_as_new(
    submission: Submission, student: Student, folder: Path, record: dict[str, int]
) -> Outcome:
    records.save_identity(folder, student.identity)
    outcome = _write(submission, folder, replacing=True)
    if submission.sheets:  # last, so that an interrupted run is done again
        records.save_submissions(folder, {**record, submission.digest: submission.order})
    return outcome


def _write(submission: Submission, folder: Path, replacing: bool) -> Outcome:
    """Unless `replacing`, add only what is missing, so that an instructor's corrections stay."""
    notes = [*submission.notes, *_write_backups(submission, folder)]
    is_changed = False
    for parts, entry in submission.companions.usable.items():
        content = submission.contents[entry]
        try:
            is_changed |= _put(folder.joinpath(*parts), content, replacing, notes)
        except OSError as error:
            notes.append(f"{entry} is only in the download: {error.strerror}")
    for name in _differing(folder, submission):
        notes.append(f"{name} is not the one handed in; to get that, delete it and collect again")

    # The sheets come last: once they are there, a submission with a fault changes nothing more.
    for copy in submission.sheets.values():
        path = folder / copy.proper.name
        if path.exists() and not copy.carried.work and not _is_in(folder, copy):
            notes.append(f"{copy.path} is blank, so it replaces nothing")
        elif _put(path, copy.carried.notebook.to_bytes(), replacing, notes):
            is_changed = True
            notes += copy.carried.notes

    if submission.faults:
        return Outcome(folder, TO_SETTLE, [*submission.faults, *notes])
    return Outcome(folder, COLLECTED if is_changed else CURRENT, notes)


def _write_backups(submission: Submission, folder: Path) -> list[str]:
    """Keep the notebooks as they came. Return a note on each that cannot be written."""
    notes = []
    for parts, entry in submission.companions.backups:
        try:
            files.back_up(folder.joinpath(*parts), submission.contents[entry])
        except OSError as error:
            notes.append(f"{entry} is only in the download: {error.strerror}")
    return notes


def _put(path: Path, content: bytes, replacing: bool, notes: list[str]) -> bool:
    """Write a file, with a backup of what it replaces. Return whether anything changed."""
    if path.exists():
        old = path.read_bytes()
        if not replacing or old == content:
            return False
        notes.append(f"the earlier {path.name} is {files.back_up(path, old).name}")
    files.write(path, content)
    return True


def _is_in(folder: Path, copy: Copy) -> bool:
    path = folder / copy.proper.name
    return path.is_file() and path.read_bytes() == copy.carried.notebook.to_bytes()


def _has_a_draft(folder: Path, submission: Submission) -> bool:
    """Whether a lesser copy is in place of the one that counts."""
    return any(
        _is_in(folder, copy) and copy.carried.work < best.carried.work
        for best in submission.sheets.values()
        for copy in submission.copies[best.proper.name].values()
    )


def _differing(folder: Path, submission: Submission) -> list[str]:
    """The submission's other files that the folder holds in another version."""
    names = []
    for parts, entry in submission.companions.usable.items():
        path = folder.joinpath(*parts)
        if os.path.isfile(path) and path.read_bytes() != submission.contents[entry]:
            names.append("/".join(parts))
    return names
