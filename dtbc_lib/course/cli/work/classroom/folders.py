"""Where a class goes, as INTO/STUDENT/ASSIGNMENT, and which folder there is each student's."""

import hashlib
import os
from collections import defaultdict
from pathlib import Path

from .. import files, labels
from . import records
from .students import Student

# In letters, of up to four bytes each; file systems allow 255 bytes.
LONGEST_NAME = 60
LONGEST_BEFORE_A_NUMBER = 40
USUAL_INTO = "give the folder for the whole class, such as submitted"


def handout_folder(onto: Path) -> Path:
    """The folder whose name is the assignment's."""
    return Path(os.path.abspath(onto if onto.is_dir() else onto.parent))


def why_not_a_handout(onto: Path) -> str:
    """What is wrong with a sound sheet, or a folder of them, as one assignment's; or nothing."""
    if onto.is_dir() and all(sheet.parent != onto for sheet in files.notebooks_in(onto)):
        example = next(files.notebooks_in(onto)).parent
        return f"has no sheet of its own; give one assignment's folder, such as {example}"
    name = handout_folder(onto).name
    if name in files.OTHER_FOLDERS:
        return f"would call the assignment {name}; put the sheet in a folder such as release/week1"
    return ""


def why_not_for_a_class(into: Path, onto: Path) -> str:
    """What is wrong with `into` as the home of the students' folders, or nothing."""
    into = into.resolve()
    handout = handout_folder(onto)
    if any(path.is_file() for path in (into, *into.parents)):
        return f"cannot be written, for a file is in the way; {USUAL_INTO}"
    if into.is_relative_to(onto.resolve()) or into == handout.resolve():
        return f"would put answers into the hand-out; {USUAL_INTO}"
    if _holds_a_class(into):
        return ""
    if handout.resolve().is_relative_to(into):
        return f"holds the hand-out; {USUAL_INTO}"

    # Only the nearest names matter, and none above nbgrader's folder: it may well lie in ~/source.
    grading = handout.resolve().parent.parent
    above = [path for path in into.parents if not grading.is_relative_to(path)]
    names_above = [path.name.lower() for path in above[:2]]
    for name in (into.name.lower(), *names_above):
        if name in files.OTHER_FOLDERS:
            return f"would put answers into {name}, where nobody marks them; {USUAL_INTO}"
    if into.name == handout.name or "submitted" in names_above or any(map(_holds_a_class, above)):
        return f"is too deep, for collect adds STUDENT/{handout.name} itself; {USUAL_INTO}"
    return ""


def _holds_a_class(folder: Path) -> bool:
    return any(folder.glob(f"*/*/{records.SUBMISSIONS}"))


class Folders:
    """The students' folders in `into`."""

    def __init__(self, into: Path, assignment: str) -> None:
        self.into = into
        self.assignment = assignment
        # The names of the folders that each identity had before this run.
        self.known: dict[str, set[str]] = defaultdict(set)
        for student in files.visible(into):
            for folder in filter(Path.is_dir, files.visible(student)):
                identity = records.identity(folder)
                # Moodle numbers the students afresh for each assignment.
                if folder.name == assignment or not identity.startswith(labels.MOODLE):
                    self.known[identity].add(student.name)

    def of(self, student: Student) -> list[Path]:
        """The student's folder for the assignment; or several, if it could be any of them."""
        own = self._name_for(student)
        by_number = []
        if student.identity and not student.shares_number:
            by_number = sorted(self.known[student.identity])
        # Work on this assignment stays where it is, whatever the student was called then.
        with_this_assignment = [name for name in (*by_number, own) if self._folder(name).is_dir()]
        # Failing that, it joins their other assignments, or starts a folder.
        names = with_this_assignment or by_number or [own]
        if own in names:
            return [self._folder(own)]
        return [self._folder(name) for name in names]

    def by_name(self, student: Student) -> Path:
        """The folder that the student would have if nobody had had their number before."""
        return self._folder(self._name_for(student))

    def _folder(self, name: str) -> Path:
        return self.into / name / self.assignment

    def _name_for(self, student: Student) -> str:
        """A name that has to change gets a digest of the old one, so that no two become one."""
        taken = [path.name for path in files.visible(self.into)]
        name = labels.plain(student.name)[:LONGEST_NAME]
        # Windows and macOS take names that differ only in case for the same.
        clashes = name not in taken and name.casefold() in map(str.casefold, taken)
        if name == student.name and name not in files.OTHER_FOLDERS and not clashes:
            return name
        digest = hashlib.sha256(ascii(student.name).encode()).hexdigest()[:6]
        changed = f"{name or 'student'}_{digest}"
        if changed in taken or not student.number.isdigit():
            return changed
        # The gradebook is matched by the number at the end.
        return f"{name[:LONGEST_BEFORE_A_NUMBER]}_{digest}_{student.number}"
