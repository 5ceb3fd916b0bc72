"""The number is the student: join what one number handed in, and sort it into attempts."""

from collections import defaultdict
from dataclasses import dataclass, replace

from ..archives import Entry
from .downloads import by_name
from .names import CourseNames


@dataclass(frozen=True)
class Student:
    """All that a download holds of one student."""

    name: str
    entries: list[Entry]
    system: str = ""
    number: str = ""
    shares_number: bool = False  # with another student of the same download

    @property
    def identity(self) -> str:
        """Such as 'Canvas 42', or nothing if no system has numbered the student."""
        return f"{self.system} {self.number}" if self.number else ""

    @property
    def labelled_names(self) -> set[str]:
        return {entry.label.student for entry in self.entries if entry.label}

    @property
    def times(self) -> set[int]:
        return {entry.time for entry in self.entries}

    def attempts(self) -> list[list[Entry]]:
        """The files that were handed in together, oldest first. Without times, all of them were."""
        if len(self.times) <= 1 or 0 in self.times:
            return [self.entries]
        return [self._handed_in_at(time) for time in sorted(self.times)]

    def _handed_in_at(self, time: int) -> list[Entry]:
        return [entry for entry in self.entries if entry.time == time]


def students_in(entries: list[Entry], course: CourseNames) -> list[Student]:
    """The students of a download, in the order of their names."""
    with_identity = defaultdict(list)
    for name, theirs in by_name(entries, course).items():
        student = Student(name, theirs)
        label = next((entry.label for entry in theirs if entry.label), None)
        if label:
            student = replace(student, system=label.system, number=label.number)
        with_identity[student.identity].append(student)

    students = with_identity.pop("", [])
    for namesakes in with_identity.values():
        students += _joined(namesakes)
    return sorted(students, key=lambda student: student.name)


def _joined(names: list[Student]) -> list[Student]:
    """The names under one number as one student, who goes by the latest.

    But nobody has two names at one time. Those are two students, perhaps of different courses.
    """
    times = [time for student in names for time in student.times]
    if len(set(times)) < len(times):
        return [replace(student, shares_number=True) for student in names]
    latest = max(names, key=lambda student: max(student.times))
    return [replace(latest, entries=[entry for student in names for entry in student.entries])]
