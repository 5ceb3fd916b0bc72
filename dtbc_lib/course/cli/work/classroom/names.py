"""The names that a sheet came under, and whether two sheets may so be two students'.

ann/ and ann/old/ can be one student's, but late/Ann.ipynb and late/Bo.ipynb each have a name that
the other lacks. That is for copies that come together; `replacing` asks more of a later one.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from .. import labels
from ..archives import Entry

NAMELESS = "nameless"
COURSE_FOLDERS = ("exercises", "notebooks", "solutions")


@dataclass(frozen=True)
class CourseNames:
    """The names that the course gave to folders and files, which so cannot be a student's."""

    assignment: str
    sheets: list[str]

    def others_among(self, names: Iterable[str]) -> set[str]:
        """The names, without their endings, that are not those of the course's folders."""
        return set(map(labels.stem, names)) - {self.assignment, *COURSE_FOLDERS}

    def student_in(self, file_name: str) -> str:
        """What is left of a file's name without the sheet's: 'ann' of 'ann_SHEET.ipynb'."""
        name = labels.stem(file_name)
        for sheet in self.sheets:
            if labels.uncopied(file_name) == labels.uncopied(sheet):
                return NAMELESS
            name = name.replace(labels.stem(sheet), "")
        return name.strip(" _-") or NAMELESS


def names_of(entry: Entry, course: CourseNames) -> set[str]:
    """Each name that may say whose a file is: its label's, or else any in its path."""
    if entry.label:
        return {entry.label.student, entry.label.other_name} - {""}
    path = (*entry.origin.path, *entry.parts)
    return course.others_among(map(course.student_in, path)) - {NAMELESS}


def may_be_one_students(names: list[set[str]]) -> bool:
    """Whether one of the sheets came under every name that the others did."""
    return set().union(*names) in names


def may_be_of_several(copies: Collection[Entry], course: CourseNames) -> bool:
    """Whether copies that came together may be several students'. Equal work does not tell."""
    # A student's zip may be a download in its turn.
    inside = [part for entry in copies if entry.label for part in entry.parts]
    if len(labels.owners(inside)) > 1:
        return True
    return not may_be_one_students([names_of(entry, course) for entry in copies])
