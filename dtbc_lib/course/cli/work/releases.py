"""What the course once issued, so that it is not taken for a student's writing.

A sheet lists the digests of its own passages, and a copy of the course those of its files.
Release 1 kept neither list, so both are in `release-1.json`, which never changes.
"""

import hashlib
import json
from codecs import BOM_UTF8
from functools import cache
from pathlib import Path
from typing import Any

from .reading import NotASheet, read


@cache
def first_release() -> dict[str, Any]:
    """Digests of its `files`, and for each sheet's number its `exercises` and `passages`."""
    return dict(json.loads(Path(__file__).with_name("release-1.json").read_bytes()))


def file_digest(name: str, content: bytes) -> str:
    """A digest that neither running a notebook nor saving it in another editor changes."""
    typed = b"\n".join(map(bytes.rstrip, content.removeprefix(BOM_UTF8).rstrip().splitlines()))
    if name.endswith(".ipynb"):
        try:
            texts = [cell.source.strip() for cell in read(content).cells]
            lines = [[line.rstrip() for line in text.split("\n")] for text in texts if text]
            typed = json.dumps(lines).encode()
        except NotASheet:
            pass  # its bytes will differ from those of any notebook
    return hashlib.sha256(typed).hexdigest()[:16]
