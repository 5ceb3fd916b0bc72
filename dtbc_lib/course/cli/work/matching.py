"""Tell the course's text from the student's, and find the cell that matches a slot."""

import re
from dataclasses import replace

from . import sources
from .blanks import (
    NBGRADER_TEXT_STUB,
    TEXT_STUB,
    Blank,
    digests,
    function_of,
    is_for_the_student,
)
from .notebooks import Cell, Notebook
from .recognition import check_cell, exercises_shown, heading, sheet_numbers
from .releases import past_releases

FENCED = re.compile(r"\s*```\w*\n(.*?)\n```\s*", re.DOTALL)
MOST_PIECES = 6


class Issued:
    """The text that the course put on a sheet, in this release or in the student's."""

    def __init__(self, notebook: Notebook, blank: Blank) -> None:
        self.known = digests(blank.notebook) | set(str(notebook.stamp.get("issued", "")).split())
        self.known |= {sources.digest(TEXT_STUB), sources.digest(NBGRADER_TEXT_STUB)}
        for number in sheet_numbers(blank.notebook):
            for release in past_releases():
                self.known |= set(release["passages"].get(number, "").split())

    def has(self, passage: str) -> bool:
        return sources.digest(passage) in self.known

    def has_all_of(self, cell: Cell) -> bool:
        """Under either kind, for the student may have changed it."""
        kinds = ("code", "markdown")
        return any(all(map(self.has, sources.passages(cell.source, kind))) for kind in kinds)

    def is_untouched(self, cell: Cell) -> bool:
        return cell.is_as_released or self.has_all_of(cell)


def rejoined(cells: list[Cell], notes: list[str]) -> list[Cell]:
    """Undo each split that was made inside a statement, which leaves neither piece working."""
    result: list[Cell] = []
    for cell in cells:
        result.append(cell)
        if len(result) < 2 or not _is_fragment(cell, result[-2]):
            continue
        for count in range(2, min(len(result), MOST_PIECES) + 1):
            if whole := _joined(result[-count:]):
                result[-count:] = [whole]
                notes.append(f"joined cells {whole.number} to {cell.number}, which were split")
                break
    return result


def _is_fragment(cell: Cell, previous: Cell) -> bool:
    if not cell.source.strip():
        return False
    indented = cell.source.lstrip("\n")[0] in " \t"
    continues = cell.tag == previous.tag or not sources.compiles(previous.source)
    return not sources.compiles(cell.source) or (indented and continues)


def _joined(pieces: list[Cell]) -> Cell | None:
    if any(piece.kind != "code" for piece in pieces) or pieces[0].source[:1] in (" ", "\t"):
        return None
    for joint in ("\n", ""):
        source = joint.join(piece.source for piece in pieces)
        if sources.compiles(source):
            return replace(pieces[0], source=source)
    return None


def given_cells(cells: list[Cell], blank: Blank, issued: Issued) -> dict[Cell, Cell]:
    """For each slot that is not the student's to fill, the cell that stands for it."""
    found: dict[Cell, Cell] = {}
    tags = {slot.tag for slot in blank.slots}
    for slot in blank.slots:
        if is_for_the_student(slot):
            continue
        free = [cell for cell in cells if cell not in found.values()]
        tagged = [cell for cell in free if cell.tag == slot.tag]
        untagged = [cell for cell in free if cell.tag not in tags]
        if checked := sources.checked(slot.source):
            exercise, function = next(iter(checked.items()))
            emptied = [cell for cell in tagged if not sources.checked(cell.source)]
            cell = check_cell(tagged, exercise, function) or next(iter(emptied), None)
            cell = cell or check_cell(untagged, exercise, function)
        else:
            alike = tagged or [cell for cell in untagged if _resembles(cell, slot, issued)]
            cell = next(iter(alike), None)
        if cell:
            found[slot] = cell
    return found


def _resembles(cell: Cell, slot: Cell, issued: Issued) -> bool:
    if heading(slot):
        return heading(cell) == heading(slot)
    wanted = {sources.digest(passage) for passage in sources.passages(slot.source, slot.kind)}
    shared = wanted & set(map(sources.digest, sources.passages(cell.source, slot.kind)))
    if sources.checked(cell.source) or not shared:
        return False
    return len(shared) > len(wanted) / 2 or (len(shared) > 1 and issued.has_all_of(cell))


def is_new_to(notebook: Notebook, slot: Cell, blank: Blank) -> bool:
    """Whether an answer's exercise came into the course after the student's sheet was issued."""
    names = set(sources.checked(blank.check_of(slot).source))
    shown = {name for name in exercises_shown(notebook) if "." in name}
    past = [set(each) for release in past_releases() for each in release["exercises"].values()]
    # Without its metadata, only a whole sheet tells its age: a part may answer any exercise.
    is_dated = bool(notebook.exercises) or shown in past
    return is_dated and bool(names) and names.isdisjoint([*notebook.exercises, *shown])


def answer_cell(slot: Cell, function: str, cells: list[Cell], check: int | None) -> Cell | None:
    """The cell whose `function` is in force at cell number `check`, or else the likeliest.

    First comes what the student's own check saw, so that they get the verdict they were shown.
    Then any other finished answer, which may still earn the mark. An unfinished or doubtful one
    comes last, so that it never displaces those. Among equals the last counts, as in Python.
    """
    code = [cell for cell in cells if cell.kind == "code"]
    above = [cell for cell in code if check is not None and cell.number <= check]
    tagged = [cell for cell in cells if cell.tag == slot.tag]
    assigning = [cell for cell in tagged if _assigns(cell.source, function)]
    finished = [cell for cell in code if cell in assigning or _finishes(cell.source, function)]
    retyped = [cell for cell in cells if cell.kind != "code" and _is_code_for(cell, function)]
    for candidates in (
        # What the check saw.
        [cell for cell in finished if cell in above],
        # Finished, but unseen. The answer's own cell, though it was moved or turned into text,
        # beats a draft elsewhere; and code that ran beats code in a text cell.
        [cell for cell in tagged if cell in finished or cell in retyped],
        finished,
        retyped,
        # Whatever was begun in the answer's own cell.
        [cell for cell in tagged if cell in code or function in sources.functions(cell.source)],
        # `function = other` just above the check. Anywhere else it may be a mere variable.
        [cell for cell in above[-1:] if _assigns(cell.source, function)],
        # An unfinished definition in any other cell.
        [cell for cell in code if function in sources.functions(cell.source)],
    ):
        if candidates:
            return candidates[-1]
    return None


def is_answered(slot: Cell, cells: list[Cell]) -> bool:
    return any(_finishes(cell.source, function_of(slot)) for cell in cells)


def as_code(cell: Cell) -> str:
    fenced = FENCED.fullmatch(cell.source)
    return fenced[1] if fenced else cell.source


def _finishes(source: str, function: str) -> bool:
    return function in sources.functions(source) and not sources.is_unfinished(source, function)


def _assigns(source: str, function: str) -> bool:
    """Whether a cell gives the function by an assignment or an import, with no `def`."""
    return function in sources.bound_names(source) - set(sources.functions(source))


def _is_code_for(cell: Cell, function: str) -> bool:
    return sources.compiles(as_code(cell)) and _finishes(as_code(cell), function)
