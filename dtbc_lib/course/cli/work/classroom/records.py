"""The hidden files that `collect` keeps in each STUDENT/ASSIGNMENT folder."""

import json
import re
from pathlib import Path
from typing import NamedTuple

from .. import files, labels

# JSON: each submission that was taken, oldest first, as {"ORDER CONTENT_DIGEST": ORDER}.
SUBMISSIONS = ".dtbc-collected.json"
# Text: `Student.identity`. It is empty where a number in the folder's name is no system's.
IDENTITY = ".dtbc-student"
# JSON: a list of the names that the submission in force came under. Releases 2.1 and 2.2 kept none.
NAMES = ".dtbc-names.json"


class Taken(NamedTuple):
    """What the record keeps of a `Submission`."""

    content_digest: str
    order: int


def submissions(folder: Path) -> dict[str, int]:
    try:
        saved = dict(json.loads((folder / SUBMISSIONS).read_bytes()))
        return {digest: int(order) for digest, order in saved.items()}
    except (OSError, ValueError, TypeError):
        return {}


def in_force(record: dict[str, int]) -> Taken:
    """Of the submissions with the highest order, the one that was taken last."""
    latest = Taken(content_digest="", order=0)
    for digest, order in record.items():
        if order >= latest.order:
            latest = Taken(digest.rpartition(" ")[2], order)
    return latest


def save_submissions(folder: Path, record: dict[str, int]) -> None:
    files.write(folder / SUBMISSIONS, json.dumps(record).encode())


def names(folder: Path) -> set[str]:
    try:
        return set(json.loads((folder / NAMES).read_bytes()))
    except (OSError, ValueError, TypeError):
        return set()


def save_names(folder: Path, new: set[str]) -> None:
    if new != names(folder):
        files.write(folder / NAMES, json.dumps(sorted(new)).encode())


def identity(folder: Path) -> str:
    try:
        return (folder / IDENTITY).read_bytes().decode(errors="replace").strip()
    except OSError:
        return _identity_by_name(folder)


def has_identity(folder: Path) -> bool:
    return (folder / IDENTITY).exists()


def save_identity(folder: Path, identity: str) -> None:
    if not has_identity(folder):
        files.write(folder / IDENTITY, identity.encode(errors="replace"))


def _identity_by_name(folder: Path) -> str:
    """Release 2.1 kept no identity. It knew Canvas and Moodle, and put the number in the name."""
    record = submissions(folder)
    student = folder.parent.name
    # Each digest begins with the number of Canvas's upload, or with 0.
    is_from_canvas = any(not digest.startswith("0 ") for digest in record)
    code = re.search(r"(?:^|_)(anon_[A-Za-z0-9]{5})(?:_|$)", student)
    if code and is_from_canvas:
        return f"{labels.CANVAS} {code[1]}"
    number = student.rpartition("_")[2]
    if not record or not number.isdigit():
        return ""
    return f"{labels.CANVAS if is_from_canvas else labels.MOODLE} {number}"
