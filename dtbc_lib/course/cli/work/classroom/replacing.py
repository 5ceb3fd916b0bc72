"""No sheet is replaced on a guess: a later one comes under the same names, or holds its work."""

from dataclasses import dataclass
from pathlib import Path

from ..archives import Entry
from ..blanks import Blank
from ..mending import Copy, prepare, prepare_content
from ..reading import NotASheet
from . import records
from .names import may_be_one_students, names_of
from .students import Student
from .submissions import Assignment, Submission


@dataclass(frozen=True)
class Claim:
    """That a submission is the work of the student whose folder was found for it."""

    submission: Submission
    student: Student
    assignment: Assignment
    folder: Path
    folder_by_name: Path  # differs from `folder` if that was found by its number

    def doubts(self) -> list[str]:
        """Why it may be another student's, and what to do; or nothing if it can be taken."""
        if self.submission.faults or self._was_taken_before() or self._has_the_recorded_names():
            return []
        for entry, copy in self.submission.sheets.items():
            sheet = self.folder / copy.proper.name
            if not sheet.exists():
                continue
            if 0 < self.submission.order < self._in_force().order:  # it would be passed over
                if_theirs = "it is older than the one here, and needs nothing"
            elif not _holds_the_work_of(sheet, copy, self.assignment.blanks):
                if_theirs = f"save it as {sheet}, whose work it lacks, and collect again"
            else:
                continue
            return [
                f"the sheet in {entry.origin} may be another student's",
                f"if it is, {self._how_to_keep_apart(entry)} and collect again",
                f"if it is this student's, {if_theirs}",
            ]
        return []

    def record_names(self) -> None:
        """Keep the names of the submission that is in force, unless they are a guess."""
        if self._is_in_force() and not self._is_a_guess():
            records.save_names(self.folder, self._names())

    def _in_force(self) -> records.Taken:
        return records.in_force(records.submissions(self.folder))

    def _is_in_force(self) -> bool:
        return self.submission.content_digest == self._in_force().content_digest

    def _was_taken_before(self) -> bool:
        return self._is_in_force() or self.submission.digest in records.submissions(self.folder)

    def _is_a_guess(self) -> bool:
        return any(entry.origin.is_a_guess for entry in self.submission.sheets)

    def _names(self) -> set[str]:
        """Those of its sheets, and each that the download gives the student's other attempts."""
        of_sheets = (names_of(entry, self.assignment.names) for entry in self.submission.sheets)
        return self.student.labelled_names.union(*of_sheets)

    def _has_the_recorded_names(self) -> bool:
        recorded = records.names(self.folder)
        if not recorded and not self._is_a_guess():
            return all(map(self._is_named_as_before, self.submission.sheets))
        # Labels may give more names or fewer, as with and without a receipt. In a plain path, one
        # name more may be all that tells late/Bo.ipynb from the sheet that lay in late/ before.
        if self.student.labelled_names:
            return may_be_one_students([self._names(), recorded])
        return self._names() == recorded

    def _is_named_as_before(self, entry: Entry) -> bool:
        """With no record, after a guess or an older release, the folder and backups must tell."""
        if not (entry.label and entry.label.number):
            *folders, name = entry.parts  # a backup keeps the name, but not the folders around it
            has_backup = (self.folder / f"{name}.bak").exists()
            return has_backup and not self.assignment.names.others_among(folders)
        is_in_a_section = self.folder.parent.name.endswith(f"_{entry.label.student}")
        return self.folder == self.folder_by_name or is_in_a_section

    def _how_to_keep_apart(self, entry: Entry) -> str:
        if self.folder == self.folder_by_name:
            return f"rename {entry.origin} in the download, after its own student,"
        return f"make the folder {self.folder_by_name}"


def _holds_the_work_of(sheet: Path, copy: Copy, blanks: list[Blank]) -> bool:
    try:
        earlier = prepare(sheet, blanks, chosen=True)
    except NotASheet:
        return False
    # The sheet was probably mended, which adds and rewrites cells. So mend the copy too.
    mended = prepare_content(sheet, copy.carried.notebook.to_bytes(), blanks, chosen=True)
    return earlier.carried.work <= copy.carried.work | mended.carried.work
