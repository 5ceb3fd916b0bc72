"""What the name of a file says about whose it is."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

CANVAS, MOODLE, BLACKBOARD, BRIGHTSPACE = "Canvas", "Moodle", "Blackboard", "Brightspace"
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
MONTH = rf"(?P<month>{'|'.join(MONTHS)})[a-z]*\.?"
YEAR_AND_CLOCK = r",? (?P<year>\d{4})\s(?P<hour>\d\d?)\D?(?P<minute>\d\d)(?:\s?(?P<half>[AP]M))?"
BRIGHTSPACE_TIMES = [
    rf"{MONTH} (?P<day>\d\d?){YEAR_AND_CLOCK}",  # Jan 12, 2026 130 PM
    rf"(?P<day>\d\d?) {MONTH}{YEAR_AND_CLOCK}",  # 12 January 2026 1330
]
BLACKBOARD_TIME = r"(?P<time>\d{4}(?:-\d\d){5})(?:\.txt|_(?P<original>.+))"
# Blackboard writes the word before the time in the instructor's language: 'poging' in Dutch.
ATTEMPT = "attempt"
WORD_FOR_ATTEMPT = re.compile(rf".+?_.+?_(?P<word>[^_\d]+)_{BLACKBOARD_TIME}", re.DOTALL)
# Part of a date, as in Ann_2026_01_12.ipynb, which passes for Canvas's numbers.
PART_OF_A_DATE = re.compile(r"0\d|20[23]\d")
# Each system's names, with an example. The first that fits counts, so the loosest come last.
PATTERNS = [
    # 101-77 - Ann Lee - Jan 12, 2026 1030 AM - sheet.ipynb
    (
        BRIGHTSPACE,
        r"(?P<number>\d+)-\d+ - (?P<name>.+?) ?- "
        r"(?P<time>(?:(?! - ).)*\d{4}.*?)(?: - (?P<original>.+))?",
    ),
    # Ann Lee_42_assignsubmission_file_sheet.ipynb
    (MOODLE, r"(?P<name>.+?)(?:_(?P<number>\d+))?_assignsubmission_[a-z]+_?(?P<original>.*)"),
    # Week 1_alee_attempt_2026-01-12-10-30-00_sheet.ipynb, and a receipt that ends in -00.txt.
    # The name alone does not say where the title ends and the login begins.
    (BLACKBOARD, rf"(?P<number>.+?)_(?P<word>{ATTEMPT})_{BLACKBOARD_TIME}"),
    # anon_k9LmN_901_sheet.ipynb, under anonymous marking
    (
        CANVAS,
        r"(?:LATE_)?(?P<number>anon_(?!LATE_)[A-Za-z0-9]+)_"
        r"(?:(?P<upload>\d+)_|(?=(?:text|link)\.html$))(?P<original>.+)",
    ),
    # leeann_LATE_42_901_sheet.ipynb, or leeann_42_text.html for a typed answer
    (
        CANVAS,
        r"(?:LATE|(?P<name>.*?))_(?:(?:LATE|late)_)?(?P<number>\d+|anon_[A-Za-z0-9]+)_"
        r"(?:(?P<upload>\d+)_|(?=(?:text|link)\.html$))(?P<original>.+)",
    ),
]
# What Canvas, browsers, Colab, Jupyter and file managers add to the name of a copy.
# A longer number after a dash may be a student's.
COPY_MARKS = re.compile(
    r"""^(copy[ _]of[ _])+
    | ( -(copy)?\d\d? | [ _]?\(\d+\) | [ _-]+copy([ ]\d+)?
      | -[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12} )+$""",
    re.IGNORECASE | re.VERBOSE,
)
ENDING = re.compile(r"\.(ipynb(\.json|\.txt)?|zip|pdf|py|html)$", re.IGNORECASE)


class Label(NamedTuple):
    """What a learning system says of a file or folder."""

    system: str
    student: str  # a name for their folder
    number: str  # their number, code or login, which outlasts a change of name
    original: str  # what they called the file; nothing for a folder or a receipt
    upload: int  # Canvas counts all uploads as they come; 0 elsewhere
    time: int  # of the attempt, as 20260112103000; 0 if it is not given
    other_name: str  # what may tell two people apart, if `student` was perhaps misread

    @property
    def is_a_receipt(self) -> bool:
        return self.system == BLACKBOARD and not self.original


def labelled(names: Iterable[str]) -> dict[str, Label]:
    """The label of each that has one, among names that lie together."""
    names = list(names)
    word = _word_for_attempt(names)
    return {name: found for name in names if (found := label(name, word))}


def _word_for_attempt(names: list[str]) -> str:
    """Any file may have a word and a time in its name. From Blackboard, most have the same."""
    words = Counter(found["word"] for found in map(WORD_FOR_ATTEMPT.fullmatch, names) if found)
    return next((word for word, count in words.items() if count > len(names) / 2), ATTEMPT)


def label(name: str, word_for_attempt: str = ATTEMPT) -> Label | None:
    """Blackboard's pattern is given in English, and here also gets the word of this download."""
    either_word = f"{ATTEMPT}|{re.escape(word_for_attempt)}"
    fitting = []
    for system, pattern in PATTERNS:
        found = re.fullmatch(pattern.replace(ATTEMPT, either_word), name, re.DOTALL)
        if found:
            fitting.append(_label(system, found.groupdict("")))
    if not fitting:
        return None
    # A title in Blackboard, such as '2026-27 - Maths - Week 1', may pass for Brightspace's label,
    # but then with no time that can be read.
    first = fitting[0]
    if first.system == BRIGHTSPACE and not first.time:
        return next((other for other in fitting if other.time), first)
    return first


def _label(system: str, said: dict[str, str]) -> Label:
    number, other_name = said["number"], ""
    student = plain(f"{said.get('name', '')}_{number}")
    if system in (MOODLE, BRIGHTSPACE):
        student = student.replace(" ", "_")
    elif system == BLACKBOARD:  # until a receipt shows which part is the login
        other_name = f"{number}_{said['word']}"
    elif any(map(PART_OF_A_DATE.fullmatch, (number, said["upload"]))):
        # A year is nobody's number, and the name may follow it: hw_2026_01_12_Ann.ipynb.
        number, other_name = "", "".join(filter(str.isalpha, uncopied(said["original"])))
    return Label(
        system=system,
        student=student,
        number=number,
        original=said["original"],
        upload=int(said.get("upload") or 0),
        time=_time(system, said.get("time", "")),
        other_name=other_name,
    )


def _time(system: str, text: str) -> int:
    if system == BLACKBOARD:
        return int(text.replace("-", ""))
    matches = (re.fullmatch(form, text) for form in BRIGHTSPACE_TIMES)
    found = next(filter(None, matches), None)
    if not found:
        return 0
    month = MONTHS.index(found["month"]) + 1
    hour = int(found["hour"])
    if found["half"]:
        hour %= 12
    if found["half"] == "PM":
        hour += 12
    return int(f"{found['year']}{month:02}{int(found['day']):02}{hour:02}{found['minute']}00")


def folder_label(name: str) -> Label | None:
    """The other systems label only files."""
    found = label(name)
    return found if found and found.system in (MOODLE, BRIGHTSPACE) else None


def owners(names: Iterable[str]) -> set[str]:
    return {found.student for found in labelled(names).values()}


def stem(name: str) -> str:
    return ENDING.sub("", name)


def uncopied(name: str) -> str:
    """What a file was called before it was copied, or uploaded again."""
    return COPY_MARKS.sub("", stem(name).lower())


def plain(name: str) -> str:
    """Without what nbgrader takes for a pattern or an option, or would break its table."""
    letters = (
        letter if unicodedata.category(letter)[0] in "LMN" or letter in " -." else "_"
        for letter in unicodedata.normalize("NFC", name)
    )
    return re.sub(r" *_[ _]*", "_", "".join(letters)).strip(" _-.")
