"""The work decides: of the copies handed in together, the one that holds all the work counts."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .. import files
from ..archives import Entry, Unpacked
from ..blanks import Blank
from ..mending import Copy, fullest, prepare_content
from ..reading import NoExercises, NotASheet, NotOurSheet
from .companions import Companions
from .names import CourseNames, may_be_of_several
from .solutions import Published, is_a_solution

JSON_START = re.compile(rb'[\xef\xbb\xbf\xff\xfe\0\s]*\{[\0\s]*"')


@dataclass(frozen=True)
class Assignment:
    """What the class was given."""

    name: str
    blanks: list[Blank]
    solutions: Published

    @property
    def names(self) -> CourseNames:
        return CourseNames(self.name, [blank.name for blank in self.blanks])


class Submission:
    """One attempt of one student, read but not yet written anywhere."""

    def __init__(self, entries: list[Entry], assignment: Assignment) -> None:
        entries = _without_receipts(entries)
        unpacked = Unpacked()
        # The smallest first, so that a video does not use up what a sheet may take.
        for entry in sorted(entries, key=lambda entry: (entry.size, entry.parts)):
            unpacked.add(entry)
        oldest_first = sorted(unpacked.contents, key=_order_of)
        self.contents = {entry: unpacked.contents[entry] for entry in oldest_first}
        # Higher for a later attempt, or 0 where the system does not say.
        self.order = max(map(_order_of, entries), default=0)
        # A fault is for the instructor to settle. A note is not.
        self.faults = unpacked.faults
        self.notes: list[str] = []

        notebooks = [entry for entry in oldest_first if _is_a_notebook(entry, self.contents[entry])]
        self.may_hold_a_sheet = bool(notebooks or unpacked.faults)

        # All the copies of each sheet, by its proper name; and what the other notebooks are.
        self.copies: dict[str, dict[Entry, Copy]] = defaultdict(dict)
        self.other_notebooks: list[str] = []
        self.has_another_sheet = False
        self._read_notebooks(notebooks, assignment)

        # The copy of each sheet that counts.
        self.sheets: dict[Entry, Copy] = {}
        for blank in assignment.blanks:
            if blank.name in self.copies:
                self._choose(blank.name, assignment)
            else:
                names = files.listing([str(entry) for entry in entries if entry.read]) or "empty"
                self.faults.append(f"{blank.name} is missing; what was handed in is {names}")
                self.faults += self.other_notebooks

        copies = {entry: copy for each in self.copies.values() for entry, copy in each.items()}
        self.companions = Companions(self.contents, notebooks, copies, self.sheets)
        self.faults += self.companions.faults

    @property
    def content_digest(self) -> str:
        """The same for the same files, under any names. It is stored, so it must not change."""
        each = sorted(hashlib.sha256(content).hexdigest() for content in self.contents.values())
        return hashlib.sha256("".join(each).encode()).hexdigest()[:16]

    @property
    def digest(self) -> str:
        return f"{self.order} {self.content_digest}"

    @property
    def is_blank(self) -> bool:
        return not self.faults and not any(copy.carried.work for copy in self.sheets.values())

    def _read_notebooks(self, notebooks: list[Entry], assignment: Assignment) -> None:
        for entry in notebooks:
            content = self.contents[entry]
            try:
                copy = prepare_content(Path(entry.parts[-1]), content, assignment.blanks, True)
            except NotOurSheet as reason:
                self.other_notebooks.append(f"{entry} {reason}")
                self.has_another_sheet |= not isinstance(reason, NoExercises)
                continue
            except NotASheet as reason:
                self.faults.append(f"{entry} {reason}")
                continue
            if not is_a_solution(copy):
                self.copies[copy.proper.name][entry] = copy
            elif assignment.solutions.has_every_answer_of(copy):
                self.other_notebooks.append(f"{entry} is the course's own solution")
            else:
                self.faults.append(f"{entry} is the course's solution, with answers changed")

    def _choose(self, sheet: str, assignment: Assignment) -> None:
        copies = self.copies[sheet]
        if may_be_of_several(copies, assignment.names):
            self.faults.append(
                f"{files.listing(list(map(str, copies)))} may be the work of several students; "
                "choose one, or give each a folder at the top of the download"
            )
            return
        best = fullest([copy.carried for copy in copies.values()])
        if best is None:
            begun = [str(entry) for entry, copy in copies.items() if copy.carried.work]
            self.faults.append(f"{' and '.join(begun)} hold different work")
            return
        entry = next(entry for entry, copy in copies.items() if copy.carried is best)
        self.sheets[entry] = copies[entry]
        if len(copies) > 1:
            self.notes.append(f"of {len(copies)} copies, {entry} counts")


def submissions_in(attempts: list[list[Entry]], assignment: Assignment) -> Iterator[Submission]:
    """Read each attempt. One with no notebook, such as a helper sent ahead, joins the next."""
    *earlier, last = attempts
    entries: list[Entry] = []
    for attempt in earlier:
        entries += attempt
        submission = Submission(entries, assignment)
        if submission.may_hold_a_sheet:
            yield submission
            entries = []
    yield Submission(entries + last, assignment)


def _without_receipts(attempt: list[Entry]) -> list[Entry]:
    """A receipt is not the student's, and may change between downloads. It stays only if alone."""
    uploads = [entry for entry in attempt if not (entry.label and entry.label.is_a_receipt)]
    return uploads or attempt


def _order_of(entry: Entry) -> int:
    return entry.time or entry.upload


def _is_a_notebook(entry: Entry, content: bytes) -> bool:
    name = entry.parts[-1].lower()
    if name.endswith(files.NOTEBOOK_ENDINGS):
        return True
    if name.endswith(".bak"):  # a version that `update` has replaced
        return False
    # Under any other name: JSON with cells, in UTF-8 or UTF-16.
    return bool(JSON_START.match(content)) and b'"cell_type"' in content.replace(b"\0", b"")
