"""Find the login in Blackboard's 'Title_login', where both parts may hold '_'."""

import re
from contextlib import suppress

from ..archives import Entry, Unreadable
from ..labels import BLACKBOARD, Label

# A receipt begins 'Name: Ann Lee (alee)'.
LOGIN_IN_RECEIPT = re.compile(r".*\((?P<login>.+)\)\s*$", re.MULTILINE)
LONGEST_RECEIPT = 1_000_000


def with_logins(labelled: dict[str, Label], files: list[Entry]) -> dict[str, Label]:
    """The labels of a folder's `files`, with the login in place of each head 'Title_login'."""
    from_receipts = {}
    for entry in files:
        label = labelled.get(str(entry))
        if label and label.is_a_receipt:
            login = _login_in(entry)
            if login and label.number.endswith(f"_{login}"):
                from_receipts[label.number] = login
    title = _title({label.number for label in labelled.values() if label.system == BLACKBOARD})

    def with_login(label: Label) -> Label:
        if label.system != BLACKBOARD:
            return label
        if login := from_receipts.get(label.number):
            return label._replace(student=login, number=login, other_name="")
        login = label.number.removeprefix(f"{title}_")
        return label._replace(student=login, number=login)

    return {name: with_login(label) for name, label in labelled.items()}


def _login_in(receipt: Entry) -> str:
    with suppress(Unreadable, OSError):
        if receipt.read and receipt.size <= LONGEST_RECEIPT:
            found = LOGIN_IN_RECEIPT.match(receipt.read().decode(errors="replace"))
            if found:
                return found["login"]
    return ""


def _title(heads: set[str]) -> str:
    """Without a receipt, the title is what all the heads begin with."""
    title = min(heads, default="").rpartition("_")[0]
    while title and not all(head.startswith(f"{title}_") for head in heads):
        title = title.rpartition("_")[0]
    return title
