"""Tell whose each file of a download is.

A name that a learning system has labelled says whose it is. Without labels, a file or folder at the
top is one student's, unless it wraps the whole class or is one of several sections. The three
functions at the end guess at that, each on its own. A wrong guess may misname a student, but
`replacing` decides whether a sheet gives way, from the `Origin` of each file.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from .. import files, labels
from ..archives import Entry, Origin, Parts
from . import blackboard
from .names import NAMELESS, CourseNames

BRIGHTSPACE_INDEX = "index.html"


@dataclass(frozen=True)
class _Folder:
    """A folder of the download, or its top."""

    path: Parts
    entries: list[Entry]  # all that it holds, with paths that start inside it

    @property
    def name(self) -> str:
        return self.path[-1]

    @cached_property
    def loose(self) -> list[Entry]:
        """The files that lie directly in it."""
        return [entry for entry in self.entries if len(entry.parts) == 1 and entry.read]

    @cached_property
    def folders(self) -> list["_Folder"]:
        inside: dict[str, list[Entry]] = {}
        for entry in self.entries:
            first, *rest = entry.parts
            if rest:
                inside.setdefault(first, []).append(replace(entry, parts=tuple(rest)))
            elif not entry.read:
                inside.setdefault(first, [])
        return [_Folder((*self.path, name), entries) for name, entries in inside.items()]

    @property
    def folder_names(self) -> list[str]:
        return [folder.name for folder in self.folders]

    @property
    def names(self) -> list[str]:
        return [*self.folder_names, *map(str, self.loose)]

    def unwrapped(self) -> "_Folder":
        """Go down for as long as there is nothing but one folder, with no label."""
        folder = self
        while len(folder.names) == len(folder.folders) == 1:
            if labels.folder_label(folder.folders[0].name):
                break
            folder = folder.folders[0]
        return folder


@dataclass(frozen=True)
class _Share:
    """Some of one student's files, with paths that start below whatever named the student."""

    student: str
    origin: Origin
    entries: list[Entry]


def by_name(entries: list[Entry], course: CourseNames) -> dict[str, list[Entry]]:
    """The entries under each student's name, with the paths that the student gave them."""
    students: dict[str, list[Entry]] = defaultdict(list)
    for share in _shares(_Folder((), entries), course):
        students[share.student] += [replace(entry, origin=share.origin) for entry in share.entries]
    return students


def _shares(top: _Folder, course: CourseNames, in_a_section: bool = False) -> Iterator[_Share]:
    """Share out a folder that holds a class."""
    yield from _shares_of_files(top, course)

    is_lone = len(top.folders) == 1 and not any(map(_may_be_a_sheet, top.loose))
    are_sections = _are_sections(top.folders, course)
    for folder in top.folders:
        if label := labels.folder_label(folder.name):
            entries = [replace(entry, label=label) for entry in folder.entries]
            yield _Share(label.student, Origin(folder.path), entries)
        elif is_lone and _is_a_class(folder.unwrapped(), course):
            yield from _shares(folder.unwrapped(), course, in_a_section)
        elif is_lone:
            # Any folder on the way down may be the one that names the student, or none of them.
            inner = folder.unwrapped()
            way = [name for name in inner.path[len(top.path) :] if name != course.assignment]
            origin = Origin(inner.path, is_a_guess=not in_a_section)
            yield _Share("_".join(way) or NAMELESS, origin, inner.entries)
        elif (are_sections and folder.entries) or _is_a_download(folder):
            # Two sections may each have an Ann, so the section becomes part of the name.
            for share in _shares(folder, course, in_a_section=True):
                name = "" if share.student == NAMELESS else f"_{share.student}"
                yield replace(share, student=folder.name + name)
        else:
            yield _Share(folder.name, Origin(folder.path), folder.entries)


def _shares_of_files(top: _Folder, course: CourseNames) -> Iterator[_Share]:
    """For the files that lie in no student's folder."""
    labelled = blackboard.with_logins(labels.labelled(map(str, top.loose)), top.loose)
    for entry in top.loose:
        name = str(entry)
        origin = Origin((*top.path, name), is_a_file=True)
        if label := labelled.get(name):
            original = replace(entry, parts=(label.original or name,), label=label)
            yield _Share(label.student, origin, [original])
        elif name != BRIGHTSPACE_INDEX or not labels.owners(top.names):
            yield _Share(course.student_in(name), origin, [entry])


def _may_be_a_sheet(entry: Entry) -> bool:
    return str(entry).lower().endswith((*files.NOTEBOOK_ENDINGS, ".zip"))


# The guesses


def _is_a_class(lone: _Folder, course: CourseNames) -> bool:
    """Whether a folder holds labelled work, or room for several students and no unsigned sheet."""
    if labels.owners(lone.names):
        return True
    if any(course.student_in(str(entry)) == NAMELESS for entry in lone.loose):
        return False
    return len(course.others_among(lone.folder_names)) + sum(map(_may_be_a_sheet, lone.loose)) > 1


def _is_a_download(folder: _Folder) -> bool:
    """Whether a folder holds nothing but labelled work, and that of several students."""
    names = set(folder.names) - {BRIGHTSPACE_INDEX}
    return labels.labelled(names).keys() == names and len(labels.owners(names)) > 1


def _are_sections(folders: list[_Folder], course: CourseNames) -> bool:
    """Whether none of the folders has a sheet of its own, and one has room for several students."""
    has_several = False
    for folder in folders:
        # A sheet is the folder's own unless a folder below, or a label, gives it to another.
        sheets = [entry.parts for entry in folder.entries if _may_be_a_sheet(entry)]
        near = {name for *above, name in sheets if not course.others_among(above)}
        if near - labels.labelled(near).keys():
            return False
        students = course.others_among(folder.folder_names) | labels.owners(map(str, folder.loose))
        has_several |= len(students) > 1
    return has_several
