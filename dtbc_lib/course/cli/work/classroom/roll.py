"""Find the students in the folders given to `update` and `check`, so that none goes unnoticed."""

import glob
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from string import digits

from .. import files, labels
from ..blanks import Blank
from ..mending import CURRENT, SKIPPED, TO_SETTLE, UPDATED, Outcome, prepare, update
from ..reading import NotASheet

MEND = "`dtbc-course collect`, into another folder, sorts this out"
# The files or folders in which one student's sheet for one assignment could be.
Place = list[Path]


def update_class(
    paths: list[Path], blanks: list[Blank], assignment: str | None
) -> Iterator[Outcome]:
    """Update the sheets of one `assignment`, or of any, and name whoever would get no mark."""
    layout = _Layout.of(paths, assignment or "")
    found = files.find(paths)

    # Leave the other assignments' sheets alone, unless one was asked for by name.
    to_update = {}
    sheets = []
    for path, was_named in found.items():
        if not was_named and layout.is_another_assignments_sheet(path, blanks):
            sheets.append(path)
        else:
            to_update[path] = was_named

    # Update the rest. A sound sheet still gets no mark if it lies in the wrong place.
    for outcome in update(to_update, blanks, chosen=assignment is not None):
        if outcome.status != SKIPPED:
            sheets.append(outcome.path)
        why_unseen = layout.why_unseen(outcome.path)
        if why_unseen and outcome.status in (UPDATED, CURRENT):
            yield Outcome(outcome.path, TO_SETTLE, [why_unseen, MEND, *outcome.notes])
        else:
            yield outcome

    # Name the students who have no sheet at all.
    for place, cause in without_a_sheet(paths, sheets).items():
        is_a_folder_of_lessons = bool(found) and paths == [place]
        if not is_a_folder_of_lessons and not layout.is_another_assignments_folder(place):
            yield Outcome(place, TO_SETTLE, [f"it {cause}"])


def without_a_sheet(paths: list[Path], sheets: Collection[Path]) -> dict[Path, str]:
    """Each student's place that holds none of the `sheets`, with what it holds instead."""
    found = _Sheets(
        homes={sheet.parent for sheet in sheets},
        on_the_way={path for sheet in sheets for path in (sheet, *sheet.parents)},
    )
    causes = {}
    for folder in _folders(paths):
        for place in _places_in(folder, found):
            if found.on_the_way.isdisjoint(place):
                causes[place[0]] = _what_it_holds(place)
    return causes


@dataclass(frozen=True)
class _Sheets:
    """Where the sheets that were found lie."""

    homes: set[Path]  # the folders that they lie in directly
    on_the_way: set[Path]  # the sheets themselves, and every folder above one


def _folders(paths: list[Path]) -> list[Path]:
    """The folders among `paths`. nbgrader's own folder stands for its `submitted`."""
    folders = []
    for path in paths:
        for match in files.expand(path):
            if (match / "submitted").is_dir():
                folders.append(match / "submitted")
            elif match.is_dir():
                folders.append(match)
    return folders


def _places_in(folder: Path, sheets: _Sheets) -> list[Place]:
    """A place for each student and assignment. A folder that holds no class is one place."""
    inside = [path for path in files.visible(folder) if path.suffix != ".bak"]
    students_folders = _students_folders(folder, inside, sheets)
    # A photo such as IMG_2024_01_02.jpg looks labelled. So labels count only if a sheet has one.
    labelled = labels.labelled(path.name for path in inside)
    is_a_download = any(path.name in labelled for path in inside if path in sheets.on_the_way)
    # A student's folder may hold assignments, and other folders such as figures/. The assignments
    # are those named like one that holds a sheet for anyone: week1 gives the series 'week'.
    series = {home.name.rstrip(digits) for home in sheets.homes if home.parent.parent == folder}

    places: dict[str, Place] = defaultdict(list)
    for path in inside:
        label = labelled.get(path.name)
        if label and (is_a_download or path in students_folders):
            places[label.student].append(path)  # all that bears one student's label is one place
        elif path in students_folders and path not in sheets.homes:
            weeks = [week for week in files.visible(path) if week.name.rstrip(digits) in series]
            for week in weeks or [path]:
                places[str(week)].append(week)
    return list(places.values()) or [[folder]]


def _students_folders(folder: Path, inside: list[Path], sheets: _Sheets) -> list[Path]:
    """The folders in `folder`; or none, if it is one student's, or a copy of the course."""
    below = [path for path in inside if path.is_dir() and path.name not in files.OTHER_FOLDERS]
    is_a_course = {"notebooks", "exercises"} <= {path.name for path in below}
    has_the_only_sheets = folder in sheets.homes and sheets.on_the_way.isdisjoint(below)
    if is_a_course or has_the_only_sheets:
        return []
    return below


def _what_it_holds(place: Place) -> str:
    if not place[0].is_dir():
        return "is no notebook, and its student has no other; try `dtbc-course collect`"
    lack = "holds no sheet" if files.find(place) else "holds no notebook"
    names = [path.name for folder in place for path in folder.rglob("[!.]*") if path.is_file()]
    if not names:
        return lack
    return f"{lack}, only {files.listing(sorted(names))}"


@dataclass(frozen=True)
class _Layout:
    """The folders that are laid out for nbgrader, as ROOT/STUDENT/ASSIGNMENT/SHEET."""

    roots: list[Path]
    assignment: str

    @classmethod
    def of(cls, paths: list[Path], assignment: str) -> "_Layout":
        """A root is one of `paths`, or a `submitted` above one, in which `assignment` occurs."""
        if not assignment:
            return cls([], assignment)
        given = _folders(paths)
        above = [up for folder in given for up in folder.parents if up.name == "submitted"]
        roots = [
            root
            for root in dict.fromkeys([*above, *given])
            if any((student / assignment).is_dir() for student in files.visible(root))
        ]
        return cls(roots, assignment)

    def is_another_assignments_sheet(self, sheet: Path, blanks: list[Blank]) -> bool:
        """Whether a file is another assignment's, and not this one's in a misnamed folder."""
        match self._below_root(sheet):
            case (student, assignment, _, *_) if assignment != self.assignment:
                proper_folder = self._root_of(sheet) / student / self.assignment
                return proper_folder.is_dir() or not _fits(sheet, blanks)
        return False

    def is_another_assignments_folder(self, folder: Path) -> bool:
        match self._below_root(folder):
            case (_, assignment):
                return assignment != self.assignment
        return False

    def why_unseen(self, sheet: Path) -> str:
        """Why nbgrader would not mark a sheet, or nothing if it would."""
        parts = self._below_root(sheet)
        if not parts:
            return ""
        student = parts[0]
        if parts != (student, self.assignment, sheet.name):
            return f"nbgrader will not see it, for it is not directly in STUDENT/{self.assignment}"
        if glob.escape(student) != student:
            return f"nbgrader will not see it, for it takes the name {student} for a pattern"
        return ""

    def _below_root(self, path: Path) -> tuple[str, ...]:
        """The names that lead from a root to `path`. There are none if it lies under no root."""
        return path.relative_to(self._root_of(path)).parts

    def _root_of(self, path: Path) -> Path:
        return next((root for root in self.roots if path.is_relative_to(root)), path)


def _fits(sheet: Path, blanks: list[Blank]) -> bool:
    """Whether a file can be put onto one of the blank sheets."""
    try:
        prepare(sheet, blanks, chosen=True)
    except NotASheet:
        return False
    return True
