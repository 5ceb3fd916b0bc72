"""Read what a folder or a zip holds. Nothing is extracted, so no name in it decides a place."""

import io
import os
import re
import stat
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from .files import NOTEBOOK_ENDINGS, is_clutter
from .labels import Label

# For one student. A sheet with its plots has about 1 MB, and the whole course some hundred files.
MOST_BYTES, MOST_FILES, MOST_ZIPS_DEEP, MOST_FOLDERS_DEEP = 100_000_000, 2000, 3, 30
# Only these can be unpacked a piece at a time, whatever size the zip claims.
SAFE_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
OTHER_ARCHIVES = (".7z", ".rar", ".tar", ".tgz", ".tar.gz", ".tar.bz2", ".tar.xz")
ENCRYPTED, UTF8_NAME = 0x1, 0x800
LINK = "is a link, and links are not followed"
Parts = tuple[str, ...]


class Unreadable(ValueError):
    """The message follows the file's name."""


class _PastTheLimit(Unreadable):
    def __init__(self, limit: str) -> None:
        super().__init__(f"passes the limit of {limit}")


@dataclass(frozen=True)
class Origin:
    """The file or folder of a download whose name was taken to say whose an entry is."""

    path: Parts = ()
    is_a_file: bool = False
    is_a_guess: bool = False  # a folder with no other beside it, which may as well be `late`

    def __str__(self) -> str:
        return "/".join(self.path)


@dataclass(frozen=True)
class Entry:
    """A file that is not read yet, or with no `read` a folder."""

    parts: Parts
    size: int = 0
    read: Callable[[], bytes] | None = None
    label: Label | None = None
    origin: Origin = Origin()

    @property
    def upload(self) -> int:
        return self.label.upload if self.label else 0

    @property
    def time(self) -> int:
        return self.label.time if self.label else 0

    def __str__(self) -> str:
        return "/".join(self.parts)


def entries_of(path: Path) -> list[Entry]:
    try:
        return list(_in_folder(path, ())) if path.is_dir() else _in_zip(path)
    except OSError as error:
        raise Unreadable(f"cannot be read: {error.strerror}") from None


def _in_folder(folder: Path, above: Parts) -> Iterator[Entry]:
    for path in sorted(folder.iterdir()):
        parts = (*above, path.name)
        if is_clutter(path.name):
            continue
        try:
            found = os.lstat(path)
            if stat.S_ISDIR(found.st_mode):
                yield Entry(parts)
                yield from _in_folder(path, parts)
            elif stat.S_ISREG(found.st_mode):
                yield Entry(parts, found.st_size, path.read_bytes)
            else:
                yield Entry(parts, 0, partial(_refuse, LINK))
        except OSError as error:
            yield Entry(parts, 0, partial(_refuse, f"cannot be read: {error.strerror}"))


def _in_zip(file: Path | io.BytesIO) -> list[Entry]:
    try:
        archive = zipfile.ZipFile(file)
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise Unreadable("is not a zip, or is damaged or cut short") from None
    entries = []
    for member in archive.infolist():
        name = _name_of(member)
        parts = tuple(part for part in re.split(r"[/\\]", name) if part not in ("", ".", ".."))
        end = next((place for place, part in enumerate(parts) if is_clutter(part)), None)
        if end is not None or name.endswith(("/", "\\")):
            entries.append(Entry(parts[:end]))
        else:
            entries.append(Entry(parts, member.file_size, partial(_member, archive, member)))
    return [entry for entry in entries if entry.parts]


def _name_of(member: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 without saying so, which Python then reads as code page 437."""
    with suppress(UnicodeError):
        if not member.flag_bits & UTF8_NAME:
            return member.filename.encode("cp437").decode()
    return member.filename


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if stat.S_ISLNK(member.external_attr >> 16):
        raise Unreadable(LINK)
    if member.flag_bits & ENCRYPTED:
        raise Unreadable("needs a password")
    if member.compress_type not in SAFE_METHODS:
        raise Unreadable("is packed by an unusual method; unpack it by hand")
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)
    except Exception as error:  # a damaged zip raises errors of half a dozen kinds
        raise Unreadable(f"is damaged in its zip: {error}") from None


def _refuse(reason: str) -> bytes:
    raise Unreadable(reason)


@dataclass
class Unpacked:
    """One student's files, with each zip opened as a folder, and the `faults` of the others."""

    contents: dict[Entry, bytes] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    size: int = 0
    count: int = 0

    def add(self, entry: Entry, depth: int = 0) -> None:
        if not entry.read:
            return
        try:
            if not depth:
                self._allow([entry])
            if entry.parts[-1].lower().endswith(OTHER_ARCHIVES):  # it may hold the finished sheet
                raise Unreadable("is an archive, but not a zip; unpack it by hand")
            content = entry.read()
            if not _is_zip(entry.parts[-1].lower(), content):
                self.contents[entry] = content
                return
            if depth == MOST_ZIPS_DEEP:
                raise _PastTheLimit(f"{MOST_ZIPS_DEEP} zips inside one another")
            members = _in_zip(io.BytesIO(content))
            self._allow([member for member in members if member.read])
            for member in members:
                parts = (*entry.parts, *member.parts)
                self.add(replace(entry, parts=parts, size=member.size, read=member.read), depth + 1)
        except Unreadable as reason:
            if depth and isinstance(reason, _PastTheLimit):
                raise  # the rest of the outermost zip is not read either
            self.faults.append(f"{entry} {reason}")
        except OSError as error:
            self.faults.append(f"{entry} cannot be read: {error.strerror}")

    def _allow(self, entries: list[Entry]) -> None:
        """Count files against the limits, before any of them is read."""
        size, count = self.size + sum(entry.size for entry in entries), self.count + len(entries)
        if size > MOST_BYTES or count > MOST_FILES:
            raise _PastTheLimit(f"{MOST_BYTES // 10**6} MB or {MOST_FILES} files")
        if any(len(entry.parts[:-1]) > MOST_FOLDERS_DEEP for entry in entries):
            raise _PastTheLimit(f"{MOST_FOLDERS_DEEP} folders inside one another")
        self.size, self.count = size, count


def _is_zip(name: str, content: bytes) -> bool:
    """A Word file or NumPy's .npz is a zip too, but holds no sheet."""
    may_be_misnamed = "." not in name or name.endswith(NOTEBOOK_ENDINGS)
    return name.endswith(".zip") or (may_be_misnamed and content.startswith(b"PK\x03\x04"))
